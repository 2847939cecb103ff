// The separable quadratic knapsack problem, after Davis, Hager and Hungerford, "An efficient hybrid
// algorithm for the separable convex quadratic knapsack problem".
#pragma once

#include "dense/kernels.h"

// Minimize the sum of d x^2 / 2 - y x  with  lower <= x <= upper  and  row_lower <= a'x <= row_upper.
typedef struct {
  int n;
  const double *d;  // nonnegative, or NULL for ones
  const double *y, *a, *lower, *upper;
  double row_lower, row_upper;
} pc_knapsack;

typedef enum { PC_KNAPSACK_SOLVED, PC_KNAPSACK_INFEASIBLE, PC_KNAPSACK_UNBOUNDED } pc_knapsack_outcome;

// `multiplier` is a guess on entry. At the solution d x - y = multiplier * a wherever x is free.
// For an infeasible problem its sign tells which side of the row is out of reach: + for the lower.
pc_status pc_solve_knapsack(const pc_kernels *kernels, const pc_knapsack *problem, double *multiplier,
                            double *x, pc_knapsack_outcome *outcome);
