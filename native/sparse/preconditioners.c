#include "sparse/preconditioners.h"

#include <math.h>
#include <string.h>

void pc_gram_ssor(const pc_matrix *a, const double *weights, const double *shift, const double *inverse,
                  const double *r, double *z, double *column_work) {
  const pc_csc *rows = &a->by_row;
  int64_t m = rows->cols;
  memset(z, 0, m * sizeof(double));
  memset(column_work, 0, rows->rows * sizeof(double));  // W A' z throughout
  for (int64_t turn = 0; turn < 2 * m; turn++) {
    int64_t i = turn < m ? turn : 2 * m - 1 - turn;
    if (inverse[i] == 0) continue;
    double rest = r[i] - shift[i] * z[i];
    for (int p = rows->start[i]; p < rows->start[i + 1]; p++)
      rest -= rows->value[p] * column_work[rows->index[p]];
    double change = rest * inverse[i];
    z[i] += change;
    for (int p = rows->start[i]; p < rows->start[i + 1]; p++) {
      column_work[rows->index[p]] += change * weights[rows->index[p]] * rows->value[p];
    }
  }
}

// Row j of L is kept in the upper part of column j, where the symmetric pattern has the same indices.
static double row_product(const pc_csc *a, const double *values, const double *d, int i, int j, int end) {
  double sum = 0;
  for (int p = a->start[i], q = a->start[j]; p < a->start[i + 1] && q < end;) {
    int left = a->index[p], right = a->index[q];
    if (left == right) sum += values[p] * values[q] * d[left];
    p += left <= right;
    q += right <= left;
  }
  return sum;
}

bool pc_incomplete_factor(const pc_csc *a, const int8_t *kept, double boost, double *values, double *d) {
  for (int j = 0; j < a->cols; j++) {
    double pivot = 0, diagonal = 0;
    for (int p = a->start[j]; p < a->start[j + 1] && a->index[p] <= j; p++) {
      int i = a->index[p];
      if (i == j) diagonal = a->value[p];
      values[p] = i < j && kept[i] && kept[j] ? (a->value[p] - row_product(a, values, d, i, j, p)) / d[i] : 0;
      if (i < j) pivot -= values[p] * values[p] * d[i];
    }
    d[j] = kept[j] ? pivot + (diagonal != 0 ? fabs(diagonal) : 1) * (1 + boost) : 1;
    if (kept[j] && !(d[j] > 1e-8 * fabs(diagonal))) return false;
  }
  return true;
}

void pc_incomplete_solve(const pc_csc *a, const double *values, const double *d, double *x) {
  for (int j = 0; j < a->cols; j++) {
    for (int p = a->start[j]; p < a->start[j + 1] && a->index[p] < j; p++) x[j] -= values[p] * x[a->index[p]];
  }
  for (int j = 0; j < a->cols; j++) x[j] /= d[j];
  for (int j = a->cols - 1; j >= 0; j--) {
    for (int p = a->start[j]; p < a->start[j + 1] && a->index[p] < j; p++) x[a->index[p]] -= values[p] * x[j];
  }
}
