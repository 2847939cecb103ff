#include "dense/cholesky.h"

#include <float.h>
#include <math.h>

#include "dense/gemm.h"

enum { UNBLOCKED_COLS = 12, SOLVE_COLS = 4, MAX_UNINTERRUPTED = 2000 };

static int factor_narrow(const pc_kernels *kernels, pc_panel a, double *d, double lift) {
  int first_lifted = -1;
  for (int j = 0; j < a.cols; j++) {
    double *column = a.data + j * a.stride, scaled_row[UNBLOCKED_COLS];
    for (int p = 0; p < j; p++) scaled_row[p] = a.data[p * a.stride + j] * d[p];
    if (j > 0) kernels->subtract_product(a.rows - j, j, a.data + j, a.stride, scaled_row, column + j);
    double pivot = column[j], least = fabs(d[j]);
    if (!((d[j] < 0 ? -pivot : pivot) >= least)) {
      pivot = copysign(PC_MAX(fabs(pivot), lift * least), d[j]);
      if (first_lifted < 0) first_lifted = j;
    }
    d[j] = pivot;
    column[j] = 1;
    double inverse = 1 / pivot;
    for (int i = j + 1; i < a.rows; i++) column[i] *= inverse;
  }
  return first_lifted;
}

// Takes the first `half` columns, which are factored, out of the others, and returns those.
static pc_panel eliminate_left(const pc_context *context, int worker, pc_panel a, int half, const double *d) {
  pc_panel right = {a.data + half * a.stride + half, a.rows - half, a.cols - half, a.stride};
  pc_view below = {a.data + half, 1, a.stride};
  pc_gemm(context, worker,
          &(pc_product){.m = right.rows,
                        .n = right.cols,
                        .k = half,
                        .alpha = -1,
                        .a = below,
                        .b = below,
                        .diagonal = d,
                        .c = right.data,
                        .ldc = a.stride,
                        .lower = true});
  return right;
}

int pc_panel_ldl(const pc_context *context, int worker, pc_panel a, double *d, double lift) {
  if (a.cols <= UNBLOCKED_COLS) return factor_narrow(context->kernels, a, d, lift);
  int half = (a.cols / 2 + UNBLOCKED_COLS - 1) / UNBLOCKED_COLS * UNBLOCKED_COLS;
  int lifted_left = pc_panel_ldl(context, worker, (pc_panel){a.data, a.rows, half, a.stride}, d, lift);

  pc_panel right = eliminate_left(context, worker, a, half, d);
  int lifted_right = pc_panel_ldl(context, worker, right, d + half, lift);
  return lifted_left >= 0 || lifted_right < 0 ? lifted_left : half + lifted_right;
}

void pc_panel_forward(const pc_kernels *kernels, pc_panel l, double *x) {
  for (int first = 0; first < l.cols; first += SOLVE_COLS) {
    int end = PC_MIN(first + SOLVE_COLS, l.cols);
    bool any = false;
    for (int j = first; j < end; j++) {
      any |= x[j] != 0;
      for (int i = j + 1; i < end; i++) x[i] -= l.data[j * l.stride + i] * x[j];
    }
    const double *below = l.data + first * l.stride + end;
    if (any) kernels->subtract_product(l.rows - end, end - first, below, l.stride, x + first, x + end);
  }
}

void pc_panel_backward(const pc_kernels *kernels, pc_panel l, double *x) {
  for (int end = l.cols; end > 0;) {
    int first = (end - 1) / SOLVE_COLS * SOLVE_COLS;
    const double *below = l.data + first * l.stride + end;
    kernels->subtract_transposed(l.rows - end, end - first, below, l.stride, x + end, x + first);
    for (int j = end - 2; j >= first; j--) {
      for (int i = j + 1; i < end; i++) x[j] -= l.data[j * l.stride + i] * x[i];
    }
    end = first;
  }
}

double pc_definite_floor(double diagonal) {
  return PC_MAX(4 * DBL_EPSILON * fabs(diagonal), DBL_MIN);
}

int pc_cholesky(const pc_context *context, int n, double *a, double *d) {
  for (int j = 0; j < n; j++) d[j] = pc_definite_floor(a[(size_t)j * n + j]);
  int lifted = -1, width = n > MAX_UNINTERRUPTED ? PC_BLOCK_DEPTH : n;
  for (int first = 0; first < n; first += width) {
    if (width < n && pc_out_of_time(context)) return PC_CHOLESKY_INTERRUPTED;
    pc_panel rest = {a + first * ((size_t)n + 1), n - first, n - first, n};
    int cols = PC_MIN(width, rest.cols);
    int found =
        pc_panel_ldl(context, PC_ALL_WORKERS, (pc_panel){rest.data, rest.rows, cols, n}, d + first, 1);
    if (lifted < 0 && found >= 0) lifted = first + found;
    if (cols < rest.cols) eliminate_left(context, PC_ALL_WORKERS, rest, cols, d + first);
  }
  return lifted;
}

void pc_cholesky_solve(const pc_context *context, int n, double *l, const double *d, double *x) {
  pc_panel_forward(context->kernels, (pc_panel){l, n, n, n}, x);
  for (int j = 0; j < n; j++) x[j] /= d[j];
  pc_panel_backward(context->kernels, (pc_panel){l, n, n, n}, x);
}
