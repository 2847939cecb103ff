// Plain loops that each path compiles for its own instruction set. The including file defines TILE_ROWS
// and TILE_COLS, and SIMD as the pragma that lets sums be reordered (or as nothing, for the reference).
#pragma once

#include <float.h>
#include <math.h>

#include "dense/kernels.h"
#include "dense/secular_loops.h"

static inline void pack(int width, int rows, int k, pc_view source, const double *diagonal,
                        double *restrict strips) {
  int whole = rows - rows % width;
  for (int first = 0; first < whole; first += width) {
    const double *from = source.data + first * source.row_step;
    for (int p = 0; p < k; p++, from += source.col_step, strips += width) {
      double scale = diagonal ? diagonal[p] : 1;
      if (source.row_step == 1) {
        for (int i = 0; i < width; i++) strips[i] = scale * from[i];
      } else {
        for (int i = 0; i < width; i++) strips[i] = scale * from[i * source.row_step];
      }
    }
  }
  if (whole == rows) return;
  const double *from = source.data + whole * source.row_step;
  for (int p = 0; p < k; p++, from += source.col_step, strips += width) {
    double scale = diagonal ? diagonal[p] : 1;
    for (int i = 0; i < width; i++) strips[i] = whole + i < rows ? scale * from[i * source.row_step] : 0;
  }
}

static void pack_left(int rows, int k, pc_view source, const double *diagonal, double *strips) {
  pack(TILE_ROWS, rows, k, source, diagonal, strips);
}

static void pack_right(int rows, int k, pc_view source, const double *diagonal, double *strips) {
  pack(TILE_COLS, rows, k, source, diagonal, strips);
}

static inline void eliminate_rows(int from, int to, int cols, int rank, const pc_elimination *steps,
                                  double *l, size_t ldl, double *w, size_t ldw) {
  for (int r = 0; r < rank; r++) {
    for (int j = 0; j < cols; j++) {
      pc_elimination step = steps[r * PC_UPDATE_COLS + j];
      for (int i = from; i < to; i++) {
        w[r * ldw + i] -= step.pivot * l[j * ldl + i];
        l[j * ldl + i] += step.gain * w[r * ldw + i];
      }
    }
  }
}

static double norm_inf(size_t n, const double *x) {
  double largest = 0, poison = 0;
  SIMD(reduction(max : largest) reduction(+ : poison))
  for (size_t i = 0; i < n; i++) {
    double size = fabs(x[i]);
    largest = PC_MAX(largest, size);
    poison += 0 * size;
  }
  return largest + poison;
}

static void combine(size_t n, double a, const double *x, double b, const double *y, double *out) {
  SIMD()
  for (size_t i = 0; i < n; i++) out[i] = a * x[i] + b * y[i];
}

static double combine_dot(size_t n, double a, const double *x, double b, const double *y, double *out,
                          const double *z) {
  double sum = 0;
  SIMD(reduction(+ : sum))
  for (size_t i = 0; i < n; i++) {
    out[i] = a * x[i] + b * y[i];
    sum += out[i] * z[i];
  }
  return sum;
}

static void secant_sums(size_t n, const double *g, const double *old, const double *d, double sums[4]) {
  double yy = 0, yg = 0, yd = 0, gd = 0;
  SIMD(reduction(+ : yy, yg, yd, gd))
  for (size_t i = 0; i < n; i++) {
    double y = g[i] - old[i];
    yy += y * y;
    yg += y * g[i];
    yd += y * d[i];
    gd += g[i] * d[i];
  }
  sums[0] = yy;
  sums[1] = yg;
  sums[2] = yd;
  sums[3] = gd;
}

static double box_step(size_t n, const double *x, double step, const double *d, pc_box box, double *out) {
  double landed = 0;
  SIMD(reduction(+ : landed))
  for (size_t i = 0; i < n; i++) {
    double move = step * d[i], lower = box.lower[i], upper = box.upper[i];
    double bound = move < 0 ? lower : upper;
    bool lands = (move != 0) & (fabs(move) * (1 + 4 * DBL_EPSILON) >= fabs(bound - x[i]));
    double inside = pc_clip(x[i] + move, lower, upper);
    landed += lands ? 1.0 : 0.0;
    out[i] = lands ? bound : inside;
  }
  return landed;
}

