// Blocks of reflectors are applied as I - V T V', after Schreiber and Van Loan, "A storage-efficient WY
// representation for products of Householder transformations".
#include <string.h>

#include "eigen/reduction.h"

// For fewer vectors than this, forming T costs more than blocking saves.
enum { MIN_BLOCKED_COUNT = 12 };

size_t pc_back_transform_scratch(int count) {
  return 2 * PC_MAX_REFLECTORS * ((size_t)count + PC_MAX_REFLECTORS);
}

static void apply_one_by_one(const pc_kernels *kernels, const pc_reduction *r, int count, double *z) {
  for (int j = r->n - 3; j >= 0; j--) {
    int m = r->n - j - 1;
    const double *v = r->a + j * r->stride + j + 1;
    double minus[MIN_BLOCKED_COUNT] = {0};
    kernels->subtract_transposed(m, count, z + j + 1, r->n, v, minus);
    for (int c = 0; c < count; c++) {
      double *column = z + (size_t)c * r->n + j + 1;
      kernels->combine(m, 1, column, r->tau[j] * minus[c], v, column);
    }
  }
}

// T from the lower triangle of V'V.
static void form_triangle(const pc_kernels *kernels, int width, const double *tau, const double *gram,
                          double *t) {
  memset(t, 0, sizeof(double) * width * width);
  for (int j = 0; j < width; j++) {
    double row[PC_MAX_REFLECTORS];
    for (int i = 0; i < j; i++) row[i] = tau[j] * gram[i * width + j];
    kernels->subtract_product(PC_MIN(width, (j + 3) & ~3), j, t, width, row, t + j * width);
    t[j * width + j] = tau[j];
  }
}

static void apply_block(pc_team team, const pc_reduction *r, int first, int width, int count, double *z) {
  int m = r->n - first;
  const double *v = r->a + first * r->stride + first;
  double *gram = team.scratch, *t = gram + width * width, *along = t + width * width;
  double *mixed = along + (size_t)width * count;
  pc_view across = pc_by_rows(v, r->stride);
  pc_product inner = pc_product_of(width, width, m, across, across, gram, width);
  inner.lower = true;
  pc_team_gemm(team, &inner);
  form_triangle(team.context->kernels, width, r->tau + first, gram, t);
  pc_set_product(team, width, count, m, across, pc_by_rows(z + first, r->n), along, width);
  pc_set_product(team, width, count, width, pc_by_columns(t, width), pc_by_rows(along, width), mixed, width);
  pc_add_product(team, -1, m, count, width, pc_by_columns(v, r->stride), pc_by_rows(mixed, width), z + first,
                 r->n);
}

// Wider blocks run faster, but their T and their zeros are extra work.
static int block_width(int n, int count) {
  if (n >= 1200 && count >= 480) return PC_MAX_REFLECTORS;
  return n >= 400 && count >= 96 ? PC_MAX_REFLECTORS / 2 : PC_MAX_REFLECTORS / 4;
}

void pc_back_transform(pc_team team, const pc_reduction *r, int count, double *z) {
  if (count < MIN_BLOCKED_COUNT) {
    apply_one_by_one(team.context->kernels, r, count, z);
    return;
  }
  int width = block_width(r->n, count), reflectors = r->n - 2;
  for (int first = (reflectors - 1) / width * width; first >= 0 && !pc_out_of_time(team.context);
       first -= width) {
    apply_block(team, r, first, PC_MIN(width, reflectors - first), count, z);
  }
}
