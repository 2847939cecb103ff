// A thread pool with one caller, who works too. Its threads start when first needed.
#pragma once

#include "runtime/base.h"

enum { PC_MAX_THREADS = 64 };

typedef struct pc_pool pc_pool;
typedef void (*pc_task)(void *shared, int task, int worker);

pc_pool *pc_pool_create(void);
void pc_pool_free(pc_pool *pool);

// Runs tasks 0 to count - 1 on workers numbered below `threads`, and waits for them. Which worker gets
// a task varies, so a task's output must not depend on it. Tasks must not call this function.
void pc_pool_run(pc_pool *pool, int threads, int count, pc_task task, void *shared);
