// Householder reduction of a symmetric matrix to tridiagonal form, A = H T H', and products with H.
#pragma once

#include "eigen/team.h"

// The most reflectors that are applied at once.
enum { PC_MAX_REFLECTORS = 96 };

typedef struct {
  int n, padded;  // the order, and the next multiple of PC_GROUP
  size_t stride;
  double *a;  // the lower triangle, padded with zeros; then reflector j in column j, with zeros above it
  double *tau, *diagonal, *subdiagonal;
} pc_reduction;

pc_reduction pc_reduction_create(pc_arena *arena, int n);

size_t pc_reduce_scratch(int n);
// Reduces `scale` times the n by n matrix, of which the lower triangle is read.
void pc_reduce(pc_team team, const pc_reduction *r, const double *matrix, double scale);

size_t pc_back_transform_scratch(int count);
// Z = H Z, for an n by count matrix Z.
void pc_back_transform(pc_team team, const pc_reduction *r, int count, double *z);
