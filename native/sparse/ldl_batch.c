#include "sparse/ldl_batch.h"

#include <limits.h>
#include <math.h>

// The vectors that are nonzero in one supernode's columns.
typedef struct {
  int count, vector[PC_UPDATE_RANK];
} visit;

static inline double *entry(const pc_factor *f, int row, int vector) {
  return &f->vectors[(size_t)row * PC_UPDATE_RANK + vector];
}

// Changes pivot k by one vector whose entry there is p (method C1 of Gill, Golub, Murray and Saunders).
static inline pc_elimination change_pivot(pc_batch *batch, int k, int vector, double p) {
  if (p == 0) return (pc_elimination){0, 0};
  pc_factor *f = &batch->ldl->factor;
  double scale = batch->scale[vector], old = f->d[k], changed = old + scale * p * p;
  if (scale * old < 0) {
    double least = batch->ldl->least_pivot[f->structure.order[k]], share = changed / least;
    if (!(share >= 0.25)) {
      batch->damaged++;
      changed = share < -1 ? -changed : least;
    }
  }
  double ratio = scale / changed;
  f->d[k] = changed;
  batch->scale[vector] = ratio * old;
  return (pc_elimination){p, ratio * p};
}

static void update_in_place(pc_batch *batch, const pc_supernode *node, visit v) {
  pc_factor *f = &batch->ldl->factor;
  const int *rows = pc_rows_of(f, node);
  for (int j = 0; j < node->cols; j++) {
    double *column = f->values + node->value_start + (size_t)j * node->rows;
    for (int r = 0; r < v.count; r++) {
      double *own = entry(f, node->first + j, v.vector[r]);
      if (*own == 0) continue;
      pc_elimination step = change_pivot(batch, node->first + j, v.vector[r], *own);
      *own = 0;
      for (int i = j + 1; i < node->rows; i++) {
        double *w = entry(f, rows[i], v.vector[r]);
        *w -= step.pivot * column[i];
        column[i] += step.gain * *w;
      }
    }
  }
}

// Takes the vectors through a few columns: their small triangle here, the rows below in the kernel.
static void update_columns(pc_batch *batch, const pc_supernode *node, visit v, int first, int end) {
  pc_factor *f = &batch->ldl->factor;
  pc_panel l = pc_panel_of(f, node);
  pc_elimination steps[PC_UPDATE_RANK * PC_UPDATE_COLS];
  bool any = false;
  for (int j = first; j < end; j++) {
    double *column = l.data + j * l.stride;
    for (int r = 0; r < v.count; r++) {
      double *w = f->panel + r * l.stride;
      pc_elimination step = steps[r * PC_UPDATE_COLS + j - first] =
          change_pivot(batch, node->first + j, v.vector[r], w[j]);
      any |= w[j] != 0;
      for (int i = j + 1; i < end; i++) {
        w[i] -= step.pivot * column[i];
        column[i] += step.gain * w[i];
      }
    }
  }
  if (!any) return;
  batch->context->kernels->eliminate(l.rows - end, end - first, v.count, steps,
                                     l.data + first * l.stride + end, l.stride, f->panel + end, l.stride);
}

static void update_gathered(pc_batch *batch, const pc_supernode *node, visit v) {
  pc_factor *f = &batch->ldl->factor;
  const int *rows = pc_rows_of(f, node);
  for (int r = 0; r < v.count; r++) {
    double *w = f->panel + (size_t)r * node->rows;
    for (int i = 0; i < node->rows; i++) w[i] = *entry(f, rows[i], v.vector[r]);
  }
  for (int j = 0; j < node->cols; j += PC_UPDATE_COLS) {
    update_columns(batch, node, v, j, PC_MIN(j + PC_UPDATE_COLS, node->cols));
  }
  for (int r = 0; r < v.count; r++) {
    const double *w = f->panel + (size_t)r * node->rows;
    for (int i = 0; i < node->rows; i++) *entry(f, rows[i], v.vector[r]) = i < node->cols ? 0 : w[i];
  }
}

void pc_batch_apply(pc_batch *batch) {
  pc_factor *f = &batch->ldl->factor;
  for (;;) {
    unsigned lowest = UINT_MAX;  // as unsigned, the -1 of a finished vector is never lowest
    for (int r = 0; r < batch->rank; r++) lowest = PC_MIN(lowest, (unsigned)batch->next[r]);
    if (lowest == UINT_MAX) break;
    const pc_supernode *node = &f->structure.supernodes[lowest];
    visit v = {0};
    for (int r = 0; r < batch->rank; r++) {
      if (batch->next[r] != (int)lowest) continue;
      batch->next[r] = node->parent;
      int j = 0;
      while (j < node->cols && *entry(f, node->first + j, r) == 0) j++;
      if (j < node->cols) v.vector[v.count++] = r;
    }
    if (v.count == 0) continue;
    if (node->cols <= 2 || node->rows < 12) {
      update_in_place(batch, node, v);
    } else {
      update_gathered(batch, node, v);
    }
  }
  batch->rank = 0;
}

void pc_batch_add(pc_batch *batch, double scale, int first, int count, const int *index,
                  const double *value) {
  if (batch->rank == PC_UPDATE_RANK) pc_batch_apply(batch);
  pc_factor *f = &batch->ldl->factor;
  for (int p = 0; p < count; p++) {
    if (batch->ldl->present[f->structure.order[index[p]]]) *entry(f, index[p], batch->rank) = value[p];
  }
  batch->scale[batch->rank] = scale;
  batch->next[batch->rank++] = f->structure.owner[first];
}
