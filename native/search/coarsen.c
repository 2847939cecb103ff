#include <string.h>

#include "search/separator.h"

// Vertices are shuffled only within windows of this size, which keeps the visits close in memory.
enum { SHUFFLE_WINDOW = 256 };

static int heaviest_free_neighbor(const pc_weighted_graph *g, int v, int64_t max_weight, const int *mate) {
  int best = v, best_weight = 0;
  int64_t room = max_weight - g->weight[v];
  for (int p = g->start[v]; p < g->start[v + 1]; p++) {
    int u = g->neighbor[p];
    if ((mate[u] < 0) & (g->edge_weight[p] > best_weight) & (g->weight[u] <= room)) {
      best = u;
      best_weight = g->edge_weight[p];
    }
  }
  return best;
}

static int random_free_neighbor(const pc_weighted_graph *g, int v, int64_t max_weight, const int *mate,
                                uint64_t *seed) {
  int chosen = v, seen = 0;
  for (int p = g->start[v]; p < g->start[v + 1]; p++) {
    int u = g->neighbor[p];
    if (mate[u] < 0 && g->weight[u] + g->weight[v] <= max_weight && pc_random_below(seed, ++seen) == 0)
      chosen = u;
  }
  return chosen;
}

// Leftover vertices that hang on the same neighbor, or on none, pair up; stars would not shrink otherwise.
static void match_siblings(const pc_weighted_graph *g, int64_t max_weight, int *mate, int *waiting) {
  memset(waiting, -1, (g->n + 1) * sizeof(int));
  for (int v = 0; v < g->n; v++) {
    if (mate[v] != v) continue;
    int *slot = &waiting[g->start[v] < g->start[v + 1] ? g->neighbor[g->start[v]] : g->n], u = *slot;
    bool fits = u >= 0 && g->weight[u] + g->weight[v] <= max_weight;
    if (fits) mate[mate[v] = u] = v;
    *slot = fits ? -1 : v;
  }
}

static void match(const pc_weighted_graph *g, pc_matching rule, int64_t max_weight, uint64_t *seed, int *mate,
                  int *visit) {
  for (int v = 0; v < g->n; v++) {
    int k = v - pc_random_below(seed, v % SHUFFLE_WINDOW + 1);
    visit[v] = visit[k];
    visit[k] = v;
    mate[v] = -1;
  }
  int single = 0;
  for (int k = 0; k < g->n; k++) {
    int v = visit[k];
    if (mate[v] >= 0) continue;
    int u = rule == PC_HEAVY_EDGES ? heaviest_free_neighbor(g, v, max_weight, mate)
                                   : random_free_neighbor(g, v, max_weight, mate, seed);
    mate[mate[v] = u] = v;
    single += u == v;
  }
  if (single > g->n / 4) match_siblings(g, max_weight, mate, visit);
}

// Appends the edges of fine vertex v to the coarse list that begins at `first` and ends at `at`.
static int add_edges(const pc_weighted_graph *fine, int v, const int *coarse_of, pc_weighted_graph *coarse,
                     int *slot, int first, int at) {
  for (int p = fine->start[v]; p < fine->start[v + 1]; p++) {
    int u = coarse_of[fine->neighbor[p]];
    if (u == coarse_of[v]) continue;
    int fresh = slot[u] < first, place = fresh ? at : slot[u];
    slot[u] = place;
    coarse->neighbor[place] = u;
    coarse->edge_weight[place] += fine->edge_weight[p];
    at += fresh;
  }
  return at;
}

pc_weighted_graph pc_coarsen(pc_arena *arena, const pc_weighted_graph *fine, pc_matching rule,
                             int64_t max_weight, uint64_t *seed, int *coarse_of) {
  int n = fine->n, edges = fine->start[n];
  int *mate = PC_TAKE(arena, int, n), *slot = PC_TAKE(arena, int, n + 1);
  pc_weighted_graph coarse = {
      0,    PC_TAKE(arena, int, n + 1), PC_TAKE(arena, int, edges), PC_TAKE(arena, int, edges),
      NULL, PC_TAKE(arena, int64_t, n)};
  coarse.cost = fine->cost == fine->weight ? coarse.weight : PC_TAKE(arena, int64_t, n);
  if (arena->failed) return coarse;
  match(fine, rule, max_weight, seed, mate, slot);
  for (int v = 0; v < n; v++) {
    if (mate[v] >= v) coarse_of[v] = coarse_of[mate[v]] = coarse.n++;
  }
  memset(slot, -1, n * sizeof(int));
  for (int v = 0; v < n; v++) {
    if (mate[v] < v) continue;
    int c = coarse_of[v], first = coarse.start[c],
        at = add_edges(fine, v, coarse_of, &coarse, slot, first, first);
    coarse.weight[c] = fine->weight[v];
    if (mate[v] != v) {
      at = add_edges(fine, mate[v], coarse_of, &coarse, slot, first, at);
      coarse.weight[c] += fine->weight[mate[v]];
    }
    coarse.start[c + 1] = at;
  }
  for (int v = 0; v < n && fine->cost != fine->weight; v++) coarse.cost[coarse_of[v]] += fine->cost[v];
  return coarse;
}
