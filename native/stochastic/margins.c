#include "stochastic/margins.h"

#include <float.h>
#include <math.h>
#include <string.h>

// Entries that are tested together, and the independent sums that let a loop be vectorized.
enum { CHUNK = 16 };
// Less work than this does not repay waking a thread.
enum { MIN_BLOCK_ENTRIES = 1 << 15 };

// A row's mean is no guide once it lies this many sums below the row's largest entry, as when entries are
// masked.
static const double MAX_TAME_SPREAD = 1e3;

typedef struct job job;

typedef struct {
  int first, end;
  double *rows, *spare;  // start as zeros
  int *listed;
  double *totals;
} block;

struct job {
  pc_margins *m;
  void (*work)(const job *, block);
  const double *g, *y, *x, *wanted;
  double *out, *sums, *misses, number;
  double totals[PC_MAX_MARGIN_BLOCKS][2];
};

static size_t room_for_column(const pc_margins *m) {
  return (size_t)m->rows / 2 + 1;
}

pc_status pc_margins_create(pc_margins *m, int rows, int cols) {
  size_t worthwhile = PC_MIN((size_t)rows * cols / MIN_BLOCK_ENTRIES, (size_t)cols);
  *m = (pc_margins){.rows = rows, .cols = cols};
  m->blocks = (int)PC_MAX(1, PC_MIN(worthwhile, PC_MAX_MARGIN_BLOCKS));
  m->support = PC_TAKE(&m->arena, pc_support_column, cols);
  m->listed = PC_TAKE(&m->arena, int, room_for_column(m) * cols);
  m->degrees = PC_TAKE(&m->arena, double, (size_t)rows + cols);
  m->partial_rows = PC_TAKE(&m->arena, double, (size_t)2 * rows * m->blocks);
  m->partial_listed = PC_TAKE(&m->arena, int, ((size_t)rows + 1) * m->blocks);
  return m->arena.failed ? PC_NO_MEMORY : PC_OK;
}

static double *rows_of(const pc_margins *m, int index) {
  return m->partial_rows + (size_t)2 * m->rows * index;
}

static void run_block(void *shared, int index, int worker) {
  (void)worker;
  job *j = shared;
  const pc_margins *m = j->m;
  double *rows = memset(rows_of(m, index), 0, sizeof(double) * 2 * m->rows);
  int first = (int)((int64_t)m->cols * index / m->blocks),
      end = (int)((int64_t)m->cols * (index + 1) / m->blocks);
  int *listed = m->partial_listed + ((size_t)m->rows + 1) * index;
  j->work(j, (block){first, end, rows, rows + m->rows, listed, j->totals[index]});
}

// Also gathers the blocks' rows into the head of `sums`, if that is set, and their totals into the first.
static void run(const pc_context *context, job *j) {
  const pc_margins *m = j->m;
  pc_pool_run(context->pool, context->threads, m->blocks, run_block, j);
  if (j->sums) memcpy(j->sums, rows_of(m, 0), sizeof(double) * m->rows);
  for (int index = 1; index < m->blocks; index++) {
    if (j->sums) context->kernels->combine(m->rows, 1, j->sums, 1, rows_of(m, index), j->sums);
    for (int k = 0; k < 2; k++) j->totals[0][k] += j->totals[index][k];
  }
}

static inline double total(const double lanes[CHUNK]) {
  double sum = 0;
  for (int k = 0; k < CHUNK / 2; k++) sum += lanes[k] + lanes[k + CHUNK / 2];
  return sum;
}

// By sign bits, which every instruction set can combine in vectors.
static inline bool all_negative(const double *g, const double *u, double v) {
  uint64_t signs = UINT64_MAX, bits;
  for (int k = 0; k < CHUNK; k++) {
    double z = g[k] + u[k] + v;
    memcpy(&bits, &z, sizeof bits);
    signs &= bits;
  }
  return signs >> 63;
}

typedef struct {
  double sums[CHUNK], squares[CHUNK];
} lane_sums;

