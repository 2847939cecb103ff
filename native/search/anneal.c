#include "search/anneal.h"

#include <math.h>
#include <string.h>

// The temperature is constant, and the clock unread, for a stage.
enum { MIN_STAGES = 32, MAX_STAGE_WORK = 1 << 20 };
// Of 32 moves, so many start at any vertex, and so many beside the separator. The rest start in it.
enum { ANYWHERE = 1, BESIDE = 4 };
// Thresholds are looked up, since a logarithm costs more than the rest of a move that is refused.
enum { THRESHOLDS = 1024 };
// The penalty rises after each stage that ends outside the limits, and falls back after the others.
static const double PENALTY_STEP = 1.4, MAX_PENALTY_GROWTH = 1e6;

typedef struct {
  int64_t around[2];  // the cost of its neighbors on each shore
} tally;

typedef struct {
  const pc_weighted_graph *g;
  pc_shores shores;
  tally *tally;
  int8_t *part, *best, *is_changed;
  int *members, *place, *changed;  // the separator, and the vertices that may differ from `best`
  int size, changes;
  int64_t weight[3], cost, violation, best_cost, best_violation, work;
} state;

static void spread(state *s, int v, int side, int64_t amount) {
  const int *neighbor = s->g->neighbor, first = s->g->start[v], end = s->g->start[v + 1];
  tally *t = s->tally;
  for (int p = first; p < end; p++) t[neighbor[p]].around[side] += amount;
  s->work += end - first;
}

static void enter(state *s, int v, int part) {
  s->part[v] = (int8_t)part;
  s->weight[part] += s->g->weight[v];
  if (part == PC_SEPARATOR) {
    s->cost += s->g->cost[v];
    s->members[s->place[v] = s->size++] = v;
  } else {
    spread(s, v, part, s->g->cost[v]);
  }
}

static void relabel(state *s, int v, int part) {
  s->weight[s->part[v]] -= s->g->weight[v];
  if (s->part[v] == PC_SEPARATOR) {
    s->cost -= s->g->cost[v];
    int last = s->members[--s->size];
    s->members[s->place[last] = s->place[v]] = last;
  } else {
    spread(s, v, s->part[v], -s->g->cost[v]);
  }
  enter(s, v, part);
  if (!s->is_changed[v]) s->changed[s->changes++] = v;
  s->is_changed[v] = 1;
}

static void keep_if_best(state *s) {
  s->violation = pc_violation(&s->shores, s->weight);
  if (s->violation > s->best_violation || (s->violation == s->best_violation && s->cost >= s->best_cost))
    return;
  s->best_violation = s->violation;
  s->best_cost = s->cost;
  while (s->changes > 0) {
    int v = s->changed[--s->changes];
    s->best[v] = s->part[v];
    s->is_changed[v] = 0;
  }
}

static int64_t weight_around(state *s, int v, int side) {
  const pc_weighted_graph *g = s->g;
  if (g->cost == g->weight) return s->tally[v].around[side];
  int64_t sum = 0;
  for (int p = g->start[v]; p < g->start[v + 1]; p++)
    sum += (s->part[g->neighbor[p]] == side) * g->weight[g->neighbor[p]];
  s->work += g->start[v + 1] - g->start[v];
  return sum;
}

// Makes the move if it raises the cost and the penalty by no more than `allowed`.
static void try_move(state *s, int v, int to, double allowed) {
  const pc_weighted_graph *g = s->g;
  int other = 1 - to;
  int64_t rise =
      to == PC_SEPARATOR ? g->cost[v] : s->tally[v].around[other] - (s->part[v] == PC_SEPARATOR) * g->cost[v];
  if (rise - s->shores.penalty * s->violation > allowed) return;
  int64_t weight[3] = {s->weight[0], s->weight[1], 0};
  weight[s->part[v]] -= g->weight[v];
  weight[to] += g->weight[v];
  if (to != PC_SEPARATOR) weight[other] -= weight_around(s, v, other);
  if (rise + s->shores.penalty * (pc_violation(&s->shores, weight) - s->violation) > allowed) return;
  // A shore that has vanished would have no frontier to grow back from.
  if (to != PC_SEPARATOR && weight[other] == 0 && s->weight[other] > 0 && s->shores.lower[other] > 0) return;

  relabel(s, v, to);
  for (int p = g->start[v]; p < g->start[v + 1] && to != PC_SEPARATOR; p++) {
    if (s->part[g->neighbor[p]] == other) relabel(s, g->neighbor[p], PC_SEPARATOR);
  }
  keep_if_best(s);
}

static void propose(state *s, uint64_t *seed, double temperature, const float *thresholds) {
  const pc_weighted_graph *g = s->g;
  int bits = pc_random_below(seed, 64 * THRESHOLDS), coin = bits & 1, kind = bits >> 1 & 31;
  bool is_anywhere = kind < ANYWHERE || s->size == 0;
  int v = is_anywhere ? pc_random_below(seed, g->n) : s->members[pc_random_below(seed, s->size)], to = coin;
  if (kind < ANYWHERE + BESIDE || is_anywhere) {
    int degree = g->start[v + 1] - g->start[v];
    if (!is_anywhere && degree > 0) v = g->neighbor[g->start[v] + pc_random_below(seed, degree)];
    int own = s->part[v];
    if (own != PC_SEPARATOR) to = coin && s->weight[own] > s->shores.upper[own] ? PC_SEPARATOR : 1 - own;
  }
  try_move(s, v, to, temperature * thresholds[bits >> 6]);
}

static void cool(const pc_context *context, state *s, pc_cooling cooling) {
  float thresholds[THRESHOLDS];
  for (int k = 0; k < THRESHOLDS; k++) thresholds[k] = (float)-log((k + 0.5) / THRESHOLDS);
  double stage = PC_MIN(cooling.work / MIN_STAGES, MAX_STAGE_WORK), least_penalty = s->shores.penalty;
  for (s->work = 0;
       s->work < cooling.work && (s->best_cost > 0 || s->best_violation > 0) && !pc_out_of_time(context);) {
    double temperature = cooling.hot + (cooling.cold - cooling.hot) * (s->work / cooling.work);
    for (int64_t end = s->work + 1 + (int64_t)stage; s->work < end; s->work++)
      propose(s, &cooling.seed, temperature, thresholds);
    double penalty = s->violation > 0 ? s->shores.penalty * PENALTY_STEP : s->shores.penalty / PENALTY_STEP;
    s->shores.penalty = pc_clip(penalty, least_penalty, MAX_PENALTY_GROWTH * least_penalty);
  }
}

pc_status pc_anneal_separator(const pc_context *context, const pc_weighted_graph *graph,
                              const pc_shores *shores, pc_cooling cooling, int8_t *part) {
  pc_arena arena = {0};
  int n = graph->n;
  state s = {.g = graph, .shores = *shores, .best = part};
  s.tally = PC_TAKE(&arena, tally, n);
  s.part = PC_TAKE(&arena, int8_t, n);
  s.is_changed = PC_TAKE(&arena, int8_t, n);
  s.members = PC_TAKE(&arena, int, n);
  s.place = PC_TAKE(&arena, int, n);
  s.changed = PC_TAKE(&arena, int, n);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  if (status == PC_OK) {
    for (int v = 0; v < n; v++) enter(&s, v, part[v]);
    s.best_violation = s.violation = pc_violation(shores, s.weight);
    s.best_cost = s.cost;
    cool(context, &s, cooling);
  }
  pc_release(&arena);
  return status;
}
