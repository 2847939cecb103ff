// Blocking after Goto and van de Geijn, "Anatomy of high-performance matrix multiplication".
#include "dense/gemm.h"

#include <string.h>

// Below this many multiplications a second thread costs more than it saves.
static const double MIN_WORK_PER_THREAD = 2.5e5;
// Up to this many, plain loops are done before the operands would be packed.
static const double MAX_TINY_WORK = 64;
// Packing B pays only if more rows of A than this pass over it.
enum { MAX_ROWS_IN_PLACE = 4 * PC_BLOCK_ROWS };

typedef struct {
  int row, rows, col, cols;
} region;

static inline int mapped(const pc_product *p, int index) {
  return p->map ? p->map[index] : index;
}

static pc_view from(pc_view view, int row, int col) {
  view.data += row * view.row_step + col * view.col_step;
  return view;
}

// A strip of B: packed, or else its rows where they lie.
typedef struct {
  const double *packed, *rows[PC_MAX_TILE_COLS];
} strip;

static inline void add_tile(const pc_kernels *kernels, int k, const double *left, const strip *right,
                            double alpha, double *const *columns) {
  if (right->packed) {
    kernels->tile(k, left, right->packed, alpha, columns);
  } else {
    kernels->tile_in_place(k, left, right->rows, alpha, columns);
  }
}

// A tile that is cut by an edge or scattered by the map goes through a buffer.
static void add_ragged_tile(const pc_kernels *kernels, const pc_product *p, int row, int rows, int cols,
                            int k, const double *left, const strip *right, double *const *columns) {
  double buffer[PC_MAX_TILE_ROWS * PC_MAX_TILE_COLS], *starts[PC_MAX_TILE_COLS];
  memset(buffer, 0, sizeof(double) * kernels->tile_rows * kernels->tile_cols);
  for (int j = 0; j < kernels->tile_cols; j++) starts[j] = buffer + j * kernels->tile_rows;
  add_tile(kernels, k, left, right, p->alpha, starts);
  for (int i = 0; i < rows; i++) {
    int target = mapped(p, row + i);
    for (int j = 0; j < cols; j++) columns[j][target] += starts[j][i];
  }
}

// Without `packed`, the layer of B that starts at depth `layer` is read in place.
static void multiply_block(const pc_kernels *kernels, const pc_product *p, region block, int layer, int k,
                           const double *left, const double *packed) {
  int height = kernels->tile_rows, width = kernels->tile_cols;
  double unused[PC_MAX_TILE_ROWS] = {0};
  for (int j = 0; j < block.cols; j += width) {
    int col = block.col + j, cols = PC_MIN(width, block.cols - j);
    if (p->lower && block.row + block.rows <= col) return;
    double *columns[PC_MAX_TILE_COLS], *starts[PC_MAX_TILE_COLS];
    strip right;
    right.packed = packed ? packed + j * k : NULL;
    for (int u = 0; !packed && u < width; u++)
      right.rows[u] = from(p->b, col + PC_MIN(u, cols - 1), layer).data;
    for (int u = 0; u < cols; u++) columns[u] = p->c + mapped(p, col + u) * p->ldc;
    for (int u = cols; u < width; u++) starts[u] = unused;
    for (int i = 0; i < block.rows; i += height) {
      int row = block.row + i, rows = PC_MIN(height, block.rows - i), target = mapped(p, row);
      if (p->lower && row + rows <= col) continue;
      if (rows == height && mapped(p, row + height - 1) == target + height - 1) {
        for (int u = 0; u < cols; u++) starts[u] = columns[u] + target;
        add_tile(kernels, k, left + i * k, &right, p->alpha, starts);
      } else {
        add_ragged_tile(kernels, p, row, rows, cols, k, left + i * k, &right, columns);
      }
    }
  }
}

