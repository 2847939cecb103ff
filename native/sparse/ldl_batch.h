// Rank-one changes L D L' + scale w w', collected so that several cross the factor in one pass. After Davis
// and Hager, "Multiple-rank modifications of a sparse Cholesky factorization".
#pragma once

#include "sparse/ldl.h"

typedef struct {
  const pc_context *context;
  pc_ldl *ldl;
  int rank, damaged;
  double scale[PC_UPDATE_RANK];
  int next[PC_UPDATE_RANK];  // the supernode that each vector reaches next, or -1
} pc_batch;

// Adds a vector, in the factor's numbering, whose pattern lies within the factor's column `first`.
// Its entries on rows that are left out are ignored. A full batch is applied first.
void pc_batch_add(pc_batch *batch, double scale, int first, int count, const int *index, const double *value);
void pc_batch_apply(pc_batch *batch);
