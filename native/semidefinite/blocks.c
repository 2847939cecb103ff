#include "semidefinite/blocks.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "dense/cholesky.h"
#include "dense/gemm.h"

enum { PANEL = 48, TILE = 32, SPARSE_ROWS = 64, TINY = 6 };
// A product that skips zeros runs at about this share of the packed product's speed.
static const double SPARSE_SPEED = 0.12;
// A product is cut into slices of this many multiplications, between which the clock is read.
static const double SLICE_WORK = 4e9;

size_t pc_blocks_work(int largest) {
  return (size_t)PANEL * (largest + PANEL);
}

static pc_view by_columns(const double *data, size_t stride) {
  return (pc_view){data, 1, stride};
}

static pc_view by_rows(const double *data, size_t stride) {
  return (pc_view){data, stride, 1};
}

pc_status pc_blocks_factor(const pc_context *context, const pc_blocks *blocks, const double *a, double *l,
                           double *d, bool *definite) {
  *definite = true;
  for (int k = 0; k < blocks->count && *definite; k++) {
    size_t n = blocks->sizes[k];
    memmove(l, a, n * n * sizeof(double));
    int failed = pc_cholesky(context, (int)n, l, d);
    if (failed == PC_CHOLESKY_INTERRUPTED) return PC_INTERRUPTED;
    *definite = failed < 0;
    a += n * n, l += n * n, d += n;
  }
  return PC_OK;
}

// g = the inverse of a unit lower triangle of order w, and z = g' inverse(D) g.
static void invert_corner(int w, size_t stride, const double *l, const double *d, double *g, double *z) {
  memset(g, 0, sizeof(double) * w * w);
  for (int j = 0; j < w; j++) {
    double *column = g + j * w;
    column[j] = 1;
    for (int p = j; p < w; p++) {
      for (int i = p + 1; i < w; i++) column[i] -= l[p * stride + i] * column[p];
    }
  }
  for (int j = 0; j < w; j++) {
    double scaled[PANEL];
    for (int p = j; p < w; p++) scaled[p] = g[j * w + p] / d[p];
    for (int i = j; i < w; i++) {
      double sum = 0;
      for (int p = i; p < w; p++) sum += g[i * w + p] * scaled[p];
      z[j * stride + i] = sum;
    }
  }
}

// Panel by panel from the last: with Y = L21 inverse(L11),  Z21 = -Z22 Y  and  Z11 = inverse(A11) - Y' Z21.
static pc_status invert(const pc_context *context, size_t n, const double *l, const double *d, double *z,
                        double *work) {
  for (int end = (int)n, first; end > 0; end = first) {
    first = (end - 1) / PANEL * PANEL;
    int w = end - first, below = (int)n - end;
    double *g = work, *y = work + PANEL * PANEL, *corner = z + first * n + first;
    invert_corner(w, n, l + first * n + first, d + first, g, corner);
    if (below > 0) {
      if (pc_out_of_time(context)) return PC_INTERRUPTED;
      pc_product products[] = {
          {below, w, w, 1, by_columns(l + first * n + end, n), by_rows(g, w), .c = y, .ldc = below,
           .overwrite = true},
          {below, w, below, -1, by_columns(z + end * n + end, n), by_rows(y, below), .c = corner + w,
           .ldc = n, .overwrite = true},
          {w, w, below, -1, by_rows(y, below), by_rows(corner + w, n), .c = corner, .ldc = n}};
      for (int k = 0; k < 3; k++) pc_gemm(context, PC_ALL_WORKERS, &products[k]);
    }
    for (size_t i = 1; i < n - first; i++) {
      for (size_t j = 0; j < PC_MIN(i, (size_t)w); j++) corner[i * n + j] = corner[j * n + i];
    }
  }
  return PC_OK;
}

pc_status pc_blocks_invert(const pc_context *context, const pc_blocks *blocks, const double *l,
                           const double *d, double *inverse) {
  pc_status status = PC_OK;
  for (int k = 0; k < blocks->count && status == PC_OK; k++) {
    size_t n = blocks->sizes[k];
    status = invert(context, n, l, d, inverse, blocks->work);
    l += n * n, inverse += n * n, d += n;
  }
  return status;
}

