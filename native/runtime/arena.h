// Allocations that are released together. A routine takes all it needs, then tests `failed` once.
#pragma once

#include "runtime/base.h"

typedef struct {
  void *last;
  bool failed;
} pc_arena;

// Zeroed and aligned to a cache line; NULL once any request of this arena has failed.
void *pc_take(pc_arena *arena, size_t count, size_t size);
void pc_release(pc_arena *arena);

// Where Linux gives huge pages only on request, this asks for them. It spares a large array that has not been
// written yet most of its page faults. Arrays below PC_LARGE_BYTES are left alone.
enum { PC_LARGE_BYTES = 4 << 20 };
void pc_prefer_huge_pages(void *data, size_t bytes);

#define PC_TAKE(arena, type, count) ((type *)pc_take(arena, (size_t)(count), sizeof(type)))
