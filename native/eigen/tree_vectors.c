// The eigenvectors are a product of one factor for each depth. Many are formed from the leaves up, at about
// n^3 / 3 + n^2 count flops. Few are taken from the root's factor and carried down, at 2 n^2 count.
#include <string.h>

#include "eigen/plain.h"
#include "eigen/tree.h"

// Columns of a node's factor that exist at one time, and that make one task.
enum { PANEL = 480, GRAIN = 24 };

typedef struct {
  const pc_merges *tree;
  int first, count;
  double *vectors;
  int width;                     // of `one` and `other`
  double *one, *other, *panels;  // each node has the share that its rows give it
} builder;

static bool from_leaves(int n, int count) {
  return 3 * (int64_t)count > n;
}

static size_t panel_width(int n) {
  return PC_MIN(n, PANEL) + 2;  // two more for the regrouped poles and weights
}

size_t pc_merges_vectors_scratch(int n, int count) {
  return n * (2 * (size_t)(from_leaves(n, count) ? n : count) + panel_width(n));
}

typedef struct {
  const pc_node *node;
  const double *pole, *z;
  int first_root;
  double *out;
} factor_columns;

static void form_columns(void *shared, pc_team team, int from, int to) {
  const factor_columns *f = shared;
  const pc_node *node = f->node;
  for (int c = from, j = f->first_root + from; c < to; c++, j++) {
    team.context->kernels->secular_vector(node->k, f->pole, f->z, node->roots.origin[j],
                                          node->roots.offset[j], node->scale[j],
                                          f->out + (size_t)c * node->k);
  }
}

static const double *leaf_vectors(const builder *b, const pc_node *leaf) {
  return b->tree->leaves + (size_t)leaf->start * PC_LEAF_ORDER;
}

// ---- From the root down

// Turns coordinates by slot into coordinates in the children's eigenvectors.
static void to_children(const pc_node *node, const double *by_slot, double *x) {
  for (int slot = 0; slot < node->order; slot++) x[node->source[slot]] = by_slot[slot];
  for (int r = node->rotation_count - 1; r >= 0; r--) {
    pc_rotation turn = node->rotations[r];
    pc_rotate(1, turn.c, -turn.s, x + turn.first, x + turn.second);
  }
}

static void start_at_root(pc_team team, const builder *b) {
  const pc_node *root = b->tree->nodes + 1;
  for (int slot = 0; slot < root->order; slot++) {
    int column = root->place[slot] - b->first;
    if (column < 0 || column >= b->count) continue;
    memset(b->one, 0, sizeof(double) * root->order);
    b->one[slot] = 1;
    if (slot < root->k) form_columns(&(factor_columns){root, root->pole, root->z, slot, b->one}, team, 0, 1);
    to_children(root, b->one, b->vectors + (size_t)column * root->order);
  }
}

static void carry_down(void *shared, pc_team team, pc_node *node) {
  const builder *b = shared;
  size_t n = b->tree->n, m = node->order, share = (size_t)node->start * b->width;
  int k = node->k;
  double *x = b->vectors + node->start, *given = b->one + share, *mixed = b->other + share;
  double *panel = b->panels + node->start * panel_width(b->tree->n);
  for (int c = 0; c < b->count; c++) {
    for (int slot = 0; slot < k; slot++) given[c * m + slot] = x[c * n + node->place[slot]];
    memset(mixed + c * m, 0, sizeof(double) * k);
    for (size_t slot = k; slot < m; slot++) mixed[c * m + slot] = x[c * n + node->place[slot]];
  }
  for (int j = 0; j < k; j += PANEL) {
    int roots = PC_MIN(PANEL, k - j);
    pc_team_run(team, roots, GRAIN, form_columns, &(factor_columns){node, node->pole, node->z, j, panel});
    pc_add_product(team, 1, k, b->count, roots, pc_by_columns(panel, k), pc_by_rows(given + j, m), mixed, m);
  }
  for (int c = 0; c < b->count; c++) to_children(node, mixed + c * m, x + c * n);
}

static void finish_at_leaf(void *shared, pc_team team, pc_node *leaf) {
  const builder *b = shared;
  size_t n = b->tree->n, m = leaf->order;
  double *x = b->vectors + leaf->start, *given = b->one + (size_t)leaf->start * b->width;
  for (int c = 0; c < b->count; c++) memcpy(given + c * m, x + c * n, sizeof(double) * m);
  pc_set_product(team, leaf->order, b->count, leaf->order, pc_by_columns(leaf_vectors(b, leaf), m),
                 pc_by_rows(given, m), x, n);
}

// ---- From the leaves up. The nodes' eigenvectors are the diagonal blocks of `one`.

// Which children's rows a vector has entries in.
enum { UPPER = 1, LOWER = 2, BOTH = UPPER | LOWER };

static double *block_of(const builder *b, const pc_node *node) {
  return b->one + (size_t)node->start * (b->tree->n + 1);
}

static void start_at_leaf(void *shared, pc_team team, pc_node *leaf) {
  (void)team;
  const builder *b = shared;
  size_t n = b->tree->n, m = leaf->order;
  for (size_t j = 0; j < m; j++)
    memcpy(block_of(b, leaf) + j * n, leaf_vectors(b, leaf) + j * m, sizeof(double) * m);
}

