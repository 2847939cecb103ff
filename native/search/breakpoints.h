// The exact line search of dual active set methods: it maximizes a concave piecewise quadratic along a
// path, taking breakpoints from a heap. See Hager and Zhang, "Projection onto a polyhedron that
// exploits sparsity".
#pragma once

#include "search/heap.h"
#include "sparse/matrix.h"

enum { PC_FREE = 0, PC_AT_LOWER = 1, PC_AT_UPPER = -1, PC_FIXED = 2 };

// A point of the dual. x is z on free columns and a bound elsewhere, where z = y + A' multipliers.
// A row at its lower or upper side keeps its multiplier's sign, and turns free when that reaches 0.
typedef struct {
  const double *lower, *upper;
  double *z, *x, *multipliers;
  int8_t *columns, *rows;
} pc_dual_point;

typedef struct {
  const double *direction, *gradient;
  const double *shift;  // the weight of each row's proximal term
  double max_step;
  bool relaxed;  // free columns ignore their bounds
} pc_dual_ray;

typedef struct {
  double step;              // infinite, with the point unchanged, if the function rises for ever
  double slope, curvature;  // at the start
  double changes;           // rows and columns whose state changed
} pc_dual_step;

typedef struct {
  pc_heap heap;
  double *rate, *base, *direction;
  int8_t *columns;
} pc_dual_workspace;

pc_dual_workspace pc_dual_workspace_create(pc_arena *arena, const pc_matrix *a);

// Moves the point to the first maximizer along the ray.
pc_dual_step pc_dual_search(const pc_context *context, const pc_matrix *a, pc_dual_workspace *work,
                            pc_dual_point point, pc_dual_ray ray);
