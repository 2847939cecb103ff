// Column counts follow Gilbert, Ng and Peyton, "An efficient algorithm to compute row and column counts
// for sparse Cholesky factorization".
#include <string.h>

#include "sparse/symbolic.h"

enum { NONE = -1 };

static void find_parents(const pc_graph *g, const int *order, const int *position, int *parent,
                         int *shortcut) {
  for (int k = 0; k < g->n; k++) {
    parent[k] = shortcut[k] = NONE;
    for (int p = g->start[order[k]]; p < g->start[order[k] + 1]; p++) {
      for (int j = position[g->neighbor[p]]; j < k;) {
        int next = shortcut[j];
        shortcut[j] = k;
        if (next == NONE) parent[j] = next = k;
        j = next;
      }
    }
  }
}

// Numbers the nodes in postorder. Children keep their order, so the latest, which tends to have the
// longest column, ends up next to its parent and can share a supernode with it.
static void number_in_postorder(int n, const int *parent, int *size, int *number) {
  for (int k = 0; k < n; k++) size[k] = 1;
  for (int k = 0; k < n; k++) {
    if (parent[k] != NONE) size[parent[k]] += size[k];
  }
  // From here on size[k] of a numbered node is the highest number still free in its subtree.
  for (int k = n - 1, free_for_roots = n - 1; k >= 0; k--) {
    int *highest = parent[k] == NONE ? &free_for_roots : &size[parent[k]];
    number[k] = *highest;
    *highest -= size[k];
    size[k] = number[k] - 1;
  }
}

static int find_root(int *ancestor, int v) {
  while (ancestor[v] != v) v = ancestor[v] = ancestor[ancestor[v]];
  return v;
}

// Each row of L is a subtree. Adding 1 at its leaves, and taking 1 off where two of them meet and above
// its root, makes the sum over a column's descendants the column's count.
static void count_columns(const pc_graph *g, const int *position, pc_tree *t, int *work) {
  int n = g->n, *first = work, *last_leaf = work + n, *ancestor = work + 2 * (size_t)n;
  for (int j = 0; j < n; j++) {
    first[j] = ancestor[j] = j;
    last_leaf[j] = NONE;
  }
  for (int j = 0; j < n; j++) {
    int parent = t->parent[j];
    t->count[j] += first[j] == j;
    for (int p = g->start[t->order[j]]; p < g->start[t->order[j] + 1]; p++) {
      int i = position[g->neighbor[p]];
      if ((i < j) | (last_leaf[i] >= first[j])) continue;
      t->count[j]++;
      if (last_leaf[i] != NONE) t->count[find_root(ancestor, last_leaf[i])]--;
      last_leaf[i] = j;
    }
    if (parent == NONE) continue;
    t->count[parent]--;
    first[parent] = PC_MIN(first[parent], first[j]);
    ancestor[j] = parent;
  }
  for (int j = 0; j < n; j++) {
    if (t->parent[j] != NONE) t->count[t->parent[j]] += t->count[j];
    t->nonzeros += t->count[j];
    t->flops += (double)t->count[j] * t->count[j];
  }
}

pc_status pc_tree_analyze(pc_arena *arena, const pc_graph *graph, const int *order, pc_tree *tree) {
  size_t n = graph->n;
  pc_arena scratch = {0};
  int *position = PC_TAKE(&scratch, int, n), *work = PC_TAKE(&scratch, int, 3 * n);
  *tree = (pc_tree){PC_TAKE(arena, int, n), PC_TAKE(arena, int, n), PC_TAKE(arena, int, n), 0, 0};
  pc_status status = arena->failed || scratch.failed ? PC_NO_MEMORY : PC_OK;
  if (status == PC_OK) {
    int *parent = work, *number = work + n;
    for (int k = 0; k < graph->n; k++) position[order[k]] = k;
    find_parents(graph, order, position, parent, number);
    number_in_postorder(graph->n, parent, work + 2 * n, number);
    for (size_t k = 0; k < n; k++) {
      tree->order[number[k]] = order[k];
      tree->parent[number[k]] = parent[k] == NONE ? NONE : number[parent[k]];
      position[order[k]] = number[k];
    }
    count_columns(graph, position, tree, work);
  }
  pc_release(&scratch);
  return status;
}
