#include <math.h>

#include "sparse/ldl.h"

// A pivot within this factor of its floor is the rounding of a zero.
static const double NEAR_FLOOR = 10;

int pc_ldl_root(const pc_ldl *ldl, pc_csc root, size_t room) {
  const pc_factor *f = &ldl->factor;
  const pc_structure *s = &f->structure;
  int written = 0;
  size_t at = root.start[0] = 0;
  for (int k = 0; k < s->n; k++) {
    if (!(f->d[k] > NEAR_FLOOR * ldl->least_pivot[s->order[k]])) continue;
    const pc_supernode *node = &s->supernodes[s->owner[k]];
    const double *column = f->values + node->value_start + (size_t)(k - node->first) * node->rows;
    for (int i = k - node->first; i < node->rows && at < room; i++) {
      if (column[i] == 0) continue;
      root.index[at] = s->order[pc_rows_of(f, node)[i]];
      root.value[at++] = column[i] * sqrt(f->d[k]);
    }
    root.start[++written] = (int)at;
  }
  return written;
}
