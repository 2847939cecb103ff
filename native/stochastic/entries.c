// The passes of margins.h that do not use the support.
#include <float.h>
#include <math.h>

#include "stochastic/blocks.h"

// A row's mean is no guide once it lies this many sums below the row's largest entry, as when entries are
// masked.
static const double MAX_TAME_SPREAD = 1e3;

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
