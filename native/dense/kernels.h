// The innermost loops, as one table per instruction set. Matrices are stored by columns.
#pragma once

#include "runtime/base.h"

#if defined(__x86_64__) || defined(_M_X64)
#define PC_X86
#elif defined(__aarch64__) || defined(_M_ARM64)
#define PC_ARM64
#endif

enum { PC_MAX_TILE_ROWS = 24, PC_MAX_TILE_COLS = 8, PC_UPDATE_COLS = 4, PC_UPDATE_RANK = 8 };

// Symmetric matrices are padded to a multiple of PC_GROUP, and secular equations are solved that many at
// once.
enum { PC_GROUP = 8 };

// Entry (i, j) is data[i * row_step + j * col_step].
typedef struct {
  const double *data;
  size_t row_step, col_step;
} pc_view;

// What one vector w of a factor update does to one column l:  w -= pivot * l,  then  l += gain * w.
typedef struct {
  double pivot, gain;
} pc_elimination;

typedef struct {
  const double *lower, *upper;
} pc_box;

typedef struct {
  double local, global;                  // largest entries of the free gradient and of P(x - g) - x
  double local_squared, global_squared;  // their squared Euclidean norms
  double active;                         // variables at a bound
} pc_box_errors;

// Over the items with d > 0 of a knapsack, at x = P((y + t a) / d). See search/knapsack.h.
typedef struct {
  double row, slope;         // a'x and its derivative in t
  double at_least, at_most;  // items at the bound where a x is least, and most
  double flat;               // items with d = 0
} pc_knapsack_sums;

// Roots of a secular equation. Each is kept as its nearest pole and an offset, so that its distance to every
// pole has full relative accuracy.
typedef struct {
  double *origin, *offset;
} pc_roots;

// At PC_GROUP points: the sums of weight / (pole - point) over the poles on each side, and their derivatives.
typedef struct {
  double left[PC_GROUP], right[PC_GROUP], left_slope[PC_GROUP], right_slope[PC_GROUP];
} pc_secular_sums;

// For PC_GROUP vectors u = z / (pole - root): u'u, and the products of u with two given rows.
typedef struct {
  double square[PC_GROUP], top[PC_GROUP], bottom[PC_GROUP];
} pc_secular_rows;

typedef struct {
  const char *name;
  int tile_rows, tile_cols;

  // Copy `rows` by k entries, times an optional diagonal, into zero-padded strips as `tile` reads them.
  void (*pack_left)(int rows, int k, pc_view source, const double *diagonal, double *strips);
  void (*pack_right)(int rows, int k, pc_view source, const double *diagonal, double *strips);
  // columns[j][i] += alpha * sum over p of left[p][i] * right[p][j]
  void (*tile)(int k, const double *left, const double *right, double alpha, double *const *columns);
  // As tile, with right[p][j] read in place from rights[j][p].
  void (*tile_in_place)(int k, const double *left, const double *const *rights, double alpha,
                        double *const *columns);
  // y -= A x  and  y -= A' x  for an m by n matrix A
  void (*subtract_product)(int m, int n, const double *a, size_t lda, const double *x, double *y);
  void (*subtract_transposed)(int m, int n, const double *a, size_t lda, const double *x, double *y);
  // Applies steps[r * PC_UPDATE_COLS + j] to vector r and column j, for `rank` vectors and `cols` columns.
  void (*eliminate)(int m, int cols, int rank, const pc_elimination *steps, double *l, size_t ldl, double *w,
                    size_t ldw);
  // y = B x  and  y = B' x,  where B is the n listed columns of A, each of length m.
  void (*listed_product)(int m, int n, const int *list, const double *a, size_t lda, const double *x,
                         double *y);
  void (*listed_transposed)(int m, int n, const int *list, const double *a, size_t lda, const double *x,
                            double *y);

  // These two read the lower triangle of a symmetric A, and its diagonal blocks of order PC_GROUP in full.
  // Adds to y the share of A x that is stored in columns first to last - 1; both are multiples of 4.
  void (*symmetric_product)(int m, int first, int last, const double *a, size_t lda, const double *x,
                            double *y);
  // A -= v w' + w v', then y += A x, in one pass over the columns from `first`, which is even.
  void (*update_and_multiply)(int m, int first, double *a, size_t lda, const double *v, const double *w,
                              const double *x, double *y);

  void (*secular_sums)(int k, const double *pole, const double *weight, pc_roots points,
                       pc_secular_sums *out);
  // For PC_GROUP poles `at`, the weights, up to sign, that make the k roots exact.
  void (*secular_weights)(int k, const double *pole, pc_roots roots, const double *at, double *out);
  void (*secular_rows)(int k, const double *pole, const double *z, const double *top, const double *bottom,
                       pc_roots roots, pc_secular_rows *out);
  // out = scale z / (pole - root)
  void (*secular_vector)(int k, const double *pole, const double *z, double origin, double offset,
                         double scale, double *out);

  double (*dot)(size_t n, const double *x, const double *y);
  // NaN if any entry is not finite.
  double (*norm_inf)(size_t n, const double *x);
  // out = a x + b y; out may be x or y.
  void (*combine)(size_t n, double a, const double *x, double b, const double *y, double *out);
  // As combine, and returns out'z.
  double (*combine_dot)(size_t n, double a, const double *x, double b, const double *y, double *out,
                        const double *z);
  // With y = g - old, sums = { y'y, y'g, y'd, g'd }.
  void (*secant_sums)(size_t n, const double *g, const double *old, const double *d, double sums[4]);
  // out = P(x + step d), landing exactly on a bound that rounding would just miss. Returns how many
  // moving entries end on a bound.
  double (*box_step)(size_t n, const double *x, double step, const double *d, pc_box box, double *out);
  // out = P(x - step g) - x without cancellation. Returns how many entries are cut short but not to zero.
  double (*box_direction)(size_t n, const double *x, double step, const double *g, pc_box box, double *out);
  // The largest step along d that stays in the box.
  double (*box_ratio)(size_t n, const double *x, const double *d, pc_box box);
  // out = g where x is strictly inside its bounds, and 0 elsewhere.
  pc_box_errors (*box_gradient)(size_t n, const double *x, const double *g, pc_box box, double *out);
  // Also writes x, which is undefined where d = 0. A missing d is all ones.
  pc_knapsack_sums (*knapsack_sums)(size_t n, const double *d, const double *y, const double *a, double t,
                                    pc_box box, double *x);
} pc_kernels;

extern const pc_kernels pc_kernels_reference, pc_kernels_avx2, pc_kernels_avx512, pc_kernels_neon;
