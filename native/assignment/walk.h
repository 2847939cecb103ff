// One walk, written once for any type of entry and any vector. The including file defines the types `entry`
// and `vec`, LANES, NEVER (the largest entry), v_all, v_min, v_unless_after, and the arithmetic operators.
//
// Two tables follow the permutation. `costs` has what each item would cost at each place while the others
// stay, and a swap changes it by a product of two vectors. `pairs` has the change that each swap would make,
// and the step until which it is tabu. Only the rows of the two items that moved need `costs`; Taillard's
// update serves the others, in one pass that also finds the next move.
#pragma once

#include <math.h>
#include <string.h>

#include "assignment/swaps.h"

// The clock is read after about this many entries.
enum { ENTRIES_PER_CHECK = 1 << 20 };

typedef struct {
  vec change, until;
} pair_lanes;

typedef struct {
  const pc_swap_problem *problem;
  int n, strips, step;
  size_t stride;
  entry *costs, *barred;  // by item and place; an item may not go back to a place until the step in `barred`
  pair_lanes *pairs;      // strips of LANES columns, each with the rows up to its last column
  entry *held;            // each item's cost where it is
  entry *a[2], *b[2], *by_place;  // the last swap changed costs[i][place[j]] by the sum of a[t][i] b[t][j]
  entry *least, *least_allowed;   // of each column of `pairs`
  entry *row_change, *row_until;
  int *place, *place_kind;
  uint64_t random;
} state;

static inline const entry *row_of(const state *s, const void *matrix, int i) {
  return (const entry *)matrix + i * s->stride;
}

static inline pair_lanes *strip_of(const state *s, int strip) {
  return s->pairs + (size_t)strip * (strip + 1) / 2 * LANES;
}

static inline int height_of(const state *s, int strip) {
  return PC_MIN(s->n, (strip + 1) * LANES);
}

static state lay_out(const pc_swap_problem *p, entry *room) {
  size_t stride = p->stride;
  state s = {.problem = p, .n = p->n, .strips = (p->n + LANES - 1) / LANES, .stride = stride};
  entry **vectors[] = {&s.held,     s.a,      s.a + 1,          s.b,           s.b + 1,
                       &s.by_place, &s.least, &s.least_allowed, &s.row_change, &s.row_until};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++, room += stride)
    *vectors[k] = memset(room, 0, stride * sizeof(entry));
  s.place = (int *)room;
  s.place_kind = (int *)(room + stride);
  s.costs = room + 2 * stride;
  s.barred = memset(s.costs + stride * stride, 0, stride * stride * sizeof(entry));
  s.pairs = (pair_lanes *)(s.barred + stride * stride);
  return s;
}

// costs += x y'
static void add_product(const state *s, const entry *x, const entry *y) {
  const vec *lanes = (const vec *)y;
  int strips = s->strips, n = s->n;
  entry *costs = s->costs;
  size_t stride = s->stride;
  for (int i = 0; i < n; i++) {
    if (x[i] == 0) continue;
    vec factor = v_all(x[i]), *row = (vec *)(costs + i * stride);
    for (int k = 0; k < strips; k++) row[k] += factor * lanes[k];
  }
}

