#include "runtime/pool.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "runtime/platform.h"

// Waking a sleeping thread costs as much as a small job, so a worker stays alert this long.
static const double ALERT_SECONDS = 2e-4;

typedef struct {
  pc_pool *pool;
  pc_thread thread;
  int index;
} worker;

struct pc_pool {
  pc_mutex mutex;
  pc_condition posted;
  worker workers[PC_MAX_THREADS];
  int started;
  // The job, guarded by the mutex. A worker joins only while it is open, so none is waited for in vain.
  pc_task task;
  void *shared;
  int count, threads;
  bool open, closing;
  atomic_uint generation;
  atomic_int next, busy;
};

static void drain(pc_pool *pool, int index) {
  for (int task; (task = atomic_fetch_add(&pool->next, 1)) < pool->count;)
    pool->task(pool->shared, task, index);
}

static void stay_alert(pc_pool *pool, unsigned seen) {
  double until = pc_seconds() + ALERT_SECONDS;
  while (atomic_load(&pool->generation) == seen && pc_seconds() < until) pc_thread_yield();
}

static PC_THREAD_MAIN(work, argument) {
  worker *self = argument;
  pc_pool *pool = self->pool;
  for (unsigned seen = 0;;) {
    pc_lock(&pool->mutex);
    while (atomic_load(&pool->generation) == seen) pc_wait(&pool->posted, &pool->mutex);
    seen = atomic_load(&pool->generation);
    bool closing = pool->closing, wanted = self->index < pool->threads, joins = wanted && pool->open;
    if (joins) atomic_fetch_add(&pool->busy, 1);
    pc_unlock(&pool->mutex);
    if (closing) return 0;
    if (joins) {
      drain(pool, self->index);
      atomic_fetch_sub(&pool->busy, 1);
    }
    if (wanted) stay_alert(pool, seen);
  }
}

// A thread that cannot start only makes jobs slower.
static void start_workers(pc_pool *pool, int threads) {
  for (; pool->started < threads; pool->started++) {
    worker *next = &pool->workers[pool->started];
    *next = (worker){.pool = pool, .index = pool->started};
    if (!pc_thread_start(&next->thread, work, next)) return;
  }
}

static void announce_and_unlock(pc_pool *pool) {
  pc_unlock(&pool->mutex);
  // Raised outside the lock, or alert workers would all run into it and fall asleep.
  atomic_fetch_add(&pool->generation, 1);
  pc_lock(&pool->mutex);
  pc_wake_all(&pool->posted);
  pc_unlock(&pool->mutex);
}

pc_pool *pc_pool_create(void) {
  pc_pool *pool = calloc(1, sizeof *pool);
  if (!pool) return NULL;
  pc_sync_init(&pool->mutex, &pool->posted);
  pool->started = 1;
  return pool;
}

void pc_pool_free(pc_pool *pool) {
  if (!pool) return;
  pc_lock(&pool->mutex);
  pool->closing = true;
  announce_and_unlock(pool);
  for (int i = 1; i < pool->started; i++) pc_thread_join(pool->workers[i].thread);
  pc_sync_destroy(&pool->mutex, &pool->posted);
  free(pool);
}

void pc_pool_run(pc_pool *pool, int threads, int count, pc_task task, void *shared) {
  threads = PC_MIN(threads, count);
  if (threads <= 1) {
    for (int i = 0; i < count; i++) task(shared, i, 0);
    return;
  }
  start_workers(pool, threads);
  pc_lock(&pool->mutex);
  pool->task = task;
  pool->shared = shared;
  pool->count = count;
  pool->threads = threads;
  pool->open = true;
  atomic_store(&pool->next, 0);
  announce_and_unlock(pool);

  drain(pool, 0);
  pc_lock(&pool->mutex);
  pool->open = false;
  pc_unlock(&pool->mutex);
  while (atomic_load(&pool->busy) > 0) pc_thread_yield();
}
