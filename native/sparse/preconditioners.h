// Preconditioners for systems that are too large to factor.
#pragma once

#include "sparse/matrix.h"

// One symmetric Gauss-Seidel sweep for (A W A' + shift) z = r that never forms the product, after Bjorck
// and Elfving, "Accelerated projection methods for computing pseudoinverse solutions of systems of linear
// equations". `inverse` holds the reciprocals of the system's diagonal, and 0 on rows that are left out.
void pc_gram_ssor(const pc_matrix *a, const double *weights, const double *shift, const double *inverse,
                  const double *r, double *z, double *column_work);

// L D L' on the pattern of a symmetric matrix, over the rows and columns marked in `kept`. The diagonal
// is scaled by 1 + boost. `values` is parallel to the matrix's own. False if a pivot is not positive.
bool pc_incomplete_factor(const pc_csc *a, const int8_t *kept, double boost, double *values, double *d);
void pc_incomplete_solve(const pc_csc *a, const double *values, const double *d, double *x);
