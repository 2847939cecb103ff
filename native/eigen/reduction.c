// The blocked form follows Dongarra, Sorensen and Hammarling, "Block reduction of matrices to condensed forms
// for eigenvalue computations". Vectors are indexed by row, and are zero in the rows that are done.
#include "eigen/reduction.h"

#include <string.h>

#include "eigen/plain.h"

enum {
  PANEL = 24,
  // A triangle of this order fits the second-level cache, where one fused pass a column beats blocking.
  MAX_FUSED_ORDER = 320,
  // A thread's share of a product with the trailing matrix, in entries, has to outweigh waking it.
  MIN_ENTRIES_PER_PART = 40000,
  MAX_PARTS = 16,
};

static int round_down(int index, int unit) {
  return index - index % unit;
}

static size_t stride_for(int n) {
  size_t padded = round_down(n + PC_GROUP - 1, PC_GROUP);
  // Columns that lie a large power of two apart would compete for the same cache sets.
  return padded % 128 == 0 ? padded + PC_GROUP : padded;
}

pc_reduction pc_reduction_create(pc_arena *arena, int n) {
  pc_reduction r = {.n = n, .padded = round_down(n + PC_GROUP - 1, PC_GROUP), .stride = stride_for(n)};
  r.a = PC_TAKE(arena, double, r.stride *r.padded);
  r.tau = PC_TAKE(arena, double, n);
  r.diagonal = PC_TAKE(arena, double, n);
  r.subdiagonal = PC_TAKE(arena, double, n);
  return r;
}

size_t pc_reduce_scratch(int n) {
  return stride_for(n) * (n > MAX_FUSED_ORDER ? 4 * PANEL + MAX_PARTS : 4);
}

static void clear(double *x, int from, int to) {
  memset(x + from, 0, sizeof(double) * (to - from));
}

static void mirror_diagonal_blocks(const pc_reduction *r, int first) {
  for (int j = first; j < r->padded; j++) {
    for (int i = round_down(j, PC_GROUP); i < j; i++) r->a[j * r->stride + i] = r->a[i * r->stride + j];
  }
}

// Replaces column j, which is up to date, by its reflector, and returns that.
static const double *take_reflector(const pc_kernels *kernels, const pc_reduction *r, int j) {
  double *column = r->a + j * r->stride, *rest = column + j + 2;
  r->diagonal[j] = column[j];
  if (j + 1 == r->n) return column;
  int count = r->n - j - 2;
  pc_reflector h = pc_reflector_for(column[j + 1], kernels->dot(count, rest, rest));
  r->subdiagonal[j] = h.beta;
  r->tau[j] = h.tau;
  kernels->combine(count, h.scale, rest, 0, rest, rest);
  clear(column, PC_MAX(0, j - PC_MAX_REFLECTORS), j + 1);
  column[j + 1] = 1;
  return column;
}

// Turns w = A v into the w for which H A H = A - v w' - w v'.
static void finish_update(const pc_kernels *kernels, const pc_reduction *r, int j, const double *v,
                          double *w) {
  int top = round_down(j, PC_GROUP), m = r->padded - top;
  for (int i = top; i <= j; i++) w[i] = 0;
  double tau = r->tau[j], along = kernels->dot(m, w + top, v + top);
  kernels->combine(m, tau, w + top, -tau * tau * along / 2, v + top, w + top);
}

// Each pass applies one column's update while it multiplies by the next column's reflector.
static void reduce_fused(pc_team team, const pc_reduction *r, int first) {
  const pc_kernels *kernels = team.context->kernels;
  double *v = team.scratch, *w = v + r->stride, *product = w + r->stride;
  clear(v, first, r->padded);
  clear(w, first, r->padded);
  for (int j = first; j < r->n; j++) {
    int top = round_down(j, PC_GROUP), m = r->padded - top;
    kernels->subtract_product(m, 2, v + top, r->stride, (double[]){w[j], v[j]}, r->a + j * r->stride + top);
    const double *next = take_reflector(kernels, r, j);
    if (j + 1 == r->n) return;
    v[j] = w[j] = 0;
    clear(product, top, r->padded);
    kernels->update_and_multiply(r->padded, round_down(j + 1, 2), r->a, r->stride, v, w, next, product);
    finish_update(kernels, r, j, next, product);
    memcpy(v + top, next + top, sizeof(double) * m);
    memcpy(w + top, product + top, sizeof(double) * m);
  }
}

