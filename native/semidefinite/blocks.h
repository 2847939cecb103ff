// Dense algebra on block-diagonal matrices, whose blocks lie one after another, each in full and by columns.
#pragma once

#include "runtime/context.h"

typedef struct {
  int count, largest;
  const int *sizes;
  size_t entries, order;  // the sums of the squared sizes, and of the sizes
  double *work;           // pc_blocks_work(largest) numbers
} pc_blocks;

size_t pc_blocks_work(int largest);

// a = L D L'. `definite` says whether every block was positive definite; if not, l and d are undefined.
pc_status pc_blocks_factor(const pc_context *context, const pc_blocks *blocks, const double *a, double *l,
                           double *d, bool *definite);
pc_status pc_blocks_invert(const pc_context *context, const pc_blocks *blocks, const double *l,
                           const double *d, double *inverse);
// out = G a G' v, where G is the inverse of L sqrt(D) and a is symmetric. v and out have `order` entries.
void pc_blocks_pencil(const pc_context *context, const pc_blocks *blocks, double *l, const double *d,
                      const double *a, const double *v, double *out);
// out += a b for a symmetric b, whose zeros are skipped where they are many. out is neither a nor b.
pc_status pc_blocks_add_product(const pc_context *context, const pc_blocks *blocks, const double *a,
                                const double *b, double *out);
// out = (a b + b a') / 2 for a symmetric b
pc_status pc_blocks_symmetric_product(const pc_context *context, const pc_blocks *blocks, const double *a,
                                      const double *b, double *out);
// The same for one block.
pc_status pc_symmetric_product(const pc_context *context, int n, const double *a, const double *b,
                               double *out);
