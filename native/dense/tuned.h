// Register-blocked kernels, written once for any vector width. The including file defines LANES, the tile
// size, the type `vec` and the v_ operations on it.
#pragma once

#ifdef _MSC_VER
#define SIMD(clauses)
#define UNROLL
#define SPECIALIZED static __forceinline
#define PREFETCH(address)
#else
#define PRAGMA(text) _Pragma(#text)
#define SIMD(...) PRAGMA(omp simd __VA_ARGS__)
#define UNROLL PRAGMA(GCC unroll 8)
#define SPECIALIZED static inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch(address)
#endif

#include "dense/loops.h"

enum { TILE_VECTORS = TILE_ROWS / LANES };

typedef vec tile_sums[TILE_COLS][TILE_VECTORS];

SPECIALIZED void start_tile(tile_sums sums, double *const *columns) {
  UNROLL for (int j = 0; j < TILE_COLS; j++) {
    UNROLL for (int i = 0; i < TILE_ROWS; i += 8) PREFETCH(columns[j] + i);
    PREFETCH(columns[j] + TILE_ROWS - 1);
    UNROLL for (int i = 0; i < TILE_VECTORS; i++) sums[j][i] = v_all(0);
  }
}

SPECIALIZED void tile_step(tile_sums sums, const double *left, const double *const *rights, size_t at) {
  vec column[TILE_VECTORS];
  UNROLL for (int i = 0; i < TILE_VECTORS; i++) column[i] = v_load(left + i * LANES);
  UNROLL for (int j = 0; j < TILE_COLS; j++) {
    vec factor = v_all(rights[j][at]);
    UNROLL for (int i = 0; i < TILE_VECTORS; i++) sums[j][i] = v_add_product(sums[j][i], column[i], factor);
  }
}

SPECIALIZED void finish_tile(tile_sums sums, double alpha, double *const *columns) {
  UNROLL for (int j = 0; j < TILE_COLS; j++) {
    double *column = columns[j];
    UNROLL for (int i = 0; i < TILE_VECTORS; i++) {
      v_store(column + i * LANES, v_add_product(v_load(column + i * LANES), sums[j][i], v_all(alpha)));
    }
  }
}

static void tile(int k, const double *left, const double *right, double alpha, double *const *columns) {
  tile_sums sums;
  const double *rights[TILE_COLS];
  UNROLL for (int j = 0; j < TILE_COLS; j++) rights[j] = right + j;
  start_tile(sums, columns);
  for (size_t p = 0; p < (size_t)k; p++) tile_step(sums, left + p * TILE_ROWS, rights, p * TILE_COLS);
  finish_tile(sums, alpha, columns);
}

static void tile_in_place(int k, const double *left, const double *const *rights, double alpha,
                          double *const *columns) {
  tile_sums sums;
  start_tile(sums, columns);
  for (size_t p = 0; p < (size_t)k; p++) tile_step(sums, left + p * TILE_ROWS, rights, p);
  finish_tile(sums, alpha, columns);
}

static double dot(size_t n, const double *x, const double *y) {
  vec sums[4] = {v_all(0), v_all(0), v_all(0), v_all(0)};
  size_t i = 0;
  for (; i + 4 * LANES <= n; i += 4 * LANES) {
    UNROLL for (int u = 0; u < 4; u++) {
      sums[u] = v_add_product(sums[u], v_load(x + i + u * LANES), v_load(y + i + u * LANES));
    }
  }
  for (; i + LANES <= n; i += LANES) sums[0] = v_add_product(sums[0], v_load(x + i), v_load(y + i));
  double sum = v_sum(v_add(v_add(sums[0], sums[1]), v_add(sums[2], sums[3])));
  for (; i < n; i++) sum += x[i] * y[i];
  return sum;
}

SPECIALIZED void subtract_columns(int m, int n, const double *a, size_t lda, const double *x, double *y) {
  vec factors[4];
  UNROLL for (int j = 0; j < n; j++) factors[j] = v_all(x[j]);
  int i = 0;
  for (; i + LANES <= m; i += LANES) {
    vec rest = v_load(y + i);
    UNROLL for (int j = 0; j < n; j++) rest = v_sub_product(rest, v_load(a + j * lda + i), factors[j]);
    v_store(y + i, rest);
  }
  for (; i < m; i++) {
    UNROLL for (int j = 0; j < n; j++) y[i] -= a[j * lda + i] * x[j];
  }
}

