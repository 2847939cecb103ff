// Products with a matrix whose arrays still belong to the caller. Nothing is prepared: each index is checked
// as it is used, and false is returned at the first that is out of range.
#pragma once

#include "sparse/matrix.h"

typedef struct {
  pc_csc a;
  size_t entries;
} pc_unchecked;

// y = A x  and  x = A'y.  Unless it is NULL, `sizes` receives the same product of the magnitudes.
bool pc_unchecked_multiply(pc_unchecked matrix, const double *x, double *y, double *sizes);
bool pc_unchecked_multiply_transposed(pc_unchecked matrix, const double *y, double *x, double *sizes);

// Column k stands for the entry positions[k] of a vector of this length, and for the entry mirrors[k] too.
typedef struct {
  size_t length;
  const int *positions, *mirrors;
} pc_places;

// y = A x, in which an entry with a mirror image counts twice.
bool pc_placed_multiply(pc_unchecked matrix, pc_places places, const double *x, double *y);
// x += factor A'y, with each mirror image set to its entry.
bool pc_placed_add_transposed(pc_unchecked matrix, pc_places places, double factor, const double *y,
                              double *x);
