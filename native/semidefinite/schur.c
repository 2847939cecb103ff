#include "semidefinite/schur.h"

#include <stdlib.h>
#include <string.h>

#include "dense/gemm.h"
#include "eigen/square.h"

// How many times faster the packed product multiplies than scattered short sums do.
static const double PACKED_SPEEDUP = 10;
// Below this many pairs of entries a block is not worth a second thread.
static const double MIN_THREADED_PAIRS = 1e5;
enum { SHORT_SUM = 12 };

static int longest_first(const void *left, const void *right) {
  const pc_schur_term *a = left, *b = right;
  return a->count != b->count ? b->count - a->count : a->row - b->row;
}

// `slot` is zero for every row before and after.
static int gather_block(pc_schur *schur, const pc_csc *a, int block, int n, size_t offset, int *slot) {
  int first = schur->first_column[block], end = schur->first_column[block + 1], count = 0;
  pc_schur_term *terms = schur->terms + schur->first_term[block];
  for (int p = a->start[first]; p < a->start[end]; p++) {
    if (slot[a->index[p]]++ == 0) terms[count++].row = a->index[p];
  }
  for (int t = 0; t < count; t++) terms[t].count = slot[terms[t].row];
  qsort(terms, count, sizeof *terms, longest_first);
  for (int t = 0, at = a->start[first]; t < count; at += terms[t++].count)
    slot[terms[t].row] = terms[t].first = at;
  for (int k = first; k < end; k++) {
    int at = (int)(schur->positions[k] - offset), i = at % n, j = at / n;
    for (int p = a->start[k]; p < a->start[k + 1]; p++)
      schur->entries[slot[a->index[p]]++] = (pc_schur_entry){i, j, i == j ? a->value[p] / 2 : a->value[p]};
  }
  for (int t = 0; t < count; t++) slot[terms[t].row] = 0;
  return count;
}

pc_status pc_schur_create(pc_arena *arena, const pc_blocks *blocks, const pc_csc *a, const int *positions,
                          pc_schur *schur) {
  *schur = (pc_schur){a->rows,
                      a->cols,
                      positions,
                      PC_TAKE(arena, int, blocks->count + 1),
                      PC_TAKE(arena, int, blocks->count + 1),
                      PC_TAKE(arena, pc_schur_term, a->start[a->cols]),
                      PC_TAKE(arena, pc_schur_entry, a->start[a->cols])};
  int *slot = PC_TAKE(arena, int, a->rows);
  if (arena->failed) return PC_NO_MEMORY;
  size_t offset = 0;
  for (int b = 0, k = 0; b < blocks->count; b++) {
    size_t n = blocks->sizes[b];
    while (k < a->cols && (size_t)positions[k] < offset + n * n) k++;
    schur->first_column[b + 1] = k;
    schur->first_term[b + 1] = schur->first_term[b] + gather_block(schur, a, b, (int)n, offset, slot);
    offset += n * n;
  }
  return PC_OK;
}

// With I the indices that A_j touches, X A_j Z = left right', where left = X(:, I) and right = Z A_j(:, I).
typedef struct {
  int *place, *members;
  double *left, *right, *square;
} workspace;

typedef struct {
  const pc_context *context;
  const pc_schur *schur;
  const pc_schur_term *terms;
  int count;
  size_t n;
  const double *x, *z;
  double *m;
  workspace *spaces;
} block_job;

static int find_members(const pc_schur_entry *entries, int count, workspace *w) {
  int size = 0;
  for (int e = 0; e < count; e++) {
    int ends[] = {entries[e].i, entries[e].j};
    for (int k = 0; k < 2; k++) {
      int place = w->place[ends[k]];
      if (place < size && w->members[place] == ends[k]) continue;
      w->members[size] = ends[k];
      w->place[ends[k]] = size++;
    }
  }
  return size;
}

