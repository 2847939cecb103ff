// The row's value a'x(t) rises with the multiplier t, piecewise linearly, and jumps where an item with
// d = 0 changes bounds. Newton steps bracket the root; a heap then walks the breakpoints in the bracket.
#include "search/knapsack.h"

#include <float.h>
#include <math.h>

#include "search/heap.h"

enum { MAX_NEWTON_STEPS = 20 };
// Newton's method tends to approach from one side. Overshooting a little closes the bracket.
static const double OVERSHOOT = 1.1;
// A pass over the items costs about as much as popping this share of them from the heap.
static const double HEAP_SHARE = 0.01;

// The row at one multiplier. It takes any value from `least` to `most`, which differ only at a jump.
typedef struct {
  double t, least, most;
  pc_knapsack_sums sums;
} sample;

// A choice without a branch, for conditions that a processor cannot predict.
static inline double choose(int condition, double yes, double no) {
  return (double[]){no, yes}[condition];
}

static inline double curvature(const pc_knapsack *p, int i) {
  return p->d ? p->d[i] : 1;
}

// The bounds at which a x is least and most.
static inline double low_end(const pc_knapsack *p, int i) {
  return p->a[i] > 0 ? p->lower[i] : p->upper[i];
}

static inline double high_end(const pc_knapsack *p, int i) {
  return p->a[i] > 0 ? p->upper[i] : p->lower[i];
}

static inline double jump_point(const pc_knapsack *p, int i) {
  return -p->y[i] / p->a[i];
}

// Leaves x(t) in x, for the items with d > 0.
static sample evaluate(const pc_kernels *kernels, const pc_knapsack *p, double t, double *x) {
  pc_knapsack_sums sums = kernels->knapsack_sums(p->n, p->d, p->y, p->a, t, (pc_box){p->lower, p->upper}, x);
  sample s = {t, sums.row, sums.row, sums};
  for (int i = 0; sums.flat > 0 && i < p->n; i++) {
    if (p->d[i] > 0 || p->a[i] == 0) continue;
    double jump = jump_point(p, i);
    s.least += p->a[i] * (t > jump ? high_end(p, i) : low_end(p, i));
    s.most += p->a[i] * (t < jump ? low_end(p, i) : high_end(p, i));
    s.sums.at_most += t > jump;
  }
  return s;
}

// The multipliers at which the dual function is finite. False if there are none.
static bool dual_domain(const pc_knapsack *p, double *left, double *right) {
  *left = p->row_upper < INFINITY ? -INFINITY : 0;
  *right = p->row_lower > -INFINITY ? INFINITY : 0;
  for (int i = 0; p->d && i < p->n; i++) {
    if (p->d[i] > 0) continue;
    if (p->a[i] == 0) {
      if (p->y[i] != 0 && isinf(p->y[i] > 0 ? p->upper[i] : p->lower[i])) return false;
      continue;
    }
    if (isinf(low_end(p, i))) *left = PC_MAX(*left, jump_point(p, i));
    if (isinf(high_end(p, i))) *right = PC_MIN(*right, jump_point(p, i));
  }
  return *left <= *right;
}

// +1 or -1 if the row cannot reach its lower or upper side, even allowing for rounding; otherwise 0.
static int unreachable_side(const pc_knapsack *p) {
  double least = 0, most = 0, least_size = 0, most_size = 0;
  for (int i = 0; i < p->n; i++) {
    if (p->a[i] == 0) continue;
    double one = p->a[i] * p->lower[i], other = p->a[i] * p->upper[i];
    double low = PC_MIN(one, other), high = PC_MAX(one, other);
    least += low;
    most += high;
    least_size += fabs(low);
    most_size += fabs(high);
  }
  double rounding = 4 * DBL_EPSILON * sqrt(p->n + 1.0);
  if (most + rounding * most_size < p->row_lower) return 1;
  return least - rounding * least_size > p->row_upper ? -1 : 0;
}

// How far the row is from where its multiplier wants it: positive when t must rise, 0 at the solution.
static double shortfall(const pc_knapsack *p, sample s) {
  double from = s.t < 0 ? p->row_upper : p->row_lower, to = s.t > 0 ? p->row_lower : p->row_upper;
  return s.most < from ? from - s.most : s.least > to ? to - s.least : 0;
}

// Distances from t, in the direction `sense`, at which item i leaves one bound and meets the other.
static inline void breakpoints(const pc_knapsack *p, int i, double t, int sense, double *enter,
                               double *leave) {
  double d = curvature(p, i), rate = sense * p->a[i], z = p->y[i] + t * p->a[i];
  if (d == 0) {
    *enter = *leave = sense * (jump_point(p, i) - t);
    return;
  }
  double inverse = 1 / rate, one = (d * p->lower[i] - z) * inverse, other = (d * p->upper[i] - z) * inverse;
  *enter = PC_MIN(one, other);
  *leave = PC_MAX(one, other);
}

