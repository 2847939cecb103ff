// Fill-reducing orderings. order[k] is the vertex that is eliminated k-th.
#pragma once

#include "sparse/graph.h"

// Approximate minimum degree. If `stage` is set, vertices go in ascending order of it; stages are below n.
pc_status pc_order_minimum_degree(const pc_context *context, const pc_graph *graph, const int *stage,
                                  int *order);

pc_status pc_order_dissection(const pc_context *context, const pc_graph *graph, int *order);
