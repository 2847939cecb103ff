// The loops of the secular equation, for loops.h. Vector lanes run across roots, so short equations are as
// fast per term as long ones.
#pragma once

#include <math.h>

#include "dense/kernels.h"

static void secular_sums(int k, const double *pole, const double *weight, pc_roots points,
                         pc_secular_sums *out) {
  pc_secular_sums sums = {{0}, {0}, {0}, {0}};
  for (int i = 0; i < k; i++) {
    SIMD()
    for (int r = 0; r < PC_GROUP; r++) {
      double inverse = 1 / ((pole[i] - points.origin[r]) - points.offset[r]), term = weight[i] * inverse;
      double left = PC_MIN(term, 0), right = term - left;
      sums.left[r] += left;
      sums.right[r] += right;
      sums.left_slope[r] += left * inverse;
      sums.right_slope[r] += right * inverse;
    }
  }
  *out = sums;
}

static void secular_weights(int k, const double *pole, pc_roots roots, const double *at, double *out) {
  double product[PC_GROUP];
  for (int r = 0; r < PC_GROUP; r++) product[r] = 1;
  for (int j = 0; j < k; j++) {
    SIMD()
    for (int r = 0; r < PC_GROUP; r++) {
      double gap = at[r] - pole[j];
      product[r] *= ((at[r] - roots.origin[j]) - roots.offset[j]) / (gap == 0 ? 1 : gap);
    }
  }
  for (int r = 0; r < PC_GROUP; r++) out[r] = sqrt(fabs(product[r]));
}

static void secular_rows(int k, const double *pole, const double *z, const double *top, const double *bottom,
                         pc_roots roots, pc_secular_rows *out) {
  pc_secular_rows sums = {{0}, {0}, {0}};
  for (int i = 0; i < k; i++) {
    SIMD()
    for (int r = 0; r < PC_GROUP; r++) {
      double entry = z[i] / ((pole[i] - roots.origin[r]) - roots.offset[r]);
      sums.square[r] += entry * entry;
      sums.top[r] += entry * top[i];
      sums.bottom[r] += entry * bottom[i];
    }
  }
  *out = sums;
}

static void secular_vector(int k, const double *pole, const double *z, double origin, double offset,
                           double scale, double *out) {
  SIMD()
  for (int i = 0; i < k; i++) out[i] = scale * z[i] / ((pole[i] - origin) - offset);
}
