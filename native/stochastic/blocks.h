// How the passes of margins.h share out their columns, and the vector loops that several of them use.
#pragma once

#include <string.h>

#include "stochastic/margins.h"

// Entries that are tested together, and the independent sums that let a loop be vectorized.
enum { CHUNK = 16 };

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

static inline double *rows_of(const pc_margins *m, int index) {
  return m->partial_rows + (size_t)2 * m->rows * index;
}

static inline void run_block(void *shared, int index, int worker) {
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
static inline void run(const pc_context *context, job *j) {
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
