#include "runtime/arena.h"

#include <stdlib.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#endif

enum { ALIGNMENT = 64, HEADER = ALIGNMENT + sizeof(void *) };

void pc_prefer_huge_pages(void *data, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t huge_page = 2 << 20;
  if (bytes < PC_LARGE_BYTES) return;
  size_t skipped = -(uintptr_t)data % huge_page;
  madvise((char *)data + skipped, (bytes - skipped) / huge_page * huge_page, MADV_HUGEPAGE);
#else
  (void)data, (void)bytes;
#endif
}

void *pc_take(pc_arena *arena, size_t count, size_t size) {
  bool possible = !arena->failed && count <= (SIZE_MAX / 2 - HEADER) / size;
  void **block = possible ? calloc(count * size + HEADER, 1) : NULL;
  if (!block) {
    arena->failed = true;
    return NULL;
  }
  pc_prefer_huge_pages(block, count * size);
  *block = arena->last;
  arena->last = block;
  size_t behind = ((uintptr_t)block + HEADER) % ALIGNMENT;
  char *data = (char *)block + HEADER - behind;
  // The padding would hide short overruns from the sanitizer.
  ASAN_POISON_MEMORY_REGION(block + 1, ALIGNMENT - behind);
  ASAN_POISON_MEMORY_REGION(data + count * size, behind);
  return data;
}

void pc_release(pc_arena *arena) {
  for (void **block = arena->last; block;) {
    void **earlier = *block;
    free(block);
    block = earlier;
  }
  *arena = (pc_arena){0};
}
