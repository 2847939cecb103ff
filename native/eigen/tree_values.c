#include <float.h>
#include <string.h>

#include "eigen/plain.h"
#include "eigen/secular.h"
#include "eigen/tree.h"

// A change of this size, relative to the norm, is allowed where it spares a root.
static const double DEFLATION = 2 * DBL_EPSILON;

// Eigenvalues, with the first and last entries of their vectors.
typedef struct {
  double *value, *top, *bottom;
} pairs;

typedef struct {
  const pc_merges *tree;
  const double *diagonal, *subdiagonal;
  pairs sorted;  // of the nodes merged so far
  double *room;  // ROOM_PER_ROW numbers for each row
} solver;

enum { ROOM_PER_ROW = 7 };

typedef struct {
  pc_node *node;
  pairs sorted, slots;
  double *weight, *top, *bottom;  // for each pole
} merge;

size_t pc_merges_values_scratch(int n) {
  return (size_t)n * (2 + ROOM_PER_ROW);
}

static pairs from_row(pairs p, int row) {
  return (pairs){p.value + row, p.top + row, p.bottom + row};
}

// Tearing the matrix at a subdiagonal entry takes its size from both diagonal neighbours.
static void solve_leaf(void *shared, pc_team team, pc_node *leaf) {
  (void)team;
  const solver *s = shared;
  int m = leaf->order, start = leaf->start;
  pairs out = from_row(s->sorted, start);
  double e[PC_LEAF_ORDER], *q = s->tree->leaves + (size_t)start * PC_LEAF_ORDER;
  memcpy(out.value, s->diagonal + start, sizeof(double) * m);
  memcpy(e, s->subdiagonal + start, sizeof(double) * m);
  if (start > 0) out.value[0] -= fabs(s->subdiagonal[start - 1]);
  if (start + m < s->tree->n) out.value[m - 1] -= fabs(e[m - 1]);
  memset(q, 0, sizeof(double) * m * m);
  for (int j = 0; j < m; j++) q[j * m + j] = 1;
  pc_tridiagonal_ql(m, out.value, e, q);
  for (int j = 0; j < m; j++) {
    out.top[j] = q[j * m];
    out.bottom[j] = q[j * m + m - 1];
  }
}

// Rotates the weight of vector p into vector j if their eigenvalues are close enough.
static bool join(const merge *g, double *z, int p, int j, double tolerance) {
  double *d = g->sorted.value, gap = d[j] - d[p], square = z[p] * z[p] + z[j] * z[j];
  if (fabs(gap * z[p] * z[j]) > tolerance * square) return false;
  double length = sqrt(square), c = z[j] / length, s = z[p] / length;
  g->node->rotations[g->node->rotation_count++] = (pc_rotation){p, j, c, s};
  pc_rotate(1, c, s, g->sorted.top + p, g->sorted.top + j);
  pc_rotate(1, c, s, g->sorted.bottom + p, g->sorted.bottom + j);
  z[j] = length;
  d[p] += s * s * gap;
  d[j] -= s * s * gap;
  return true;
}

// Chooses the slots for diag(d) + rho z z'. The deflated ones are kept descending, from the last slot down.
static void deflate(const merge *g, double *z, double rho) {
  pc_node *node = g->node;
  const double *d = g->sorted.value;
  int m = node->order, half = node->half, k = 0, vacant = m, *source = node->source;
  double largest = PC_MAX(PC_MAX(-d[0], d[half - 1]), PC_MAX(-d[half], d[m - 1]));
  double tolerance = DEFLATION * PC_MAX(1, PC_MAX(largest, rho));
  node->rotation_count = 0;
  for (int left = 0, right = half; left < half || right < m;) {
    int j = right == m || (left < half && d[left] <= d[right]) ? left++ : right++, spared = j;
    if (rho * fabs(z[j]) > tolerance) {
      if (k == 0 || !join(g, z, source[k - 1], j, tolerance)) {
        source[k++] = j;
        continue;
      }
      spared = source[k - 1];
      source[k - 1] = j;
    }
    int slot = --vacant;
    for (; slot + 1 < m && d[source[slot + 1]] > d[spared]; slot++) source[slot] = source[slot + 1];
    source[slot] = spared;
  }
  node->k = k;
}

static void find_roots(void *shared, pc_team team, int from, int to) {
  const merge *g = shared;
  pc_secular_roots(team.context->kernels, g->node->k, g->node->pole, g->weight, from, to, g->node->roots);
}

