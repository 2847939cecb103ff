// Annealing that brings a symmetric pattern within a band.
#pragma once

#include "runtime/context.h"
#include "sparse/matrix.h"

typedef struct {
  int width;
  double temperature;  // at the start, in units of an edge's excess over the width; it falls to zero
  double work;         // how many entries of the pattern it may visit; afterwards, how many are left
  uint64_t seed;
} pc_band_plan;

// Swaps the positions of vertices so as to lower the sum of the edges' excesses, and tells whether it got to
// zero.
pc_status pc_fit_band(const pc_context *context, const pc_csc *pattern, pc_band_plan *plan, int *position,
                      bool *fits);