static inline int sweep_chunk(int first, int length, const double *restrict g, const double *restrict u,
                              double v, double *restrict rows, lane_sums *restrict lanes,
                              int *restrict listed) {
  double x[CHUNK];
  int count = 0;
  for (int k = 0; k < length; k++) {
    double z = g[first + k] + u[first + k] + v;
    x[k] = z > 0 ? z : 0;
    rows[first + k] += x[k];
    lanes->sums[k] += x[k];
    lanes->squares[k] += x[k] * x[k];
  }
  for (int k = 0; k < length; k++) {
    listed[count] = first + k;
    count += x[k] > 0;
  }
  return count;
}

static pc_support_column record(pc_margins *m, size_t start, int *rows, int count) {
  int *to = m->listed + start;
  if (count <= m->rows / 2) {
    memcpy(to, rows, sizeof(int) * count);
    return (pc_support_column){start, count, false};
  }
  rows[count] = m->rows;
  for (int i = 0, k = 0; count < m->rows && i < m->rows; i++) {
    to[i - k] = i;
    k += rows[k] == i;
  }
  return (pc_support_column){start, m->rows - count, true};
}

static void sweep_block(const job *j, block b) {
  pc_margins *m = j->m;
  const double *u = j->y;
  int rows = m->rows;
  size_t start = room_for_column(m) * b.first;
  for (int col = b.first; col < b.end; col++) {
    const double *g = j->g + (size_t)col * rows;
    double v = j->y[rows + col];
    lane_sums lanes = {{0}, {0}};
    int count = 0, i = 0;
    for (; i + CHUNK <= rows; i += CHUNK) {
      if (!all_negative(g + i, u + i, v))
        count += sweep_chunk(i, CHUNK, g, u, v, b.rows, &lanes, b.listed + count);
    }
    count += sweep_chunk(i, rows - i, g, u, v, b.rows, &lanes, b.listed + count);
    j->sums[rows + col] = total(lanes.sums);
    b.totals[0] += total(lanes.squares);
    m->support[col] = record(m, start, b.listed, count);
    start += m->support[col].length;
  }
  b.totals[1] = (double)(start - room_for_column(m) * b.first);
}

double pc_margins_sweep(const pc_context *context, pc_margins *m, const double *g, const double *y,
                        double *sums) {
  job j = {.m = m, .work = sweep_block, .g = g, .y = y, .sums = sums};
  run(context, &j);
  m->listed_count = (size_t)j.totals[0][1];
  return j.totals[0][0];
}

void pc_margins_count(pc_margins *m) {
  double inverted = 0;
  memset(m->degrees, 0, sizeof(double) * m->rows);
  for (int col = 0; col < m->cols; col++) {
    pc_support_column c = m->support[col];
    for (int k = 0; k < c.length; k++) m->degrees[m->listed[c.start + k]] += c.inverted ? -1 : 1;
    m->degrees[m->rows + col] = c.inverted ? m->rows - c.length : c.length;
    inverted += c.inverted;
  }
  for (int i = 0; i < m->rows; i++) m->degrees[i] += inverted;
}

// The part off the diagonal. `number` is the sum of d_u, and totals[0] is due to every row.
static void product_block(const job *j, block b) {
  const pc_margins *m = j->m;
  for (int col = b.first; col < b.end; col++) {
    pc_support_column c = m->support[col];
    const int *listed = m->listed + c.start;
    double v = j->y[m->rows + col], added = c.inverted ? -v : v, sum = 0, other_sum = 0;
    int k = 0;
    for (; k + 1 < c.length; k += 2) {
      sum += j->y[listed[k]];
      other_sum += j->y[listed[k + 1]];
      b.rows[listed[k]] += added;
      b.rows[listed[k + 1]] += added;
    }
    if (k < c.length) {
      sum += j->y[listed[k]];
      b.rows[listed[k]] += added;
    }
    j->sums[m->rows + col] = c.inverted ? j->number - (sum + other_sum) : sum + other_sum;
    if (c.inverted) b.totals[0] += v;
  }
}

