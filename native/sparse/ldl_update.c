// Updates and downdates by arbitrary sparse vectors.
#include <limits.h>
#include <string.h>

#include "sparse/ldl_batch.h"

static int first_row(const pc_structure *s, const pc_csc *c, int j) {
  int first = s->n;
  for (int p = c->start[j]; p < c->start[j + 1]; p++) first = PC_MIN(first, s->position[c->index[p]]);
  return first;
}

static bool fits(const pc_factor *f, const pc_csc *c) {
  const pc_structure *s = &f->structure;
  for (int j = 0; j < c->cols; j++) {
    int first = first_row(s, c, j);
    for (int p = c->start[j]; p < c->start[j + 1]; p++) {
      if (pc_find_row(f, &s->supernodes[s->owner[first]], s->position[c->index[p]]) < 0) return false;
    }
  }
  return true;
}

// Counts an edge at both ends, or lists it once there is room. Edges may repeat.
static void connect(pc_graph *g, int u, int v) {
  if (u == v) return;
  if (g->neighbor) {
    g->neighbor[--g->start[u]] = v;
    g->neighbor[--g->start[v]] = u;
  } else {
    g->start[u]++;
    g->start[v]++;
  }
}

// Eliminating a supernode's first column fills in the rest of its panel.
static void connect_supernode(const pc_factor *f, const pc_supernode *node, pc_graph *g) {
  const int *rows = pc_rows_of(f, node), *order = f->structure.order;
  for (int i = 1; i < node->rows; i++) connect(g, order[node->first], order[rows[i]]);
}

// A graph whose factor, in the present order, covers both this factor and C C'.
static pc_status grown_graph(pc_arena *arena, const pc_factor *f, const pc_csc *c, pc_graph *g) {
  const pc_structure *s = &f->structure;
  *g = (pc_graph){.n = s->n, .start = PC_TAKE(arena, int, s->n + 1)};
  while (!arena->failed) {
    for (int k = 0; k < s->count; k++) connect_supernode(f, &s->supernodes[k], g);
    for (int j = 0; j < c->cols; j++) {
      int first = first_row(s, c, j);
      for (int p = c->start[j]; p < c->start[j + 1]; p++) connect(g, s->order[first], c->index[p]);
    }
    if (g->neighbor) return PC_OK;
    for (int v = 0; v < s->n; v++) {
      if (g->start[v + 1] > INT_MAX - g->start[v]) return PC_TOO_LARGE;
      g->start[v + 1] += g->start[v];
    }
    g->neighbor = PC_TAKE(arena, int, g->start[s->n]);
  }
  return PC_NO_MEMORY;
}

static void copy_values(const pc_factor *from, pc_factor *to, int *place) {
  const pc_structure *old = &from->structure, *s = &to->structure;
  for (const pc_supernode *node = s->supernodes; node < s->supernodes + s->count; node++) {
    pc_panel target = pc_panel_of(to, node);
    for (int i = 0; i < node->rows; i++) place[s->order[pc_rows_of(to, node)[i]]] = i;
    for (int c = 0; c < node->cols; c++) {
      int k = old->position[s->order[node->first + c]];
      const pc_supernode *source = &old->supernodes[old->owner[k]];
      const double *column = from->values + source->value_start + (size_t)(k - source->first) * source->rows;
      const int *rows = pc_rows_of(from, source);
      to->d[node->first + c] = from->d[k];
      for (int i = k - source->first; i < source->rows; i++) {
        target.data[c * target.stride + place[old->order[rows[i]]]] = column[i];
      }
    }
  }
}

