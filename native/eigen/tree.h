// Divide and conquer for a symmetric tridiagonal matrix, after Gu and Eisenstat, "A divide-and-conquer
// algorithm for the symmetric tridiagonal eigenproblem". The eigenvalues need only the first and last row of
// each node's eigenvectors. Every merge is recorded, so that any range of eigenvectors can be formed
// afterwards.
#pragma once

#include "eigen/team.h"

enum { PC_LEAF_ORDER = 12 };

// As pc_rotate, on two of the children's eigenvectors.
typedef struct {
  int first, second;
  double c, s;
} pc_rotation;

// A node's eigenpairs fill slots: first the k roots of its secular equation, ascending, then the deflated
// ones.
typedef struct {
  int start, order, half;  // its first row, its order, and that of its first child
  int k, rotation_count;
  int *source, *place;  // for each slot, its vector among the children's, and its rank among the eigenvalues
  double *pole, *z, *scale;  // root j has the vector scale[j] z / (pole - root)
  pc_roots roots;
  pc_rotation *rotations;
} pc_node;

typedef struct {
  int n, levels;   // the leaves are at depth `levels`, which is at least 1
  pc_node *nodes;  // node i has the children 2 i and 2 i + 1, and the root is node 1
  double *leaves;  // a leaf's eigenvectors begin at PC_LEAF_ORDER times its first row
  int *indices;    // room for n
} pc_merges;

// For n > PC_LEAF_ORDER.
pc_merges pc_merges_create(pc_arena *arena, int n);

size_t pc_merges_values_scratch(int n);
// The eigenvalues, ascending, of a matrix whose norm is not far below 1.
void pc_merges_values(pc_team team, const pc_merges *tree, const double *diagonal, const double *subdiagonal,
                      double *values);

size_t pc_merges_vectors_scratch(int n, int count);
// Eigenvectors first to first + count - 1, as an n by count matrix.
void pc_merges_vectors(pc_team team, const pc_merges *tree, int first, int count, double *vectors);

// Visits the nodes of one depth: side by side if there are enough, or else each with the whole team.
typedef void (*pc_node_task)(void *shared, pc_team team, pc_node *node);
void pc_merges_visit(pc_team team, const pc_merges *tree, int depth, pc_node_task task, void *shared);
