// The semidefinite cone of many blocks, each stored in full somewhere in one vector.
#pragma once

#include "eigen/block.h"

typedef struct {
  pc_arena arena, pattern_arena, schedule_arena;
  int count, total_order, pattern_size;
  size_t extent;  // the shortest vector that holds all blocks
  pc_block *blocks;
  double *values;  // of all blocks in turn
  // The schedule for `threads`: the first `shared` blocks of `order` get all workers; the rest come in
  // batches.
  int threads, shared, batches;
  int *order, *batch_start;
  double *scratch[PC_MAX_THREADS];
} pc_projector;

typedef enum { PC_PROJECT, PC_JACOBIAN, PC_JACOBIAN_ON_PATTERN, PC_JACOBIAN_DIAGONAL } pc_cone_operation;

// The blocks must not overlap. Whatever the status, the projector has to be released.
pc_status pc_projector_init(pc_projector *p, int count, const int *sizes, const int *offsets);
void pc_projector_release(pc_projector *p);

// The positions ascend strictly. Those inside a block must be in its lower triangle, or `valid` becomes
// false.
pc_status pc_projector_set_pattern(pc_projector *p, int count, const int *positions, bool *valid);

pc_status pc_projector_run(const pc_context *context, pc_projector *p, pc_cone_operation operation,
                           double stretch, const double *in, double *out);
