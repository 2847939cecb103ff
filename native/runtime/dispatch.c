#include "runtime/dispatch.h"

#if defined(PC_X86) && defined(_MSC_VER)
#include <intrin.h>

static bool has_feature(int leaf, int reg, int bit) {
  int registers[4];
  __cpuidex(registers, leaf, 0);
  return (registers[reg] >> bit) & 1;
}

static bool system_saves(unsigned states) {
  return has_feature(1, 2, 27) && (_xgetbv(0) & states) == states;
}

#define HAS_AVX2 (system_saves(0x06) && has_feature(7, 1, 5) && has_feature(1, 2, 12))
#define HAS_AVX512 (system_saves(0xe6) && has_feature(7, 1, 16))
#elif defined(PC_X86)
#define HAS_AVX2 (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define HAS_AVX512 __builtin_cpu_supports("avx512f")
#endif

int pc_supported_paths(const pc_kernels *paths[PC_MAX_PATHS]) {
  int count = 0;
#if defined(PC_X86)
  if (HAS_AVX512) paths[count++] = &pc_kernels_avx512;
  if (HAS_AVX2) paths[count++] = &pc_kernels_avx2;
#elif defined(PC_ARM64)
  paths[count++] = &pc_kernels_neon;
#endif
  paths[count++] = &pc_kernels_reference;
  return count;
}
