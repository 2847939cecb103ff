#include "eigen/plain.h"

#include <float.h>
#include <string.h>

// Wilkinson's shift needs two or three sweeps for an eigenvalue, and always converges.
enum { MAX_SWEEPS = 100 };

static void swap(double *x, double *y) {
  double kept = *x;
  *x = *y;
  *y = kept;
}

static void sort_pairs(int n, double *d, double *q) {
  for (int j = 0; j + 1 < n; j++) {
    int least = j;
    for (int i = j + 1; i < n; i++) least = d[i] < d[least] ? i : least;
    if (least == j) continue;
    swap(d + j, d + least);
    for (int i = 0; i < n; i++) swap(q + j * n + i, q + least * n + i);
  }
}

static bool splits_after(const double *d, const double *e, int i) {
  return fabs(e[i]) <= DBL_EPSILON / 2 * (fabs(d[i]) + fabs(d[i + 1])) + PC_NEGLIGIBLE;
}

// The tangent of the smaller angle that diagonalizes [a b; b c], whose eigenvalues are a - t b and c + t b.
static double jacobi_tangent(double a, double b, double c) {
  double half = (c - a) / 2;
  return b / (half + copysign(sqrt(half * half + b * b), half));
}

static void solve_pair(int n, double *d, double *e, double *q) {
  double t = jacobi_tangent(d[0], e[0], d[1]), c = 1 / sqrt(1 + t * t);
  d[0] -= t * e[0];
  d[1] += t * e[0];
  e[0] = 0;
  pc_rotate(n, c, t * c, q, q + n);
}

// Chases the bulge from row `last` up to row `first`.
static void sweep(int n, int first, int last, double *d, double *e, double *q) {
  double shift = d[first] - jacobi_tangent(d[first], e[first], d[first + 1]) * e[first];
  double g = d[last] - shift, s = 1, c = 1, moved = 0;
  for (int i = last - 1; i >= first; i--) {
    double bulge = s * e[i], b = c * e[i], square = bulge * bulge + g * g;
    if (square < DBL_MIN / DBL_EPSILON) {
      d[i + 1] -= moved;
      e[i + 1] = e[last] = 0;
      return;
    }
    // The root and the quotient do not wait for each other.
    double length = sqrt(square), inverse = length * (1 / square), below = d[i + 1] - moved;
    e[i + 1] = length;
    s = bulge * inverse;
    c = g * inverse;
    double r = (d[i] - below) * s + 2 * b * c;
    moved = s * r;
    d[i + 1] = below + moved;
    g = c * r - b;
    pc_rotate(n, c, s, q + i * n, q + (i + 1) * n);
  }
  d[first] -= moved;
  e[first] = g;
  e[last] = 0;
}

void pc_tridiagonal_ql(int n, double *d, double *e, double *q) {
  for (int first = 0; first + 1 < n; first++) {
    for (int sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
      int last = first;
      while (last + 1 < n && !splits_after(d, e, last)) last++;
      if (last == first) break;
      if (last == first + 1) {
        e[last] = 0;
        solve_pair(n, d + first, e + first, q + first * n);
      } else {
        sweep(n, first, last, d, e, q);
      }
    }
  }
  sort_pairs(n, d, q);
}

static double dot(int n, const double *x, const double *y) {
  double sum = 0;
  for (int i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

// A = H A H for H = I - tau v v', on the lower triangle of order m.
static void reflect_both_sides(int m, double *a, int lda, double tau, const double *restrict v,
                               double *restrict w) {
  for (int i = 0; i < m; i++) w[i] = 0;
  for (int j = 0; j < m; j++) {
    const double *column = a + j * lda;
    w[j] += tau * dot(m - j, column + j, v + j);
    for (int i = j + 1; i < m; i++) w[i] += column[i] * (tau * v[j]);
  }
  double correction = tau / 2 * dot(m, w, v);
  for (int i = 0; i < m; i++) w[i] -= correction * v[i];
  for (int j = 0; j < m; j++) {
    for (int i = j; i < m; i++) a[j * lda + i] -= v[i] * w[j] + w[i] * v[j];
  }
}

void pc_plain_eigen(int n, double *a, double *values, double *vectors, double *work) {
  double *e = work, *tau = e + n, *w = tau + n;
  for (int j = 0; j + 1 < n; j++) {
    int m = n - j - 1;
    double *v = a + j * n + j + 1;
    pc_reflector h = pc_reflector_for(v[0], dot(m - 1, v + 1, v + 1));
    e[j] = h.beta;
    tau[j] = h.tau;
    v[0] = 1;
    for (int i = 1; i < m; i++) v[i] *= h.scale;
    if (h.tau != 0) reflect_both_sides(m, v + n, n, h.tau, v, w);
  }
  memset(vectors, 0, sizeof(double) * n * n);
  for (int j = 0; j < n; j++) {
    values[j] = a[j * n + j];
    vectors[j * n + j] = 1;
  }
  for (int j = n - 3; j >= 0; j--) {
    const double *v = a + j * n;
    for (int col = j + 1; col < n; col++) {
      double *column = vectors + col * n, along = tau[j] * dot(n - j - 1, v + j + 1, column + j + 1);
      for (int i = j + 1; i < n; i++) column[i] -= along * v[i];
    }
  }
  pc_tridiagonal_ql(n, values, e, vectors);
}