void pc_margins_product(const pc_context *context, pc_margins *m, const double *d, double shift,
                        double *out) {
  job j = {.m = m, .work = product_block, .y = d, .sums = out};
  for (int i = 0; i < m->rows; i++) j.number += d[i];
  if (m->listed_count > (size_t)m->rows * m->blocks + MIN_BLOCK_ENTRIES) {
    run(context, &j);
  } else {
    memset(out, 0, sizeof(double) * m->rows);
    product_block(&j, (block){.end = m->cols, .rows = out, .totals = j.totals[0]});
  }
  for (int i = 0; i < m->rows; i++) out[i] += j.totals[0][0];
  for (int k = 0; k < m->rows + m->cols; k++) out[k] += (m->degrees[k] + shift) * d[k];
}

static void fill_block(const job *j, block b) {
  size_t rows = j->m->rows;
  for (int col = b.first; col < b.end; col++) {
    const double *g = j->g + col * rows, *u = j->y, v = j->y[rows + col], least = j->number;
    double *out = j->out + col * rows;
    for (size_t i = 0; i < rows; i++) {
      double z = g[i] + u[i] + v;
      out[i] = z > least ? z : least;
    }
  }
}

void pc_margins_fill(const pc_context *context, pc_margins *m, const double *g, const double *y, double floor,
                     double *out) {
  run(context, &(job){.m = m, .work = fill_block, .g = g, .y = y, .out = out, .number = floor});
}

static double sum_of(int n, const double *x) {
  double lanes[CHUNK] = {0};
  int i = 0;
  for (; i + CHUNK <= n; i += CHUNK) {
    for (int k = 0; k < CHUNK; k++) lanes[k] += x[i + k];
  }
  for (; i < n; i++) lanes[0] += x[i];
  return total(lanes);
}

static void restrict_block(const job *j, block b) {
  size_t rows = j->m->rows;
  for (int col = b.first; col < b.end; col++) {
    const double *g = j->g + col * rows, *mask = j->x + col * rows, *u = j->y, v = j->y[rows + col];
    double *out = j->out + col * rows;
    for (size_t i = 0; i < rows; i++) {
      double z = g[i] + u[i] + v;
      out[i] = mask[i] > 0 ? z : 0;
    }
    for (size_t i = 0; i < rows; i++) b.rows[i] += out[i];
    j->sums[rows + col] = sum_of(j->m->rows, out);
  }
}

void pc_margins_restrict(const pc_context *context, pc_margins *m, const double *g, const double *y,
                         const double *mask, double *out, double *sums) {
  run(context, &(job){.m = m, .work = restrict_block, .g = g, .y = y, .x = mask, .out = out, .sums = sums});
}

static void add_columns(const job *j, block b) {
  double *largest = b.spare;
  size_t rows = j->m->rows;
  for (int col = b.first; col < b.end; col++) {
    const double *g = j->g + col * rows;
    if (col == b.first) memcpy(largest, g, sizeof(double) * rows);
    for (size_t i = 0; i < rows; i++) {
      b.rows[i] += g[i];
      largest[i] = PC_MAX(largest[i], g[i]);
    }
  }
}

// The level above which a column has this much, by Michelot's method on the entries that could count.
static double level(int rows, const double *g, const double *u, double wanted, double *kept) {
  double largest = -INFINITY;
  int count = 0;
  for (int i = 0; i < rows; i++) {
    if (i % CHUNK == 0 && i + CHUNK <= rows && all_negative(g + i, u + i, wanted - largest)) {
      i += CHUNK - 1;
      continue;
    }
    double z = kept[count] = g[i] + u[i];
    largest = PC_MAX(largest, z);
    count += z >= largest - wanted;
  }
  double found = largest - wanted;
  for (int before = -1; before != count;) {
    double sum = 0;
    before = count;
    count = 0;
    for (int k = 0; k < before; k++) {
      double z = kept[count] = kept[k];
      sum += z > found ? z : 0;
      count += z > found;
    }
    if (count > 0) found = PC_MAX(found, (sum - wanted) / count);
  }
  return found;
}

