#include "eigen/square.h"

// A strip of this many columns is one task; its mirror image is two cache lines wide.
enum { STRIP = 16 };

typedef struct {
  size_t n, cols;
  const double *a, *h;
  double *out;
} pass;

static void mirror_strip(void *shared, pc_team team, int from, int to) {
  (void)team;
  pass p = *(const pass *)shared;
  for (size_t i = from; i < p.n; i++) {
    for (size_t j = from, end = PC_MIN((size_t)to, i); j < end; j++) p.out[i * p.n + j] = p.out[j * p.n + i];
  }
}

static void transpose_strip(void *shared, pc_team team, int from, int to) {
  (void)team;
  pass p = *(const pass *)shared;
  for (size_t i = 0; i < p.n; i++) {
    for (size_t j = from; j < (size_t)to; j++) p.out[i * p.cols + j] = p.a[j * p.n + i];
  }
}

static void add_strip(void *shared, pc_team team, int from, int to) {
  (void)team;
  pass p = *(const pass *)shared;
  for (size_t i = from; i < p.n; i++) {
    for (size_t j = from, end = PC_MIN((size_t)to, i + 1); j < end; j++) {
      double sum = p.a[i * p.n + j] + p.a[j * p.n + i];
      p.out[i * p.n + j] = p.out[j * p.n + i] = p.h ? p.h[j * p.n + i] - sum : sum;
    }
  }
}

void pc_mirror(pc_team team, int n, double *a) {
  pc_team_run(team, n, STRIP, mirror_strip, &(pass){n, n, NULL, NULL, a});
}

void pc_transpose(pc_team team, int rows, int cols, const double *a, double *out) {
  pc_team_run(team, cols, STRIP, transpose_strip, &(pass){rows, cols, a, NULL, out});
}

void pc_add_transpose(pc_team team, int n, const double *p, const double *h, double *out) {
  pc_team_run(team, n, STRIP, add_strip, &(pass){n, n, p, h, out});
}

void pc_symmetric_times(const pc_kernels *kernels, int n, const double *a, const double *x, double *y) {
  int m = n - n % PC_GROUP;
  for (int i = 0; i < n; i++) y[i] = 0;
  kernels->symmetric_product(m, 0, m, a, n, x, y);
  for (size_t j = m; j < (size_t)n; j++) {
    const double *column = a + j * n;
    kernels->combine(m, 1, y, x[j], column, y);
    y[j] = kernels->dot(n, column, x);
  }
}
