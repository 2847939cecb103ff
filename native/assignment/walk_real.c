#include <float.h>

typedef double entry;
#define NEVER DBL_MAX

#include "assignment/portable.h"
#include "assignment/walk.h"

void pc_walk_real(const pc_context *context, const pc_swap_problem *problem, void *room, pc_walk *walk) {
  walk_from(context, problem, room, walk);
}
