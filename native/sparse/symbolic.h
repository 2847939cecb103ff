// The structure of a sparse factor: its elimination tree, and its supernodes, which are runs of columns
// stored as one dense panel.
#pragma once

#include "sparse/graph.h"

// An elimination order, rearranged so that every subtree is contiguous, with the size of its factor.
typedef struct {
  int *order, *parent;
  int *count;  // entries in each column of L, with the diagonal
  double nonzeros, flops;
} pc_tree;

pc_status pc_tree_analyze(pc_arena *arena, const pc_graph *graph, const int *order, pc_tree *tree);

typedef struct {
  int first, cols;  // its columns
  int rows;         // its own columns, then those below
  int parent;       // or -1
  size_t row_start, value_start, source_start;
} pc_supernode;

// The rows of an earlier supernode, from `offset` on, that fall among a supernode's columns.
typedef struct {
  int supernode, offset, count;
} pc_source;

typedef struct {
  int n, count, max_rows;
  int *order, *position;     // from the factor's numbering to the matrix's, and back
  int *owner;                // each column's supernode
  pc_supernode *supernodes;  // one more than `count`, to close the last ranges
  int *rows;
  pc_source *sources;  // ascending for each supernode
} pc_structure;

// `pad` allows some stored zeros, for the sake of wider panels.
pc_status pc_structure_build(pc_arena *arena, const pc_graph *graph, const pc_tree *tree, bool pad,
                             pc_structure *out);
