// A pass moves separator vertices to one shore, best gain first. Their neighbors on the other shore join
// the separator. It goes on uphill for a while, then returns to the best state it met.
#include <math.h>

#include "search/separator.h"

enum { MAX_PASSES = 12, MIN_UPHILL_MOVES = 20, MAX_UPHILL_MOVES = 300 };

typedef struct {
  pc_refiner *work;
  const pc_graph *g;
  int8_t *part;
  int max_shore, weight[3], members, logged;
} state;

pc_refiner pc_refiner_create(pc_arena *arena, int n) {
  return (pc_refiner){pc_heap_create(arena, n), PC_TAKE(arena, int, 2 * (size_t)n), PC_TAKE(arena, int, n)};
}

// Imbalance only breaks ties, until a shore is over its limit.
static double cost(const state *s) {
  int excess = PC_MAX(s->weight[0], s->weight[1]) - s->max_shore;
  double imbalance = fabs((double)s->weight[0] - s->weight[1]) / (s->weight[0] + s->weight[1] + 1);
  return s->weight[PC_SEPARATOR] + PC_MAX(excess, 0) + imbalance;
}

static void relabel(state *s, int v, int part) {
  s->weight[s->part[v]] -= s->g->vertex_weight[v];
  s->weight[part] += s->g->vertex_weight[v];
  s->part[v] = (int8_t)part;
}

// How much the separator grows if v leaves it for the shore opposite `other`.
static int loss(const state *s, int v, int other) {
  int sum = -s->g->vertex_weight[v];
  for (int p = s->g->start[v]; p < s->g->start[v + 1]; p++) {
    int u = s->g->neighbor[p];
    sum += (s->part[u] == other) * s->g->vertex_weight[u];
  }
  return sum;
}

static void pull_in(state *s, int u, int other) {
  pc_heap *heap = &s->work->heap;
  relabel(s, u, PC_SEPARATOR);
  s->work->moves[s->logged++] = u;
  for (int p = s->g->start[u]; p < s->g->start[u + 1]; p++) {
    int t = s->g->neighbor[p], at = heap->place[t];
    if (at) pc_heap_set(heap, t, heap->entries[at].key - s->g->vertex_weight[u]);
  }
  pc_heap_set(heap, u, loss(s, u, other));
}

static void move_out(state *s, int v, int side) {
  relabel(s, v, side);
  s->work->moves[s->logged++] = v;
  for (int p = s->g->start[v]; p < s->g->start[v + 1]; p++) {
    if (s->part[s->g->neighbor[p]] == 1 - side) pull_in(s, s->g->neighbor[p], 1 - side);
  }
}

// Undoes the moves after the first `kept`, and lists the separator anew.
static void roll_back(state *s, int kept, int side) {
  const int *moves = s->work->moves;
  while (s->logged > kept) {
    int v = moves[--s->logged];
    relabel(s, v, s->part[v] == side ? PC_SEPARATOR : 1 - side);
  }
  int *members = s->work->members, count = 0;
  for (int k = 0; k < s->members + kept; k++) {
    int v = k < s->members ? members[k] : moves[k - s->members];
    if (s->part[v] == PC_SEPARATOR) members[count++] = v;
  }
  s->members = count;
}

static bool improve(state *s, int side) {
  pc_heap *heap = &s->work->heap;
  for (int k = 0; k < s->members; k++)
    pc_heap_append(heap, s->work->members[k], loss(s, s->work->members[k], 1 - side));
  pc_heap_order(heap);
  int kept = s->logged = 0, patience = PC_MIN(MIN_UPHILL_MOVES + 2 * s->members, MAX_UPHILL_MOVES);
  double best = cost(s);
  for (int uphill = 0; heap->size > 0 && uphill < patience; uphill++) {
    int v = pc_heap_pop(heap).item;
    if (s->weight[side] + s->g->vertex_weight[v] > s->max_shore) break;
    move_out(s, v, side);
    if (cost(s) < best) {
      best = cost(s);
      kept = s->logged;
      uphill = -1;
    }
  }
  pc_heap_clear(heap);
  roll_back(s, kept, side);
  return kept > 0;
}

double pc_refine_separator(pc_refiner *work, const pc_graph *graph, int max_shore, int8_t *part) {
  state s = {.work = work, .g = graph, .part = part, .max_shore = max_shore};
  for (int v = 0; v < graph->n; v++) {
    s.weight[part[v]] += graph->vertex_weight[v];
    if (part[v] == PC_SEPARATOR) work->members[s.members++] = v;
  }
  int side = s.weight[0] > s.weight[1];
  for (int pass = 0, idle = 0; pass < MAX_PASSES && idle < 2; pass++, side = 1 - side) {
    idle = improve(&s, side) ? 0 : idle + 1;
  }
  return cost(&s);
}
