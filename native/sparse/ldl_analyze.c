#include <string.h>

#include "sparse/ldl.h"
#include "sparse/ordering.h"

// Dissection is tried once the factorizations take this many flops for each edge. It then costs about as
// much as they do, and where it wins it also speeds up every solve and update.
static const double DISSECTION_FLOPS = 3000;

static pc_status order_by(const pc_context *context, pc_ldl *ldl, pc_ordering method, pc_tree *tree) {
  int *order = PC_TAKE(&ldl->analysis, int, ldl->n);
  if (!order) return PC_NO_MEMORY;
  pc_status status = method == PC_ORDER_DISSECTION
                         ? pc_order_dissection(context, &ldl->graph, order)
                         : pc_order_minimum_degree(context, &ldl->graph, NULL, order);
  return status == PC_OK ? pc_tree_analyze(&ldl->analysis, &ldl->graph, order, tree) : status;
}

static pc_status choose_order(const pc_context *context, pc_ldl *ldl, pc_ordering ordering, double uses) {
  pc_status status = order_by(context, ldl, ordering, &ldl->tree);
  double size = ldl->graph.start[ldl->n] + 10.0 * ldl->n;
  if (status != PC_OK || ordering != PC_ORDER_BEST || ldl->tree.flops * uses <= DISSECTION_FLOPS * size) {
    return status;
  }
  pc_tree dissected;
  status = order_by(context, ldl, PC_ORDER_DISSECTION, &dissected);
  if (status == PC_OK && dissected.flops < ldl->tree.flops) ldl->tree = dissected;
  return status;
}

pc_status pc_ldl_analyze(const pc_context *context, pc_ldl *ldl, const pc_csc *base, const pc_csc *gram,
                         pc_ordering ordering, double uses) {
  *ldl = (pc_ldl){.n = base->cols};
  pc_arena *arena = &ldl->arena;
  ldl->base = pc_csc_copy(arena, base);
  ldl->gram = (pc_matrix){pc_csc_copy(arena, gram), pc_csc_transpose(arena, gram)};
  ldl->weights = PC_TAKE(arena, double, gram->cols);
  ldl->shift = PC_TAKE(arena, double, ldl->n);
  ldl->least_pivot = PC_TAKE(arena, double, ldl->n);
  ldl->present = PC_TAKE(arena, int8_t, ldl->n);
  if (arena->failed) return PC_NO_MEMORY;
  pc_status status = pc_graph_of_system(context, &ldl->analysis, &ldl->base, &ldl->gram, &ldl->graph);
  return status == PC_OK ? choose_order(context, ldl, ordering, uses) : status;
}

static void permute_gram(const pc_ldl *ldl, pc_factor *f) {
  const pc_csc *rows = &ldl->gram.by_row;
  int entries = rows->start[ldl->n];
  pc_csc by_row = pc_csc_create(&f->arena, rows->rows, ldl->n, entries);
  int *filled = PC_TAKE(&f->arena, int, rows->rows);
  f->gram_place = PC_TAKE(&f->arena, int, entries);
  if (f->arena.failed) return;
  for (int k = 0, at = 0; k < ldl->n; by_row.start[++k] = at) {
    int i = f->structure.order[k];
    for (int p = rows->start[i]; p < rows->start[i + 1]; p++, at++) {
      int j = by_row.index[at] = rows->index[p];
      by_row.value[at] = rows->value[p];
      f->gram_place[at] = ldl->gram.by_column.start[j] + filled[j]++;
    }
  }
  f->gram = (pc_matrix){pc_csc_transpose(&f->arena, &by_row), by_row};
}

pc_status pc_ldl_lay_out(const pc_ldl *ldl, const pc_graph *graph, const pc_tree *tree, bool pad,
                         pc_factor *f) {
  *f = (pc_factor){0};
  const pc_structure *s = &f->structure;
  if (pc_structure_build(&f->arena, graph, tree, pad, &f->structure) == PC_OK) {
    permute_gram(ldl, f);
    f->values = PC_TAKE(&f->arena, double, s->supernodes[s->count].value_start);
    f->d = PC_TAKE(&f->arena, double, s->n);
    f->path_cost = PC_TAKE(&f->arena, double, s->count);
    f->dense = PC_TAKE(&f->arena, double, s->n);
    f->panel = PC_TAKE(&f->arena, double, (size_t)s->max_rows *PC_UPDATE_RANK);
    f->vectors = PC_TAKE(&f->arena, double, (size_t)s->n *PC_UPDATE_RANK);
  }
  if (f->arena.failed) {
    pc_release(&f->arena);
    return PC_NO_MEMORY;
  }
  for (int k = s->count - 1; k >= 0; k--) {
    const pc_supernode *node = &s->supernodes[k];
    f->path_cost[k] =
        node->cols * (node->rows - node->cols / 2.0) + (node->parent < 0 ? 0 : f->path_cost[node->parent]);
  }
  return PC_OK;
}

void pc_ldl_release(pc_ldl *ldl) {
  pc_release(&ldl->arena);
  pc_release(&ldl->analysis);
  pc_release(&ldl->factor.arena);
}

int pc_find_row(const pc_factor *factor, const pc_supernode *node, int i) {
  const int *rows = pc_rows_of(factor, node);
  int low = 0;
  for (int span = node->rows; span > 1; span -= span / 2) low += rows[low + span / 2] <= i ? span / 2 : 0;
  return rows[low] == i ? low : -1;
}