// Leaves right, by columns, in w->right. It may use w->left and w->square.
static void form_right(const block_job *job, const pc_schur_term *term, int size, workspace *w, int worker) {
  const pc_schur_entry *entries = job->schur->entries + term->first;
  size_t n = job->n;
  if (PACKED_SPEEDUP * term->count < 2.0 * size * size || size < SHORT_SUM) {
    memset(w->right, 0, n * size * sizeof(double));
    for (int e = 0; e < term->count; e++) {
      double *first = w->right + w->place[entries[e].i] * n, *second = w->right + w->place[entries[e].j] * n;
      job->context->kernels->combine(n, 1, first, entries[e].value, job->z + entries[e].j * n, first);
      job->context->kernels->combine(n, 1, second, entries[e].value, job->z + entries[e].i * n, second);
    }
    return;
  }
  memset(w->square, 0, sizeof(double) * size * size);
  for (int e = 0; e < term->count; e++) {
    size_t i = w->place[entries[e].i], j = w->place[entries[e].j];
    w->square[i + j * size] += entries[e].value;
    w->square[j + i * size] += entries[e].value;
  }
  for (int k = 0; k < size; k++) memcpy(w->left + k * n, job->z + w->members[k] * n, n * sizeof(double));
  pc_gemm(job->context, worker,
          &(pc_product){(int)n,
                        size,
                        size,
                        1,
                        {w->left, 1, n},
                        {w->square, 1, size},
                        .c = w->right,
                        .ldc = n,
                        .overwrite = true});
}

static size_t entries_from(const block_job *job, int t) {
  const pc_schur_term *last = job->terms + job->count - 1;
  return last->first + last->count - job->terms[t].first;
}

static void add_entry(const block_job *job, int row, int other, double value) {
  job->m[(size_t)PC_MIN(row, other) * job->schur->rows + PC_MAX(row, other)] += value;
}

static void add_by_product(const block_job *job, int t, int size, workspace *w, int worker) {
  size_t n = job->n;
  for (int k = 0; k < size; k++) memcpy(w->left + k * n, job->x + w->members[k] * n, n * sizeof(double));
  pc_gemm(job->context, worker,
          &(pc_product){(int)n,
                        (int)n,
                        size,
                        1,
                        {w->left, 1, n},
                        {w->right, 1, n},
                        .c = w->square,
                        .ldc = n,
                        .overwrite = true});
  const pc_schur_entry *e = job->schur->entries + job->terms[t].first;
  // Where the entries outnumber the square's, it pays to add the transpose once.
  const double *square = w->square, *folded = entries_from(job, t) > n * n ? w->left : NULL;
  if (folded) pc_add_transpose((pc_team){job->context, worker, NULL}, (int)n, square, NULL, w->left);
  for (int u = t; u < job->count; u++) {
    const pc_schur_entry *end = e + job->terms[u].count;
    double sums[4] = {0};
    for (; folded && end - e >= 4; e += 4) {
      for (int k = 0; k < 4; k++) sums[k] += e[k].value * folded[e[k].i + e[k].j * n];
    }
    for (; e < end; e++) sums[0] += e->value * (square[e->i + e->j * n] + square[e->j + e->i * n]);
    add_entry(job, job->terms[t].row, job->terms[u].row, sums[0] + sums[1] + sums[2] + sums[3]);
  }
}

// Row i of left and of right are laid end to end, and again the other way round: an entry is then one dot
// product.
static inline void add_dots(const block_job *job, int t, int length, const workspace *w) {
  const pc_schur_entry *e = job->schur->entries + job->terms[t].first;
  for (int u = t; u < job->count; u++) {
    double sum = 0;
    for (const pc_schur_entry *end = e + job->terms[u].count; e < end; e++) {
      const double *a = w->left + (size_t)e->i * length, *b = w->square + (size_t)e->j * length;
      double dot = 0;
      if (length > SHORT_SUM) dot = job->context->kernels->dot(length, a, b);
      for (int k = 0; k < length && length <= SHORT_SUM; k++) dot += a[k] * b[k];
      sum += e->value * dot;
    }
    add_entry(job, job->terms[t].row, job->terms[u].row, sum);
  }
}

