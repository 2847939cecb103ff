#include "search/breakpoints.h"

#include <math.h>
#include <string.h>

// The running curvature is summed afresh once it has fallen this far below its peak.
static const double CANCELLATION = 1e-7;

// Along the path, z[j] = base[j] + step * rate[j]. Heap items are the columns, then the rows.
typedef struct {
  const pc_matrix *a;
  pc_dual_workspace *work;
  pc_dual_point point;
  pc_dual_ray ray;
  double step, slope, curvature, peak;
} search;

pc_dual_workspace pc_dual_workspace_create(pc_arena *arena, const pc_matrix *a) {
  size_t m = a->by_column.rows, n = a->by_column.cols;
  return (pc_dual_workspace){pc_heap_create(arena, m + n), PC_TAKE(arena, double, n),
                             PC_TAKE(arena, double, n), PC_TAKE(arena, double, m), PC_TAKE(arena, int8_t, n)};
}

static inline double column_breakpoint(const search *s, int j) {
  int state = s->work->columns[j];
  double rate = s->work->rate[j];
  bool moves = state == PC_FREE ? !s->ray.relaxed && rate != 0 : state != PC_FIXED && state * rate > 0;
  if (!moves) return INFINITY;
  bool at_lower = state == PC_FREE ? rate < 0 : state == PC_AT_LOWER;
  double when = ((at_lower ? s->point.lower[j] : s->point.upper[j]) - s->work->base[j]) / rate;
  return PC_MAX(s->step, when);
}

static inline double column_value(const search *s, int j) {
  int state = s->work->columns[j];
  if (state == PC_FREE) return s->work->base[j] + s->step * s->work->rate[j];
  return state == PC_AT_UPPER ? s->point.upper[j] : s->point.lower[j];
}

static void schedule(search *s, int j) {
  double when = column_breakpoint(s, j);
  if (when < s->ray.max_step) {
    pc_heap_set(&s->work->heap, j, when);
  } else {
    pc_heap_remove(&s->work->heap, j);
  }
}

static void sum_curvature(search *s) {
  const pc_dual_workspace *w = s->work;
  double sum = 0;
  for (int j = 0; j < s->a->by_column.cols; j++) sum += (w->columns[j] == PC_FREE) * w->rate[j] * w->rate[j];
  for (int i = 0; i < s->a->by_column.rows; i++) sum += s->ray.shift[i] * w->direction[i] * w->direction[i];
  s->curvature = s->peak = sum;
}

static void collect_breakpoints(search *s) {
  int m = s->a->by_column.rows, n = s->a->by_column.cols;
  for (int j = 0; j < n; j++) {
    double when = column_breakpoint(s, j);
    if (when < s->ray.max_step) pc_heap_append(&s->work->heap, j, when);
  }
  for (int i = 0; i < m; i++) {
    double rate = s->work->direction[i];
    if (s->point.rows[i] == PC_FIXED || !(s->point.rows[i] * rate < 0)) continue;
    double when = -s->point.multipliers[i] / rate;
    if (when < s->ray.max_step) pc_heap_append(&s->work->heap, n + i, PC_MAX(when, 0));
  }
  pc_heap_order(&s->work->heap);
}

static void pass_column(search *s, int j) {
  double rate = s->work->rate[j];
  bool was_free = s->work->columns[j] == PC_FREE;
  s->work->columns[j] = !was_free ? PC_FREE : rate < 0 ? PC_AT_LOWER : PC_AT_UPPER;
  s->curvature += was_free ? -rate * rate : rate * rate;
  if (!was_free) schedule(s, j);
}

// The multiplier has reached 0 and stays there, so the path bends.
static void pass_row(search *s, int i) {
  pc_dual_workspace *w = s->work;
  const pc_csc *rows = &s->a->by_row;
  double rate = w->direction[i], gradient = s->ray.gradient[i] - s->ray.shift[i] * s->step * rate;
  for (int p = rows->start[i]; p < rows->start[i + 1]; p++) {
    int j = rows->index[p];
    double lost = rows->value[p] * rate, old = w->rate[j];
    gradient -= rows->value[p] * (column_value(s, j) - s->point.x[j]);
    w->base[j] += s->step * lost;
    w->rate[j] -= lost;
    if (w->columns[j] == PC_FREE) s->curvature += w->rate[j] * w->rate[j] - old * old;
    schedule(s, j);
  }
  s->slope -= rate * gradient;
  s->curvature -= s->ray.shift[i] * rate * rate;
  w->direction[i] = 0;
}

static void advance(search *s) {
  pc_heap *heap = &s->work->heap;
  int n = s->a->by_column.cols;
  while (s->slope > 0 && heap->size > 0 && s->slope > s->curvature * (heap->entries[1].key - s->step)) {
    pc_heap_entry next = pc_heap_pop(heap);
    s->slope -= s->curvature * (next.key - s->step);
    s->step = next.key;
    if (next.item < n) {
      pass_column(s, next.item);
    } else {
      pass_row(s, next.item - n);
    }
    s->peak = PC_MAX(s->peak, s->curvature);
    if (s->curvature < CANCELLATION * s->peak) sum_curvature(s);
  }
  if (s->slope > 0) s->step = PC_MIN(s->step + s->slope / s->curvature, s->ray.max_step);
  pc_heap_clear(heap);
}

static int commit(search *s) {
  const pc_dual_workspace *w = s->work;
  int changes = 0;
  for (int j = 0; j < s->a->by_column.cols; j++) {
    s->point.z[j] = w->base[j] + s->step * w->rate[j];
    s->point.x[j] = column_value(s, j);
    changes += s->point.columns[j] != w->columns[j];
    s->point.columns[j] = w->columns[j];
  }
  for (int i = 0; i < s->a->by_column.rows; i++) {
    if (s->ray.direction[i] == 0) continue;
    double moved = s->point.multipliers[i] + s->step * w->direction[i];
    int state = s->point.rows[i];
    if (state != PC_FIXED && (w->direction[i] == 0 || state * moved < 0)) {
      moved = 0;
      s->point.rows[i] = PC_FREE;
      changes++;
    }
    s->point.multipliers[i] = moved;
  }
  return changes;
}

pc_dual_step pc_dual_search(const pc_context *context, const pc_matrix *a, pc_dual_workspace *work,
                            pc_dual_point point, pc_dual_ray ray) {
  size_t m = a->by_column.rows, n = a->by_column.cols;
  search s = {.a = a, .work = work, .point = point, .ray = ray};
  memcpy(work->direction, ray.direction, m * sizeof(double));
  memcpy(work->base, point.z, n * sizeof(double));
  memcpy(work->columns, point.columns, n);
  pc_multiply_transposed(context, a, work->direction, work->rate);
  s.slope = context->kernels->dot(m, ray.gradient, ray.direction);
  sum_curvature(&s);
  pc_dual_step result = {.slope = s.slope, .curvature = s.curvature};
  if (!(s.slope > 0 && s.slope < INFINITY && s.curvature < INFINITY)) return result;

  collect_breakpoints(&s);
  advance(&s);
  result.step = s.step;
  if (isfinite(s.step)) result.changes = commit(&s);
  return result;
}
