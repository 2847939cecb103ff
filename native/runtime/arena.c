#include "runtime/arena.h"

#include <stdlib.h>

enum { ALIGNMENT = 64, HEADER = ALIGNMENT + sizeof(void *) };

void *pc_take(pc_arena *arena, size_t count, size_t size) {
  bool possible = !arena->failed && count <= (SIZE_MAX / 2 - HEADER) / size;
  void **block = possible ? calloc(count * size + HEADER, 1) : NULL;
  if (!block) {
    arena->failed = true;
    return NULL;
  }
  *block = arena->last;
  arena->last = block;
  char *end_of_header = (char *)block + HEADER;
  return end_of_header - (uintptr_t)end_of_header % ALIGNMENT;
}

void pc_release(pc_arena *arena) {
  for (void **block = arena->last; block;) {
    void **earlier = *block;
    free(block);
    block = earlier;
  }
  *arena = (pc_arena){0};
}