// Moves the factor, unchanged, into storage that has room for C C'.
static pc_status grow(pc_arena *arena, pc_ldl *ldl, const pc_csc *c) {
  pc_graph graph;
  pc_tree tree;
  pc_factor grown;
  int *place = PC_TAKE(arena, int, ldl->n);
  pc_status status = grown_graph(arena, &ldl->factor, c, &graph);
  if (status == PC_OK) status = pc_tree_analyze(arena, &graph, ldl->factor.structure.order, &tree);
  // The graph includes the stored zeros. Padding it again would pile them up with every growth.
  if (status == PC_OK) status = pc_ldl_lay_out(ldl, &graph, &tree, false, &grown);
  if (status != PC_OK) return status;
  copy_values(&ldl->factor, &grown, place);
  pc_release(&ldl->factor.arena);
  ldl->factor = grown;
  ldl->tree = (pc_tree){.nonzeros = tree.nonzeros, .flops = tree.flops};
  ldl->grown = true;
  return PC_OK;
}

// Lists, ascending, the supernodes on the paths from C's columns to the roots. Counts their columns too.
static int list_paths(const pc_structure *s, const pc_csc *c, int *path, size_t *columns) {
  int count = 0;
  for (int j = 0; j < c->cols; j++) {
    int first = first_row(s, c, j);
    for (int k = first < s->n ? s->owner[first] : -1; k >= 0 && !path[k]; k = s->supernodes[k].parent)
      path[k] = 1;
  }
  for (int k = 0; k < s->count; k++) {
    if (path[k]) *columns += s->supernodes[path[count++] = k].cols;
  }
  return count;
}

// M - C C' is positive definite exactly when I - P' inverse(D) P is, with P = inverse(L) C.
static pc_status stays_definite(const pc_context *context, pc_arena *arena, pc_factor *f, const pc_csc *c,
                                bool *definite) {
  const pc_structure *s = &f->structure;
  size_t length = 0, rank = c->cols;
  int *path = PC_TAKE(arena, int, s->count), count = path ? list_paths(s, c, path, &length) : 0;
  double *solved = PC_TAKE(arena, double, length *rank), *scaled = PC_TAKE(arena, double, length);
  double *rest = PC_TAKE(arena, double, rank *rank), *pivots = PC_TAKE(arena, double, rank), *x = f->dense;
  if (arena->failed) return PC_NO_MEMORY;
  memset(x, 0, s->n * sizeof(double));
  for (size_t j = 0; j < rank; j++) {
    for (int p = c->start[j]; p < c->start[j + 1]; p++) x[s->position[c->index[p]]] = c->value[p];
    for (int k = 0, at = 0; k < count; k++) {
      const pc_supernode *node = &s->supernodes[path[k]];
      pc_ldl_forward(context, f, node, node->cols, x);
      for (int i = node->first; i < node[1].first; x[i++] = 0, at++)
        scaled[at] = (solved[j * length + at] = x[i]) / f->d[i];
    }
    for (size_t i = 0; i <= j; i++)
      rest[i * rank + j] = (i == j) - context->kernels->dot(length, solved + i * length, scaled);
    pivots[j] = pc_definite_floor(4);
  }
  *definite = pc_panel_ldl(context, PC_ALL_WORKERS, (pc_panel){rest, c->cols, c->cols, rank}, pivots, 1) < 0;
  return PC_OK;
}

static void apply(const pc_context *context, pc_ldl *ldl, const pc_csc *c, int sign) {
  const pc_structure *s = &ldl->factor.structure;
  pc_batch batch = {.context = context, .ldl = ldl};
  int *index = (int *)ldl->factor.dense;
  for (int j = 0; j < c->cols; j++) {
    int start = c->start[j], count = c->start[j + 1] - start;
    for (int p = 0; p < count; p++) index[p] = s->position[c->index[start + p]];
    if (count > 0) pc_batch_add(&batch, sign, first_row(s, c, j), count, index, c->value + start);
  }
  pc_batch_apply(&batch);
}

pc_status pc_ldl_update(const pc_context *context, pc_ldl *ldl, const pc_csc *c, int sign, bool *done) {
  pc_arena arena = {0};
  pc_status status = fits(&ldl->factor, c) ? PC_OK : grow(&arena, ldl, c);
  *done = true;
  if (status == PC_OK && sign < 0) status = stays_definite(context, &arena, &ldl->factor, c, done);
  if (status == PC_OK && *done) apply(context, ldl, c, sign);
  pc_release(&arena);
  return status;
}
