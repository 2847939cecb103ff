// Y is formed, penalized and multiplied one tile at a time, so that it never leaves the cache.
#include <string.h>

#include "dense/gemm.h"
#include "lowrank/rows.h"

// A multiple of every path's register tile.
enum { TILE = 192 };
// A tile with a smaller share of nonzeros is multiplied entry by entry.
static const double MAX_SPARSE_SHARE = 0.1;

typedef struct {
  double *tile, *out;
  pc_penalty_sums sums;
  bool interrupted;
} share;

typedef struct {
  const pc_context *context;
  const pc_penalty *penalty;
  int parts;
  share shares[PC_MAX_THREADS];
} job;

// out[rows from `to`] += M R[rows from `from`], for an M of `height` by `depth` entries.
static void add_product(const job *j, int worker, pc_view m, size_t to, int height, size_t from, int depth,
                        double *out) {
  size_t width = j->penalty->width;
  pc_view factor = {j->penalty->factor + from * width, 1, width};
  pc_product p = {.m = (int)width, .n = height, .k = depth, .alpha = 1, .a = factor, .b = m, .ldc = width};
  p.c = out + to * width;
  pc_gemm(j->context, worker, &p);
}

static void penalize_tile(const job *j, int worker, size_t row, size_t col, share *own) {
  const pc_penalty *p = j->penalty;
  const pc_row_kernels *kernels = pc_row_kernels_of(j->context);
  int rows = (int)PC_MIN(TILE, p->order - row), cols = (int)PC_MIN(TILE, p->order - col);
  bool mirrored = row != col;
  double *tile = own->tile;
  pc_product gram = {.m = rows, .n = cols, .k = (int)p->width, .alpha = 1, .c = tile, .ldc = rows};
  gram.a = (pc_view){p->factor + row * p->width, p->width, 1};
  gram.b = (pc_view){p->factor + col * p->width, p->width, 1};
  gram.overwrite = true;
  pc_gemm(j->context, worker, &gram);

  size_t nonzeros = 0;
  for (int c = 0; c < cols; c++)
    nonzeros +=
        kernels->penalize(p, row + (col + c) * p->order, rows, 1 + mirrored, tile + c * rows, &own->sums);
  if (nonzeros < MAX_SPARSE_SHARE * rows * cols) {
    for (int c = 0; c < cols; c++)
      kernels->spread(p, row, rows, col + c, mirrored, tile + c * rows, own->out);
    return;
  }
  add_product(j, worker, (pc_view){tile, rows, 1}, col, cols, row, rows, own->out);
  if (mirrored) add_product(j, worker, (pc_view){tile, 1, rows}, row, rows, col, cols, own->out);
}

static void penalize_part(void *shared, int part, int worker) {
  job *j = shared;
  share *own = &j->shares[part];
  size_t order = j->penalty->order, turn = 0;
  for (size_t col = 0; col < order && !own->interrupted; col += TILE) {
    for (size_t row = col; row < order; row += TILE)
      if (turn++ % j->parts == (size_t)part) penalize_tile(j, worker, row, col, own);
    own->interrupted = pc_out_of_time(j->context);
  }
}

pc_status pc_penalize(const pc_context *context, const pc_penalty *p, size_t count, const int *positions,
                      double *out, pc_penalty_sums *sums) {
  size_t length = p->order * p->width, side = PC_MIN(TILE, p->order), across = p->order / TILE;
  memset(out, 0, length * sizeof(double));
  *sums = (pc_penalty_sums){0};
  if (positions) {
    pc_row_kernels_of(context)->penalize_listed(p, count, positions, out, sums);
    return PC_OK;
  }

  job j = {.context = context, .penalty = p};
  j.parts = (int)pc_clip((double)across * (across + 1) / 2, 1, context->threads);
  pc_arena arena = {0};
  for (int part = 0; part < j.parts; part++) {
    j.shares[part].tile = PC_TAKE(&arena, double, side *side);
    j.shares[part].out = part ? PC_TAKE(&arena, double, length) : out;
  }
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  if (!arena.failed) pc_pool_run(context->pool, j.parts, j.parts, penalize_part, &j);
  for (int part = 0; part < j.parts && !arena.failed; part++) {
    const share *own = &j.shares[part];
    if (part) context->kernels->combine(length, 1, out, 1, own->out, out);
    sums->cost += own->sums.cost;
    sums->growth += own->sums.growth;
    sums->change += own->sums.change;
    sums->slackness += own->sums.slackness;
    if (own->interrupted) status = PC_INTERRUPTED;
  }
  pc_release(&arena);
  return status;
}
