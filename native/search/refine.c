// A pass moves separator vertices to one shore, best gain first. Their neighbors on the other shore join
// the separator. It goes on uphill for a while, then returns to the best state it met.
#include <math.h>

#include "search/separator.h"

enum { MAX_PASSES = 12, MIN_UPHILL_MOVES = 20, MAX_UPHILL_MOVES = 300 };

typedef struct {
  pc_refiner *work;
  const pc_weighted_graph *g;
  int8_t *part;
  pc_shores shores;
  int64_t weight[3], cost;
  int members, logged;
} state;

pc_refiner pc_refiner_create(pc_arena *arena, int n) {
  return (pc_refiner){pc_heap_create(arena, n), PC_TAKE(arena, int, 2 * (size_t)n), PC_TAKE(arena, int, n)};
}

// Imbalance only breaks ties, while the shores keep their limits.
static double cost(const state *s) {
  double imbalance = fabs((double)s->weight[0] - s->weight[1]) / (s->weight[0] + s->weight[1] + 1);
  return s->cost + s->shores.penalty * pc_violation(&s->shores, s->weight) + imbalance;
}

// Every move is into the separator or out of it.
static void relabel(state *s, int v, int part) {
  s->weight[s->part[v]] -= s->g->weight[v];
  s->weight[part] += s->g->weight[v];
  s->cost += part == PC_SEPARATOR ? s->g->cost[v] : -s->g->cost[v];
  s->part[v] = (int8_t)part;
}

// How much the separator grows if v leaves it for the shore opposite `other`.
static double loss(const state *s, int v, int other) {
  int64_t sum = -s->g->cost[v];
  for (int p = s->g->start[v]; p < s->g->start[v + 1]; p++) {
    int u = s->g->neighbor[p];
    sum += (s->part[u] == other) * s->g->cost[u];
  }
  return (double)sum;
}

static void pull_in(state *s, int u, int other) {
  pc_heap *heap = &s->work->heap;
  relabel(s, u, PC_SEPARATOR);
  s->work->moves[s->logged++] = u;
  for (int p = s->g->start[u]; p < s->g->start[u + 1]; p++) {
    int t = s->g->neighbor[p], at = heap->place[t];
    if (at) pc_heap_set(heap, t, heap->entries[at].key - s->g->cost[u]);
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
    if (s->weight[side] + s->g->weight[v] > s->shores.upper[side]) break;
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

double pc_refine_separator(pc_refiner *work, const pc_weighted_graph *graph, const pc_shores *shores,
                           int8_t *part) {
  state s = {.work = work, .g = graph, .part = part, .shores = *shores};
  for (int v = 0; v < graph->n; v++) {
    s.weight[part[v]] += graph->weight[v];
    if (part[v] != PC_SEPARATOR) continue;
    work->members[s.members++] = v;
    s.cost += graph->cost[v];
  }
  int side = s.weight[0] - shores->upper[0] > s.weight[1] - shores->upper[1];
  for (int pass = 0, idle = 0; pass < MAX_PASSES && idle < 2; pass++, side = 1 - side) {
    idle = improve(&s, side) ? 0 : idle + 1;
  }
  return cost(&s);
}
