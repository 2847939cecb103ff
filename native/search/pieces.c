#include <string.h>

#include "search/separator.h"

// Gives `label` to the piece of `root`, and returns its weight.
static int64_t label_piece(const pc_weighted_graph *g, const int8_t *part, int root, int label, int *piece,
                           int *queue) {
  int64_t weight = 0;
  piece[queue[0] = root] = label;
  for (int head = 0, tail = 1; head < tail; head++) {
    int v = queue[head];
    weight += g->weight[v];
    for (int p = g->start[v]; p < g->start[v + 1]; p++) {
      int u = g->neighbor[p];
      if (piece[u] < 0 && part[u] != PC_SEPARATOR) piece[queue[tail++] = u] = label;
    }
  }
  return weight;
}

static int64_t least_room(const pc_shores *shores, const int64_t *weight) {
  return PC_MIN(shores->upper[0] - weight[0], shores->upper[1] - weight[1]);
}

pc_status pc_deal_pieces(const pc_weighted_graph *g, const pc_shores *shores, int8_t *part) {
  pc_arena arena = {0};
  int *piece = PC_TAKE(&arena, int, g->n), *queue = PC_TAKE(&arena, int, g->n), *side_of = queue;
  pc_heap heap = pc_heap_create(&arena, g->n);
  if (arena.failed) {
    pc_release(&arena);
    return PC_NO_MEMORY;
  }
  memset(piece, -1, g->n * sizeof(int));
  int64_t before[3] = {0}, after[2] = {0};
  for (int v = 0; v < g->n; v++) {
    before[part[v]] += g->weight[v];
    if (piece[v] < 0 && part[v] != PC_SEPARATOR)
      pc_heap_append(&heap, heap.size, -(double)label_piece(g, part, v, heap.size, piece, queue));
  }
  for (pc_heap_order(&heap); heap.size > 0;) {
    pc_heap_entry heaviest = pc_heap_pop(&heap);
    int side = side_of[heaviest.item] = shores->upper[1] - after[1] > shores->upper[0] - after[0];
    after[side] -= (int64_t)heaviest.key;
  }
  int64_t change = pc_violation(shores, after) - pc_violation(shores, before);
  if (change < 0 || (change == 0 && least_room(shores, after) > least_room(shores, before))) {
    for (int v = 0; v < g->n; v++) {
      if (piece[v] >= 0) part[v] = (int8_t)side_of[piece[v]];
    }
  }
  pc_release(&arena);
  return PC_OK;
}
