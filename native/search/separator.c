#include "search/separator.h"

#include <math.h>
#include <string.h>

enum { COARSEST_SIZE = 80, GROWN_TRIES = 4 };
// A large graph is separated several times from the level where it has shrunk by this factor. The tries
// cost little there, and the coarse levels decide the separator's course.
enum { RETRY_SHRINKAGE = 12, RETRIES = 4, MIN_RETRY_SIZE = 200 };

typedef struct {
  pc_refiner refiner;
  int total, max_shore, retry_size;
  uint64_t *seed;
} search;

// Grows shore 0 breadth first to half the weight. Its frontier is the separator.
static void grow(search *s, const pc_graph *g, int8_t *part) {
  int *queue = s->refiner.members, head = 0, tail = 0, next = pc_random_below(s->seed, g->n);
  memset(part, 1, g->n);
  for (int grown = 0, reached = 0; grown < s->total - reached;) {
    if (head == tail) {
      while (part[next] != 1) next = (next + 1) % g->n;
      reached += g->vertex_weight[queue[tail++] = next];
    }
    int v = queue[head++];
    part[v] = 0;
    grown += g->vertex_weight[v];
    for (int p = g->start[v]; p < g->start[v + 1]; p++) {
      int u = g->neighbor[p];
      if (part[u] != 1) continue;
      part[u] = PC_SEPARATOR;
      reached += g->vertex_weight[queue[tail++] = u];
    }
  }
}

static pc_status separate(search *s, const pc_graph *g, bool may_retry, int8_t *part);

// Takes a separator from the next coarser graph, or grows one where coarsening no longer shrinks this one.
static pc_status inherit(search *s, const pc_graph *g, bool may_retry, int8_t *part) {
  pc_arena arena = {0};
  int *coarse_of = PC_TAKE(&arena, int, g->n);
  int8_t *coarse_part = PC_TAKE(&arena, int8_t, g->n);
  pc_graph coarse = pc_coarsen(&arena, g, 2 + 2 * (s->total / COARSEST_SIZE), s->seed, coarse_of);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  if (status == PC_OK && coarse.n > 0.9 * g->n) {
    grow(s, g, part);
  } else if (status == PC_OK) {
    status = separate(s, &coarse, may_retry, coarse_part);
    for (int v = 0; v < g->n; v++) part[v] = coarse_part[coarse_of[v]];
  }
  pc_release(&arena);
  return status;
}

static pc_status separate(search *s, const pc_graph *g, bool may_retry, int8_t *part) {
  bool coarsest = g->n <= COARSEST_SIZE, retries = may_retry && g->n <= s->retry_size;
  pc_arena arena = {0};
  int8_t *trial = PC_TAKE(&arena, int8_t, g->n);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  double best = INFINITY;
  for (int tries = coarsest ? GROWN_TRIES : retries ? RETRIES : 1; tries > 0 && status == PC_OK; tries--) {
    if (coarsest) {
      grow(s, g, trial);
    } else if ((status = inherit(s, g, may_retry && !retries, trial)) != PC_OK) {
      break;
    }
    double cost = pc_refine_separator(&s->refiner, g, s->max_shore, trial);
    if (cost < best) memcpy(part, trial, g->n);
    best = PC_MIN(best, cost);
  }
  pc_release(&arena);
  return status;
}

pc_status pc_find_separator(const pc_graph *graph, int max_shore, uint64_t *seed, int8_t *part) {
  pc_arena arena = {0};
  search s = {pc_refiner_create(&arena, graph->n), 0, max_shore, graph->n / RETRY_SHRINKAGE, seed};
  for (int v = 0; v < graph->n; v++) s.total += graph->vertex_weight[v];
  pc_status status = arena.failed ? PC_NO_MEMORY : separate(&s, graph, s.retry_size >= MIN_RETRY_SIZE, part);
  pc_release(&arena);
  return status;
}
