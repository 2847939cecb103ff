// What one calling thread needs to run kernels. Contexts share nothing, so each Node worker has its own.
#pragma once

#include "dense/kernels.h"
#include "runtime/arena.h"
#include "runtime/pool.h"

// In place of a worker's number: the caller is not inside a task, and may use the whole pool.
enum { PC_ALL_WORKERS = -1 };

typedef struct {
  const pc_kernels *kernels;
  pc_pool *pool;
  int threads;
  double deadline;
  const volatile int32_t *stop;  // another thread may set it; or NULL
  bool stoppable;
  pc_arena arena;
  double *packing[PC_MAX_THREADS];  // each worker's room for pc_gemm
} pc_context;

pc_context *pc_context_create(const pc_kernels *kernels);
void pc_context_free(pc_context *context);
pc_status pc_set_threads(pc_context *context, int threads);

// Long kernels give up with PC_INTERRUPTED once this many seconds from now have passed, or a stop is
// requested.
void pc_set_time_limit(pc_context *context, double seconds);
bool pc_stop_requested(const pc_context *context);
bool pc_out_of_time(const pc_context *context);
