#include <stdint.h>

typedef int32_t entry;
#define NEVER INT32_MAX

#include "assignment/portable.h"
#include "assignment/walk.h"

void pc_walk_whole(const pc_context *context, const pc_swap_problem *problem, void *room, pc_walk *walk) {
  walk_from(context, problem, room, walk);
}