static double box_direction(size_t n, const double *x, double step, const double *g, pc_box box,
                            double *out) {
  double cut = 0;
  SIMD(reduction(+ : cut))
  for (size_t i = 0; i < n; i++) {
    double wanted = -step * g[i], move = pc_clip(wanted, box.lower[i] - x[i], box.upper[i] - x[i]);
    cut += ((move != wanted) & (move != 0)) ? 1.0 : 0.0;
    out[i] = move;
  }
  return cut;
}

static double box_ratio(size_t n, const double *x, const double *d, pc_box box) {
  double least = INFINITY;
  SIMD(reduction(min : least))
  for (size_t i = 0; i < n; i++) {
    double lower = box.lower[i], upper = box.upper[i];
    double ratio = ((d[i] < 0 ? lower : upper) - x[i]) / d[i];
    ratio = d[i] != 0 ? ratio : INFINITY;
    least = PC_MIN(least, ratio);
  }
  return least;
}

static pc_box_errors box_gradient(size_t n, const double *x, const double *g, pc_box box, double *out) {
  double local = 0, global = 0, local_squared = 0, global_squared = 0, active = 0;
  SIMD(reduction(max : local, global) reduction(+ : local_squared, global_squared, active))
  for (size_t i = 0; i < n; i++) {
    double below = box.lower[i] - x[i], above = box.upper[i] - x[i], slope = g[i];
    bool inside = (below < 0) & (above > 0);
    double kept = inside ? slope : 0, size = fabs(kept), move = fabs(pc_clip(-slope, below, above));
    out[i] = kept;
    local = PC_MAX(local, size);
    global = PC_MAX(global, move);
    local_squared += kept * kept;
    global_squared += move * move;
    active += inside ? 0.0 : 1.0;
  }
  return (pc_box_errors){local, global, local_squared, global_squared, active};
}

static inline pc_knapsack_sums sum_items(size_t n, bool unit, const double *d, const double *y,
                                         const double *a, double t, pc_box box, double *x) {
  double row = 0, slope = 0, at_least = 0, at_most = 0, flat = 0;
  SIMD(reduction(+ : row, slope, at_least, at_most, flat))
  for (size_t i = 0; i < n; i++) {
    double curvature = unit ? 1 : d[i], entry = a[i], lower = box.lower[i], upper = box.upper[i];
    double inverse = curvature > 0 ? 1 / curvature : 0, weight = curvature > 0 ? entry : 0;
    double z = (y[i] + t * entry) * inverse, value = pc_clip(z, lower, upper), push = weight * (value - z);
    x[i] = value;
    row += weight * value;
    slope += ((z > lower) & (z < upper)) ? weight * weight * inverse : 0;
    at_least += push > 0 ? 1.0 : 0.0;
    at_most += push < 0 ? 1.0 : 0.0;
    flat += curvature > 0 ? 0.0 : 1.0;
  }
  return (pc_knapsack_sums){row, slope, at_least, at_most, flat};
}

static pc_knapsack_sums knapsack_sums(size_t n, const double *d, const double *y, const double *a, double t,
                                      pc_box box, double *x) {
  return d ? sum_items(n, false, d, y, a, t, box, x) : sum_items(n, true, d, y, a, t, box, x);
}

// The table of a path, once it has defined the kernels that this file leaves open.
#define KERNEL_TABLE(name)                                                                                 \
  {                                                                                                        \
    name, TILE_ROWS, TILE_COLS, pack_left, pack_right, tile, tile_in_place, subtract_product,              \
        subtract_transposed, eliminate, listed_product, listed_transposed, symmetric_product,              \
        update_and_multiply, secular_sums, secular_weights, secular_rows, secular_vector, dot, norm_inf,   \
        combine, combine_dot, secant_sums, box_step, box_direction, box_ratio, box_gradient, knapsack_sums \
  }
