// Multilevel vertex separators, after Karypis and Kumar, "A fast and high quality multilevel scheme for
// partitioning irregular graphs". Graphs carry weights. part[v] is 0 or 1 for a shore, or PC_SEPARATOR.
#pragma once

#include "search/heap.h"
#include "sparse/graph.h"

enum { PC_SEPARATOR = 2 };

// Contracts a heavy-edge matching. coarse_of[v] receives the vertex that v becomes.
pc_graph pc_coarsen(pc_arena *arena, const pc_graph *fine, int max_weight, uint64_t *seed, int *coarse_of);

typedef struct {
  pc_heap heap;
  int *moves;  // to undo a pass beyond its best point
  int *members;
} pc_refiner;

pc_refiner pc_refiner_create(pc_arena *arena, int n);
// Shrinks a separator by Fiduccia-Mattheyses passes, and returns a cost: its weight, raised by imbalance.
double pc_refine_separator(pc_refiner *work, const pc_graph *graph, int max_shore, int8_t *part);

pc_status pc_find_separator(const pc_graph *graph, int max_shore, uint64_t *seed, int8_t *part);
