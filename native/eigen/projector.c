#include "eigen/projector.h"

#include <limits.h>

// In multiplications: what a batch of small blocks should hold, so that it outweighs handing it to a thread.
static const double BATCH_WORK = 3e5;

pc_status pc_projector_init(pc_projector *p, int count, const int *sizes, const int *offsets) {
  *p = (pc_projector){.count = count};
  for (int i = 0; i < count; i++) p->total_order += sizes[i];
  p->blocks = PC_TAKE(&p->arena, pc_block, count);
  p->values = PC_TAKE(&p->arena, double, p->total_order);
  p->order = PC_TAKE(&p->arena, int, count);
  p->batch_start = PC_TAKE(&p->arena, int, count + 1);
  for (int i = 0, row = 0; i < count && !p->arena.failed; row += sizes[i++]) {
    size_t area = (size_t)sizes[i] * sizes[i];
    p->blocks[i] =
        (pc_block){.n = sizes[i], .offset = offsets[i], .values = p->values + row, .positive_side = true};
    p->blocks[i].spectrum = pc_spectrum_create(&p->arena, sizes[i], false);
    p->blocks[i].vectors = PC_TAKE(&p->arena, double, area);
    p->extent = PC_MAX(p->extent, offsets[i] + area);
  }
  return p->arena.failed ? PC_NO_MEMORY : PC_OK;
}

void pc_projector_release(pc_projector *p) {
  pc_release(&p->arena);
  pc_release(&p->pattern_arena);
  pc_release(&p->schedule_arena);
}

static int count_below(int count, const int *positions, size_t limit) {
  int low = 0;
  while (low < count) {
    int middle = low + (count - low) / 2;
    if ((size_t)positions[middle] < limit) {
      low = middle + 1;
    } else {
      count = middle;
    }
  }
  return low;
}

static bool build_pattern(pc_arena *arena, pc_block *b, int count, const int *positions) {
  pc_pattern t = {.first = count_below(count, positions, b->offset)};
  t.count = count_below(count, positions, b->offset + (size_t)b->n * b->n) - t.first;
  if (t.count == 0) return true;
  t.start = PC_TAKE(arena, int, b->n + 2 + 4 * (size_t)t.count);
  t.entries = PC_TAKE(arena, double, 2 * (size_t)t.count);
  if (arena->failed) return true;
  t.lower = t.start + b->n + 2;
  t.upper = t.lower + t.count;
  t.row = t.upper + t.count;
  for (int i = 0; i < t.count; i++) {
    int at = positions[t.first + i] - (int)b->offset, row = at % b->n, col = at / b->n;
    if (row < col) return false;
    t.start[col + 2]++;
    t.start[row + 2] += row != col;
  }
  for (int j = 0; j < b->n; j++) t.start[j + 2] += t.start[j + 1];
  for (int i = 0; i < t.count; i++) {
    int at = positions[t.first + i] - (int)b->offset, row = at % b->n, col = at / b->n;
    t.lower[i] = t.start[col + 1]++;
    t.upper[i] = row == col ? t.lower[i] : t.start[row + 1]++;
    t.row[t.lower[i]] = row;
    t.row[t.upper[i]] = col;
  }
  b->pattern = t;
  return true;
}

static void clear_pattern(pc_projector *p) {
  pc_release(&p->pattern_arena);
  p->pattern_size = 0;
  for (int i = 0; i < p->count; i++) p->blocks[i].pattern = (pc_pattern){0};
}

pc_status pc_projector_set_pattern(pc_projector *p, int count, const int *positions, bool *valid) {
  clear_pattern(p);
  *valid = true;
  if (count > INT_MAX / 2) return PC_TOO_LARGE;
  for (int i = 0; i < p->count && *valid; i++)
    *valid = build_pattern(&p->pattern_arena, p->blocks + i, count, positions);
  bool failed = p->pattern_arena.failed;
  p->pattern_size = count;
  if (failed || !*valid) clear_pattern(p);
  return failed ? PC_NO_MEMORY : PC_OK;
}

