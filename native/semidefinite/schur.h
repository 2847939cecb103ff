// The Schur complement M(i, j) = <A_i, X A_j Z> of an interior point method, for sparse A_i. The choice among
// formulas follows Fujisawa, Kojima and Nakata, "Exploiting sparsity in primal-dual interior-point methods".
#pragma once

#include "semidefinite/blocks.h"
#include "sparse/matrix.h"

// An entry of a block's lower triangle. One on the diagonal is halved, so that every entry counts twice.
typedef struct {
  int i, j;
  double value;
} pc_schur_entry;

// What one constraint has in one block.
typedef struct {
  int row, first, count;
} pc_schur_term;

typedef struct {
  int rows, columns;
  const int *positions;
  int *first_term, *first_column;  // for each block, and one more
  pc_schur_term *terms;            // within a block the longest comes first
  pc_schur_entry *entries;         // in the order of the terms
} pc_schur;

// Column k of `a` belongs to positions[k]. The positions ascend and must outlive the result; those past the
// blocks are ignored.
pc_status pc_schur_create(pc_arena *arena, const pc_blocks *blocks, const pc_csc *a, const int *positions,
                          pc_schur *schur);
// Adds to the lower triangle of m.
pc_status pc_schur_add(const pc_context *context, const pc_blocks *blocks, const pc_schur *schur,
                       const double *x, const double *z, double *m);
// As pc_blocks_symmetric_product, but out may be right only at the positions.
pc_status pc_schur_sample(const pc_context *context, const pc_blocks *blocks, const pc_schur *schur,
                          const double *a, const double *b, double *out);
