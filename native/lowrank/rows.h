// Kernels on a factor R of Y = R R'. A factor is stored by rows, whose width is a multiple of PC_CHUNK.
#pragma once

#include "sparse/matrix.h"

enum { PC_CHUNK = 8 };

// out_i = scale_i P_i (shift_i x_i + sum over j of a_ij scale_j x_j) for a symmetric A, where P_i removes
// the part along the unit vector normals_i. Without normals it is the identity.
typedef struct {
  const pc_csc *a;
  size_t width;
  const double *scale, *shift, *normals, *x;
  double *out;
} pc_row_product;

// What an entry of Y must be.
enum { PC_ENTRY_FREE, PC_ENTRY_NONNEGATIVE, PC_ENTRY_ZERO };

// With V = W - sigma Y, projected on the multipliers' cone.
typedef struct {
  double cost;       // <C, Y>
  double growth;     // |V|^2 - |W|^2
  double change;     // |V - W|^2
  double slackness;  // <V, Y>
} pc_penalty_sums;

// The augmented Lagrangian of conditions on single entries. The matrices are symmetric and stored in full.
typedef struct {
  size_t order, width;
  const double *factor, *cost, *multipliers;
  const int8_t *kinds;
  double sigma;
  double *next;  // receives V in the lower triangle, unless it is NULL; it may be `multipliers`
} pc_penalty;

typedef struct {
  void (*dots)(size_t rows, size_t width, const double *x, const double *y, double *out);
  // out_i = a_i x_i + b_i y_i; out may be x or y.
  void (*combine)(size_t rows, size_t width, const double *a, const double *x, const double *b,
                  const double *y, double *out);
  // Computes rows first to end - 1, and returns their share of <x, out>.
  double (*product)(const pc_row_product *p, int first, int end);
  // Turns `count` entries of Y, from position `at` down a column, into those of C - V. Adds `copies` times
  // their sums, and returns how many are not zero.
  size_t (*penalize)(const pc_penalty *p, size_t at, size_t count, double copies, double *y,
                     pc_penalty_sums *sums);
  // out_i += m_i R_j for `count` rows i from `first`, and if `mirrored`, out_j += m_i R_i. Skips zeros.
  void (*spread)(const pc_penalty *p, size_t first, size_t count, size_t j, bool mirrored, const double *m,
                 double *out);
  // All of the above for the listed positions of the lower triangle.
  void (*penalize_listed)(const pc_penalty *p, size_t count, const int *positions, double *out,
                          pc_penalty_sums *sums);
} pc_row_kernels;

extern const pc_row_kernels pc_rows_portable, pc_rows_avx2, pc_rows_avx512;

const pc_row_kernels *pc_row_kernels_of(const pc_context *context);

// Returns <x, out>.
double pc_multiply_rows(const pc_context *context, const pc_row_product *product);

// out = (C - V) R. With `positions`, every other entry of the lower triangle must be free and cost nothing.
pc_status pc_penalize(const pc_context *context, const pc_penalty *penalty, size_t count,
                      const int *positions, double *out, pc_penalty_sums *sums);