static void subtract_product(int m, int n, const double *a, size_t lda, const double *x, double *y) {
  int j = 0;
  for (; j + 4 <= n; j += 4) subtract_columns(m, 4, a + j * lda, lda, x + j, y);
  for (; j + 2 <= n; j += 2) subtract_columns(m, 2, a + j * lda, lda, x + j, y);
  if (j < n) subtract_columns(m, 1, a + j * lda, lda, x + j, y);
}

SPECIALIZED void dot_four(int m, const double *const columns[4], const double *x, double out[4]) {
  vec sums[4] = {v_all(0), v_all(0), v_all(0), v_all(0)};
  int whole = m - m % LANES;
  for (int i = 0; i < whole; i += LANES) {
    vec factor = v_load(x + i);
    UNROLL for (int j = 0; j < 4; j++) sums[j] = v_add_product(sums[j], v_load(columns[j] + i), factor);
  }
  UNROLL for (int j = 0; j < 4; j++) {
    double sum = v_sum(sums[j]);
    for (int i = whole; i < m; i++) sum += columns[j][i] * x[i];
    out[j] = sum;
  }
}

static void subtract_transposed(int m, int n, const double *a, size_t lda, const double *x, double *y) {
  for (; n >= 4; n -= 4, a += 4 * lda, y += 4) {
    const double *columns[4] = {a, a + lda, a + 2 * lda, a + 3 * lda};
    double sums[4];
    dot_four(m, columns, x, sums);
    UNROLL for (int j = 0; j < 4; j++) y[j] -= sums[j];
  }
  for (int j = 0; j < n; j++) y[j] -= dot(m, a + j * lda, x);
}

// Holds `height` vectors of each column in registers while every rank passes over them.
SPECIALIZED void eliminate_strip(int height, int cols, int rank, const pc_elimination *steps, double *l,
                                 size_t ldl, double *w, size_t ldw) {
  vec held[PC_UPDATE_COLS][2];
  UNROLL for (int j = 0; j < cols; j++) {
    UNROLL for (int u = 0; u < height; u++) held[j][u] = v_load(l + j * ldl + u * LANES);
  }
  for (int r = 0; r < rank; r++, w += ldw, steps += PC_UPDATE_COLS) {
    vec rest[2];
    UNROLL for (int u = 0; u < height; u++) rest[u] = v_load(w + u * LANES);
    UNROLL for (int j = 0; j < cols; j++) {
      vec pivot = v_all(steps[j].pivot), gain = v_all(steps[j].gain);
      UNROLL for (int u = 0; u < height; u++) {
        rest[u] = v_sub_product(rest[u], pivot, held[j][u]);
        held[j][u] = v_add_product(held[j][u], gain, rest[u]);
      }
    }
    UNROLL for (int u = 0; u < height; u++) v_store(w + u * LANES, rest[u]);
  }
  UNROLL for (int j = 0; j < cols; j++) {
    UNROLL for (int u = 0; u < height; u++) v_store(l + j * ldl + u * LANES, held[j][u]);
  }
}

SPECIALIZED void eliminate_columns(int m, int cols, int rank, const pc_elimination *steps, double *l,
                                   size_t ldl, double *w, size_t ldw) {
  int i = 0;
  for (; i + 2 * LANES <= m; i += 2 * LANES) eliminate_strip(2, cols, rank, steps, l + i, ldl, w + i, ldw);
  for (; i + LANES <= m; i += LANES) eliminate_strip(1, cols, rank, steps, l + i, ldl, w + i, ldw);
  if (i < m) eliminate_rows(i, m, cols, rank, steps, l, ldl, w, ldw);
}

static void eliminate(int m, int cols, int rank, const pc_elimination *steps, double *l, size_t ldl,
                      double *w, size_t ldw) {
  if (cols == PC_UPDATE_COLS) {
    eliminate_columns(m, PC_UPDATE_COLS, rank, steps, l, ldl, w, ldw);
    return;
  }
  for (int j = 0; j < cols; j++) eliminate_columns(m, 1, rank, steps + j, l + j * ldl, ldl, w, ldw);
}

#include "dense/tuned_symmetric.h"
