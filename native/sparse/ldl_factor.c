// Left-looking factorization: a supernode gathers its entries, subtracts what each earlier one contributes,
// and is factored as a dense panel. It writes only to itself, so separate subtrees run in parallel.
#include <float.h>
#include <math.h>
#include <string.h>

#include "dense/gemm.h"
#include "sparse/ldl.h"

// A contribution with fewer multiplications for each row than this is not worth packing.
enum { MIN_PACKED_WORK = 24 };
static const double MIN_PARALLEL_FLOPS = 2e6;
// Each thread gets several subtrees, since their cost is only estimated.
enum { SUBTREES_PER_THREAD = 6 };
// Work between looks at the clock, in panel entries.
enum { CLOCK_INTERVAL = 1 << 16 };

typedef struct {
  int *place, *map;  // of each row in the supernode at hand; of each row of the source at hand
  double *column;
  int lifted;
  size_t unclocked;
  bool interrupted;
  char own_cache_line[64];
} workspace;

typedef struct {
  const pc_context *context;
  pc_ldl *ldl;
  pc_pivot_rule rule;
  int8_t *signs;  // in the factor's numbering
  bool complete;  // no row is left out
  int *subtree_start, *subtree_end;
  workspace work[PC_MAX_THREADS];
} job;

static void assemble_column(const job *shared, int k, const int *place, double *column) {
  const pc_ldl *ldl = shared->ldl;
  const pc_factor *f = &ldl->factor;
  const pc_csc *base = &ldl->base, *rows = &f->gram.by_row, *columns = &f->gram.by_column;
  int original = f->structure.order[k];
  for (int p = base->start[original]; p < base->start[original + 1]; p++) {
    int i = f->structure.position[base->index[p]];
    if (i >= k) column[place[i]] = base->value[p];
  }
  for (int p = rows->start[k]; p < rows->start[k + 1]; p++) {
    int j = rows->index[p];
    double scale = ldl->weights[j] * rows->value[p];
    if (scale == 0) continue;
    for (int q = f->gram_place[p]; q < columns->start[j + 1]; q++) {
      column[place[columns->index[q]]] += scale * columns->value[q];
    }
  }
  column[place[k]] += ldl->shift[original];
}

// Also leaves the smallest acceptable pivots in d.
static void assemble(const job *shared, const pc_supernode *node, const int *place) {
  pc_ldl *ldl = shared->ldl;
  pc_factor *f = &ldl->factor;
  pc_panel panel = pc_panel_of(f, node);
  const int *rows = pc_rows_of(f, node);
  memset(panel.data, 0, panel.stride * panel.cols * sizeof(double));
  for (int c = 0, k = node->first; c < node->cols; c++, k++) {
    double *column = panel.data + c * panel.stride;
    if (shared->signs[k] == 0) {
      f->d[k] = column[c] = 1;
      continue;
    }
    assemble_column(shared, k, place, column);
    for (int i = c; !shared->complete && i < node->rows; i++)
      column[i] = shared->signs[rows[i]] ? column[i] : 0;
    int original = f->structure.order[k];
    double least = PC_MAX(fabs(ldl->shift[original]) / 2, shared->rule.relative * fabs(column[c]));
    f->d[k] = ldl->least_pivot[original] = copysign(PC_MAX(least, DBL_MIN), shared->signs[k]);
  }
}

static void subtract_source(const job *shared, int worker, workspace *w, pc_source source, pc_panel target) {
  const pc_factor *f = &shared->ldl->factor;
  const pc_supernode *node = &f->structure.supernodes[source.supernode];
  const double *l = f->values + node->value_start + source.offset, *d = f->d + node->first;
  const int *rows = pc_rows_of(f, node) + source.offset;
  int m = node->rows - source.offset, k = node->cols;
  size_t stride = node->rows;
  for (int i = 0; i < m; i++) w->map[i] = w->place[rows[i]];
  if (source.count > 2 && source.count * k >= MIN_PACKED_WORK) {
    pc_view view = {l, 1, stride};
    pc_gemm(shared->context, worker,
            &(pc_product){.m = m,
                          .n = source.count,
                          .k = k,
                          .alpha = -1,
                          .a = view,
                          .b = view,
                          .diagonal = d,
                          .c = target.data,
                          .ldc = target.stride,
                          .map = w->map,
                          .lower = true});
    return;
  }
  for (int j = 0; j < source.count; j++) {
    double *column = target.data + w->map[j] * target.stride;
    if (k == 1) {
      double scale = l[j] * d[0];
      for (int i = j; scale != 0 && i < m; i++) column[w->map[i]] -= scale * l[i];
      continue;
    }
    double *scaled_row = w->column + m;
    for (int p = 0; p < k; p++) scaled_row[p] = l[p * stride + j] * d[p];
    memset(w->column + j, 0, (m - j) * sizeof(double));
    shared->context->kernels->subtract_product(m - j, k, l + j, stride, scaled_row, w->column + j);
    for (int i = j; i < m; i++) column[w->map[i]] += w->column[i];
  }
}

