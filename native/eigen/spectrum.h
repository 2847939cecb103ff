// The symmetric eigenproblem in two steps: all eigenvalues, and then any ranges of eigenvectors.
#pragma once

#include "eigen/reduction.h"
#include "eigen/tree.h"

typedef struct {
  int n;
  bool plain;    // solved at once by the unblocked method
  bool finite;   // if not, every result is NaN
  double *kept;  // what the eigenvectors are formed from; n^2 numbers of it are free once all are formed
  pc_reduction reduction;
  pc_merges tree;
} pc_spectrum;

// `plain` asks for the reference method, which small matrices get anyway.
pc_spectrum pc_spectrum_create(pc_arena *arena, int n, bool plain);
// The scratch that a team needs for the eigenvalues and for `count` eigenvectors.
size_t pc_spectrum_scratch(const pc_spectrum *s, int count);

// Reads the lower triangle of the matrix. The values ascend.
void pc_eigenvalues(pc_team team, pc_spectrum *s, const double *matrix, double *values);
// Vectors first to first + count - 1 of the last matrix, as an n by count matrix.
void pc_eigenvectors(pc_team team, const pc_spectrum *s, int first, int count, double *vectors);

void pc_fill(double *x, size_t count, double value);
