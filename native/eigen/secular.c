// The rational models are the fixed weight method and the middle way of Li, "Solving secular equations stably
// and efficiently". A bracket guards them.
#include "eigen/secular.h"

#include <float.h>
#include <math.h>

// The models need three to five steps. After MODEL_STEPS every other step halves the bracket.
enum { MODEL_STEPS = 12, MAX_STEPS = 400 };
// Convergence is quadratic, so a step this short, relative to the offset, needs no check.
static const double FINAL_STEP = 1e-9;

typedef struct {
  int root, near, far;  // `near` is the pole of origin, and `far` the model's other pole
  double offset, low, high, value;
  bool middle_way;
} search;

typedef struct {
  int k;
  const double *pole, *weight;
} equation;

// The root of c x^2 - a x + b between the model's poles, or beyond them for the last root.
static double model_root(double a, double b, double c, bool beyond) {
  double root = sqrt(fabs(a * a - 4 * b * c));
  if (beyond) root = -root;
  bool cancels = (a > 0) != beyond;
  return (cancels ? 2 * b : a - root) / (cancels ? a + root : 2 * c);
}

// A search starts in the middle of its interval.
static search start(equation q, int root) {
  if (root + 1 < q.k) {
    double half = (q.pole[root + 1] - q.pole[root]) / 2;
    return (search){root, root, root + 1, half, 0, half, 0, false};
  }
  double total = 0;
  for (int i = 0; i < q.k; i++) total += q.weight[i];
  return (search){root, root, root - 1, total / 2, 0, total * (1 + 4 * q.k * DBL_EPSILON), 0, false};
}

// The first guess takes two poles exactly, and the others as a constant.
static double first_guess(equation q, search *s, double value) {
  bool last = s->far < s->root;
  if (!last && value < 0) *s = (search){s->root, s->far, s->near, -s->offset, -s->offset, 0, 0, false};
  double gap = q.pole[s->far] - q.pole[s->near], near = q.weight[s->near], far = q.weight[s->far];
  double c = value + near / s->offset - far / (gap - s->offset);
  return model_root(c * gap + near + far, near * gap, c, last);
}

static double model_step(equation q, search *s, double value, double left_slope, double right_slope) {
  bool last = s->root + 1 == q.k;
  if (value * s->value > 0 && fabs(value) > fabs(s->value) / 10) s->middle_way = !s->middle_way;
  s->value = value;
  double near = -s->offset, far = (q.pole[s->far] - q.pole[s->near]) - s->offset,
         slope = left_slope + right_slope;
  double near_slope =
      s->middle_way && !last ? (near < 0 ? left_slope : right_slope) : q.weight[s->near] / (near * near);
  double c = value - near * near_slope - far * (slope - near_slope);
  return model_root((near + far) * value - near * far * slope, near * far * value, c, last);
}

// Offsets range over many orders of magnitude, so a wide bracket is halved in the exponent.
static double inside(const search *s) {
  double product = s->low * s->high;
  if (product == 0) return (s->low + s->high) / 16;
  return s->high / s->low > 4 || s->low / s->high > 4 ? copysign(sqrt(product), s->low)
                                                      : (s->low + s->high) / 2;
}

// Returns whether the root is found.
static bool advance(equation q, search *s, int step, const pc_secular_sums *sums, int lane) {
  double value = 1 + sums->left[lane] + sums->right[lane], size = 1 - sums->left[lane] + sums->right[lane];
  if (fabs(value) <= 2 * DBL_EPSILON * size) return true;
  double next = step == 0
                    ? first_guess(q, s, value)
                    : s->offset + model_step(q, s, value, sums->left_slope[lane], sums->right_slope[lane]);
  s->low = value < 0 ? s->offset : s->low;
  s->high = value < 0 ? s->high : s->offset;
  bool trusted = next >= s->low && next <= s->high && next != 0;
  bool found = trusted && step > 0 && fabs(next - s->offset) <= FINAL_STEP * fabs(next);
  s->offset = found || (trusted && (step < MODEL_STEPS || step % 2)) ? next : inside(s);
  return found || s->high - s->low <= 2 * DBL_EPSILON * fabs(s->offset) || step == MAX_STEPS;
}

void pc_secular_roots(const pc_kernels *kernels, int k, const double *pole, const double *weight, int from,
                      int to, pc_roots roots) {
  if (k == 1) {
    roots.origin[0] = pole[0];
    roots.offset[0] = weight[0];
    return;
  }
  equation q = {k, pole, weight};
  search searches[PC_ROOTS_AT_ONCE];
  int open[PC_ROOTS_AT_ONCE], count = to - from;
  for (int r = 0; r < count; r++) {
    searches[r] = start(q, from + r);
    open[r] = r;
  }
  for (int step = 0; count > 0; step++) {
    double origin[PC_ROOTS_AT_ONCE], offset[PC_ROOTS_AT_ONCE];
    pc_secular_sums sums[PC_ROOTS_AT_ONCE / PC_GROUP];
    for (int r = 0; r < count || r % PC_GROUP; r++) {
      const search *s = searches + open[PC_MIN(r, count - 1)];
      origin[r] = pole[s->near];
      offset[r] = s->offset;
    }
    for (int r = 0; r < count; r += PC_GROUP) {
      kernels->secular_sums(k, pole, weight, (pc_roots){origin + r, offset + r}, sums + r / PC_GROUP);
    }
    int kept = 0;
    for (int r = 0; r < count; r++) {
      bool found = advance(q, searches + open[r], step, sums + r / PC_GROUP, r % PC_GROUP);
      open[kept] = open[r];
      kept += !found;
    }
    count = kept;
  }
  for (int r = from; r < to; r++) {
    roots.origin[r] = pole[searches[r - from].near];
    roots.offset[r] = searches[r - from].offset;
  }
}
