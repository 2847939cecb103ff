#include "sparse/graph.h"

#include <limits.h>
#include <string.h>

// Counts the neighbors of i, and lists them too if `out` is set. `seen` holds no i + 1 on entry.
static int system_neighbors(const pc_csc *b, const pc_matrix *g, int i, int *seen, int *out) {
  int count = 0;
  seen[i] = i + 1;
  for (int p = b->start[i]; p < b->start[i + 1]; p++) {
    if (b->index[p] == i) continue;
    seen[b->index[p]] = i + 1;
    if (out) out[count] = b->index[p];
    count++;
  }
  for (int p = g->by_row.start[i]; p < g->by_row.start[i + 1]; p++) {
    int j = g->by_row.index[p];
    for (int q = g->by_column.start[j]; q < g->by_column.start[j + 1]; q++) {
      int k = g->by_column.index[q];
      if (out) out[count] = k;
      count += seen[k] != i + 1;
      seen[k] = i + 1;
    }
  }
  return count;
}

// A row costs at most one pass over the matrix, and usually far less than a look at the clock.
static bool gives_up(const pc_context *context, int row) {
  return row % 32 == 31 && pc_out_of_time(context);
}

pc_status pc_graph_of_system(const pc_context *context, pc_arena *arena, const pc_csc *b, const pc_matrix *g,
                             pc_graph *graph) {
  int n = b->cols, *seen = PC_TAKE(arena, int, n), *start = PC_TAKE(arena, int, n + 1);
  if (arena->failed) return PC_NO_MEMORY;
  // A cheap bound on the edges saves the counting pass, unless it is far too generous to allocate.
  double entries = (double)b->start[n] + g->by_row.start[n], edges = b->start[n];
  for (int j = 0; j < g->by_column.cols; j++) {
    double length = g->by_column.start[j + 1] - g->by_column.start[j];
    edges += length * length;
  }
  if (edges > 20 * entries || edges > INT_MAX / 2) {
    edges = 0;
    for (int i = 0; i < n && edges <= INT_MAX / 2; i++) {
      if (gives_up(context, i)) return PC_INTERRUPTED;
      edges += system_neighbors(b, g, i, seen, NULL);
    }
    memset(seen, 0, n * sizeof(int));
  }
  if (edges > INT_MAX / 2) return PC_TOO_LARGE;
  int *neighbor = PC_TAKE(arena, int, edges + 1);
  if (arena->failed) return PC_NO_MEMORY;
  for (int i = 0; i < n; i++) {
    if (gives_up(context, i)) return PC_INTERRUPTED;
    start[i + 1] = start[i] + system_neighbors(b, g, i, seen, neighbor + start[i]);
  }
  *graph = (pc_graph){.n = n, .start = start, .neighbor = neighbor};
  return PC_OK;
}

pc_graph pc_subgraph(pc_arena *arena, const pc_graph *graph, const int *vertices, int count, int *local) {
  size_t edges = 0;
  for (int k = 0; k < count; k++) edges += graph->start[vertices[k] + 1] - graph->start[vertices[k]];
  pc_graph sub = {count, PC_TAKE(arena, int, count + 1), PC_TAKE(arena, int, edges),
                  PC_TAKE(arena, int, edges)};
  if (arena->failed) return sub;
  for (int k = 0; k < count; k++) local[vertices[k]] = k;
  for (int k = 0, at = 0; k < count; k++) {
    for (int p = graph->start[vertices[k]]; p < graph->start[vertices[k] + 1]; p++) {
      if (local[graph->neighbor[p]] < 0) continue;
      sub.edge_weight[at] = 1;
      sub.neighbor[at++] = local[graph->neighbor[p]];
    }
    sub.start[k + 1] = at;
  }
  for (int k = 0; k < count; k++) local[vertices[k]] = -1;
  return sub;
}
