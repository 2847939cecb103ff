// With W = Q diag(values) Q', let S be the columns of Q on the smaller side of zero, and L the others. The
// part of W on that side has the Jacobian  H -> S V + V'S',  where
//   U = S'H,   V = U / 2 + ((Omega - 1/2) o U L) L',   Omega(s, l) = values[s] / (values[s] - values[l]).
// The projection is that part, or W less that part. See Zhao, Sun and Toh, "A Newton-CG augmented Lagrangian
// method for semidefinite programming"; using S S' = I - L L' spares the products of S with S.
#include "eigen/block.h"

#include <math.h>
#include <string.h>

#include "eigen/square.h"

// A pattern with a larger share of the entries than this is served faster by dense products.
static const double MAX_SPARSE_SHARE = 0.2;
// Columns that make one task.
enum { GRAIN = 32 };

void pc_block_project(pc_team team, pc_block *b, const double *w, double *out) {
  size_t n = b->n;
  pc_eigenvalues(team, &b->spectrum, w, b->values);
  b->rank = 0;
  while (b->rank < b->n && b->values[n - 1 - b->rank] > 0) b->rank++;
  b->positive_side = 2 * b->rank <= b->n;
  b->side_first = b->positive_side ? b->n - b->rank : 0;
  b->side_count = b->positive_side ? b->rank : b->n - b->rank;
  b->complete = false;
  if (!b->spectrum.finite) {
    pc_fill(out, n * n, NAN);
    return;
  }
  double *side = b->vectors + b->side_first * n;
  pc_eigenvectors(team, &b->spectrum, b->side_first, b->side_count, side);
  if (!b->positive_side) memmove(out, w, sizeof(double) * n * n);
  pc_product part =
      pc_product_of(b->n, b->n, b->side_count, pc_by_columns(side, n), pc_by_columns(side, n), out, n);
  part.diagonal = b->values + b->side_first;
  part.alpha = b->positive_side ? 1 : -1;
  part.overwrite = b->positive_side;
  part.lower = true;
  pc_team_gemm(team, &part);
  pc_mirror(team, b->n, out);
}

// The matrices of one product. U and V have a row for each column of S.
typedef struct {
  const pc_block *block;
  int n, s, l, l_first;
  const double *transposed;  // Q'
  double *square, *u, *v;    // `square` is n by n, and also holds U L
} product;

size_t pc_jacobian_scratch(int n) {
  return 2 * (size_t)n * n;
}

static product start_product(pc_team team, pc_block *b) {
  size_t n = b->n;
  product p = {b,
               b->n,
               b->side_count,
               b->n - b->side_count,
               b->positive_side ? 0 : b->side_count,
               b->spectrum.kept,
               team.scratch,
               team.scratch + n * n,
               team.scratch + n * n + n * b->side_count};
  if (!b->complete) {
    pc_eigenvectors(team, &b->spectrum, p.l_first, p.l, b->vectors + p.l_first * n);
    pc_transpose(team, b->n, b->n, b->vectors, b->spectrum.kept);
    b->complete = true;
  }
  return p;
}

static void weigh_columns(void *shared, pc_team team, int from, int to) {
  (void)team;
  const product *p = shared;
  const double *restrict side = p->block->values + p->block->side_first;
  double shrink = p->block->positive_side ? 1 / p->block->stretch : p->block->stretch;
  for (int j = from; j < to; j++) {
    double other = shrink * p->block->values[p->l_first + j], *restrict column = p->square + (size_t)j * p->s;
    for (int i = 0; i < p->s; i++) column[i] *= side[i] / (side[i] - other) - 0.5;
  }
}

// Overwrites U with V.
static void apply_weights(pc_team team, product *p) {
  size_t n = p->n;
  pc_set_product(team, p->s, p->l, p->n, pc_by_columns(p->u, p->s),
                 pc_by_rows(p->block->vectors + p->l_first * n, n), p->square, p->s);
  pc_team_run(team, p->l, GRAIN, weigh_columns, p);
  team.context->kernels->combine(n * p->s, 0.5, p->u, 0, p->u, p->u);
  p->v = p->u;
  pc_add_product(team, 1, p->s, p->n, p->l, pc_by_columns(p->square, p->s),
                 pc_by_rows(p->transposed + p->l_first, n), p->v, p->s);
}

static const double *side_rows(const product *p) {
  return p->transposed + p->block->side_first;
}

static void multiply_dense(pc_team team, const product *p, const double *h) {
  pc_set_product(team, p->s, p->n, p->n, pc_by_columns(side_rows(p), p->n), pc_by_rows(h, p->n), p->u, p->s);
}

static void expand_dense(pc_team team, const product *p) {
  const double *side = p->block->vectors + (size_t)p->block->side_first * p->n;
  pc_set_product(team, p->n, p->n, p->s, pc_by_columns(side, p->n), pc_by_rows(p->v, p->s), p->square, p->n);
}

