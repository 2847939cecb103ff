// Changes of weights and rows. Rows follow Davis and Hager, "Row modifications of a sparse Cholesky
// factorization".
#include <float.h>
#include <math.h>
#include <string.h>

#include "sparse/ldl_batch.h"

static double *column_from_diagonal(const pc_factor *f, int k, int *length, const int **rows) {
  const pc_supernode *node = &f->structure.supernodes[f->structure.owner[k]];
  int c = k - node->first;
  *length = node->rows - c;
  *rows = pc_rows_of(f, node) + c;
  return f->values + node->value_start + (size_t)c * node->rows + c;
}

// Steps through the supernodes that hold row k left of the diagonal, ending with its own.
typedef struct {
  size_t source;
  const pc_supernode *node;
  int place, cols;
} row_walk;

static bool next_in_row(const pc_factor *f, int k, row_walk *walk) {
  const pc_structure *s = &f->structure;
  const pc_supernode *home = &s->supernodes[s->owner[k]];
  if (walk->node == home) return false;
  while (home->source_start + walk->source < home[1].source_start) {
    pc_source source = s->sources[home->source_start + walk->source++];
    walk->node = &s->supernodes[source.supernode];
    walk->cols = walk->node->cols;
    const int *rows = pc_rows_of(f, walk->node);
    for (walk->place = source.offset; walk->place < source.offset + source.count; walk->place++) {
      if (rows[walk->place] == k) return true;
    }
  }
  walk->node = home;
  walk->place = walk->cols = k - home->first;
  return true;
}

static void clear_row(pc_factor *f, int k) {
  for (row_walk walk = {0}; next_in_row(f, k, &walk);) {
    pc_panel l = pc_panel_of(f, walk.node);
    for (int j = 0; j < walk.cols; j++) l.data[j * l.stride + walk.place] = 0;
  }
}

// With its row cleared, a deleted column is a rank-one term that the later columns must take over.
static void delete_rows(pc_batch *batch, const int8_t *signs) {
  pc_ldl *ldl = batch->ldl;
  pc_factor *f = &ldl->factor;
  int leaving = 0, *list = (int *)f->dense;
  for (int i = 0; i < ldl->n; i++) {
    if (!ldl->present[i] || signs[i]) continue;
    ldl->present[i] = 0;
    clear_row(f, list[leaving++] = f->structure.position[i]);
  }
  for (int r = 0; r < leaving; r++) {
    int k = list[r], length;
    const int *rows;
    double *column = column_from_diagonal(f, k, &length, &rows);
    pc_batch_add(batch, f->d[k], k, length - 1, rows + 1, column + 1);
    memset(column + 1, 0, (length - 1) * sizeof(double));
    f->d[k] = 1;
  }
}

// Adds column k of M, over the rows that are present, to x.
static void scatter_column(const pc_ldl *ldl, int k, double *x) {
  const pc_factor *f = &ldl->factor;
  const pc_csc *base = &ldl->base, *rows = &f->gram.by_row, *columns = &f->gram.by_column;
  int original = f->structure.order[k];
  for (int p = base->start[original]; p < base->start[original + 1]; p++) {
    if (ldl->present[base->index[p]]) x[f->structure.position[base->index[p]]] += base->value[p];
  }
  for (int p = rows->start[k]; p < rows->start[k + 1]; p++) {
    int j = rows->index[p];
    double scale = ldl->weights[j] * rows->value[p];
    for (int q = columns->start[j]; scale != 0 && q < columns->start[j + 1]; q++) {
      if (ldl->present[f->structure.order[columns->index[q]]])
        x[columns->index[q]] += scale * columns->value[q];
    }
  }
  x[k] += ldl->shift[original];
}

