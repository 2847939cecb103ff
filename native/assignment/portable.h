// The vectors of walk.h for any processor: 16 bytes where the compiler has such types, and one entry
// otherwise.
#pragma once

#ifdef __GNUC__
typedef entry vec __attribute__((vector_size(16), may_alias));
enum { LANES = sizeof(vec) / sizeof(entry) };

static inline vec v_all(entry value) {
  return (vec){0} + value;
}

static inline vec v_choose_greater(vec a, vec b, vec yes, vec no) {
  __typeof__(a > b) greater = a > b;
  return (vec)(((__typeof__(greater))yes & greater) | ((__typeof__(greater))no & ~greater));
}
#else
typedef entry vec;
enum { LANES = 1 };
#define v_all(value) (value)
#define v_choose_greater(a, b, yes, no) ((a) > (b) ? (yes) : (no))
#endif

static inline vec v_min(vec a, vec b) {
  return v_choose_greater(a, b, b, a);
}

static inline vec v_unless_after(vec until, vec now, vec value) {
  return v_choose_greater(until, now, v_all(NEVER), value);
}
