// The finite bounds of a vector v. Bound k has the slack s = sign (v[owner] - bound) and a multiplier z.
#pragma once

#include "dense/kernels.h"
#include "runtime/arena.h"

typedef struct {
  size_t size, count;  // of v, and of its bounds
  int *owner;
  double *sign, *bound;
  int8_t *fixed;  // an entry whose bounds are equal has no slacks
} pc_slacks;

// Values of s and z, or changes in them.
typedef struct {
  double *s, *z;
} pc_pairs;

// The bounds are listed by owner, with the lower one first.
pc_status pc_slacks_create(pc_arena *arena, size_t size, pc_box box, pc_slacks *slacks);

// gradient -= sign z, and 0 where v is fixed;  residual = sign (v - bound) - s.
void pc_slacks_residuals(const pc_slacks *slacks, const double *v, pc_pairs at, double *gradient,
                         double *residual);
// theta = the sum of z / s, and infinite where v is fixed.
void pc_slacks_weights(const pc_slacks *slacks, pc_pairs at, double *theta);
// force += sign (wanted - z residual) / s
void pc_slacks_force(const pc_slacks *slacks, pc_pairs at, const double *wanted, const double *residual,
                     double *force);
// The changes that go with dv and change each product s z by `wanted`, to first order. `falls` receives the
// largest of -ds / s and of -dz / z.
void pc_slacks_follow(const pc_slacks *slacks, pc_pairs at, const double *wanted, const double *residual,
                      const double *dv, pc_pairs change, double falls[2]);

// With p = (s + steps[0] ds) (z + steps[1] dz), adds to `wanted` what brings p into [least, most], but never
// less than -most.
void pc_pairs_center(size_t count, pc_pairs at, pc_pairs change, const double steps[2], double least,
                     double most, double *wanted);
// wanted += target - weight ds dz
void pc_pairs_correct(size_t count, pc_pairs change, double target, double weight, double *wanted);
