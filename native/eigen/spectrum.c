#include "eigen/spectrum.h"

#include <float.h>
#include <string.h>

#include "eigen/plain.h"

// Up to this order, blocking and dividing cost more than they save.
enum { MAX_PLAIN_ORDER = 14 };
_Static_assert((int)MAX_PLAIN_ORDER >= (int)PC_LEAF_ORDER, "a tree needs two leaves");

pc_spectrum pc_spectrum_create(pc_arena *arena, int n, bool plain) {
  pc_spectrum s = {.n = n, .plain = plain || n <= MAX_PLAIN_ORDER};
  if (s.plain) {
    s.kept = PC_TAKE(arena, double, (size_t)n *n);
  } else {
    s.reduction = pc_reduction_create(arena, n);
    s.tree = pc_merges_create(arena, n);
    s.kept = s.reduction.a;
  }
  return s;
}

size_t pc_spectrum_scratch(const pc_spectrum *s, int count) {
  if (s->plain) return (size_t)s->n * (s->n + 3);
  size_t values = PC_MAX(pc_reduce_scratch(s->n), pc_merges_values_scratch(s->n));
  size_t vectors = PC_MAX(pc_merges_vectors_scratch(s->n, count), pc_back_transform_scratch(count));
  return count > 0 ? PC_MAX(values, vectors) : values;
}

void pc_fill(double *x, size_t count, double value) {
  for (size_t i = 0; i < count; i++) x[i] = value;
}

// The largest magnitude in the lower triangle, or NaN if an entry is not finite.
static double largest_entry(const pc_kernels *kernels, size_t n, const double *matrix) {
  double largest = 0, poison = 0;
  for (size_t j = 0; j < n; j++) {
    double size = kernels->norm_inf(n - j, matrix + j * n + j);
    largest = PC_MAX(largest, size);
    poison += 0 * size;
  }
  return largest + poison;
}

// The power of two at or below x, within the range where it and its inverse are normal numbers.
static double power_of_two(double x) {
  uint64_t bits;
  x = pc_clip(x, DBL_MIN, 1 / DBL_MIN);
  memcpy(&bits, &x, sizeof bits);
  bits &= (uint64_t)0x7ff << 52;
  memcpy(&x, &bits, sizeof bits);
  return x;
}

void pc_eigenvalues(pc_team team, pc_spectrum *s, const double *matrix, double *values) {
  size_t n = s->n;
  team = pc_team_for_order(team, s->n);
  double largest = largest_entry(team.context->kernels, n, matrix), unit = power_of_two(largest),
         scale = 1 / unit;
  s->finite = isfinite(largest);
  if (s->finite && s->plain) {
    for (size_t i = 0; i < n * n; i++) team.scratch[i] = scale * matrix[i];
    pc_plain_eigen(s->n, team.scratch, values, s->kept, team.scratch + n * n);
  } else if (s->finite) {
    const pc_reduction *r = &s->reduction;
    pc_reduce(team, r, matrix, scale);
    s->finite = !pc_out_of_time(team.context);
    if (s->finite) pc_merges_values(team, &s->tree, r->diagonal, r->subdiagonal, values);
  }
  for (size_t i = 0; i < n; i++) values[i] = s->finite ? unit * values[i] : NAN;
}

void pc_eigenvectors(pc_team team, const pc_spectrum *s, int first, int count, double *vectors) {
  size_t n = s->n;
  team = pc_team_for_order(team, s->n);
  if (!s->finite) {
    pc_fill(vectors, n * count, NAN);
  } else if (s->plain) {
    memcpy(vectors, s->kept + first * n, sizeof(double) * n * count);
  } else if (count > 0) {
    pc_merges_vectors(team, &s->tree, first, count, vectors);
    pc_back_transform(team, &s->reduction, count, vectors);
  }
}
