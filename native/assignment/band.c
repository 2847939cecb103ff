// Only the ends of edges that are too long are moved, each to where its own edges would fit. So a step costs
// what it touches, however large the graph.
#include "assignment/band.h"

#include <math.h>
#include <stdlib.h>

enum { MOVES_PER_CHECK = 256 };
// What a move costs beside its entries.
enum { MOVE_WORK = 12 };

typedef struct {
  const pc_csc *pattern;
  int width, *position, *vertex_at;
  int *suspects, suspect_count;  // a superset of the ends of long edges
  bool *is_suspect;
} layout;

static inline void suspect(layout *s, int v) {
  if (!s->is_suspect[v]) s->suspects[s->suspect_count++] = v;
  s->is_suspect[v] = true;
}

static void suspect_long_edges(layout *s, int v) {
  for (int p = s->pattern->start[v]; p < s->pattern->start[v + 1]; p++) {
    int u = s->pattern->index[p];
    if (abs(s->position[u] - s->position[v]) > s->width) suspect(s, u), suspect(s, v);
  }
}

// The edge to the partner of the swap keeps its length.
static int64_t change_of_moving(const layout *s, int v, int partner) {
  int from = s->position[v], to = s->position[partner], width = s->width;
  int64_t change = 0;
  for (int p = s->pattern->start[v]; p < s->pattern->start[v + 1]; p++) {
    int at = s->position[s->pattern->index[p]], before = abs(at - from),
        after = at == to ? before : abs(at - to);
    change += PC_MAX(after, width) - PC_MAX(before, width);
  }
  return change;
}

// A position for v between where it is and the far end of where it would fit, or -1 if it fits already.
static int propose(const layout *s, int v, uint64_t *random) {
  int at = s->position[v], first = at, last = at;
  for (int p = s->pattern->start[v]; p < s->pattern->start[v + 1]; p++) {
    int other = s->position[s->pattern->index[p]];
    first = PC_MIN(first, other);
    last = PC_MAX(last, other);
  }
  if (last - at <= s->width && at - first <= s->width) return -1;
  bool rightwards = last - at != at - first ? last - at > at - first : pc_random_below(random, 2);
  int reach = rightwards ? PC_MAX(first + s->width, last - s->width) - at
                         : at - PC_MIN(first + s->width, last - s->width);
  reach = PC_MIN(reach, rightwards ? s->pattern->cols - 1 - at : at);
  // Short moves are the ones that succeed in a tight layout, and long ones in a loose one.
  int step = 1 + pc_random_below(random, 1 + pc_random_below(random, reach));
  return rightwards ? at + step : at - step;
}

static int degree(const layout *s, int v) {
  return s->pattern->start[v + 1] - s->pattern->start[v];
}

static double try_move(layout *s, pc_band_plan *plan, double temperature) {
  int chosen = pc_random_below(&plan->seed, s->suspect_count), v = s->suspects[chosen],
      to = propose(s, v, &plan->seed);
  if (to < 0) {
    s->is_suspect[v] = false;
    s->suspects[chosen] = s->suspects[--s->suspect_count];
    return degree(s, v);
  }
  int u = s->vertex_at[to];
  double change = (double)(change_of_moving(s, v, u) + change_of_moving(s, u, v));
  if (change <= 0 || pc_random_below(&plan->seed, 1 << 30) < (1 << 30) * exp(-change / temperature)) {
    s->vertex_at[s->position[u] = s->position[v]] = u;
    s->vertex_at[s->position[v] = to] = v;
    suspect_long_edges(s, u);
    suspect_long_edges(s, v);
  }
  return 2.0 * degree(s, v) + degree(s, u);
}

pc_status pc_fit_band(const pc_context *context, const pc_csc *pattern, pc_band_plan *plan, int *position,
                      bool *fits) {
  int n = pattern->cols;
  pc_arena arena = {0};
  layout s = {.pattern = pattern, .width = plan->width, .position = position};
  s.vertex_at = PC_TAKE(&arena, int, n);
  s.suspects = PC_TAKE(&arena, int, n);
  s.is_suspect = PC_TAKE(&arena, bool, n);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  for (int v = 0; status == PC_OK && v < n; v++) {
    s.vertex_at[position[v]] = v;
    suspect_long_edges(&s, v);
  }
  plan->work -= pattern->start[n];
  double cooling = plan->temperature / plan->work;
  for (unsigned moves = 1; status == PC_OK && s.suspect_count > 0 && plan->work > 0; moves++) {
    plan->work -= MOVE_WORK + try_move(&s, plan, cooling * plan->work);
    if (moves % MOVES_PER_CHECK == 0 && pc_out_of_time(context)) status = PC_INTERRUPTED;
  }
  *fits = s.suspect_count == 0;
  pc_release(&arena);
  return status;
}