// A sparse solve gives the new row and column of L; the later columns then give up its rank-one term.
// x is zero before and after.
static void add_row(pc_batch *batch, int k, double *x) {
  pc_ldl *ldl = batch->ldl;
  pc_factor *f = &ldl->factor;
  scatter_column(ldl, k, x);
  for (row_walk walk = {0}; next_in_row(f, k, &walk);) {
    pc_ldl_forward(batch->context, f, walk.node, walk.cols, x);
    pc_panel l = pc_panel_of(f, walk.node);
    for (int j = 0, i = walk.node->first; j < walk.cols; j++, i++) {
      x[k] -= x[i] * (l.data[j * l.stride + walk.place] = x[i] / f->d[i]);
      x[i] = 0;
    }
  }
  double least = ldl->least_pivot[f->structure.order[k]], share = x[k] / least;
  batch->damaged += !(share >= 0.25);
  f->d[k] = share >= 0.25 ? x[k] : share < -1 ? -x[k] : least;
  int length;
  const int *rows;
  double *column = column_from_diagonal(f, k, &length, &rows);
  for (int i = 0; i < length; i++) {
    column[i] = i == 0 ? 1 : x[rows[i]] / f->d[k];
    x[rows[i]] = 0;
  }
  pc_batch_add(batch, -f->d[k], k, length - 1, rows + 1, column + 1);
  pc_batch_apply(batch);
}

static void add_rows(pc_batch *batch, const double *shift, const int8_t *signs) {
  pc_ldl *ldl = batch->ldl;
  bool cleared = false;
  for (int i = 0; i < ldl->n; i++) {
    if (ldl->present[i] || !signs[i]) continue;
    if (!cleared) memset(ldl->factor.dense, 0, ldl->n * sizeof(double));
    cleared = true;
    ldl->present[i] = signs[i];
    ldl->shift[i] = shift[i];
    ldl->least_pivot[i] = copysign(PC_MAX(fabs(shift[i]) / 2, DBL_MIN), signs[i]);
    add_row(batch, ldl->factor.structure.position[i], ldl->factor.dense);
  }
}

static void change_weights(pc_batch *batch, const double *weights, int sense) {
  const pc_csc *g = &batch->ldl->factor.gram.by_column;
  double *held = batch->ldl->weights;
  for (int j = 0; j < g->cols; j++) {
    double change = weights[j] - held[j];
    if (!(sense * change > 0)) continue;
    held[j] = weights[j];
    int p = g->start[j], count = g->start[j + 1] - p;
    if (count > 0) pc_batch_add(batch, change, g->index[p], count, g->index + p, g->value + p);
  }
}

// In this order no matrix on the way is closer to singular than the last one.
int pc_ldl_modify(const pc_context *context, pc_ldl *ldl, const double *weights, const double *shift,
                  const int8_t *signs) {
  pc_batch batch = {.context = context, .ldl = ldl};
  delete_rows(&batch, signs);
  change_weights(&batch, weights, 1);
  change_weights(&batch, weights, -1);
  pc_batch_apply(&batch);
  add_rows(&batch, shift, signs);
  return batch.damaged;
}

double pc_ldl_modify_cost(const pc_ldl *ldl, const double *weights, const int8_t *signs) {
  const pc_factor *f = &ldl->factor;
  const pc_csc *g = &f->gram.by_column;
  double cost = 0;
  for (int j = 0; j < g->cols; j++) {
    if (weights[j] == ldl->weights[j] || g->start[j] == g->start[j + 1]) continue;
    cost += f->path_cost[f->structure.owner[g->index[g->start[j]]]];
  }
  for (int i = 0; i < ldl->n; i++) {
    if (!signs[i] == !ldl->present[i]) continue;
    int k = f->structure.owner[f->structure.position[i]];
    const pc_supernode *node = &f->structure.supernodes[k];
    // A new row crosses the factor alone, and first needs a solve with the supernodes that feed its own.
    cost += signs[i] ? 2 * f->path_cost[k] : f->path_cost[k];
    for (size_t p = node->source_start; p < node[1].source_start; p++) {
      const pc_supernode *from = &f->structure.supernodes[f->structure.sources[p].supernode];
      cost += 8 + (signs[i] ? from->rows / 2.0 : 1) * from->cols;
    }
  }
  return cost;
}
