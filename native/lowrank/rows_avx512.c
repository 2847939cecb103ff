#include "lowrank/rows.h"

#ifdef PC_X86
#include "lowrank/loops.h"

const pc_row_kernels pc_rows_avx512 = ROW_KERNELS;
#endif