static void multiply_tiny(const pc_product *p) {
  for (int j = 0; j < p->n; j++) {
    for (int i = p->lower ? j : 0; i < p->m; i++) {
      const double *a = from(p->a, i, 0).data, *b = from(p->b, j, 0).data;
      double sum = 0, *c = p->c + mapped(p, j) * p->ldc + mapped(p, i);
      for (int q = 0; q < p->k; q++)
        sum += a[q * p->a.col_step] * b[q * p->b.col_step] * (p->diagonal ? p->diagonal[q] : 1);
      *c = (p->overwrite ? 0 : *c) + p->alpha * sum;
    }
  }
}

static void multiply_region(const pc_context *context, int worker, const pc_product *p, region part) {
  const pc_kernels *kernels = context->kernels;
  double *left = context->packing[worker], *right = left + PC_BLOCK_ROWS * PC_BLOCK_DEPTH;
  if (p->b.col_step == 1 && !p->diagonal && part.rows <= MAX_ROWS_IN_PLACE) right = NULL;
  for (int j = 0; p->overwrite && j < part.cols; j++) {
    memset(p->c + (part.col + j) * p->ldc + part.row, 0, part.rows * sizeof(double));
  }
  if (p->k == 0) return;
  int layers = (p->k + PC_BLOCK_DEPTH - 1) / PC_BLOCK_DEPTH, depth = (p->k + layers - 1) / layers;
  int row_end = part.row + part.rows, col_end = part.col + part.cols;
  for (int col = part.col; col < col_end; col += PC_BLOCK_COLS) {
    int cols = PC_MIN(PC_BLOCK_COLS, col_end - col);
    for (int layer = 0; layer < p->k; layer += depth) {
      int k = PC_MIN(depth, p->k - layer);
      if (right)
        kernels->pack_right(cols, k, from(p->b, col, layer), p->diagonal ? p->diagonal + layer : NULL, right);
      for (int row = p->lower ? PC_MAX(part.row, col) : part.row; row < row_end; row += PC_BLOCK_ROWS) {
        int rows = PC_MIN(PC_BLOCK_ROWS, row_end - row);
        kernels->pack_left(rows, k, from(p->a, row, layer), NULL, left);
        multiply_block(kernels, p, (region){row, rows, col, cols}, layer, k, left, right);
      }
    }
  }
}

typedef struct {
  const pc_context *context;
  const pc_product *product;
  int parts;
} job;

// Where a part begins along a side of C: on a tile's edge, with equal work between the cuts.
static int cut(const job *shared, int part, int length, int tile, bool triangular) {
  if (part == shared->parts) return length;
  double n = triangular ? shared->product->n : 0, wanted = (length - n / 2) * part / shared->parts;
  int at = 0;
  for (double work = 0; at < length && work < wanted; at += tile)
    work += at < n ? tile * (at + tile / 2.0) / n : tile;
  return PC_MIN(at, length);
}

static void multiply_part(void *argument, int part, int worker) {
  const job *shared = argument;
  const pc_product *p = shared->product;
  const pc_kernels *kernels = shared->context->kernels;
  region whole = {0, p->m, 0, p->n};
  if (p->lower || p->m > p->n) {
    whole.row = cut(shared, part, p->m, kernels->tile_rows, p->lower);
    whole.rows = cut(shared, part + 1, p->m, kernels->tile_rows, p->lower) - whole.row;
  } else {
    whole.col = cut(shared, part, p->n, kernels->tile_cols, false);
    whole.cols = cut(shared, part + 1, p->n, kernels->tile_cols, false) - whole.col;
  }
  multiply_region(shared->context, worker, p, whole);
}

void pc_gemm(const pc_context *context, int worker, const pc_product *p) {
  double work = (double)p->m * p->n * p->k, worthwhile = work / MIN_WORK_PER_THREAD;
  int parts = worker == PC_ALL_WORKERS ? (int)PC_MIN(worthwhile, context->threads) : 1;
  if (work <= MAX_TINY_WORK) {
    multiply_tiny(p);
  } else if (parts <= 1) {
    multiply_region(context, PC_MAX(worker, 0), p, (region){0, p->m, 0, p->n});
  } else {
    pc_pool_run(context->pool, parts, parts, multiply_part, &(job){context, p, parts});
  }
}
