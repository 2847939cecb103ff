// Nested dissection. Separators only set the stages; minimum degree then orders the whole graph within
// them, so that the leaves see their true surroundings.
#include <string.h>

#include "search/separator.h"
#include "sparse/ordering.h"

// Minimum degree orders pieces of this size as well as dissection does, and much faster.
enum { LEAF_SIZE = 160, MAX_DEPTH = 48 };
// Uneven shores allow much smaller separators.
static const double MAX_SHORE = 0.62;

typedef struct {
  int first, count;  // a range of `vertices`
  pc_status status;
  int shore[2];
} piece;

typedef struct {
  const pc_context *context;
  const pc_graph *graph;
  int *vertices, *stage, *local[PC_MAX_THREADS];
  piece *pieces;
  int depth;
} level;

// Sorts a piece into its two shores and its separator.
static void split(void *argument, int task, int worker) {
  const level *l = argument;
  piece *p = &l->pieces[task];
  int *vertices = l->vertices + p->first;
  if (pc_out_of_time(l->context)) {
    p->status = PC_INTERRUPTED;
    return;
  }
  pc_arena arena = {0};
  pc_graph sub = pc_subgraph(&arena, l->graph, vertices, p->count, l->local[worker]);
  int8_t *part = PC_TAKE(&arena, int8_t, p->count);
  int *sorted = PC_TAKE(&arena, int, p->count), at = 0;
  int64_t *ones = PC_TAKE(&arena, int64_t, p->count);
  for (int k = 0; k < p->count && ones; k++) ones[k] = 1;
  pc_weighted_graph unit = {sub.n, sub.start, sub.neighbor, sub.edge_weight, ones, ones};
  uint64_t seed = (uint64_t)p->first * MAX_DEPTH + l->depth;
  p->status =
      arena.failed ? PC_NO_MEMORY : pc_find_separator(&unit, (int)(MAX_SHORE * p->count), &seed, part);
  for (int side = 0; side < 3 && p->status == PC_OK; side++) {
    int before = at;
    for (int k = 0; k < p->count; k++) {
      if (part[k] == side) sorted[at++] = vertices[k];
    }
    if (side < 2) p->shore[side] = at - before;
  }
  if (p->status == PC_OK) memcpy(vertices, sorted, p->count * sizeof(int));
  pc_release(&arena);
}

// Records the separators of a level, and lists the pieces of the next.
static int descend(const level *l, int count, piece *next) {
  int found = 0;
  for (const piece *p = l->pieces; p < l->pieces + count; p++) {
    if (p->shore[0] == 0 || p->shore[1] == 0) continue;
    for (int k = p->shore[0] + p->shore[1]; k < p->count; k++)
      l->stage[l->vertices[p->first + k]] = l->depth + 1;
    if (p->shore[0] > LEAF_SIZE) next[found++] = (piece){.first = p->first, .count = p->shore[0]};
    if (p->shore[1] > LEAF_SIZE)
      next[found++] = (piece){.first = p->first + p->shore[0], .count = p->shore[1]};
  }
  return found;
}

static pc_status assign_stages(level *l, piece *next) {
  int n = l->graph->n, count = n > 2;
  for (int v = 0; v < n; v++) l->vertices[v] = v;
  for (int w = 0; w < l->context->threads; w++) memset(l->local[w], -1, n * sizeof(int));
  l->pieces[0] = (piece){.count = n};
  for (; count > 0 && l->depth < MAX_DEPTH; l->depth++) {
    pc_pool_run(l->context->pool, l->context->threads, count, split, l);
    for (int k = 0; k < count; k++) {
      if (l->pieces[k].status != PC_OK) return l->pieces[k].status;
    }
    count = descend(l, count, next);
    memcpy(l->pieces, next, count * sizeof(piece));
  }
  for (int v = 0; v < n; v++) l->stage[v] = l->stage[v] ? l->depth + 1 - l->stage[v] : 0;
  return PC_OK;
}

pc_status pc_order_dissection(const pc_context *context, const pc_graph *graph, int *order) {
  pc_arena arena = {0};
  int n = graph->n, most_pieces = n / LEAF_SIZE + 1;
  level l = {.context = context, .graph = graph};
  l.vertices = PC_TAKE(&arena, int, n);
  l.stage = PC_TAKE(&arena, int, n);
  l.pieces = PC_TAKE(&arena, piece, most_pieces);
  for (int w = 0; w < context->threads; w++) l.local[w] = PC_TAKE(&arena, int, n);
  piece *next = PC_TAKE(&arena, piece, most_pieces);
  pc_status status = arena.failed ? PC_NO_MEMORY : assign_stages(&l, next);
  if (status == PC_OK) status = pc_order_minimum_degree(context, graph, l.stage, order);
  pc_release(&arena);
  return status;
}