static void add_by_dots(const block_job *job, int t, int size, workspace *w) {
  size_t n = job->n, length = 2 * (size_t)size;
  for (size_t i = 0; i < n; i++) {
    double *a = w->left + i * length, *b = w->square + i * length;
    for (int k = 0; k < size; k++) {
      a[k] = b[size + k] = job->x[w->members[k] * n + i];
      b[k] = a[size + k] = w->right[k * n + i];
    }
  }
  // Constant lengths let the compiler unroll the commonest cases.
  if (size == 1)
    add_dots(job, t, 2, w);
  else if (size == 2)
    add_dots(job, t, 4, w);
  else
    add_dots(job, t, 2 * size, w);
}

static void add_term(void *argument, int t, int worker) {
  const block_job *job = argument;
  if (job->n * job->count > 1000 && pc_out_of_time(job->context)) return;
  const pc_schur_term *term = job->terms + t;
  workspace *w = job->spaces + worker;
  int size = find_members(job->schur->entries + term->first, term->count, w);
  form_right(job, term, size, w, worker);
  double n = (double)job->n, remaining = (double)entries_from(job, t);
  double by_dots = remaining * (size + 2) + 4 * n * size,
         by_product = n * n * (size + 4) / PACKED_SPEEDUP * 2 + 3 * remaining + 300;
  if (2 * size <= n && by_dots < by_product)
    add_by_dots(job, t, size, w);
  else
    add_by_product(job, t, size, w, worker);
}

pc_status pc_schur_add(const pc_context *context, const pc_blocks *blocks, const pc_schur *schur,
                       const double *x, const double *z, double *m) {
  pc_arena arena = {0};
  workspace spaces[PC_MAX_THREADS];
  size_t largest = blocks->largest;
  for (int k = 0; k < context->threads; k++) {
    spaces[k] =
        (workspace){PC_TAKE(&arena, int, largest), PC_TAKE(&arena, int, largest),
                    PC_TAKE(&arena, double, largest *largest), PC_TAKE(&arena, double, largest *largest),
                    PC_TAKE(&arena, double, largest *largest)};
  }
  for (int b = 0; b < blocks->count && !arena.failed; b++) {
    size_t n = blocks->sizes[b];
    int count = schur->first_term[b + 1] - schur->first_term[b];
    block_job job = {context, schur, schur->terms + schur->first_term[b], count, n, x, z, m, spaces};
    double pairs = count ? (double)count * (job.terms[count - 1].first - job.terms[0].first + n) : 0;
    pc_pool_run(context->pool, pairs > MIN_THREADED_PAIRS ? context->threads : 1, count, add_term, &job);
    x += n * n, z += n * n;
  }
  pc_status status = arena.failed ? PC_NO_MEMORY : pc_out_of_time(context) ? PC_INTERRUPTED : PC_OK;
  pc_release(&arena);
  return status;
}

// The rows of a are copied to the columns of out, whose sampled entries are written only at the end.
static void sample_block(const pc_context *context, size_t n, const int *positions, int count, size_t offset,
                         const double *a, const double *b, double *out, double *found) {
  pc_transpose((pc_team){context, PC_ALL_WORKERS, NULL}, (int)n, (int)n, a, out);
  for (int k = 0; k < count; k++) {
    size_t i = (positions[k] - offset) % n, j = (positions[k] - offset) / n;
    found[k] = context->kernels->dot(n, out + i * n, b + j * n);
    if (i != j) found[k] = (found[k] + context->kernels->dot(n, out + j * n, b + i * n)) / 2;
  }
  for (int k = 0; k < count; k++) out[positions[k] - offset] = found[k];
}

pc_status pc_schur_sample(const pc_context *context, const pc_blocks *blocks, const pc_schur *schur,
                          const double *a, const double *b, double *out) {
  pc_arena arena = {0};
  double *found = PC_TAKE(&arena, double, schur->columns);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  for (size_t k = 0, at = 0; k < (size_t)blocks->count && status == PC_OK; k++) {
    size_t n = blocks->sizes[k];
    int first = schur->first_column[k], count = schur->first_column[k + 1] - first;
    if (2 * PACKED_SPEEDUP * count > (double)n * n)
      status = pc_symmetric_product(context, (int)n, a + at, b + at, out + at);
    else
      sample_block(context, n, schur->positions + first, count, at, a + at, b + at, out + at, found);
    at += n * n;
  }
  pc_release(&arena);
  return status;
}
