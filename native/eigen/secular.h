// The eigenvalues of diag(pole) + z z', which are the roots of  1 + sum of weight / (pole - x),  weight =
// z^2.
#pragma once

#include "dense/kernels.h"

enum { PC_ROOTS_AT_ONCE = 64 };

// Finds roots `from` to `to` - 1, at most PC_ROOTS_AT_ONCE. The k poles ascend strictly, and weights are
// positive.
void pc_secular_roots(const pc_kernels *kernels, int k, const double *pole, const double *weight, int from,
                      int to, pc_roots roots);
