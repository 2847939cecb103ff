#include "search/bilinear.h"

#include <math.h>

static inline double slope(const pc_shore_program *p, int i) {
  double value = p->cost[i] - p->gamma * p->pressure[i];
  return fabs(value) <= p->tie ? 0 : value;
}

// The least ratio at which the weights, summed in ascending order of ratio, reach *needed. On return *needed
// is the part that falls to that ratio. Selection takes linear time, and ties, which abound, only shorten it.
static double critical_ratio(pc_candidate *list, int count, double *needed) {
  double pivot = INFINITY;
  uint64_t seed = 0;
  while (count > 0) {
    pivot = list[pc_random_below(&seed, count)].ratio;
    double below = 0, above = 0, all = 0;
    for (int k = 0; k < count; k++) {
      below += list[k].ratio < pivot ? list[k].weight : 0;
      above += list[k].ratio > pivot ? list[k].weight : 0;
      all += list[k].weight;
    }
    bool is_below = below >= *needed;
    if (!is_below && (all - above >= *needed || above == 0)) {
      *needed -= below;
      break;
    }
    if (!is_below) *needed -= all - above;
    int kept = 0;
    for (int k = 0; k < count; k++) {
      list[kept] = list[k];
      kept += is_below ? list[k].ratio < pivot : list[k].ratio > pivot;
    }
    count = kept;
  }
  return pivot;
}

// Moves `needed` weight to `bound`, where that loses least. Returns the multiplier.
static double shift_weight(const pc_shore_program *p, const double *z, double bound, double needed,
                           double *best, pc_candidate *list) {
  double sign = 1 - 2 * bound;
  int count = 0;
  for (int i = 0; i < p->n; i++) {
    list[count] = (pc_candidate){sign * slope(p, i) / p->weight[i], fabs(best[i] - bound) * p->weight[i]};
    count += best[i] != bound;
  }
  double critical = critical_ratio(list, count, &needed);
  // Among ties, first take back what has moved away from z.
  for (int pass = 0; pass < 2 && (pass == 0 || needed > 0); pass++) {
    for (int i = 0; i < p->n; i++) {
      if (best[i] == bound) continue;
      double ratio = sign * slope(p, i) / p->weight[i], goal = pass == 0 ? z[i] : bound;
      if (ratio < critical) best[i] = bound;
      if (ratio != critical || !(needed > 0) || sign * (best[i] - goal) <= 0) continue;
      double available = sign * (best[i] - goal) * p->weight[i];
      best[i] = available <= needed ? goal : best[i] - sign * needed / p->weight[i];
      needed -= available;
    }
  }
  return sign * critical;
}

double pc_best_shore(const pc_shore_program *program, const double *z, double *best, double *multiplier,
                     pc_candidate *room) {
  const pc_shore_program p = *program;
  double total = 0, gain = 0;
#pragma omp simd reduction(+ : total, gain)
  for (int i = 0; i < p.n; i++) {
    double g = slope(&p, i), present = z[i], value = g > 0 ? 1 : g < 0 ? 0 : present;
    best[i] = value;
    total += p.weight[i] * value;
    gain += g * (value - present);
  }
  *multiplier = 0;
  if (total >= p.lower && total <= p.upper) return gain;
  *multiplier = total > p.upper ? shift_weight(&p, z, 0, total - p.upper, best, room)
                                : shift_weight(&p, z, 1, p.lower - total, best, room);
  gain = 0;
#pragma omp simd reduction(+ : gain)
  for (int i = 0; i < p.n; i++) gain += slope(&p, i) * (best[i] - z[i]);
  return gain;
}

void pc_move_shore(const pc_weighted_graph *g, const double *target, double *z, double *product) {
  for (int v = 0; v < g->n; v++) {
    double change = target[v] - z[v];
    if (change == 0) continue;
    z[v] = target[v];
    product[v] += change;
    for (int p = g->start[v]; p < g->start[v + 1]; p++) product[g->neighbor[p]] += change;
  }
}

double pc_shore_interaction(const pc_weighted_graph *g, const double *x, const double *new_x, const double *y,
                            const double *new_y) {
  double total = 0;
  for (int v = 0; v < g->n; v++) {
    if (new_x[v] == x[v]) continue;
    double sum = new_y[v] - y[v];
    for (int p = g->start[v]; p < g->start[v + 1]; p++) sum += new_y[g->neighbor[p]] - y[g->neighbor[p]];
    total += (new_x[v] - x[v]) * sum;
  }
  return total;
}

void pc_nudge_costs(const pc_shore_program *program, const double *z, double multiplier, double nudge,
                    double *out) {
  const pc_shore_program p = *program;
  for (int i = 0; i < p.n; i++) {
    double reduced = p.cost[i] - p.gamma * p.pressure[i] - multiplier * p.weight[i],
           step = z[i] < 0.5 ? nudge : -nudge;
    out[i] = p.cost[i] + (fabs(reduced) <= p.tie ? step : 0);
  }
}