// Sets the pairs of item r, less what the next pass will add to them.
static void set_pairs(const state *s, int r) {
  const pc_swap_problem *p = s->problem;
  const int *place = s->place, *place_kind = s->place_kind, *item_kind = p->item_kind;
  int here = place[r], own = r / LANES, width = s->strips * LANES;
  size_t stride = s->stride;
  const entry *costs = row_of(s, s->costs, r), *barred = row_of(s, s->barred, r), *held = s->held;
  const entry *costs_here = s->costs + here, *barred_here = s->barred + here;
  const entry *flow = row_of(s, p->a_both_ways, r), *distance = row_of(s, p->b_both_ways, here);
  entry *restrict change = s->row_change, *restrict until = s->row_until;
  for (int k = 0; k < width; k++) {
    change[k] = costs[place[k]] + costs_here[k * stride] + flow[k] * distance[place[k]] - held[k] - held[r];
    entry going = barred[place[k]], coming = barred_here[k * stride];
    until[k] = PC_MIN(going, coming);
  }
  for (int k = 0; k < width; k++)
    until[k] = (item_kind[k] == item_kind[r]) | (place_kind[k] == place_kind[r]) ? NEVER : until[k];
  for (int t = 0; t < p->terms; t++) {
    const entry *a = s->a[t], *b = s->b[t];
    for (int k = 0; k < width; k++) change[k] += (a[r] - a[k]) * (b[r] - b[k]);
  }
  pair_lanes *column = strip_of(s, own);
  for (int k = 0, height = height_of(s, own); k < height; k++) {
    ((entry *)&column[k].change)[r % LANES] = change[k];
    ((entry *)&column[k].until)[r % LANES] = until[k];
  }
  for (int strip = own; strip < s->strips; strip++)
    strip_of(s, strip)[r] = (pair_lanes){((vec *)change)[strip], ((vec *)until)[strip]};
}

static inline void pass_terms(const state *s, int terms) {
  const entry *a = s->a[0], *b = s->b[0], *other_a = s->a[1], *other_b = s->b[1];
  vec now = v_all((entry)s->step);
  for (int strip = 0; strip < s->strips; strip++) {
    pair_lanes *pairs = strip_of(s, strip);
    vec least = v_all(NEVER), allowed = least, as = ((const vec *)a)[strip], bs = ((const vec *)b)[strip];
    vec other_as = ((const vec *)other_a)[strip], other_bs = ((const vec *)other_b)[strip];
    for (int i = 0, height = height_of(s, strip); i < height; i++) {
      vec change = pairs[i].change - (v_all(a[i]) - as) * (v_all(b[i]) - bs);
      if (terms == 2) change -= (v_all(other_a[i]) - other_as) * (v_all(other_b[i]) - other_bs);
      pairs[i].change = change;
      least = v_min(least, change);
      allowed = v_min(allowed, v_unless_after(pairs[i].until, now, change));
    }
    ((vec *)s->least)[strip] = least;
    ((vec *)s->least_allowed)[strip] = allowed;
  }
  for (int j = s->n; j < s->strips * LANES; j++) s->least[j] = s->least_allowed[j] = NEVER;
}

// Applies the last swap to all pairs, and finds each column's best.
static void pass(const state *s) {
  if (s->problem->terms == 1)
    pass_terms(s, 1);
  else
    pass_terms(s, 2);
}

static entry smallest(const state *s, const entry *values) {
  vec lanes = v_all(NEVER);
  for (int strip = 0; strip < s->strips; strip++) lanes = v_min(lanes, ((const vec *)values)[strip]);
  entry each[LANES], least = NEVER;
  memcpy(each, &lanes, sizeof each);
  for (int k = 0; k < LANES; k++) least = PC_MIN(least, each[k]);
  return least;
}

// A pair with this change that is not tabu after step `now`. The search starts anywhere, to share out ties.
static bool find_pair(state *s, const entry *by_column, entry change, entry now, int *row, int *column) {
  int j = pc_random_below(&s->random, s->n);
  for (int left = s->n; by_column[j] != change && left > 0; left--) j = j + 1 < s->n ? j + 1 : 0;
  const pair_lanes *pairs = strip_of(s, j / LANES);
  int height = height_of(s, j / LANES), i = pc_random_below(&s->random, height);
  for (int left = height; left > 0; left--, i = i + 1 < height ? i + 1 : 0) {
    if (((const entry *)&pairs[i].change)[j % LANES] != change ||
        ((const entry *)&pairs[i].until)[j % LANES] > now)
      continue;
    *row = i;
    *column = j;
    return true;
  }
  return false;
}

