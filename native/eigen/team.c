#include "eigen/team.h"

// Multiplications between looks at the clock: a few tenths of a second.
static const double SLICE_WORK = 4e9;

typedef struct {
  pc_team team;
  int count, grain;
  pc_range_task task;
  void *shared;
} job;

static void run_range(void *argument, int index, int worker) {
  const job *j = argument;
  pc_team alone = j->team;
  alone.worker = worker;
  j->task(j->shared, alone, index * j->grain, PC_MIN(j->count, (index + 1) * j->grain));
}

void pc_team_run(pc_team team, int count, int grain, pc_range_task task, void *shared) {
  if (pc_team_size(team) == 1) {
    for (int from = 0; from < count; from += grain) task(shared, team, from, PC_MIN(count, from + grain));
    return;
  }
  pc_pool_run(team.context->pool, team.context->threads, (count + grain - 1) / grain, run_range,
              &(job){team, count, grain, task, shared});
}

void pc_team_gemm(pc_team team, const pc_product *product) {
  double area = (double)product->m * product->n;
  if (area * product->k < SLICE_WORK / 100) {
    pc_gemm(team.context, team.worker, product);
    return;
  }
  int depth = PC_BLOCK_DEPTH * (1 + (int)(SLICE_WORK / PC_BLOCK_DEPTH / area));
  pc_product slice = *product;
  for (int done = 0; done < product->k && !pc_out_of_time(team.context); done += depth) {
    slice.k = PC_MIN(depth, product->k - done);
    slice.a.data = product->a.data + done * product->a.col_step;
    slice.b.data = product->b.data + done * product->b.col_step;
    if (product->diagonal) slice.diagonal = product->diagonal + done;
    pc_gemm(team.context, team.worker, &slice);
    slice.overwrite = false;
  }
}

pc_view pc_by_columns(const double *data, size_t stride) {
  return (pc_view){data, 1, stride};
}

pc_view pc_by_rows(const double *data, size_t stride) {
  return (pc_view){data, stride, 1};
}

pc_product pc_product_of(int m, int n, int k, pc_view a, pc_view b, double *c, size_t ldc) {
  return (pc_product){
      .m = m, .n = n, .k = k, .alpha = 1, .a = a, .b = b, .c = c, .ldc = ldc, .overwrite = true};
}

void pc_set_product(pc_team team, int m, int n, int k, pc_view a, pc_view b, double *c, size_t ldc) {
  pc_product product = pc_product_of(m, n, k, a, b, c, ldc);
  pc_team_gemm(team, &product);
}

void pc_add_product(pc_team team, double alpha, int m, int n, int k, pc_view a, pc_view b, double *c,
                    size_t ldc) {
  pc_product product = pc_product_of(m, n, k, a, b, c, ldc);
  product.alpha = alpha;
  product.overwrite = false;
  pc_team_gemm(team, &product);
}
