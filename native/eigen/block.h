// Projection of one symmetric matrix onto the semidefinite cone, and the generalized Jacobian there.
#pragma once

#include "eigen/spectrum.h"

// A symmetric set of entries, by columns. Its lower triangle has places in a compact vector.
typedef struct {
  int first, count;    // those places
  int *start, *row;    // of both triangles
  int *lower, *upper;  // for each place, its entry and the mirrored one
  double *entries;     // room for a number for each entry
} pc_pattern;

typedef struct {
  int n;
  size_t offset;  // in the vector of all blocks
  pc_spectrum spectrum;
  double *values, *vectors;
  int rank;
  // The smaller side of the spectrum, whose vectors the projection forms.
  bool positive_side;
  int side_first, side_count;
  bool complete;   // all vectors are formed, and spectrum.kept holds their transpose
  double stretch;  // the Jacobian is taken as if the positive eigenvalues were this many times as large
  pc_pattern pattern;
} pc_block;

size_t pc_jacobian_scratch(int n);

// In all of these, out may be the input.
void pc_block_project(pc_team team, pc_block *block, const double *w, double *out);
void pc_block_jacobian(pc_team team, pc_block *block, const double *h, double *out);
void pc_block_jacobian_on_pattern(pc_team team, pc_block *block, const double *h, double *out);
void pc_block_jacobian_diagonal(pc_team team, pc_block *block, double *out);