static void level_columns(const job *j, block b) {
  int rows = j->m->rows;
  for (int col = b.first; col < b.end; col++)
    j->out[rows + col] = -level(rows, j->g + (size_t)col * rows, j->out, j->wanted[rows + col], b.rows);
}

void pc_margins_start(const pc_context *context, pc_margins *m, const double *g, const double *wanted,
                      double *y) {
  run(context, &(job){.m = m, .work = add_columns, .g = g, .sums = y});
  double *largest = rows_of(m, 0) + m->rows, spread = 0;
  for (int i = 0; i < m->rows; i++) {
    for (int index = 1; index < m->blocks; index++)
      largest[i] = PC_MAX(largest[i], rows_of(m, index)[m->rows + i]);
    spread = PC_MAX(spread, largest[i] - y[i] / m->cols);
  }
  bool tame = spread <= MAX_TAME_SPREAD * context->kernels->norm_inf(m->rows, wanted);
  for (int i = 0; i < m->rows; i++) y[i] = tame ? (wanted[i] - y[i]) / m->cols : -largest[i];
  run(context, &(job){.m = m, .work = level_columns, .g = g, .wanted = wanted, .out = y});
}

// Knuth's error-free sum.
static inline void add_exactly(double *sum, double *carry, double term) {
  double next = *sum + term, taken = next - *sum;
  *carry += (*sum - (next - taken)) + (term - taken);
  *sum = next;
}

typedef struct {
  double sum[CHUNK], carry[CHUNK], moved[CHUNK], missed[CHUNK];
} lane_measures;

static inline void measure_chunk(int length, const double *restrict g, const double *restrict u, double v,
                                 double unit, const double *restrict x, double *restrict rows,
                                 double *restrict carries, lane_measures *restrict lanes) {
  for (int k = 0; k < length; k++) {
    double z = g[k] + u[k] + v, rounding = DBL_EPSILON / 2 * (fabs(u[k]) + fabs(v));
    double miss = (fabs(x[k] - (z > 0 ? z : 0)) + (x[k] > 0 ? rounding : 0)) / (unit + fabs(g[k]));
    add_exactly(rows + k, carries + k, x[k]);
    add_exactly(lanes->sum + k, lanes->carry + k, x[k]);
    lanes->moved[k] += (x[k] - g[k]) * (x[k] - g[k]);
    lanes->missed[k] = PC_MAX(lanes->missed[k], miss);
  }
}

static void measure_block(const job *j, block b) {
  int rows = j->m->rows;
  for (int col = b.first; col < b.end; col++) {
    const double *g = j->g + (size_t)col * rows, *x = j->x + (size_t)col * rows;
    lane_measures lanes = {{0}, {0}, {0}, {0}};
    for (int i = 0; i < rows; i += CHUNK) {
      measure_chunk(PC_MIN(CHUNK, rows - i), g + i, j->y + i, j->y[rows + col], j->number, x + i, b.rows + i,
                    b.spare + i, &lanes);
    }
    double sum = -j->wanted[rows + col], carry = total(lanes.carry);
    for (int k = 0; k < CHUNK; k++) add_exactly(&sum, &carry, lanes.sum[k]);
    j->out[rows + col] = sum + carry;
    b.totals[0] += total(lanes.moved);
    double missed = 0;
    for (int k = 0; k < CHUNK; k++) missed = PC_MAX(missed, lanes.missed[k]);
    j->misses[col] = missed;
  }
}

double pc_margins_measure(const pc_context *context, pc_margins *m, const double *g, const double *y,
                          const double *x, const double *wanted, double unit, double *excess,
                          double *misses) {
  job j = {.m = m,
           .work = measure_block,
           .g = g,
           .y = y,
           .x = x,
           .wanted = wanted,
           .out = excess,
           .misses = misses,
           .number = unit};
  run(context, &j);
  for (int i = 0; i < m->rows; i++) {
    double sum = -wanted[i], carry = 0;
    for (int index = 0; index < m->blocks; index++) {
      add_exactly(&sum, &carry, rows_of(m, index)[i]);
      carry += rows_of(m, index)[m->rows + i];
    }
    excess[i] = sum + carry;
  }
  return j.totals[0][0];
}
