// The workers on one matrix: the whole pool, or one of its threads. Once time is up, routines of this folder
// skip their work, so a caller tests `pc_team_status` before it uses a result.
#pragma once

#include "dense/gemm.h"

typedef struct {
  const pc_context *context;
  int worker;  // or PC_ALL_WORKERS
  double *scratch;
} pc_team;

// Below this order a second thread does not speed up the work on one matrix.
enum { PC_MIN_SHARED_ORDER = 192 };

static inline pc_team pc_team_for_order(pc_team team, int n) {
  if (team.worker == PC_ALL_WORKERS && n < PC_MIN_SHARED_ORDER) team.worker = 0;
  return team;
}

static inline int pc_team_size(pc_team team) {
  return team.worker == PC_ALL_WORKERS ? team.context->threads : 1;
}

static inline pc_status pc_team_status(pc_team team) {
  return pc_out_of_time(team.context) ? PC_INTERRUPTED : PC_OK;
}

// Covers 0 to count - 1 with ranges of `grain` items.
typedef void (*pc_range_task)(void *shared, pc_team team, int from, int to);
void pc_team_run(pc_team team, int count, int grain, pc_range_task task, void *shared);

// As pc_gemm, in slices short enough for the time limit.
void pc_team_gemm(pc_team team, const pc_product *product);

pc_view pc_by_columns(const double *data, size_t stride);

pc_view pc_by_rows(const double *data, size_t stride);

// C = A B'
pc_product pc_product_of(int m, int n, int k, pc_view a, pc_view b, double *c, size_t ldc);

void pc_set_product(pc_team team, int m, int n, int k, pc_view a, pc_view b, double *c, size_t ldc);

// C += alpha A B'
void pc_add_product(pc_team team, double alpha, int m, int n, int k, pc_view a, pc_view b, double *c,
                    size_t ldc);
