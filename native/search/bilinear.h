// The steps of mountain climbing on c'(x + y) - gamma x'Hy, where H is the adjacency matrix plus I. See
// Hager, Hungerford and Safro, "A multilevel bilinear programming algorithm for the vertex separator
// problem".
#pragma once

#include "search/separator.h"

// Maximize (cost - gamma pressure)'z over 0 <= z <= 1 with lower <= weight'z <= upper. `pressure` is H times
// the other vector. A slope of at most `tie` counts as zero.
typedef struct {
  int n;
  const double *weight, *cost, *pressure;
  double gamma, lower, upper, tie;
} pc_shore_program;

typedef struct {
  double ratio, weight;
} pc_candidate;

// Among the maximizers, `best` is one that stays close to z. Returns its gain over z, and gives the
// multiplier of the weight. `room` has n entries.
double pc_best_shore(const pc_shore_program *program, const double *z, double *best, double *multiplier,
                     pc_candidate *room);

// z = target, and `product` follows as H z.
void pc_move_shore(const pc_weighted_graph *graph, const double *target, double *z, double *product);

// (new_x - x)' H (new_y - y)
double pc_shore_interaction(const pc_weighted_graph *graph, const double *x, const double *new_x,
                            const double *y, const double *new_y);

// The costs, moved by `nudge` toward the far bound wherever the bound's multiplier is within `tie` of zero.
void pc_nudge_costs(const pc_shore_program *program, const double *z, double multiplier, double nudge,
                    double *out);