void pc_blocks_pencil(const pc_context *context, const pc_blocks *blocks, double *l, const double *d,
                      const double *a, const double *v, double *out) {
  const pc_kernels *kernels = context->kernels;
  double *inner = blocks->work;
  for (int k = 0; k < blocks->count; k++) {
    int n = blocks->sizes[k];
    pc_panel factor = {l, n, n, n};
    for (int i = 0; i < n; i++) inner[i] = -v[i] / sqrt(d[i]);
    pc_panel_backward(kernels, factor, inner);
    memset(out, 0, n * sizeof(double));
    kernels->subtract_product(n, n, a, n, inner, out);
    pc_panel_forward(kernels, factor, out);
    for (int i = 0; i < n; i++) out[i] /= sqrt(d[i]);
    l += (size_t)n * n, a += (size_t)n * n, d += n, v += n, out += n;
  }
}

static pc_status dense_product(const pc_context *context, size_t n, const double *a, const double *b,
                               double *out, bool overwrite) {
  size_t width = (size_t)PC_MAX(SLICE_WORK / ((double)n * n), 96);
  for (size_t first = 0; first < n; first += width) {
    if (n > 100 && pc_out_of_time(context)) return PC_INTERRUPTED;
    pc_gemm(context, PC_ALL_WORKERS,
            &(pc_product){(int)n, (int)PC_MIN(width, n - first), (int)n, 1, by_columns(a, n),
                          by_columns(b + first, n), .c = out + first * n, .ldc = n, .overwrite = overwrite});
  }
  return PC_OK;
}

typedef struct {
  const pc_kernels *kernels;
  size_t n;
  const double *a, *b;
  double *out;
} sparse_job;

static void sparse_columns(void *argument, int task, int worker) {
  (void)worker;
  const sparse_job *job = argument;
  size_t n = job->n, first = (size_t)task * SPARSE_ROWS;
  for (size_t j = first; j < PC_MIN(first + SPARSE_ROWS, n); j++) {
    double *column = job->out + j * n;
    for (size_t p = 0; p < n; p++) {
      double entry = job->b[j * n + p];
      const double *source = job->a + p * n;
      if (entry == 0) continue;
      if (n > TINY) {
        job->kernels->combine(n, 1, column, entry, source, column);
      } else {
        for (size_t i = 0; i < n; i++) column[i] += entry * source[i];
      }
    }
  }
}

static pc_status add_product(const pc_context *context, size_t n, const double *a, const double *b,
                             double *out) {
  size_t nonzeros = 0;
  for (size_t p = 0; p < n * n; p++) nonzeros += b[p] != 0;
  if (n > TINY && nonzeros > SPARSE_SPEED * n * n) return dense_product(context, n, a, b, out, false);
  sparse_job job = {context->kernels, n, a, b, out};
  int tasks = (int)((n + SPARSE_ROWS - 1) / SPARSE_ROWS);
  if (nonzeros > 0) pc_pool_run(context->pool, tasks > 2 ? context->threads : 1, tasks, sparse_columns, &job);
  return PC_OK;
}

pc_status pc_blocks_add_product(const pc_context *context, const pc_blocks *blocks, const double *a,
                                const double *b, double *out) {
  pc_status status = PC_OK;
  for (size_t k = 0, at = 0; k < (size_t)blocks->count && status == PC_OK; k++) {
    size_t n = blocks->sizes[k];
    status = add_product(context, n, a + at, b + at, out + at);
    at += n * n;
  }
  return status;
}

static void symmetrize(size_t n, double *a) {
  for (size_t left = 0; left < n; left += TILE) {
    for (size_t top = left; top < n; top += TILE) {
      for (size_t j = left; j < PC_MIN(left + TILE, n); j++) {
        for (size_t i = PC_MAX(top, j + 1); i < PC_MIN(top + TILE, n); i++)
          a[j * n + i] = a[i * n + j] = (a[j * n + i] + a[i * n + j]) / 2;
      }
    }
  }
}

pc_status pc_symmetric_product(const pc_context *context, int n, const double *a, const double *b,
                               double *out) {
  if (n <= TINY) memset(out, 0, sizeof(double) * n * n);
  pc_status status =
      n <= TINY ? add_product(context, n, a, b, out) : dense_product(context, n, a, b, out, true);
  symmetrize(n, out);
  return status;
}

pc_status pc_blocks_symmetric_product(const pc_context *context, const pc_blocks *blocks, const double *a,
                                      const double *b, double *out) {
  pc_status status = PC_OK;
  for (size_t k = 0, at = 0; k < (size_t)blocks->count && status == PC_OK; k++) {
    size_t n = blocks->sizes[k];
    status = pc_symmetric_product(context, (int)n, a + at, b + at, out + at);
    at += n * n;
  }
  return status;
}
