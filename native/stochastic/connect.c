// One group grows as in Prim's method, and keeps the largest entry between it and each outside row and
// column. Adding t to the group's u and taking it from its v leaves X alone, and is kept as a running offset.
#include "stochastic/connect.h"

#include <math.h>

// The group counts as balanced while its surplus is below this share of the errors in its sums.
static const double BALANCED = 1e-9;

typedef struct {
  const pc_margins *m;
  const double *g, *excess;
  double *y;
  int *parent, *next;  // the parts of the support: a forest, and a ring through each part
  int *outside, outside_rows, outside_cols, *joining, *partner;
  double *largest;
  double offset, surplus, errors;
} group;

static int root(int *parent, int node) {
  while (parent[node] != node) node = parent[node] = parent[parent[node]];
  return node;
}

static void unite(group *s, int a, int b) {
  a = root(s->parent, a);
  b = root(s->parent, b);
  if (a == b) return;
  s->parent[a] = b;
  int after = s->next[a];
  s->next[a] = s->next[b];
  s->next[b] = after;
}

static void find_parts(group *s) {
  const pc_margins *m = s->m;
  for (int node = 0; node < m->rows + m->cols; node++)
    s->parent[node] = s->next[node] = s->outside[node] = node;
  for (int col = 0; col < m->cols; col++) {
    pc_support_column c = m->support[col];
    const int *listed = m->listed + c.start;
    for (int k = 0; !c.inverted && k < c.length; k++) unite(s, m->rows + col, listed[k]);
    for (int i = 0, k = 0; c.inverted && i < m->rows; i++) {
      if (k < c.length && listed[k] == i)
        k++;
      else
        unite(s, m->rows + col, i);
    }
  }
}

// Taking it first leaves few entries between the group and the rest.
static int largest_part(group *s) {
  int best = 0, *sizes = s->partner;
  for (int node = 0; node < s->m->rows + s->m->cols; node++) {
    int part = root(s->parent, node);
    if (++sizes[part] > sizes[best]) best = part;
  }
  return best;
}

static int without_part(group *s, int *nodes, int count, int part) {
  int kept = 0;
  for (int k = 0; k < count; k++) {
    if (root(s->parent, nodes[k]) != part) nodes[kept++] = nodes[k];
  }
  return kept;
}

static inline void meet(group *s, int row, int column, int outsider) {
  double z = s->g[(size_t)(column - s->m->rows) * s->m->rows + row] + s->y[row] + s->y[column];
  if (s->partner[outsider] >= 0 && !(z > s->largest[outsider])) return;
  s->largest[outsider] = z;
  s->partner[outsider] = row + column - outsider;
}

// Members keep their y less the offset, so that no stored entry changes when the group shifts.
static void join(group *s, int part) {
  int rows = s->m->rows, *columns = s->outside + rows, joining_rows = 0, node = part;
  s->outside_rows = without_part(s, s->outside, s->outside_rows, part);
  s->outside_cols = without_part(s, columns, s->outside_cols, part);
  do {
    s->y[node] += node < rows ? -s->offset : s->offset;
    s->surplus += node < rows ? s->excess[node] : -s->excess[node];
    s->errors += fabs(s->excess[node]);
    if (node < rows) s->joining[joining_rows++] = node;
    for (int k = 0; node >= rows && k < s->outside_rows; k++) meet(s, s->outside[k], node, s->outside[k]);
  } while ((node = s->next[node]) != part);
  for (int k = 0; k < s->outside_cols; k++) {
    for (int r = 0; r < joining_rows; r++) meet(s, s->joining[r], columns[k], columns[k]);
  }
}

static int nearest(const group *s, const int *nodes, int count) {
  int best = -1;
  for (int k = 0; k < count; k++) {
    if (s->partner[nodes[k]] >= 0 && (best < 0 || s->largest[nodes[k]] > s->largest[best])) best = nodes[k];
  }
  return best;
}

// Towards a row the dual function falls at the rate of the surplus. Chance settles a tie, against cycling.
static int next_member(const group *s, uint64_t *seed) {
  int row = nearest(s, s->outside, s->outside_rows),
      column = nearest(s, s->outside + s->m->rows, s->outside_cols);
  if (row < 0 || column < 0) return PC_MAX(row, column);
  bool balanced = fabs(s->surplus) <= BALANCED * s->errors;
  return (balanced ? pc_random_below(seed, 2) : s->surplus > 0) ? row : column;
}

pc_status pc_margins_connect(const pc_margins *m, const double *g, double *y, const double *excess,
                             uint64_t seed, int *links, int *link_count) {
  int size = m->rows + m->cols;
  pc_arena arena = {0};
  group s = {.m = m, .g = g, .excess = excess, .y = y, .outside_rows = m->rows, .outside_cols = m->cols};
  s.parent = PC_TAKE(&arena, int, size);
  s.next = PC_TAKE(&arena, int, size);
  s.outside = PC_TAKE(&arena, int, size);
  s.joining = PC_TAKE(&arena, int, size);
  s.partner = PC_TAKE(&arena, int, size);
  s.largest = PC_TAKE(&arena, double, size);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  *link_count = 0;
  if (status == PC_OK && m->rows > 0 && m->cols > 0) {
    find_parts(&s);
    int first = largest_part(&s);
    for (int node = 0; node < size; node++) s.partner[node] = -1;
    join(&s, first);
    for (int node; (node = next_member(&s, &seed)) >= 0; ++*link_count) {
      links[2 * *link_count] = node;
      links[2 * *link_count + 1] = s.partner[node];
      s.offset = node < m->rows ? s.largest[node] : -s.largest[node];
      join(&s, root(s.parent, node));
    }
  }
  pc_release(&arena);
  return status;
}
