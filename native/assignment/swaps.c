#include "assignment/swaps.h"

#include <float.h>
#include <math.h>
#include <string.h>

// A walk's sums of doubles drift by about this many roundings of the largest.
static const double DRIFT = 1e3;

typedef struct {
  double largest, row_norm;
  bool whole;
} sizes;

static sizes measure(size_t rows, size_t n, const double *matrix) {
  sizes found = {0, 0, true};
  for (size_t i = 0; i < rows; i++) {
    double squares = 0;
    for (const double *x = matrix + i * n, *end = x + n; x < end; x++) {
      found.largest = PC_MAX(found.largest, fabs(*x));
      found.whole = found.whole && fabs(*x) < INT32_MAX / 4 && *x == (int32_t)*x;
      squares += *x * *x;
    }
    found.row_norm = PC_MAX(found.row_norm, sqrt(squares));
  }
  return found;
}

// The padded copy of a matrix, plus its transpose if that is asked for.
static void *padded(pc_swap_problem *p, const double *matrix, bool both_ways) {
  size_t n = p->n;
  void *copy = pc_take(&p->arena, p->stride * p->stride, p->whole ? sizeof(int32_t) : sizeof(double));
  for (size_t i = 0; copy && i < n; i++) {
    for (size_t j = 0; j < n; j++) {
      double entry = matrix[i * n + j] + (both_ways ? matrix[j * n + i] : 0);
      if (p->whole)
        ((int32_t *)copy)[i * p->stride + j] = (int32_t)entry;
      else
        ((double *)copy)[i * p->stride + j] = entry;
    }
  }
  return copy;
}

static int *padded_kinds(pc_swap_problem *p, const int *kinds) {
  int *copy = PC_TAKE(&p->arena, int, p->stride);
  return copy ? memcpy(copy, kinds, sizeof(int) * p->n) : NULL;
}

pc_status pc_swap_problem_create(pc_swap_problem *p, int n, int terms, const double *a, const double *b,
                                 const double *c, const int *item_kind, const int *place_kind) {
  size_t stride = ((size_t)n + PC_SWAP_PADDING - 1) / PC_SWAP_PADDING * PC_SWAP_PADDING,
         square = (size_t)n * n;
  // With a stride that is a power of two, a column would fall into a few sets of the cache.
  *p = (pc_swap_problem){.n = n, .terms = terms, .stride = stride % 64 ? stride : stride + PC_SWAP_PADDING};
  sizes in_a = measure((size_t)terms * n, n, a), in_b = measure((size_t)terms * n, n, b),
        in_c = measure(n, n, c);
  // No number in a walk exceeds this: four costs of an item, and the products that update a swap's change.
  double bound =
      4 * (in_c.largest + terms * in_a.row_norm * in_b.row_norm) + 20 * terms * in_a.largest * in_b.largest;
  p->whole = in_a.whole && in_b.whole && in_c.whole && bound < INT32_MAX;
  bool exact = in_a.whole && in_b.whole && in_c.whole && bound * n < 1 / DBL_EPSILON;
  p->noise = exact ? 0 : DRIFT * DBL_EPSILON * bound;
  for (int t = 0; t < terms; t++) {
    p->a[t] = padded(p, a + t * square, false);
    p->b[t] = padded(p, b + t * square, false);
  }
  p->c = padded(p, c, false);
  p->a_both_ways = terms == 1 ? p->a[0] : padded(p, a, true);
  p->b_both_ways = padded(p, b, true);
  p->item_kind = padded_kinds(p, item_kind);
  p->place_kind = padded_kinds(p, place_kind);
  return p->arena.failed ? PC_NO_MEMORY : PC_OK;
}

typedef struct {
  const pc_context *context;
  const pc_swap_problem *problem;
  pc_walker *walker;
  pc_walk *walks;
} job;

static void run_walk(void *shared, int task, int worker) {
  const job *j = shared;
  j->walker(j->context, j->problem, j->problem->rooms[worker], j->walks + task);
}

static pc_walker *choose_walker(const pc_context *context, bool whole) {
#ifdef PC_WALK_AVX2
  if (context->kernels != &pc_kernels_reference) return whole ? pc_walk_whole_avx2 : pc_walk_real_avx2;
#endif
  (void)context;
  return whole ? pc_walk_whole : pc_walk_real;
}

pc_status pc_swap_walks(const pc_context *context, pc_swap_problem *p, int count, pc_walk *walks) {
  p->arena.failed = false;
  for (int worker = 0; worker < PC_MIN(count, context->threads); worker++) {
    size_t entries = pc_walk_rows(p->stride) * p->stride;
    if (!p->rooms[worker])
      p->rooms[worker] = pc_take(&p->arena, entries, p->whole ? sizeof(int32_t) : sizeof(double));
  }
  if (p->arena.failed) return PC_NO_MEMORY;
  pc_pool_run(context->pool, context->threads, count, run_walk,
              &(job){context, p, choose_walker(context, p->whole), walks});
  return PC_OK;
}
