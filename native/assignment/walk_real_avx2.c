#include "assignment/swaps.h"

#ifdef PC_WALK_AVX2
#include <float.h>
#include <immintrin.h>

typedef double entry;
typedef __m256d vec;
enum { LANES = 4 };
#define NEVER DBL_MAX
#define v_all _mm256_set1_pd
#define v_min _mm256_min_pd
#define v_unless_after(until, now, value) \
  _mm256_blendv_pd(value, v_all(NEVER), _mm256_cmp_pd(until, now, _CMP_GT_OQ))

#include "assignment/walk.h"

void pc_walk_real_avx2(const pc_context *context, const pc_swap_problem *problem, void *room, pc_walk *walk) {
  walk_from(context, problem, room, walk);
}
#endif
