#include "assignment/relaxed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double pc_power_sum(size_t count, const double *x, double shift, double *gradient) {
  double at_zero = sqrt(shift * sqrt(shift)), slope_at_zero = 0.75 * at_zero / shift, sum = 0;
  for (size_t k = 0; k < count; k++) {
    gradient[k] = slope_at_zero;
    if (!(x[k] > 0)) continue;
    double base = x[k] + shift, power = sqrt(base * sqrt(base));
    sum += power - at_zero;
    gradient[k] = 0.75 * power / base;
  }
  return sum + at_zero * (double)count;
}

typedef struct {
  double largest;
  int row;
} ranked;

static int by_largest(const void *left, const void *right) {
  const ranked *a = left, *b = right;
  return a->largest != b->largest ? (a->largest > b->largest ? 1 : -1) : a->row - b->row;
}

static void take_in_turn(int n, const double *x, const ranked *rows, bool descending, int *open,
                         int *permutation) {
  for (int j = 0; j < n; j++) open[j] = j;
  for (int left = n; left > 0; left--) {
    int i = rows[descending ? left - 1 : n - left].row, best = 0;
    double largest = x[(size_t)open[0] * n + i];
    for (int k = 1; k < left; k++) {
      double entry = x[(size_t)open[k] * n + i];
      if (entry > largest) largest = entry, best = k;
    }
    permutation[i] = open[best];
    open[best] = open[left - 1];
  }
}

pc_status pc_round_greedily(int n, const double *x, int *permutations) {
  pc_arena arena = {0};
  ranked *rows = PC_TAKE(&arena, ranked, n);
  int *open = PC_TAKE(&arena, int, n);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  if (status == PC_OK) {
    for (int i = 0; i < n; i++) rows[i].row = i;
    for (size_t j = 0; j < (size_t)n; j++) {
      for (int i = 0; i < n; i++) rows[i].largest = PC_MAX(x[j * n + i], rows[i].largest);
    }
    qsort(rows, n, sizeof *rows, by_largest);
    take_in_turn(n, x, rows, false, open, permutations);
    take_in_turn(n, x, rows, true, open, permutations + n);
  }
  pc_release(&arena);
  return status;
}

typedef struct {
  int n;
  const double *cost;
  double *potentials, *distances;
  int *column_of, *row_of, *reached_from, *rows;  // `rows` has the unsettled ones first
} matching;

// Dijkstra's method from a column to a free row. Returns how many rows are left unsettled; the next is that
// row.
static int find_path(matching *m, int column) {
  double before = 0;
  for (int i = 0; i < m->n; i++) m->rows[i] = i, m->distances[i] = INFINITY, m->reached_from[i] = column;
  for (int left = m->n;;) {
    const double *cost = m->cost + (size_t)column * m->n;
    int nearest = 0;
    for (int k = 0; k < left; k++) {
      int i = m->rows[k];
      double distance = before + cost[i] - m->potentials[i];
      if (distance < m->distances[i]) m->distances[i] = distance, m->reached_from[i] = column;
      if (m->distances[i] < m->distances[m->rows[nearest]]) nearest = k;
    }
    int row = m->rows[nearest];
    m->rows[nearest] = m->rows[--left];
    m->rows[left] = row;
    if ((column = m->column_of[row]) < 0) return left;
    before = m->distances[row] - (m->cost[(size_t)column * m->n + row] - m->potentials[row]);
  }
}

static void augment(matching *m, int column) {
  int left = find_path(m, column), row = m->rows[left];
  for (int k = left + 1; k < m->n; k++)
    m->potentials[m->rows[k]] += m->distances[m->rows[k]] - m->distances[row];
  for (int from = -1; from != column;) {
    from = m->column_of[row] = m->reached_from[row];
    int next = m->row_of[from];
    m->row_of[from] = row;
    row = next;
  }
}

pc_status pc_assignment_potentials(const pc_context *context, int n, const double *cost, double *potentials) {
  pc_arena arena = {0};
  matching m = {.n = n, .cost = cost, .potentials = memset(potentials, 0, sizeof(double) * n)};
  m.distances = PC_TAKE(&arena, double, n);
  m.column_of = PC_TAKE(&arena, int, n);
  m.row_of = PC_TAKE(&arena, int, n);
  m.reached_from = PC_TAKE(&arena, int, n);
  m.rows = PC_TAKE(&arena, int, n);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  for (int i = 0; status == PC_OK && i < n; i++) m.column_of[i] = -1;
  for (int column = 0; status == PC_OK && column < n && !pc_out_of_time(context); column++)
    augment(&m, column);
  pc_release(&arena);
  return status;
}
