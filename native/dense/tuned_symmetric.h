// The part of tuned.h that serves the eigensolver and the semidefinite cone.
#pragma once

// Holds `height` vectors of y in registers while every column passes over them.
SPECIALIZED void listed_strip(int height, int n, const int *list, const double *a, size_t lda,
                              const double *x, double *y) {
  vec sums[8];
  UNROLL for (int u = 0; u < height; u++) sums[u] = v_all(0);
  for (int j = 0; j < n; j++) {
    const double *column = a + list[j] * lda;
    UNROLL for (int u = 0; u < height; u++) sums[u] =
        v_add_product(sums[u], v_load(column + u * LANES), v_all(x[j]));
  }
  UNROLL for (int u = 0; u < height; u++) v_store(y + u * LANES, sums[u]);
}

static void listed_product(int m, int n, const int *list, const double *a, size_t lda, const double *x,
                           double *y) {
  int i = 0;
  for (; i + 8 * LANES <= m; i += 8 * LANES) listed_strip(8, n, list, a + i, lda, x, y + i);
  for (; i + 3 * LANES <= m; i += 3 * LANES) listed_strip(3, n, list, a + i, lda, x, y + i);
  // The last strip may overlap the one before.
  for (; m >= LANES && i < m; i += LANES) {
    int at = PC_MIN(i, m - LANES);
    listed_strip(1, n, list, a + at, lda, x, y + at);
  }
  for (; i < m; i++) {
    double sum = 0;
    for (int j = 0; j < n; j++) sum += a[list[j] * lda + i] * x[j];
    y[i] = sum;
  }
}

static void listed_transposed(int m, int n, const int *list, const double *a, size_t lda, const double *x,
                              double *y) {
  for (; n >= 4; n -= 4, list += 4, y += 4) {
    const double *columns[4] = {a + list[0] * lda, a + list[1] * lda, a + list[2] * lda, a + list[3] * lda};
    dot_four(m, columns, x, y);
  }
  for (int j = 0; j < n; j++) y[j] = dot(m, a + list[j] * lda, x);
}

static void symmetric_product(int m, int first, int last, const double *a, size_t lda, const double *x,
                              double *y) {
  for (int j = first; j < last; j += 4) {
    const double *columns = a + j * lda;
    vec sums[4], factors[4];
    UNROLL for (int u = 0; u < 4; u++) {
      sums[u] = v_all(0);
      factors[u] = v_all(x[j + u]);
    }
    int i = j - j % PC_GROUP;
    for (int below = i + PC_GROUP; i < below; i += LANES) {
      UNROLL for (int u = 0; u < 4; u++) sums[u] =
          v_add_product(sums[u], v_load(columns + u * lda + i), v_load(x + i));
    }
    for (; i < m; i += LANES) {
      vec across = v_load(x + i), down = v_load(y + i);
      UNROLL for (int u = 0; u < 4; u++) {
        vec entries = v_load(columns + u * lda + i);
        sums[u] = v_add_product(sums[u], entries, across);
        down = v_add_product(down, entries, factors[u]);
      }
      v_store(y + i, down);
    }
    UNROLL for (int u = 0; u < 4; u++) y[j + u] += v_sum(sums[u]);
  }
}

static void update_and_multiply(int m, int first, double *a, size_t lda, const double *v, const double *w,
                                const double *x, double *y) {
  for (int j = first; j < m; j += 2) {
    double *columns = a + j * lda;
    vec sums[2], vj[2], wj[2], xj[2];
    UNROLL for (int u = 0; u < 2; u++) {
      sums[u] = v_all(0);
      vj[u] = v_all(v[j + u]);
      wj[u] = v_all(w[j + u]);
      xj[u] = v_all(x[j + u]);
    }
    int top = j - j % PC_GROUP;
    for (int i = top; i < m; i += LANES) {
      vec vi = v_load(v + i), wi = v_load(w + i), across = v_load(x + i), down = v_load(y + i);
      UNROLL for (int u = 0; u < 2; u++) {
        vec entries = v_sub_product(v_sub_product(v_load(columns + u * lda + i), vi, wj[u]), wi, vj[u]);
        v_store(columns + u * lda + i, entries);
        sums[u] = v_add_product(sums[u], entries, across);
        down = v_add_product(down, entries, xj[u]);
      }
      if (i >= top + PC_GROUP) v_store(y + i, down);
    }
    UNROLL for (int u = 0; u < 2; u++) y[j + u] += v_sum(sums[u]);
  }
}
