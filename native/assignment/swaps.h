// Searches by swaps for a permutation p that minimizes
//   sum over i of C[i][p(i)]  +  sum over t, i, k of A_t[i][k] B_t[p(i)][p(k)] / 2.
// There is one term with symmetric matrices, or two of which the second holds the transposes of the first.
// Their diagonals are zero. Items are the rows of A, and places those of B.
#pragma once

#include "runtime/context.h"

// The tuned walks use operators on vectors, which only GCC and Clang have.
#if defined(PC_X86) && defined(__GNUC__)
#define PC_WALK_AVX2
#endif

// Rows are padded with zeros to a multiple of this many entries, which is a multiple of every vector's
// length.
enum { PC_SWAP_PADDING = 8 };

// Matrices are stored by rows. Their entries are int32_t if `whole`, and double otherwise.
typedef struct {
  int n, terms;
  size_t stride;
  bool whole;
  void *a[2], *b[2], *c;
  void *a_both_ways, *b_both_ways;  // their product is what a pair costs, both ways round
  int *item_kind, *place_kind;      // swapping two of one kind changes nothing
  double noise;                     // a smaller gain may be rounding
  void *rooms[PC_MAX_THREADS];      // each worker's, for one walk
  pc_arena arena;
} pc_swap_problem;

// A robust tabu search (Taillard, "Robust taboo search for the quadratic assignment problem"). It goes on
// past its steps while it improves on its best, so with none it is the steepest descent.
typedef struct {
  int steps, least_tenure, most_tenure;
  uint64_t seed;
  int *permutation;  // the start, and afterwards the best that was met
  double cost;       // of that best
} pc_walk;

// a and b hold their terms one after the other.
pc_status pc_swap_problem_create(pc_swap_problem *problem, int n, int terms, const double *a, const double *b,
                                 const double *c, const int *item_kind, const int *place_kind);

// Runs the walks side by side. Once time is out they end early, with a cost that is NaN if none was computed.
pc_status pc_swap_walks(const pc_context *context, pc_swap_problem *problem, int count, pc_walk *walks);

// The walk for each type of entry and each instruction set; see walk.h.
typedef void pc_walker(const pc_context *context, const pc_swap_problem *problem, void *room, pc_walk *walk);
pc_walker pc_walk_whole, pc_walk_real, pc_walk_whole_avx2, pc_walk_real_avx2;

// In rows of `stride` entries: three square tables, the overhang of a triangle, and some vectors.
static inline size_t pc_walk_rows(size_t stride) {
  return 3 * stride + PC_SWAP_PADDING + 16;
}
