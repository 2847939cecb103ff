// Loops over a square matrix, stored by columns, that stands for a permutation.
#pragma once

#include "runtime/context.h"

// Returns the sum of (x + shift)^(3/4), and writes its gradient. The shift is positive.
double pc_power_sum(size_t count, const double *x, double shift, double *gradient);

// Each row in turn takes the free column where it is largest. Rows go by their largest entry: ascending for
// the first n entries of `permutations`, and descending for the second n.
pc_status pc_round_greedily(int n, const double *x, int *permutations);

// The linear assignment problem, by shortest augmenting paths. Writes a potential for each row, for which
// the sum of the potentials and of each column's least (cost - potential) is the least total cost. Any
// potentials give a lower bound in that way, so it ends early, without complaint, once time is out.
pc_status pc_assignment_potentials(const pc_context *context, int n, const double *cost, double *potentials);
