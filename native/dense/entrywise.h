// Loops over vectors of length n that memory limits, so that one version serves every processor.
// An output may be one of the inputs.
#pragma once

#include "dense/kernels.h"

// out = a x y  and  out = a x / y
void pc_multiply_each(size_t n, double a, const double *x, const double *y, double *out);
void pc_divide_each(size_t n, double a, const double *x, const double *y, double *out);
// out = max(a x + b y, 0)
void pc_positive_part(size_t n, double a, const double *x, double b, const double *y, double *out);
// out = w where a state is 0, and 0 elsewhere. Without w it is 1.
void pc_where_free(size_t n, const int8_t *states, const double *w, double *out);

// These are 0 wherever d is infinite, and otherwise  out = d x + a y  and  out = w (x + y).
void pc_held_product(size_t n, const double *d, const double *x, double a, const double *y, double *out);
void pc_held_sum(size_t n, const double *d, const double *w, const double *x, const double *y, double *out);
void pc_clear_held(size_t n, const double *d, double *out);

// out = P(x), the nearest point of the box
void pc_clip_each(size_t n, const double *x, pc_box box, double *out);
// As pc_clip_each. A state is 0 where x is in an interval of some width, and `held` elsewhere.
// Returns how many are 0.
double pc_clip_and_mark(size_t n, const double *x, pc_box box, int8_t held, double *out, int8_t *states);
// Whether some |g| >= steep where x is at least `margin` from its bounds.
bool pc_has_steep_inside(size_t n, const double *x, const double *g, pc_box box, double steep, double margin);
// With u = x + step w r:  sums = { r'(P(u) - base), the sum of w r^2 where u is in the box }.
void pc_clipped_slope(size_t n, const double *x, double step, const double *w, const double *r, pc_box box,
                      const double *base, double sums[2]);
// out = P(x / k) with k = 1 + t q, and slopes = its derivative. Returns the sum of out (x - k out / 2).
double pc_shrink_and_clip(size_t n, const double *x, double t, const double *q, pc_box box, double *out,
                          double *slopes);