// Where the smaller side is empty the Jacobian is zero or the identity. A missing h is all ones.
static bool is_trivial(const pc_block *b, size_t count, const double *h, double *out) {
  if (b->spectrum.finite && b->side_count > 0) return false;
  if (b->spectrum.finite && !b->positive_side && h) {
    memmove(out, h, sizeof(double) * count);
  } else {
    pc_fill(out, count, b->spectrum.finite ? (double)!b->positive_side : NAN);
  }
  return true;
}

void pc_block_jacobian(pc_team team, pc_block *b, const double *h, double *out) {
  if (is_trivial(b, (size_t)b->n * b->n, h, out)) return;
  product p = start_product(team, b);
  multiply_dense(team, &p, h);
  apply_weights(team, &p);
  expand_dense(team, &p);
  pc_add_transpose(team, b->n, p.square, b->positive_side ? NULL : h, out);
}

// U = S'H, with H in the pattern's entries.
static void multiply_sparse(void *shared, pc_team team, int from, int to) {
  const product *p = shared;
  const pc_pattern *t = &p->block->pattern;
  for (int j = from; j < to; j++) {
    int at = t->start[j];
    team.context->kernels->listed_product(p->s, t->start[j + 1] - at, t->row + at, side_rows(p), p->n,
                                          t->entries + at, p->u + (size_t)j * p->s);
  }
}

// The pattern's entries of S V.
static void expand_sparse(void *shared, pc_team team, int from, int to) {
  const product *p = shared;
  const pc_pattern *t = &p->block->pattern;
  for (int j = from; j < to; j++) {
    int at = t->start[j];
    team.context->kernels->listed_transposed(p->s, t->start[j + 1] - at, t->row + at, side_rows(p), p->n,
                                             p->v + (size_t)j * p->s, t->entries + at);
  }
}

static void scatter_entries(const pc_pattern *t, size_t n, double *square) {
  memset(square, 0, sizeof(double) * n * n);
  for (size_t j = 0; j < n; j++) {
    for (int at = t->start[j]; at < t->start[j + 1]; at++) square[j * n + t->row[at]] = t->entries[at];
  }
}

static void gather_entries(const pc_pattern *t, size_t n, const double *square) {
  for (size_t j = 0; j < n; j++) {
    for (int at = t->start[j]; at < t->start[j + 1]; at++) t->entries[at] = square[j * n + t->row[at]];
  }
}

void pc_block_jacobian_on_pattern(pc_team team, pc_block *b, const double *h, double *out) {
  const pc_pattern *t = &b->pattern;
  if (t->count == 0 || is_trivial(b, t->count, h, out)) return;
  product p = start_product(team, b);
  for (int i = 0; i < t->count; i++) t->entries[t->lower[i]] = t->entries[t->upper[i]] = h[i];
  if (t->start[b->n] <= MAX_SPARSE_SHARE * b->n * b->n) {
    pc_team_run(team, b->n, GRAIN, multiply_sparse, &p);
    apply_weights(team, &p);
    pc_team_run(team, b->n, GRAIN, expand_sparse, &p);
  } else {
    scatter_entries(t, b->n, p.square);
    multiply_dense(team, &p, p.square);
    apply_weights(team, &p);
    expand_dense(team, &p);
    gather_entries(t, b->n, p.square);
  }
  for (int i = 0; i < t->count; i++) {
    double part = t->entries[t->lower[i]] + t->entries[t->upper[i]];
    out[i] = b->positive_side ? part : h[i] - part;
  }
}

// With R = Q o Q, the estimate R Omega R' has the same form as the product: R_S V + V'R_S'.
void pc_block_jacobian_diagonal(pc_team team, pc_block *b, double *out) {
  const pc_pattern *t = &b->pattern;
  if (t->count == 0 || is_trivial(b, t->count, NULL, out)) return;
  product p = start_product(team, b);
  size_t n = b->n;
  const double *side = b->values + b->side_first;
  for (size_t i = 0; i < n * n; i++) p.square[i] = p.transposed[i] * p.transposed[i];
  p.transposed = p.square;
  pc_fill(p.u + (size_t)b->side_first * p.s, (size_t)p.s * p.s, 0.5);
  for (size_t j = p.l_first; j < (size_t)p.l_first + p.l; j++) {
    for (int i = 0; i < p.s; i++) p.u[j * p.s + i] = side[i] / (side[i] - b->values[j]);
  }
  pc_set_product(team, p.s, p.n, p.n, pc_by_columns(p.u, p.s), pc_by_rows(p.square, n), p.v, p.s);
  pc_team_run(team, b->n, GRAIN, expand_sparse, &p);
  for (int i = 0; i < t->count; i++) {
    double part = t->entries[t->lower[i]] + t->entries[t->upper[i]];
    out[i] = b->positive_side ? part : PC_MAX(0, 1 - part);
  }
}
