#include "assignment/swaps.h"

#ifdef PC_WALK_AVX2
#include <immintrin.h>

typedef int32_t entry;
typedef entry vec __attribute__((vector_size(32), may_alias));
enum { LANES = 8 };
#define NEVER INT32_MAX
#define v_all(value) ((vec)_mm256_set1_epi32(value))
#define v_min(a, b) ((vec)_mm256_min_epi32((__m256i)(a), (__m256i)(b)))
#define v_unless_after(until, now, value) \
  ((vec)_mm256_blendv_epi8((__m256i)(value), (__m256i)v_all(NEVER), (__m256i)((until) > (now))))

#include "assignment/walk.h"

void pc_walk_whole_avx2(const pc_context *context, const pc_swap_problem *problem, void *room,
                        pc_walk *walk) {
  walk_from(context, problem, room, walk);
}
#endif