// The lower terms stand for the scalar work, which rules in small blocks.
static double work_of(const pc_block *b) {
  double n = b->n;
  return n * n * (n + 200);
}

// A block gets all workers if, left to one, it would keep the others waiting.
static pc_status schedule(pc_projector *p, int threads) {
  double total = 0, in_batch = BATCH_WORK;
  for (int i = 0; i < p->count; i++) total += work_of(p->blocks + i);
  size_t largest[2] = {0, 0};
  int placed = p->batches = 0;
  for (int batched = 0; batched < 2; batched++) {
    p->shared = placed;
    for (int i = 0; i < p->count; i++) {
      const pc_block *b = p->blocks + i;
      bool shared = b->n >= PC_MIN_SHARED_ORDER && work_of(b) * threads > 0.7 * total;
      if (shared == batched) continue;
      size_t scratch = PC_MAX(pc_spectrum_scratch(&b->spectrum, b->n), pc_jacobian_scratch(b->n));
      largest[batched] = PC_MAX(largest[batched], scratch);
      if (batched && in_batch >= BATCH_WORK) {
        p->batch_start[p->batches++] = placed;
        in_batch = 0;
      }
      if (batched) in_batch += work_of(b);
      p->order[placed++] = i;
    }
  }
  p->batch_start[p->batches] = placed;
  pc_release(&p->schedule_arena);
  p->scratch[0] = PC_TAKE(&p->schedule_arena, double, PC_MAX(largest[0], largest[1]));
  for (int w = 1; w < PC_MIN(threads, p->batches); w++)
    p->scratch[w] = PC_TAKE(&p->schedule_arena, double, largest[1]);
  p->threads = p->schedule_arena.failed ? 0 : threads;
  return p->schedule_arena.failed ? PC_NO_MEMORY : PC_OK;
}

typedef struct {
  const pc_context *context;
  const pc_projector *projector;
  pc_cone_operation operation;
  double stretch;
  const double *in;
  double *out;
} job;

static void run_blocks(const job *j, int worker, int from, int to) {
  const pc_projector *p = j->projector;
  pc_team team = {j->context, worker, p->scratch[PC_MAX(worker, 0)]};
  for (int i = from; i < to; i++) {
    pc_block *b = p->blocks + p->order[i];
    b->stretch = j->stretch;
    size_t at = j->operation <= PC_JACOBIAN ? b->offset : (size_t)b->pattern.first;
    if (j->operation == PC_PROJECT) pc_block_project(team, b, j->in + at, j->out + at);
    if (j->operation == PC_JACOBIAN) pc_block_jacobian(team, b, j->in + at, j->out + at);
    if (j->operation == PC_JACOBIAN_ON_PATTERN)
      pc_block_jacobian_on_pattern(team, b, j->in + at, j->out + at);
    if (j->operation == PC_JACOBIAN_DIAGONAL) pc_block_jacobian_diagonal(team, b, j->out + at);
  }
}

static void run_batch(void *shared, int batch, int worker) {
  const job *j = shared;
  const int *start = j->projector->batch_start;
  if (!pc_out_of_time(j->context)) run_blocks(j, worker, start[batch], start[batch + 1]);
}

pc_status pc_projector_run(const pc_context *context, pc_projector *p, pc_cone_operation operation,
                           double stretch, const double *in, double *out) {
  pc_status status = p->threads == context->threads ? PC_OK : schedule(p, context->threads);
  if (status != PC_OK) return status;
  job j = {context, p, operation, stretch, in, out};
  run_blocks(&j, PC_ALL_WORKERS, 0, p->shared);
  pc_pool_run(context->pool, context->threads, p->batches, run_batch, &j);
  if (!pc_out_of_time(context)) return PC_OK;
  // Some vectors may be half formed, so there is no Jacobian until the next projection.
  for (int i = 0; i < p->count; i++) p->blocks[i].spectrum.finite = false;
  return PC_INTERRUPTED;
}
