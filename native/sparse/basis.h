// The inverse of a square choice B of a matrix's columns, as a product of elementary matrices: those of a
// sparse LU factorization, and one more for each column that has been replaced since.
#pragma once

#include "sparse/matrix.h"

// Divides entry `row` of a vector by `pivot`, and subtracts that times the stored entries from the others.
typedef struct {
  int row, start, end;
  double pivot;
} pc_eta;

typedef struct {
  pc_arena arena;
  pc_matrix a;
  pc_eta *etas;
  int *index;
  double *value;
  int count, max_count;  // of the etas
  int used, room;        // of their entries
} pc_basis;

// The matrix is copied. Room is taken for `room` entries and `updates` replacements.
pc_status pc_basis_create(pc_basis *basis, const pc_csc *a, int room, int updates);

// Factors as many of the `wanted` columns as are independent: a pivot must be `least_pivot` times the largest
// entry of its column. basic[i] receives column i of B, or -1 where that is minus the unit vector i.
// Returns PC_TOO_LARGE if the room runs out, or the work is out of proportion to it.
pc_status pc_basis_factor(pc_basis *basis, const int8_t *wanted, double least_pivot, int *basic);

// x = inverse(B) x  and  x = inverse(B') x
void pc_basis_solve(const pc_basis *basis, double *x);
void pc_basis_solve_transposed(const pc_basis *basis, double *x);

// Replaces column `place` of B by B times `solved`. Returns false, with nothing changed, if there is no room.
bool pc_basis_replace(pc_basis *basis, int place, const double *solved);
