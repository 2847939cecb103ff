#include "dense/entrywise.h"

#include <math.h>

void pc_multiply_each(size_t n, double a, const double *x, const double *y, double *out) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) out[i] = a * x[i] * y[i];
}

void pc_divide_each(size_t n, double a, const double *x, const double *y, double *out) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) out[i] = a * x[i] / y[i];
}

void pc_positive_part(size_t n, double a, const double *x, double b, const double *y, double *out) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) {
    double sum = a * x[i] + b * y[i];
    out[i] = sum <= 0 ? 0 : sum;
  }
}

void pc_where_free(size_t n, const int8_t *states, const double *w, double *out) {
  for (size_t i = 0; i < n; i++) out[i] = (states[i] == 0) * (w ? w[i] : 1);
}

void pc_held_product(size_t n, const double *d, const double *x, double a, const double *y, double *out) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) {
    double value = d[i] * x[i] + a * y[i];
    out[i] = d[i] == INFINITY ? 0 : value;
  }
}

void pc_held_sum(size_t n, const double *d, const double *w, const double *x, const double *y, double *out) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) {
    double value = w[i] * (x[i] + y[i]);
    out[i] = d[i] == INFINITY ? 0 : value;
  }
}

void pc_clear_held(size_t n, const double *d, double *out) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) {
    double value = out[i];
    out[i] = d[i] == INFINITY ? 0 : value;
  }
}

void pc_clip_each(size_t n, const double *x, pc_box box, double *out) {
#pragma omp simd
  for (size_t i = 0; i < n; i++) {
    double lower = box.lower[i], capped = PC_MIN(box.upper[i], x[i]);
    out[i] = x[i] < lower ? lower : capped;
  }
}

bool pc_has_steep_inside(size_t n, const double *x, const double *g, pc_box box, double steep,
                         double margin) {
  for (size_t i = 0; i < n; i++) {
    if (fabs(g[i]) >= steep && x[i] - box.lower[i] >= margin && box.upper[i] - x[i] >= margin) return true;
  }
  return false;
}

double pc_clip_and_mark(size_t n, const double *x, pc_box box, int8_t held, double *out, int8_t *states) {
  size_t inside = 0;
  for (size_t i = 0; i < n; i++) {
    double value = x[i], lower = box.lower[i], upper = box.upper[i];
    bool is_inside = (value >= lower) & (value <= upper) & (lower < upper);
    out[i] = pc_clip(value, lower, upper);
    states[i] = (int8_t)(held * !is_inside);
    inside += is_inside;
  }
  return (double)inside;
}

void pc_clipped_slope(size_t n, const double *x, double step, const double *w, const double *r, pc_box box,
                      const double *base, double sums[2]) {
  double change = 0, curvature = 0;
#pragma omp simd reduction(+ : change, curvature)
  for (size_t i = 0; i < n; i++) {
    double rate = w[i] * r[i], moved = x[i] + step * rate, kept = pc_clip(moved, box.lower[i], box.upper[i]);
    double bend = rate * r[i];
    change += r[i] * (kept - base[i]);
    curvature += kept == moved ? bend : 0;
  }
  sums[0] = change;
  sums[1] = curvature;
}

double pc_shrink_and_clip(size_t n, const double *x, double t, const double *q, pc_box box, double *out,
                          double *slopes) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < n; i++) {
    double given = x[i], lower = box.lower[i], upper = box.upper[i], stiffness = 1 + t * q[i];
    double inverse = 1 / stiffness, shrunk = given * inverse, kept = pc_clip(shrunk, lower, upper);
    out[i] = kept;
    slopes[i] = ((kept == shrunk) & (lower < upper)) ? inverse : 0;
    sum += kept * (given - stiffness * kept / 2);
  }
  return sum;
}
