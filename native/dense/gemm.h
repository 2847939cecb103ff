// The packed matrix product.
#pragma once

#include "runtime/context.h"

// A left block stays in the second-level cache, and a strip of the right block in the first.
// Both block sizes are multiples of every path's tile.
enum { PC_BLOCK_ROWS = 120, PC_BLOCK_COLS = 2016, PC_BLOCK_DEPTH = 256 };
enum { PC_PACKING_SIZE = (PC_BLOCK_ROWS + PC_BLOCK_COLS) * PC_BLOCK_DEPTH };

// C += alpha A D B', with A m by k and B n by k.
typedef struct {
  int m, n, k;
  double alpha;
  pc_view a, b;
  const double *diagonal;  // D, or NULL for the identity
  double *c;
  size_t ldc;
  const int *map;  // if set, entry (i, j) goes to C(map[i], map[j]); ascending
  bool lower;      // entries above the diagonal are not needed, and are left undefined
  bool overwrite;  // C starts from zero; not with a map
} pc_product;

void pc_gemm(const pc_context *context, int worker, const pc_product *product);
