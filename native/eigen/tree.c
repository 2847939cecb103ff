#include "eigen/tree.h"

static void cut_rows(pc_node *node, int n, int depth, int index) {
  int64_t position = index - (1 << depth);
  node->start = (int)(n * position >> depth);
  node->order = (int)(n * (position + 1) >> depth) - node->start;
  node->half = (int)(n * (2 * position + 1) >> (depth + 1)) - node->start;
}

pc_merges pc_merges_create(pc_arena *arena, int n) {
  pc_merges tree = {.n = n, .levels = 1};
  while ((int64_t)PC_LEAF_ORDER << tree.levels < n) tree.levels++;
  size_t slots = (size_t)n * tree.levels;
  tree.nodes = PC_TAKE(arena, pc_node, (size_t)2 << tree.levels);
  tree.leaves = PC_TAKE(arena, double, (size_t)n *PC_LEAF_ORDER);
  tree.indices = PC_TAKE(arena, int, n);
  int *integers = PC_TAKE(arena, int, 2 * slots);
  double *numbers = PC_TAKE(arena, double, 5 * slots);
  pc_rotation *rotations = PC_TAKE(arena, pc_rotation, slots);
  for (int depth = 0; depth <= tree.levels && !arena->failed; depth++) {
    for (int index = 1 << depth; index < 2 << depth; index++) {
      pc_node *node = tree.nodes + index;
      cut_rows(node, n, depth, index);
      if (depth == tree.levels) continue;
      size_t at = (size_t)n * depth + node->start, m = node->order;
      node->source = integers + 2 * at;
      node->place = node->source + m;
      node->pole = numbers + 5 * at;
      node->z = node->pole + m;
      node->scale = node->z + m;
      node->roots = (pc_roots){node->scale + m, node->scale + 2 * m};
      node->rotations = rotations + at;
    }
  }
  return tree;
}

typedef struct {
  pc_node *nodes;
  pc_node_task task;
  void *shared;
} visit;

static void visit_range(void *argument, pc_team team, int from, int to) {
  const visit *v = argument;
  for (int i = from; i < to; i++)
    v->task(v->shared, pc_team_for_order(team, v->nodes[i].order), v->nodes + i);
}

void pc_merges_visit(pc_team team, const pc_merges *tree, int depth, pc_node_task task, void *shared) {
  int count = 1 << depth, workers = pc_team_size(team);
  visit v = {tree->nodes + count, task, shared};
  if (count >= workers || v.nodes->order < PC_MIN_SHARED_ORDER) {
    pc_team_run(team, count, 1 + count / (4 * workers), visit_range, &v);
  } else {
    visit_range(&v, team, 0, count);
  }
}
