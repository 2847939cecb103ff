// Small definitions that every kernel uses.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { PC_OK, PC_NO_MEMORY, PC_TOO_LARGE, PC_INTERRUPTED } pc_status;

#define PC_MIN(a, b) ((a) < (b) ? (a) : (b))
#define PC_MAX(a, b) ((a) > (b) ? (a) : (b))

static inline double pc_clip(double value, double lower, double upper) {
  double raised = PC_MAX(lower, value);
  return PC_MIN(upper, raised);
}

// A number in [0, limit) from a 64-bit congruential generator.
static inline int pc_random_below(uint64_t *state, int limit) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (int)(((*state >> 32) * (uint64_t)limit) >> 32);
}
