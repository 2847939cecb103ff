#include "dense/slacks.h"

#include <math.h>

// Far from its bound, a slack is known only to this share of itself.
static const double ROUNDING = 1e-14;

pc_status pc_slacks_create(pc_arena *arena, size_t size, pc_box box, pc_slacks *slacks) {
  *slacks = (pc_slacks){.size = size,
                        .owner = PC_TAKE(arena, int, 2 * size),
                        .sign = PC_TAKE(arena, double, 2 * size),
                        .bound = PC_TAKE(arena, double, 2 * size),
                        .fixed = PC_TAKE(arena, int8_t, size)};
  if (arena->failed) return PC_NO_MEMORY;
  for (size_t j = 0; j < size; j++) {
    double sides[2] = {box.lower[j], box.upper[j]};
    slacks->fixed[j] = sides[0] == sides[1];
    for (int side = 0; side < 2 && sides[0] < sides[1]; side++) {
      if (!isfinite(sides[side])) continue;
      slacks->owner[slacks->count] = (int)j;
      slacks->sign[slacks->count] = side ? -1 : 1;
      slacks->bound[slacks->count++] = sides[side];
    }
  }
  return PC_OK;
}

void pc_slacks_residuals(const pc_slacks *slacks, const double *v, pc_pairs at, double *gradient,
                         double *residual) {
  for (size_t k = 0; k < slacks->count; k++) {
    int j = slacks->owner[k];
    double off = slacks->sign[k] * (v[j] - slacks->bound[k]) - at.s[k];
    gradient[j] -= slacks->sign[k] * at.z[k];
    residual[k] = !(fabs(off) < ROUNDING * at.s[k]) * off;
  }
  for (size_t j = 0; j < slacks->size; j++) gradient[j] = slacks->fixed[j] ? 0 : gradient[j];
}

void pc_slacks_weights(const pc_slacks *slacks, pc_pairs at, double *theta) {
  for (size_t j = 0; j < slacks->size; j++) theta[j] = slacks->fixed[j] ? INFINITY : 0;
  for (size_t k = 0; k < slacks->count; k++) theta[slacks->owner[k]] += at.z[k] / at.s[k];
}

void pc_slacks_force(const pc_slacks *slacks, pc_pairs at, const double *wanted, const double *residual,
                     double *force) {
  for (size_t k = 0; k < slacks->count; k++)
    force[slacks->owner[k]] += slacks->sign[k] * (wanted[k] - at.z[k] * residual[k]) / at.s[k];
}

void pc_slacks_follow(const pc_slacks *slacks, pc_pairs at, const double *wanted, const double *residual,
                      const double *dv, pc_pairs change, double falls[2]) {
  double primal = 0, dual = 0;
  for (size_t k = 0; k < slacks->count; k++) {
    double s = at.s[k], z = at.z[k], ds = slacks->sign[k] * dv[slacks->owner[k]] + residual[k];
    double dz = (wanted[k] - z * ds) / s;
    change.s[k] = ds;
    change.z[k] = dz;
    if (-ds > primal * s) primal = -ds / s;
    if (-dz > dual * z) dual = -dz / z;
  }
  falls[0] = primal;
  falls[1] = dual;
}

void pc_pairs_center(size_t count, pc_pairs at, pc_pairs change, const double steps[2], double least,
                     double most, double *wanted) {
  double primal = steps[0], dual = steps[1];
#pragma omp simd
  for (size_t k = 0; k < count; k++) {
    double product = (at.s[k] + primal * change.s[k]) * (at.z[k] + dual * change.z[k]);
    double move = pc_clip(product, least, most) - product;
    wanted[k] += PC_MAX(move, -most);
  }
}

void pc_pairs_correct(size_t count, pc_pairs change, double target, double weight, double *wanted) {
#pragma omp simd
  for (size_t k = 0; k < count; k++) wanted[k] += target - weight * change.s[k] * change.z[k];
}
