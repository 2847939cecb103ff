// The portable path: the fallback, and the oracle that the tuned paths are tested against.
enum { TILE_ROWS = 4, TILE_COLS = 4 };
#define SIMD(clauses)

#include "dense/loops.h"

static inline void add_tile(double sums[TILE_COLS][TILE_ROWS], double alpha, double *const *columns) {
  for (int j = 0; j < TILE_COLS; j++) {
    for (int i = 0; i < TILE_ROWS; i++) columns[j][i] += alpha * sums[j][i];
  }
}

static void tile(int k, const double *left, const double *right, double alpha, double *const *columns) {
  double sums[TILE_COLS][TILE_ROWS] = {{0}};
  for (int p = 0; p < k; p++, left += TILE_ROWS, right += TILE_COLS) {
    for (int j = 0; j < TILE_COLS; j++) {
      for (int i = 0; i < TILE_ROWS; i++) sums[j][i] += left[i] * right[j];
    }
  }
  add_tile(sums, alpha, columns);
}

static void tile_in_place(int k, const double *left, const double *const *rights, double alpha,
                          double *const *columns) {
  double sums[TILE_COLS][TILE_ROWS] = {{0}};
  for (int p = 0; p < k; p++, left += TILE_ROWS) {
    for (int j = 0; j < TILE_COLS; j++) {
      for (int i = 0; i < TILE_ROWS; i++) sums[j][i] += left[i] * rights[j][p];
    }
  }
  add_tile(sums, alpha, columns);
}

static double dot(size_t n, const double *x, const double *y) {
  double sum = 0;
  for (size_t i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

static void subtract_product(int m, int n, const double *a, size_t lda, const double *x, double *y) {
  for (int j = 0; j < n; j++) combine(m, 1, y, -x[j], a + j * lda, y);
}

static void subtract_transposed(int m, int n, const double *a, size_t lda, const double *x, double *y) {
  for (int j = 0; j < n; j++) y[j] -= dot(m, a + j * lda, x);
}

static void eliminate(int m, int cols, int rank, const pc_elimination *steps, double *l, size_t ldl,
                      double *w, size_t ldw) {
  eliminate_rows(0, m, cols, rank, steps, l, ldl, w, ldw);
}

static void listed_product(int m, int n, const int *list, const double *a, size_t lda, const double *x,
                           double *y) {
  for (int i = 0; i < m; i++) y[i] = 0;
  for (int j = 0; j < n; j++) combine(m, 1, y, x[j], a + list[j] * lda, y);
}

static void listed_transposed(int m, int n, const int *list, const double *a, size_t lda, const double *x,
                              double *y) {
  for (int j = 0; j < n; j++) y[j] = dot(m, a + list[j] * lda, x);
}

static void symmetric_product(int m, int first, int last, const double *a, size_t lda, const double *x,
                              double *y) {
  for (int j = first; j < last; j++) {
    int top = j - j % PC_GROUP, below = top + PC_GROUP;
    y[j] += dot(m - top, a + j * lda + top, x + top);
    combine(m - below, 1, y + below, x[j], a + j * lda + below, y + below);
  }
}

static void update_and_multiply(int m, int first, double *a, size_t lda, const double *v, const double *w,
                                const double *x, double *y) {
  for (int j = first; j < m; j++) {
    for (int i = j - j % PC_GROUP; i < m; i++) a[j * lda + i] -= v[i] * w[j] + w[i] * v[j];
  }
  symmetric_product(m, first, m, a, lda, x, y);
}

const pc_kernels pc_kernels_reference = KERNEL_TABLE("reference");