// Fills a group from x[from], repeating the last entry before `to` if it runs short.
static double *group(double *out, const double *x, int from, int to) {
  for (int r = 0; r < PC_GROUP; r++) out[r] = x[PC_MIN(from + r, to - 1)];
  return out;
}

// The z for which the computed roots are exact; this is what makes the vectors orthogonal.
static void correct_weights(void *shared, pc_team team, int from, int to) {
  const pc_node *node = ((const merge *)shared)->node;
  for (int i = from; i < to; i += PC_GROUP) {
    double at[PC_GROUP], size[PC_GROUP];
    team.context->kernels->secular_weights(node->k, node->pole, node->roots, group(at, node->pole, i, to),
                                           size);
    for (int r = 0; r < PC_GROUP && i + r < to; r++) node->z[i + r] = copysign(size[r], node->z[i + r]);
  }
}

static void form_rows(void *shared, pc_team team, int from, int to) {
  const merge *g = shared;
  const pc_node *node = g->node;
  for (int j = from; j < to; j += PC_GROUP) {
    double origin[PC_GROUP], offset[PC_GROUP];
    pc_roots roots = {group(origin, node->roots.origin, j, to), group(offset, node->roots.offset, j, to)};
    pc_secular_rows sums;
    team.context->kernels->secular_rows(node->k, node->pole, node->z, g->top, g->bottom, roots, &sums);
    for (int r = 0; r < PC_GROUP && j + r < to; r++) {
      double scale = node->scale[j + r] = 1 / sqrt(sums.square[r]);
      g->slots.value[j + r] = origin[r] + offset[r];
      g->slots.top[j + r] = scale * sums.top[r];
      g->slots.bottom[j + r] = scale * sums.bottom[r];
    }
  }
}

static void copy_pair(pairs to, int i, pairs from, int j) {
  to.value[i] = from.value[j];
  to.top[i] = from.top[j];
  to.bottom[i] = from.bottom[j];
}

static void sort_slots(const merge *g) {
  const pc_node *node = g->node;
  const double *value = g->slots.value;
  for (int rank = 0, root = 0, spared = node->order - 1; rank < node->order; rank++) {
    int slot = spared < node->k || (root < node->k && value[root] <= value[spared]) ? root++ : spared--;
    node->place[slot] = rank;
    copy_pair(g->sorted, rank, g->slots, slot);
  }
}

static void merge_children(void *shared, pc_team team, pc_node *node) {
  const solver *s = shared;
  size_t m = node->order;
  double *z = s->room + (size_t)node->start * ROOM_PER_ROW;
  merge g = {node,     from_row(s->sorted, node->start), {z + m, z + 2 * m, z + 3 * m}, z + 4 * m, z + 5 * m,
             z + 6 * m};
  double torn = s->subdiagonal[node->start + node->half - 1], rho = fabs(torn);
  for (int i = 0; i < node->order; i++) {
    double *inner = i < node->half ? g.sorted.bottom + i : g.sorted.top + i;
    z[i] = i >= node->half && torn < 0 ? -*inner : *inner;
    *inner = 0;
  }
  deflate(&g, z, rho);
  for (int slot = 0; slot < node->order; slot++) {
    int i = node->source[slot];
    if (slot >= node->k) {
      copy_pair(g.slots, slot, g.sorted, i);
      continue;
    }
    copy_pair((pairs){node->pole, g.top, g.bottom}, slot, g.sorted, i);
    node->z[slot] = z[i];
    g.weight[slot] = rho * z[i] * z[i];
  }
  pc_team_run(team, node->k, PC_ROOTS_AT_ONCE, find_roots, &g);
  pc_team_run(team, node->k, PC_ROOTS_AT_ONCE, correct_weights, &g);
  pc_team_run(team, node->k, PC_ROOTS_AT_ONCE, form_rows, &g);
  sort_slots(&g);
}

void pc_merges_values(pc_team team, const pc_merges *tree, const double *diagonal, const double *subdiagonal,
                      double *values) {
  size_t n = tree->n;
  solver s = {tree, diagonal, subdiagonal, {values, team.scratch, team.scratch + n}, team.scratch + 2 * n};
  pc_merges_visit(team, tree, tree->levels, solve_leaf, &s);
  for (int depth = tree->levels - 1; depth >= 0; depth--)
    pc_merges_visit(team, tree, depth, merge_children, &s);
}
