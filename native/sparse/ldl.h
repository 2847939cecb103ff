// Supernodal L D L' without pivoting of  M = B + G W G' + diag(shift),  which must be positive definite or
// quasi-definite. Rows may be left out; they then stand as rows of the identity. The order and storage
// suit every choice of weights and rows, so changes to them are made in place.
#pragma once

#include "dense/cholesky.h"
#include "sparse/symbolic.h"

typedef enum { PC_ORDER_BEST, PC_ORDER_MINIMUM_DEGREE, PC_ORDER_DISSECTION } pc_ordering;

// A pivot must have its row's sign, and at least half the magnitude of its shift and `relative` times that of
// its diagonal entry. One that falls short is lifted, as in pc_panel_ldl.
typedef struct {
  double relative, lift;
} pc_pivot_rule;

// What is needed only once the factor holds numbers. Everything is in the factor's numbering.
typedef struct {
  pc_arena arena;
  pc_structure structure;
  pc_matrix gram;
  int *gram_place;  // for each entry of gram.by_row, its place in gram.by_column
  double *values, *d;
  double *path_cost;      // for each supernode, the entries from it up to its root
  double *dense, *panel;  // room for a vector, and for PC_UPDATE_RANK columns of the tallest panel
  double *vectors;        // PC_UPDATE_RANK interleaved vectors; zero between updates
} pc_factor;

typedef struct {
  pc_arena arena, analysis;
  int n;
  pc_csc base;
  pc_matrix gram;
  pc_graph graph;  // with the tree, held in `analysis` until the factor is laid out
  pc_tree tree;
  double *weights, *shift, *least_pivot;
  int8_t *present;
  pc_factor factor;
  bool laid_out, factored;
  bool grown;  // the storage no longer follows B, so only solves and pc_ldl_update remain possible
} pc_ldl;

// Orders and counts, but takes no room for the factor yet. B is n by n and symmetric; G has n rows.
// Nested dissection is tried if that may pay within `uses` factorizations.
pc_status pc_ldl_analyze(const pc_context *context, pc_ldl *ldl, const pc_csc *base, const pc_csc *gram,
                         pc_ordering ordering, double uses);
pc_status pc_ldl_lay_out(const pc_ldl *ldl, const pc_graph *graph, const pc_tree *tree, bool pad,
                         pc_factor *factor);
void pc_ldl_release(pc_ldl *ldl);

// `signs` holds the sign of each row's pivot, or 0 to leave the row out. `lifted` receives the row of the
// first lifted pivot, or -1.
pc_status pc_ldl_factor(const pc_context *context, pc_ldl *ldl, const double *weights, const double *shift,
                        const int8_t *signs, pc_pivot_rule rule, int *lifted);

// x = inverse(M) b, and 0 on rows that are left out. x may be b.
void pc_ldl_solve(const pc_context *context, pc_ldl *ldl, const double *b, double *x);
// One supernode's part of x = inverse(L) x, in the factor's numbering, over its first `cols` columns.
void pc_ldl_forward(const pc_context *context, pc_factor *factor, const pc_supernode *node, int cols,
                    double *x);

// Writes the columns of L sqrt(D), unsorted and in the matrix's numbering, leaving out those whose pivot is
// near its floor. For a semidefinite M, they times their transpose give M. `root` needs room for the factor's
// nonzeros; returns the columns written.
int pc_ldl_root(const pc_ldl *ldl, pc_csc root, size_t room);

// Moves the factor to other weights and rows by updates. Returns how many pivots came out clearly too
// small, which means that digits were lost.
int pc_ldl_modify(const pc_context *context, pc_ldl *ldl, const double *weights, const double *shift,
                  const int8_t *signs);
// About how many entries of the factor pc_ldl_modify would change, counted once for each rank.
double pc_ldl_modify_cost(const pc_ldl *ldl, const double *weights, const int8_t *signs);

// M += sign C C' for a positive definite M with every row present and no G. The storage grows if C's
// pattern needs it. If M would not stay positive definite, nothing changes and `done` is false.
pc_status pc_ldl_update(const pc_context *context, pc_ldl *ldl, const pc_csc *c, int sign, bool *done);

static inline pc_panel pc_panel_of(const pc_factor *factor, const pc_supernode *node) {
  pc_panel panel = {factor->values + node->value_start, node->rows, node->cols, (size_t)node->rows};
  return panel;
}

static inline const int *pc_rows_of(const pc_factor *factor, const pc_supernode *node) {
  return factor->structure.rows + node->row_start;
}

// The place of row i among a supernode's rows, or -1.
int pc_find_row(const pc_factor *factor, const pc_supernode *node, int i);
