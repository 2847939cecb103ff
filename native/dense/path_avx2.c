#include "dense/kernels.h"

#ifdef PC_X86
#include <immintrin.h>

enum { LANES = 4, TILE_ROWS = 8, TILE_COLS = 6 };
typedef __m256d vec;
#define v_all _mm256_set1_pd
#define v_load _mm256_loadu_pd
#define v_store _mm256_storeu_pd
#define v_add _mm256_add_pd
#define v_add_product(sum, a, b) _mm256_fmadd_pd(a, b, sum)
#define v_sub_product(sum, a, b) _mm256_fnmadd_pd(a, b, sum)

static inline double v_sum(vec v) {
  __m128d pair = _mm_add_pd(_mm256_castpd256_pd128(v), _mm256_extractf128_pd(v, 1));
  return _mm_cvtsd_f64(_mm_add_sd(pair, _mm_unpackhi_pd(pair, pair)));
}

#include "dense/tuned.h"

const pc_kernels pc_kernels_avx2 = KERNEL_TABLE("avx2");
#endif