// Writes the zeros of a vector that lies in one child's rows.
static void widen(const pc_node *node, int rows, double *column) {
  if (rows == UPPER) memset(column + node->half, 0, sizeof(double) * (node->order - node->half));
  if (rows == LOWER) memset(column, 0, sizeof(double) * node->half);
}

static void rotate_children(const pc_node *node, double *q, size_t n, int *rows) {
  for (int j = 0; j < node->order; j++) rows[j] = j < node->half ? UPPER : LOWER;
  for (int r = 0; r < node->rotation_count; r++) {
    pc_rotation turn = node->rotations[r];
    int both = rows[turn.first] | rows[turn.second];
    double *x = q + turn.first * n, *y = q + turn.second * n;
    if (both == BOTH) {
      widen(node, rows[turn.first], x);
      widen(node, rows[turn.second], y);
    }
    int from = both & UPPER ? 0 : node->half, to = both & LOWER ? node->order : node->half;
    pc_rotate(to - from, turn.c, turn.s, x + from, y + from);
    rows[turn.first] = rows[turn.second] = both;
  }
}

// The children's vectors, with the poles regrouped as upper, both, lower, so that products skip the zeros.
typedef struct {
  double *upper, *lower, *spared, *pole, *z;
  int upper_count, lower_count;
} gathered;

static gathered gather(const builder *b, const pc_node *node, const int *rows, double *room) {
  size_t n = b->tree->n, m = node->order, above = node->half, below = m - above;
  int k = node->k, counts[BOTH + 1] = {0};
  for (int slot = 0; slot < k; slot++) counts[rows[node->source[slot]]]++;
  int next[BOTH + 1] = {[BOTH] = counts[UPPER], [LOWER] = k - counts[LOWER]};
  gathered g = {.upper = b->other + node->start * n,
                .pole = room,
                .z = room + m,
                .upper_count = k - counts[LOWER],
                .lower_count = k - counts[UPPER]};
  g.lower = g.upper + above * g.upper_count;
  g.spared = g.lower + below * g.lower_count;
  for (int slot = 0; slot < node->order; slot++) {
    int kind = rows[node->source[slot]];
    double *column = block_of(b, node) + node->source[slot] * n;
    if (slot >= k) {
      widen(node, kind, column);
      memcpy(g.spared + (slot - k) * m, column, sizeof(double) * m);
      continue;
    }
    int at = next[kind]++;
    g.pole[at] = node->pole[slot];
    g.z[at] = node->z[slot];
    if (kind & UPPER) memcpy(g.upper + at * above, column, sizeof(double) * above);
    if (kind & LOWER) memcpy(g.lower + (at - counts[UPPER]) * below, column + above, sizeof(double) * below);
  }
  return g;
}

static void combine_children(void *shared, pc_team team, pc_node *node) {
  const builder *b = shared;
  size_t n = b->tree->n, m = node->order;
  bool is_root = m == n;
  int first = is_root ? b->first : 0, end = is_root ? first + b->count : node->order;
  int k = node->k, above = node->half, below = node->order - above, *rows = b->tree->indices + node->start;
  double *out = is_root ? b->vectors : block_of(b, node),
         *room = b->panels + node->start * panel_width(b->tree->n);
  double *panel = room + 2 * m;
  rotate_children(node, block_of(b, node), n, rows);
  gathered g = gather(b, node, rows, room);

  int from = 0, to = k;
  while (from < k && node->place[from] < first) from++;
  while (to > from && node->place[to - 1] >= end) to--;
  for (int j = from; j < to; j += PANEL) {
    int roots = PC_MIN(PANEL, to - j);
    double *columns = out + (j - from) * n;
    pc_team_run(team, roots, GRAIN, form_columns, &(factor_columns){node, g.pole, g.z, j, panel});
    pc_set_product(team, above, roots, g.upper_count, pc_by_columns(g.upper, above), pc_by_rows(panel, k),
                   columns, n);
    pc_set_product(team, below, roots, g.lower_count, pc_by_columns(g.lower, below),
                   pc_by_rows(panel + k - g.lower_count, k), columns + above, n);
  }
  // The roots' vectors move right to their places, and the deflated ones fill the gaps.
  for (int j = to - 1; j >= from && node->place[j] - first != j - from; j--) {
    memcpy(out + (node->place[j] - first) * n, out + (j - from) * n, sizeof(double) * m);
  }
  for (int slot = k; slot < node->order; slot++) {
    int place = node->place[slot];
    if (place >= first && place < end)
      memcpy(out + (place - first) * n, g.spared + (slot - k) * m, sizeof(double) * m);
  }
}

void pc_merges_vectors(pc_team team, const pc_merges *tree, int first, int count, double *vectors) {
  bool upward = from_leaves(tree->n, count);
  builder b = {tree, first, count, vectors, upward ? tree->n : count, team.scratch, NULL, NULL};
  b.other = b.one + (size_t)tree->n * b.width;
  b.panels = b.other + (size_t)tree->n * b.width;
  if (upward) {
    pc_merges_visit(team, tree, tree->levels, start_at_leaf, &b);
    for (int depth = tree->levels - 1; depth >= 0; depth--)
      pc_merges_visit(team, tree, depth, combine_children, &b);
  } else {
    start_at_root(team, &b);
    for (int depth = 1; depth < tree->levels; depth++) pc_merges_visit(team, tree, depth, carry_down, &b);
    pc_merges_visit(team, tree, tree->levels, finish_at_leaf, &b);
  }
}
