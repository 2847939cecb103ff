#include "runtime/context.h"

#include <math.h>
#include <stdlib.h>

#include "dense/gemm.h"
#include "runtime/platform.h"

pc_context *pc_context_create(const pc_kernels *kernels) {
  pc_context *context = calloc(1, sizeof *context);
  if (!context) return NULL;
  context->kernels = kernels;
  context->deadline = INFINITY;
  context->pool = pc_pool_create();
  if (context->pool && pc_set_threads(context, 1) == PC_OK) return context;
  pc_context_free(context);
  return NULL;
}

void pc_context_free(pc_context *context) {
  if (!context) return;
  pc_pool_free(context->pool);
  pc_release(&context->arena);
  free(context);
}

pc_status pc_set_threads(pc_context *context, int threads) {
  threads = PC_MIN(threads, PC_MAX_THREADS);
  context->arena.failed = false;
  for (int i = 0; i < threads; i++) {
    if (!context->packing[i]) context->packing[i] = PC_TAKE(&context->arena, double, PC_PACKING_SIZE);
  }
  if (context->arena.failed) return PC_NO_MEMORY;
  context->threads = threads;
  return PC_OK;
}

void pc_set_time_limit(pc_context *context, double seconds) {
  context->deadline = isfinite(seconds) ? pc_seconds() + seconds : INFINITY;
}

bool pc_stop_requested(const pc_context *context) {
  return context->stop && *context->stop;
}

bool pc_out_of_time(const pc_context *context) {
  if (context->stoppable && pc_stop_requested(context)) return true;
  return context->deadline < INFINITY && pc_seconds() > context->deadline;
}