static void factor_supernode(job *shared, int worker, int k) {
  workspace *w = &shared->work[PC_MAX(worker, 0)];
  if (w->interrupted) return;
  pc_factor *f = &shared->ldl->factor;
  const pc_supernode *node = &f->structure.supernodes[k];
  const int *rows = pc_rows_of(f, node);
  pc_panel panel = pc_panel_of(f, node);
  for (int i = 0; i < node->rows; i++) w->place[rows[i]] = i;
  assemble(shared, node, w->place);
  for (size_t p = node->source_start; p < node[1].source_start; p++) {
    subtract_source(shared, worker, w, f->structure.sources[p], panel);
  }
  int lifted = pc_panel_ldl(shared->context, worker, panel, f->d + node->first, shared->rule.lift);
  if (lifted >= 0) w->lifted = PC_MIN(w->lifted, node->first + lifted);
  w->unclocked += panel.stride * panel.cols;
  if (w->unclocked < CLOCK_INTERVAL) return;
  w->unclocked = 0;
  w->interrupted = pc_out_of_time(shared->context);
}

static void factor_subtrees(void *argument, int task, int worker) {
  job *shared = argument;
  for (int k = shared->subtree_start[task]; k < shared->subtree_end[task]; k++)
    factor_supernode(shared, worker, k);
}

// Groups the cheap subtrees into runs of supernodes, and returns their number. `cost` is zero on entry.
static int plan_subtrees(job *shared, double *cost) {
  const pc_structure *s = &shared->ldl->factor.structure;
  double total = 0, gathered = 0;
  for (int k = 0; k < s->count; k++) {
    const pc_supernode *node = &s->supernodes[k];
    for (size_t p = node->source_start; p < node[1].source_start; p++) {
      const pc_supernode *from = &s->supernodes[s->sources[p].supernode];
      cost[k] += (from->rows - s->sources[p].offset) * (s->sources[p].count + 4.0) * (from->cols + 4.0);
    }
    cost[k] += (double)node->rows * node->cols * (node->cols / 2.0 + 16);
    *(node->parent < 0 ? &total : &cost[node->parent]) += cost[k];
  }
  double limit = total / (SUBTREES_PER_THREAD * shared->context->threads);
  int count = 0;
  for (int k = 0, start = 0; k < s->count; k++) {
    int parent = s->supernodes[k].parent;
    if (cost[k] > limit) start = k + 1;
    if (cost[k] > limit || (parent >= 0 && cost[parent] <= limit)) continue;
    if (count == 0 || shared->subtree_end[count - 1] != start || gathered + cost[k] > limit) {
      shared->subtree_start[count++] = start;
      gathered = 0;
    }
    gathered += cost[k];
    start = shared->subtree_end[count - 1] = k + 1;
  }
  return count;
}

static pc_status run(job *shared, pc_arena *arena, int *lifted) {
  const pc_context *context = shared->context;
  const pc_structure *s = &shared->ldl->factor.structure;
  int threads = shared->ldl->tree.flops < MIN_PARALLEL_FLOPS ? 1 : context->threads,
      planned = threads > 1 ? s->count : 0;
  for (int t = 0; t < threads; t++) {
    shared->work[t] = (workspace){.place = PC_TAKE(arena, int, s->n),
                                  .map = PC_TAKE(arena, int, s->max_rows),
                                  .column = PC_TAKE(arena, double, s->max_rows),
                                  .lifted = s->n};
  }
  shared->subtree_start = PC_TAKE(arena, int, planned);
  shared->subtree_end = PC_TAKE(arena, int, planned);
  double *cost = PC_TAKE(arena, double, planned);
  if (arena->failed) return PC_NO_MEMORY;

  int subtrees = threads > 1 ? plan_subtrees(shared, cost) : 0;
  pc_pool_run(context->pool, threads, subtrees, factor_subtrees, shared);
  for (int t = 1; t < threads; t++) {
    shared->work[0].interrupted |= shared->work[t].interrupted;
    shared->work[0].lifted = PC_MIN(shared->work[0].lifted, shared->work[t].lifted);
  }
  for (int next = 0, k = 0; next <= subtrees; next++) {
    for (int end = next < subtrees ? shared->subtree_start[next] : s->count; k < end; k++) {
      factor_supernode(shared, PC_ALL_WORKERS, k);
    }
    if (next < subtrees) k = shared->subtree_end[next];
  }
  *lifted = shared->work[0].lifted < s->n ? s->order[shared->work[0].lifted] : -1;
  return shared->work[0].interrupted ? PC_INTERRUPTED : PC_OK;
}

pc_status pc_ldl_factor(const pc_context *context, pc_ldl *ldl, const double *weights, const double *shift,
                        const int8_t *signs, pc_pivot_rule rule, int *lifted) {
  if (!ldl->laid_out) {
    if (pc_ldl_lay_out(ldl, &ldl->graph, &ldl->tree, true, &ldl->factor) != PC_OK) return PC_NO_MEMORY;
    pc_release(&ldl->analysis);
    ldl->laid_out = true;
  }
  pc_arena arena = {0};
  job shared = {.context = context,
                .ldl = ldl,
                .rule = rule,
                .signs = PC_TAKE(&arena, int8_t, ldl->n),
                .complete = true};
  if (arena.failed) return PC_NO_MEMORY;
  for (int j = 0; j < ldl->gram.by_column.cols; j++) ldl->weights[j] = weights[j];
  for (int i = 0; i < ldl->n; i++) {
    ldl->shift[i] = shift[i];
    ldl->present[i] = shared.signs[ldl->factor.structure.position[i]] = signs[i];
    shared.complete &= signs[i] != 0;
  }
  pc_status status = run(&shared, &arena, lifted);
  ldl->factored = status == PC_OK;
  pc_release(&arena);
  return status;
}
