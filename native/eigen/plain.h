// The unblocked eigensolver. It serves small matrices, and is the reference for the blocked one. Matrices are
// scaled so that their largest entry is near 1.
#pragma once

#include <math.h>

#include "runtime/base.h"

// Entries this far below the rounding errors count as zero, which keeps their squares from underflowing.
#define PC_NEGLIGIBLE 1e-30

// I - tau v v' maps x to (beta, 0, ..., 0), where v is 1 and then `scale` times the rest of x.
typedef struct {
  double tau, beta, scale;
} pc_reflector;

static inline pc_reflector pc_reflector_for(double head, double rest_squared) {
  if (!(rest_squared > PC_NEGLIGIBLE * PC_NEGLIGIBLE)) return (pc_reflector){0, head, 0};
  double beta = -copysign(sqrt(head * head + rest_squared), head);
  return (pc_reflector){(beta - head) / beta, beta, 1 / (head - beta)};
}

// (x, y) = (c x - s y, s x + c y)
static inline void pc_rotate(int n, double c, double s, double *restrict x, double *restrict y) {
  for (int i = 0; i < n; i++) {
    double first = x[i], second = y[i];
    x[i] = c * first - s * second;
    y[i] = s * first + c * second;
  }
}

// Implicit QL on the tridiagonal matrix (d, e), where e has room for n entries and is destroyed. Leaves the
// eigenvalues in d, ascending, and multiplies the n by n matrix q by the eigenvectors.
void pc_tridiagonal_ql(int n, double *d, double *e, double *q);

// All eigenpairs from the lower triangle of a, which is destroyed. `work` has 3 n entries.
void pc_plain_eigen(int n, double *a, double *values, double *vectors, double *work);
