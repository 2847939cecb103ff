// Undirected graphs, as adjacency lists without loops.
#pragma once

#include "runtime/context.h"
#include "sparse/matrix.h"

typedef struct {
  int n;
  int *start, *neighbor;
  int *edge_weight;  // set only where a routine says so
} pc_graph;

// The pattern of B + G G', for a B with a symmetric pattern.
pc_status pc_graph_of_system(const pc_context *context, pc_arena *arena, const pc_csc *b, const pc_matrix *g,
                             pc_graph *graph);

// The subgraph on the listed vertices, with unit edge weights. `local` is -1 for every vertex, before and
// after.
pc_graph pc_subgraph(pc_arena *arena, const pc_graph *graph, const int *vertices, int count, int *local);
