// Simulated annealing of a vertex separator. A move puts a vertex in a shore, and its neighbors on the other
// shore in the separator.
#pragma once

#include "runtime/context.h"
#include "search/separator.h"

// The temperature falls evenly from `hot` to `cold`. Work counts the moves tried and the edges visited.
typedef struct {
  double hot, cold, work;
  uint64_t seed;
} pc_cooling;

// Leaves in `part` the best state met, by its violation and then its cost. When time is up it ends early.
pc_status pc_anneal_separator(const pc_context *context, const pc_weighted_graph *graph,
                              const pc_shores *shores, pc_cooling cooling, int8_t *part);
