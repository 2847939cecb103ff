#include "dense/kernels.h"

#ifdef PC_ARM64
#include <arm_neon.h>

enum { LANES = 2, TILE_ROWS = 8, TILE_COLS = 4 };
typedef float64x2_t vec;
#define v_all vdupq_n_f64
#define v_load vld1q_f64
#define v_store vst1q_f64
#define v_add vaddq_f64
#define v_add_product vfmaq_f64
#define v_sub_product vfmsq_f64
#define v_sum vaddvq_f64

#include "dense/tuned.h"

const pc_kernels pc_kernels_neon = KERNEL_TABLE("neon");
#endif
