#include "search/separator.h"

#include <math.h>
#include <string.h>

enum { COARSEST_SIZE = 80, GROWN_TRIES = 4 };
// A large graph is separated several times from the level where it has shrunk by this factor. The tries
// cost little there, and the coarse levels decide the separator's course.
enum { RETRY_SHRINKAGE = 12, RETRIES = 4, MIN_RETRY_SIZE = 200 };

typedef struct {
  pc_refiner refiner;
  pc_shores shores;
  int64_t max_weight;  // of a coarse vertex
  int retry_size;
  uint64_t *seed;
} search;

static int64_t total_weight(const pc_weighted_graph *g) {
  int64_t total = 0;
  for (int v = 0; v < g->n; v++) total += g->weight[v];
  return total;
}

void pc_grow_shore(const pc_weighted_graph *g, double ratio, uint64_t *seed, int *queue, int8_t *part) {
  int head = 0, tail = 0, next = pc_random_below(seed, g->n);
  memset(part, 1, g->n);
  for (int64_t grown = 0, left = total_weight(g); left > 0 && grown < ratio * left;) {
    if (head == tail) {
      while (part[next] != 1) next = (next + 1) % g->n;
      left -= g->weight[queue[tail++] = next];
    }
    int v = queue[head++];
    part[v] = 0;
    grown += g->weight[v];
    for (int p = g->start[v]; p < g->start[v + 1]; p++) {
      int u = g->neighbor[p];
      if (part[u] != 1) continue;
      part[u] = PC_SEPARATOR;
      left -= g->weight[queue[tail++] = u];
    }
  }
}

static pc_status separate(search *s, const pc_weighted_graph *g, bool may_retry, int8_t *part);

// Takes a separator from the next coarser graph, or grows one where coarsening no longer shrinks this one.
static pc_status inherit(search *s, const pc_weighted_graph *g, bool may_retry, int8_t *part) {
  pc_arena arena = {0};
  int *coarse_of = PC_TAKE(&arena, int, g->n);
  int8_t *coarse_part = PC_TAKE(&arena, int8_t, g->n);
  pc_weighted_graph coarse = pc_coarsen(&arena, g, PC_HEAVY_EDGES, s->max_weight, s->seed, coarse_of);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  if (status == PC_OK && coarse.n > 0.9 * g->n) {
    pc_grow_shore(g, 1, s->seed, s->refiner.members, part);
  } else if (status == PC_OK) {
    status = separate(s, &coarse, may_retry, coarse_part);
    for (int v = 0; v < g->n; v++) part[v] = coarse_part[coarse_of[v]];
  }
  pc_release(&arena);
  return status;
}

static pc_status separate(search *s, const pc_weighted_graph *g, bool may_retry, int8_t *part) {
  bool coarsest = g->n <= COARSEST_SIZE, retries = may_retry && g->n <= s->retry_size;
  pc_arena arena = {0};
  int8_t *trial = PC_TAKE(&arena, int8_t, g->n);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  double best = INFINITY;
  for (int tries = coarsest ? GROWN_TRIES : retries ? RETRIES : 1; tries > 0 && status == PC_OK; tries--) {
    if (coarsest) {
      pc_grow_shore(g, 1, s->seed, s->refiner.members, trial);
    } else if ((status = inherit(s, g, may_retry && !retries, trial)) != PC_OK) {
      break;
    }
    double cost = pc_refine_separator(&s->refiner, g, &s->shores, trial);
    if (cost < best) memcpy(part, trial, g->n);
    best = PC_MIN(best, cost);
  }
  pc_release(&arena);
  return status;
}

pc_status pc_find_separator(const pc_weighted_graph *graph, int64_t max_shore, uint64_t *seed, int8_t *part) {
  pc_arena arena = {0};
  search s = {pc_refiner_create(&arena, graph->n),
              {{0, 0}, {max_shore, max_shore}, 1},
              2 + 2 * (total_weight(graph) / COARSEST_SIZE),
              graph->n / RETRY_SHRINKAGE,
              seed};
  pc_status status = arena.failed ? PC_NO_MEMORY : separate(&s, graph, s.retry_size >= MIN_RETRY_SIZE, part);
  pc_release(&arena);
  return status;
}
