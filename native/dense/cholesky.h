// Dense LDL' and Cholesky factorizations without pivoting, and their triangular solves.
#pragma once

#include "runtime/context.h"

typedef struct {
  double *data;
  int rows, cols;
  size_t stride;
} pc_panel;

// Factors the leading square of a tall panel as L D L' and overwrites the panel with L. On entry d[j] is
// the smallest acceptable pivot, with its sign. A pivot short of that is lifted to `lift` times it, or
// to its own magnitude if that is more. Returns the first lifted column, or -1.
int pc_panel_ldl(const pc_context *context, int worker, pc_panel panel, double *d, double lift);

// For the panel [L1; L2] with L1 unit lower triangular:  x1 = inverse(L1) x1,  x2 -= L2 x1.
void pc_panel_forward(const pc_kernels *kernels, pc_panel panel, double *x);
// x1 = inverse(L1') (x1 - L2' x2)
void pc_panel_backward(const pc_kernels *kernels, pc_panel panel, double *x);

enum { PC_CHOLESKY_INTERRUPTED = -2 };

// A = L D L' in place for a positive definite A, from its lower triangle. Returns -1, or the first column
// whose pivot is not positive beyond rounding, or PC_CHOLESKY_INTERRUPTED.
int pc_cholesky(const pc_context *context, int n, double *a, double *d);
void pc_cholesky_solve(const pc_context *context, int n, double *l, const double *d, double *x);

// The smallest pivot that still counts as positive, for a diagonal entry of this size.
double pc_definite_floor(double diagonal);
