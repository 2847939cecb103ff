// The passes that find the support, and those that use it.
#include "stochastic/blocks.h"

// Less work than this does not repay waking a thread.
enum { MIN_BLOCK_ENTRIES = 1 << 15 };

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