// The product of a reflector with the trailing matrix, less the updates that the panel still holds back.
typedef struct {
  const pc_reduction *r;
  int j, held, parts;
  const double *v, *panel;  // the panel's columns are v and w in turn
  double *w, *partial;
} trailing_product;

// Where a part's columns begin, so that all parts have as many entries.
static int cut(const trailing_product *p, int part) {
  int first = round_down(p->j + 1, 4), m = p->r->padded - first;
  return first + round_down((int)(m - m * sqrt(1 - (double)part / p->parts)), 4);
}

static void multiply_part(void *shared, pc_team team, int part, int end) {
  const trailing_product *p = shared;
  const pc_reduction *r = p->r;
  const pc_kernels *kernels = team.context->kernels;
  int top = round_down(p->j, PC_GROUP), m = r->padded - top;
  double *y = part == 0 ? p->w : p->partial + part * r->stride;
  clear(y, top, r->padded);
  kernels->symmetric_product(r->padded, cut(p, part), cut(p, end), r->a, r->stride, p->v, y);

  int from = p->held * part / p->parts, cols = 2 * (p->held * end / p->parts - from);
  const double *pairs = p->panel + 2 * from * r->stride + top;
  double minus[2 * PANEL] = {0}, crossed[2 * PANEL];
  kernels->subtract_transposed(m, cols, pairs, r->stride, p->v + top, minus);
  for (int c = 0; c < cols; c++) crossed[c] = -minus[c ^ 1];
  kernels->subtract_product(m, cols, pairs, r->stride, crossed, y + top);
}

static void multiply_trailing(pc_team team, trailing_product *p) {
  const pc_reduction *r = p->r;
  int top = round_down(p->j, PC_GROUP), m = r->padded - top;
  double worthwhile = (double)m * m / 2 / MIN_ENTRIES_PER_PART;
  p->parts = (int)pc_clip(worthwhile, 1, PC_MIN(pc_team_size(team), MAX_PARTS));
  pc_team_run(team, p->parts, 1, multiply_part, p);
  for (int part = 1; part < p->parts; part++) {
    team.context->kernels->combine(m, 1, p->w + top, 1, p->partial + part * r->stride + top, p->w + top);
  }
}

static void reduce_panel(pc_team team, const pc_reduction *r, int first) {
  const pc_kernels *kernels = team.context->kernels;
  size_t stride = r->stride;
  double *panel = team.scratch, *crossed = panel + 2 * PANEL * stride,
         *partial = crossed + 2 * PANEL * stride;
  int held = 0, next = first + PANEL, rest = r->padded - next;
  for (int j = first; j < next; j++) {
    int top = round_down(j, PC_GROUP), m = r->padded - top;
    double row[2 * PANEL], *v = panel + 2 * held * stride, *w = v + stride;
    for (int c = 0; c < 2 * held; c++) row[c] = panel[(c ^ 1) * stride + j];
    kernels->subtract_product(m, 2 * held, panel + top, stride, row, r->a + j * stride + top);
    memcpy(v + top, take_reflector(kernels, r, j) + top, sizeof(double) * m);
    if (r->tau[j] == 0 || pc_out_of_time(team.context)) continue;
    multiply_trailing(team, &(trailing_product){r, j, held++, 1, v, panel, w, partial});
    finish_update(kernels, r, j, v, w);
  }
  for (int c = 0; c < 2 * held; c++) {
    memcpy(crossed + c * stride + next, panel + (c ^ 1) * stride + next, sizeof(double) * rest);
  }
  pc_team_gemm(team, &(pc_product){.m = rest,
                                   .n = rest,
                                   .k = 2 * held,
                                   .alpha = -1,
                                   .a = pc_by_columns(panel + next, stride),
                                   .b = pc_by_columns(crossed + next, stride),
                                   .c = r->a + next * stride + next,
                                   .ldc = stride,
                                   .lower = true});
  mirror_diagonal_blocks(r, next);
}

void pc_reduce(pc_team team, const pc_reduction *r, const double *matrix, double scale) {
  for (int j = 0; j < r->padded; j++) {
    double *column = r->a + j * r->stride;
    if (j < r->n) {
      const double *source = matrix + (size_t)j * r->n + j;
      team.context->kernels->combine(r->n - j, scale, source, 0, source, column + j);
    }
    clear(column, r->n, r->padded);
  }
  mirror_diagonal_blocks(r, 0);
  int first = 0;
  for (; r->n - first > MAX_FUSED_ORDER; first += PANEL) reduce_panel(team, r, first);
  reduce_fused(team, r, first);
}