static void swap(state *s, int r, int q) {
  const pc_swap_problem *p = s->problem;
  int *place = s->place, from = place[r], to = place[q], width = s->strips * LANES, kind = s->place_kind[r];
  place[r] = to;
  place[q] = from;
  s->place_kind[r] = s->place_kind[q];
  s->place_kind[q] = kind;
  for (int t = 0; t < p->terms; t++) {
    const entry *a_r = row_of(s, p->a[t], r), *a_q = row_of(s, p->a[t], q);
    const entry *b_to = row_of(s, p->b[t], to), *b_from = row_of(s, p->b[t], from);
    entry *restrict a = s->a[t], *restrict b = s->b[t], *restrict by_place = s->by_place,
                    *restrict held = s->held;
    for (int k = 0; k < width; k++) a[k] = a_r[k] - a_q[k];
    for (int k = 0; k < width; k++) by_place[k] = b_to[k] - b_from[k];
    for (int k = 0; k < width; k++) b[k] = by_place[place[k]];
    for (int k = 0; k < width; k++) held[k] += a[k] * b[k];
    add_product(s, s->a[t], s->by_place);
  }
  s->held[r] = row_of(s, s->costs, r)[to];
  s->held[q] = row_of(s, s->costs, q)[from];
  set_pairs(s, r);
  set_pairs(s, q);
}

static bool is_late(const state *s, const pc_context *context, int round) {
  size_t interval = ENTRIES_PER_CHECK / (s->stride * s->stride);
  return (interval <= 1 || (size_t)round % interval == 0) && pc_out_of_time(context);
}

// Builds the tables, and returns the cost, or NaN if time ran out.
static double load(state *s, const pc_context *context, const int *permutation) {
  const pc_swap_problem *p = s->problem;
  for (int i = 0; i < (int)s->stride; i++)
    s->place_kind[i] = p->place_kind[s->place[i] = i < s->n ? permutation[i] : i];
  memcpy(s->costs, p->c, s->stride * s->stride * sizeof(entry));
  for (int k = 0; k < s->n; k++) {
    if (is_late(s, context, k + 1)) return NAN;
    for (int t = 0; t < p->terms; t++) add_product(s, row_of(s, p->a[t], k), row_of(s, p->b[t], s->place[k]));
  }
  double twice = 0;
  for (int i = 0; i < s->n; i++) {
    s->held[i] = row_of(s, s->costs, i)[s->place[i]];
    twice += (double)s->held[i] + row_of(s, p->c, i)[s->place[i]];
  }
  for (int i = 0; i < s->n; i++) set_pairs(s, i);
  return twice / 2;
}

static void bar(state *s, const pc_walk *walk, int item) {
  int tenure = walk->least_tenure + pc_random_below(&s->random, walk->most_tenure - walk->least_tenure + 1);
  s->barred[item * s->stride + s->place[item]] = (entry)(s->step + 1 + tenure);
}

static void walk_from(const pc_context *context, const pc_swap_problem *problem, void *room, pc_walk *walk) {
  state s = lay_out(problem, room);
  s.random = walk->seed;
  double cost = walk->cost = load(&s, context, walk->permutation);
  // A descent takes about n steps. This only keeps rounding from making it endless.
  int64_t last = PC_MIN(walk->steps + 100 * (int64_t)s.n, INT32_MAX / 2);
  for (; !isnan(cost) && s.step < last && !is_late(&s, context, s.step + 1); s.step++) {
    pass(&s);
    entry change = smallest(&s, s.least);
    bool is_record = cost + change < walk->cost - problem->noise;
    if (!is_record && s.step >= walk->steps) break;
    if (!is_record) change = smallest(&s, s.least_allowed);
    int r = 0, q = 0;
    // Where every swap is tabu, an item swaps with itself, and time passes.
    if (change != NEVER && find_pair(&s, is_record ? s.least : s.least_allowed, change,
                                     is_record ? NEVER : (entry)s.step, &r, &q)) {
      bar(&s, walk, r);
      bar(&s, walk, q);
      cost += change;
    }
    swap(&s, r, q);
    if (!is_record) continue;
    walk->cost = cost;
    memcpy(walk->permutation, s.place, sizeof(int) * s.n);
  }
}
