// The vertex finding of Hu, Im, Li and Wolkowicz, "A semi-smooth Newton method for the nearest doubly
// stochastic matrix problem". The notation is that of margins.h.
#pragma once

#include "stochastic/margins.h"

// Shifts y, which must be the point of the last sweep, without changing X, until the support and the entries
// where Z is zero connect all rows and columns. Each such entry goes into `links` as two indices into y; they
// need room for 2 (rows + cols). A part that holds too much, by `excess`, is shifted towards giving some
// away.
pc_status pc_margins_connect(const pc_margins *m, const double *g, double *y, const double *excess,
                             uint64_t seed, int *links, int *link_count);
