#include "dense/kernels.h"

#ifdef PC_X86
#include <immintrin.h>

enum { LANES = 8, TILE_ROWS = 24, TILE_COLS = 8 };
typedef __m512d vec;
#define v_all _mm512_set1_pd
#define v_load _mm512_loadu_pd
#define v_store _mm512_storeu_pd
#define v_add _mm512_add_pd
#define v_add_product(sum, a, b) _mm512_fmadd_pd(a, b, sum)
#define v_sub_product(sum, a, b) _mm512_fnmadd_pd(a, b, sum)
#define v_sum _mm512_reduce_add_pd

#include "dense/tuned.h"

const pc_kernels pc_kernels_avx512 = KERNEL_TABLE("avx512");
#endif
