// Sparse matrices and their products with vectors.
#pragma once

#include "runtime/context.h"

// Compressed columns, with ascending row indices.
typedef struct {
  int rows, cols;
  int *start, *index;
  double *value;
} pc_csc;

// Held both ways, so that either product reads its input and writes each output once.
typedef struct {
  pc_csc by_column, by_row;
} pc_matrix;

pc_csc pc_csc_create(pc_arena *arena, int rows, int cols, size_t entries);
pc_csc pc_csc_copy(pc_arena *arena, const pc_csc *a);
pc_csc pc_csc_transpose(pc_arena *arena, const pc_csc *a);
bool pc_csc_is_valid(const pc_csc *a, size_t entries);
// `cursor` has a zero for each column.
bool pc_csc_has_symmetric_pattern(const pc_csc *a, int *cursor);

// y = A x  and  y = A' x
void pc_multiply(const pc_context *context, const pc_matrix *a, const double *x, double *y);
void pc_multiply_transposed(const pc_context *context, const pc_matrix *a, const double *x, double *y);
// y = C' x  and  sizes = |C'| |x|,  the scale of the rounding in y.
void pc_multiply_with_sizes(const pc_csc *c, const double *x, double *y, double *sizes);
// The least and the largest magnitude in each column of diag(scale) C; infinity and 0 in an empty one.
void pc_column_extremes(const pc_csc *c, const double *scale, double *least, double *most);
// diagonal = the diagonal of A W A'
void pc_gram_diagonal(const pc_matrix *a, const double *weights, double *diagonal);
