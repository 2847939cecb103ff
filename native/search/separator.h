// Multilevel vertex separators, after Karypis and Kumar, "A fast and high quality multilevel scheme for
// partitioning irregular graphs". part[v] is 0 or 1 for a shore, or PC_SEPARATOR.
#pragma once

#include "search/heap.h"

enum { PC_SEPARATOR = 2 };

// A vertex has a cost in the separator and a weight in a shore. They are integers so that running sums do not
// drift, and may be one array. Weights are positive.
typedef struct {
  int n;
  int *start, *neighbor, *edge_weight;
  int64_t *cost, *weight;
} pc_weighted_graph;

typedef struct {
  int64_t lower[2], upper[2];
  double penalty;  // the cost of a unit of weight beyond a limit
} pc_shores;

// By how much the weights of the shores miss their limits.
static inline int64_t pc_violation(const pc_shores *shores, const int64_t *weight) {
  int64_t sum = 0;
  for (int side = 0; side < 2; side++)
    sum += PC_MAX(weight[side] - shores->upper[side], 0) + PC_MAX(shores->lower[side] - weight[side], 0);
  return sum;
}

typedef enum { PC_HEAVY_EDGES, PC_RANDOM_EDGES } pc_matching;

// Contracts a matching. coarse_of[v] receives the vertex that v becomes.
pc_weighted_graph pc_coarsen(pc_arena *arena, const pc_weighted_graph *fine, pc_matching rule,
                             int64_t max_weight, uint64_t *seed, int *coarse_of);

// Grows shore 0 breadth first, to `ratio` times the weight of shore 1. Its frontier is the separator.
void pc_grow_shore(const pc_weighted_graph *graph, double ratio, uint64_t *seed, int *queue, int8_t *part);

typedef struct {
  pc_heap heap;
  int *moves;  // to undo a pass beyond its best point
  int *members;
} pc_refiner;

pc_refiner pc_refiner_create(pc_arena *arena, int n);
// Shrinks a separator by Fiduccia-Mattheyses passes. Returns its cost with the penalty, plus less than 1 for
// imbalance.
double pc_refine_separator(pc_refiner *work, const pc_weighted_graph *graph, const pc_shores *shores,
                           int8_t *part);

// Deals the connected pieces that the separator leaves to the shores anew, so that the fuller shore has most
// room.
pc_status pc_deal_pieces(const pc_weighted_graph *graph, const pc_shores *shores, int8_t *part);

// The quick search that nested dissection uses.
pc_status pc_find_separator(const pc_weighted_graph *graph, int64_t max_shore, uint64_t *seed, int8_t *part);
