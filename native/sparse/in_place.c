#include "sparse/in_place.h"

#include <math.h>
#include <string.h>

// Another thread may be writing to the array, so the value that is checked must be the one that is used.
static inline size_t read_once(const int *index) {
  return (unsigned)*(const volatile int *)index;
}

// Adds `factor` times the entries from p up to the end of column j.
static inline bool scatter(pc_unchecked m, int j, size_t *p, double factor, double *y, double *sizes) {
  size_t end = read_once(m.a.start + j + 1);
  if (end > m.entries || end < *p) return false;
  for (size_t q = *p; q < end && factor != 0; q++) {
    size_t i = read_once(m.a.index + q);
    if (i >= (size_t)m.a.rows) return false;
    double term = m.a.value[q] * factor;
    y[i] += term;
    if (sizes) sizes[i] += fabs(term);
  }
  *p = end;
  return true;
}

// sums = the product of those entries with y, and that of their magnitudes.
static inline bool gather(pc_unchecked m, int j, size_t *p, const double *y, double sums[2]) {
  size_t end = read_once(m.a.start + j + 1);
  if (end > m.entries) return false;
  for (sums[0] = sums[1] = 0; *p < end; ++*p) {
    size_t i = read_once(m.a.index + *p);
    if (i >= (size_t)m.a.rows) return false;
    double term = m.a.value[*p] * y[i];
    sums[0] += term;
    sums[1] += fabs(term);
  }
  return true;
}

bool pc_unchecked_multiply(pc_unchecked matrix, const double *x, double *y, double *sizes) {
  memset(y, 0, matrix.a.rows * sizeof(double));
  if (sizes) memset(sizes, 0, matrix.a.rows * sizeof(double));
  size_t p = 0;
  for (int j = 0; j < matrix.a.cols; j++)
    if (!scatter(matrix, j, &p, x[j], y, sizes)) return false;
  return true;
}

bool pc_unchecked_multiply_transposed(pc_unchecked matrix, const double *y, double *x, double *sizes) {
  size_t p = 0;
  for (int j = 0; j < matrix.a.cols; j++) {
    double sums[2];
    if (!gather(matrix, j, &p, y, sums)) return false;
    x[j] = sums[0];
    if (sizes) sizes[j] = sums[1];
  }
  return true;
}

bool pc_placed_multiply(pc_unchecked matrix, pc_places places, const double *x, double *y) {
  memset(y, 0, matrix.a.rows * sizeof(double));
  size_t p = 0;
  for (int k = 0; k < matrix.a.cols; k++) {
    size_t at = read_once(places.positions + k);
    double copies = at == read_once(places.mirrors + k) ? 1 : 2;
    if (at >= places.length || !scatter(matrix, k, &p, copies * x[at], y, NULL)) return false;
  }
  return true;
}

bool pc_placed_add_transposed(pc_unchecked matrix, pc_places places, double factor, const double *y,
                              double *x) {
  size_t p = 0;
  for (int k = 0; k < matrix.a.cols; k++) {
    size_t at = read_once(places.positions + k), mirror = read_once(places.mirrors + k);
    double sums[2];
    if (at >= places.length || mirror >= places.length || !gather(matrix, k, &p, y, sums)) return false;
    x[mirror] = x[at] += factor * sums[0];
  }
  return true;
}