// Walks from t towards `end` until the shortfall is used up.
static pc_status walk(const pc_knapsack *p, double *t, double end, double missing) {
  pc_arena arena = {0};
  pc_heap heap = pc_heap_create(&arena, p->n);
  if (arena.failed) {
    pc_release(&arena);
    return PC_NO_MEMORY;
  }
  int sense = missing > 0 ? 1 : -1, moving = 0;
  double reach = fabs(end - *t), slope = 0, done = 0, rest = fabs(missing), enter, leave, stop = *t;
  for (int i = 0; i < p->n; i++) {
    if (p->a[i] == 0) continue;
    breakpoints(p, i, *t, sense, &enter, &leave);
    int entered = enter <= 0, is_free = entered & (leave > 0);
    slope += choose(is_free, p->a[i] * p->a[i] / curvature(p, i), 0);
    moving += is_free;
    double next = choose(entered, leave, enter);
    if (choose(next > 0, next, INFINITY) <= PC_MIN(reach, DBL_MAX)) pc_heap_append(&heap, i, next);
  }
  pc_heap_order(&heap);
  while (rest > 0 && heap.size > 0 && slope * (heap.entries[1].key - done) < rest) {
    pc_heap_entry next = pc_heap_pop(&heap);
    int i = next.item;
    rest -= slope * (next.key - done);
    done = next.key;
    stop = *t + sense * done;
    if (curvature(p, i) == 0) {
      rest -= fabs(p->a[i]) * (p->upper[i] - p->lower[i]);
      stop = jump_point(p, i);
      continue;
    }
    breakpoints(p, i, *t, sense, &enter, &leave);
    int change = (done == enter) - (done == leave);
    moving += change;
    slope = moving > 0 ? slope + change * p->a[i] * p->a[i] / curvature(p, i) : 0;
    if (change > 0 && leave <= reach && leave < INFINITY) pc_heap_set(&heap, i, leave);
  }
  if (rest > 0 && slope > 0) stop += sense * rest / slope;
  if (rest > 0 && isfinite(end) && (slope <= 0 || sense * (stop - end) > 0)) stop = end;
  *t = stop;
  pc_release(&arena);
  return PC_OK;
}

// Narrows [left, right] around the root, and returns the last sample, which is at one of its ends.
static sample bracket(const pc_kernels *kernels, const pc_knapsack *p, double guess, double *left,
                      double *right, double *x) {
  sample s = evaluate(kernels, p, pc_clip(guess, *left, *right), x);
  for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
    double missing = shortfall(p, s);
    if (missing == 0) break;
    *(missing > 0 ? left : right) = s.t;
    double t = s.t + OVERSHOOT * missing / s.sums.slope;
    if (p->row_lower < p->row_upper && s.t * t < 0 && *left < 0 && *right > 0)
      t = 0;  // the row changes sides
    if (!(t > *left && t < *right)) t = *left / 2 + *right / 2;
    if (!(t > *left && t < *right)) break;
    sample last = s;
    s = evaluate(kernels, p, t, x);
    double crossed = fabs(s.sums.at_least - last.sums.at_least) + fabs(s.sums.at_most - last.sums.at_most);
    if (crossed <= HEAP_SHARE * p->n + 1) break;
  }
  double missing = shortfall(p, s);
  if (missing != 0) *(missing > 0 ? left : right) = s.t;
  return s;
}

static inline bool is_tied(const pc_knapsack *p, int i, double t) {
  return curvature(p, i) == 0 && p->a[i] != 0 && jump_point(p, i) == t;
}

// x at the multiplier t. Items at their jump, or else the free ones, make up what the row still lacks.
static void recover(const pc_kernels *kernels, const pc_knapsack *p, double t, double *x) {
  pc_knapsack_sums sums = evaluate(kernels, p, t, x).sums;
  double row = sums.row;
  for (int i = 0; sums.flat > 0 && i < p->n; i++) {
    if (p->d[i] > 0) continue;
    double wanted = p->y[i] == 0 ? 0 : p->y[i] * INFINITY;
    if (p->a[i] != 0) wanted = is_tied(p, i, t) ? 0 : t > jump_point(p, i) ? high_end(p, i) : low_end(p, i);
    x[i] = pc_clip(wanted, p->lower[i], p->upper[i]);
    row += p->a[i] * x[i];
  }
  double missing = shortfall(p, (sample){.t = t, .least = row, .most = row});
  for (int i = 0; sums.flat > 0 && missing != 0 && i < p->n; i++) {
    if (!is_tied(p, i, t)) continue;
    double wanted = x[i] + missing / p->a[i], moved = pc_clip(wanted, p->lower[i], p->upper[i]);
    missing = moved == wanted ? 0 : missing - p->a[i] * (moved - x[i]);
    x[i] = moved;
  }
  if (missing == 0 || sums.slope == 0) return;
  double correction = missing / sums.slope;
  for (int i = 0; i < p->n; i++) {
    double d = curvature(p, i);
    int is_free = (x[i] > p->lower[i]) & (x[i] < p->upper[i]);
    if (d > 0) x[i] = pc_clip(x[i] + choose(is_free, correction * p->a[i] / d, 0), p->lower[i], p->upper[i]);
  }
}

pc_status pc_solve_knapsack(const pc_kernels *kernels, const pc_knapsack *p, double *multiplier, double *x,
                            pc_knapsack_outcome *outcome) {
  int side = unreachable_side(p);
  double left, right;
  if (side != 0 || !dual_domain(p, &left, &right)) {
    *multiplier = side;
    *outcome = side != 0 ? PC_KNAPSACK_INFEASIBLE : PC_KNAPSACK_UNBOUNDED;
    return PC_OK;
  }
  sample s = bracket(kernels, p, isfinite(*multiplier) ? *multiplier : 0, &left, &right, x);
  double missing = shortfall(p, s);
  if (p->row_lower < p->row_upper && s.t * missing < 0 && left <= 0 && right >= 0) {
    // The walk keeps to one side of the row, so settle first on which side of 0 the root lies.
    sample zero = evaluate(kernels, p, 0, x);
    if (shortfall(p, zero) * missing >= 0) {
      s = zero;
      missing = shortfall(p, zero);
    } else {
      *(missing > 0 ? &right : &left) = 0;
    }
  }
  *multiplier = s.t;
  pc_status status = missing == 0 ? PC_OK : walk(p, multiplier, missing > 0 ? right : left, missing);
  if (status == PC_OK) recover(kernels, p, *multiplier, x);
  *outcome = PC_KNAPSACK_SOLVED;
  return status;
}
