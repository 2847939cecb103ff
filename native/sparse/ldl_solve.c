#include "sparse/ldl.h"

// Up to this many entries, a panel is used in place; gathering its rows would cost more than it saves.
static inline bool is_small(const pc_supernode *node) {
  return node->cols <= 2 || (size_t)node->cols * node->rows <= 48;
}

static inline void forward(const pc_context *context, pc_factor *f, const pc_supernode *node, int cols,
                           double *x) {
  pc_panel panel = pc_panel_of(f, node);
  const int *rows = pc_rows_of(f, node);
  double *own = x + node->first;
  if (is_small(node)) {
    for (int j = 0; j < cols; j++) {
      const double *column = panel.data + j * panel.stride, known = own[j];
      for (int i = j + 1; known != 0 && i < node->rows; i++) x[rows[i]] -= column[i] * known;
    }
    return;
  }
  int skipped = 0;
  while (skipped < cols && own[skipped] == 0) skipped++;
  if (skipped == cols) return;
  for (int i = 0; i < node->rows; i++) f->panel[i] = x[rows[i]];
  panel.cols = cols;
  pc_panel_forward(context->kernels, panel, f->panel);
  for (int i = 0; i < node->rows; i++) x[rows[i]] = f->panel[i];
}

static inline void backward(const pc_context *context, pc_factor *f, const pc_supernode *node, double *x) {
  pc_panel panel = pc_panel_of(f, node);
  const int *rows = pc_rows_of(f, node);
  double *own = x + node->first;
  if (is_small(node)) {
    for (int j = node->cols - 1; j >= 0; j--) {
      const double *column = panel.data + j * panel.stride;
      double rest = own[j];
      for (int i = node->rows - 1; i > j; i--) rest -= column[i] * x[rows[i]];
      own[j] = rest;
    }
    return;
  }
  for (int i = 0; i < node->rows; i++) f->panel[i] = x[rows[i]];
  pc_panel_backward(context->kernels, panel, f->panel);
  for (int j = 0; j < node->cols; j++) own[j] = f->panel[j];
}

void pc_ldl_forward(const pc_context *context, pc_factor *factor, const pc_supernode *node, int cols,
                    double *x) {
  forward(context, factor, node, cols, x);
}

void pc_ldl_solve(const pc_context *context, pc_ldl *ldl, const double *b, double *x) {
  pc_factor *f = &ldl->factor;
  const pc_structure *s = &f->structure;
  double *y = f->dense;
  for (int i = 0; i < s->n; i++) y[s->position[i]] = ldl->present[i] ? b[i] : 0;
  for (int k = 0; k < s->count; k++) forward(context, f, &s->supernodes[k], s->supernodes[k].cols, y);
  for (int i = 0; i < s->n; i++) y[i] /= f->d[i];
  for (int k = s->count - 1; k >= 0; k--) backward(context, f, &s->supernodes[k], y);
  for (int i = 0; i < s->n; i++) x[i] = y[s->position[i]];
}
