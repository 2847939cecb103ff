// Passes over Z = G + u e' + e v' and X = max(Z, 0), for a dense G stored by columns. A vector of length
// rows + cols holds a number for each row, then one for each column; y is (u, v), and a matrix's margins are
// its row sums and column sums. The support is where Z is positive.
#pragma once

#include "runtime/context.h"

enum { PC_MAX_MARGIN_BLOCKS = 32 };

// A column lists its rows in the support or, if those are more than half, its other rows.
typedef struct {
  size_t start;
  int length;
  bool inverted;
} pc_support_column;

// Columns are cut into blocks by the size alone, so that no sum depends on the number of threads.
typedef struct {
  int rows, cols, blocks;
  pc_support_column *support;
  int *listed;
  size_t listed_count;
  double *degrees;       // the margins of the support
  double *partial_rows;  // two vectors for each block
  int *partial_listed;   // one column for each block
  pc_arena arena;
} pc_margins;

pc_status pc_margins_create(pc_margins *m, int rows, int cols);

// Writes the margins of X, records the support, and returns |X|^2.
double pc_margins_sweep(const pc_context *context, pc_margins *m, const double *g, const double *y,
                        double *sums);

// Counts the margins of the support into m->degrees, which the product needs.
void pc_margins_count(pc_margins *m);

// out = shift d + the margins of (d_u e' + e d_v') on the support.
void pc_margins_product(const pc_context *context, pc_margins *m, const double *d, double shift, double *out);

// out = max(Z, floor). It may be g.
void pc_margins_fill(const pc_context *context, pc_margins *m, const double *g, const double *y, double floor,
                     double *out);

// out = Z where `mask` is positive and 0 elsewhere, and sums = its margins. It may be g.
void pc_margins_restrict(const pc_context *context, pc_margins *m, const double *g, const double *y,
                         const double *mask, double *out, double *sums);

// A first y: u levels the rows of G, and v then gives each column its wanted sum.
void pc_margins_start(const pc_context *context, pc_margins *m, const double *g, const double *wanted,
                      double *y);

// Writes the margins of a given x less the wanted ones, by compensated sums, and returns |x - G|^2.
// A column's miss is its largest |x - X| / (unit + |G|), with what rounding in y could hide.
double pc_margins_measure(const pc_context *context, pc_margins *m, const double *g, const double *y,
                          const double *x, const double *wanted, double unit, double *excess, double *misses);
