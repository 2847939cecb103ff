#include "lowrank/loops.h"

const pc_row_kernels pc_rows_portable = ROW_KERNELS;

const pc_row_kernels *pc_row_kernels_of(const pc_context *context) {
#ifdef PC_X86
  if (context->kernels == &pc_kernels_avx512) return &pc_rows_avx512;
  if (context->kernels == &pc_kernels_avx2) return &pc_rows_avx2;
#endif
  (void)context;
  return &pc_rows_portable;
}

// Fewer multiplications than this do not repay waking a thread.
static const double MIN_WORK_PER_THREAD = 4e5;

typedef struct {
  const pc_row_kernels *kernels;
  const pc_row_product *product;
  int parts;
  double sums[PC_MAX_THREADS];
} job;

static void multiply_part(void *shared, int part, int worker) {
  (void)worker;
  job *j = shared;
  int64_t rows = j->product->a->cols;
  j->sums[part] =
      j->kernels->product(j->product, (int)(rows * part / j->parts), (int)(rows * (part + 1) / j->parts));
}

double pc_multiply_rows(const pc_context *context, const pc_row_product *p) {
  double work = ((double)p->a->start[p->a->cols] + p->a->cols) * p->width, sum = 0;
  job j = {pc_row_kernels_of(context), p, (int)pc_clip(work / MIN_WORK_PER_THREAD, 1, context->threads), {0}};
  pc_pool_run(context->pool, j.parts, j.parts, multiply_part, &j);
  for (int part = 0; part < j.parts; part++) sum += j.sums[part];
  return sum;
}
