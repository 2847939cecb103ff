// Stands in for the AVX-512 intrinsics that the kernels use, so that their path runs on any AVX2 processor.
#pragma once

#include <string.h>

typedef double __m512d __attribute__((vector_size(64)));

static inline __m512d _mm512_set1_pd(double x) {
  return (__m512d){x, x, x, x, x, x, x, x};
}

static inline __m512d _mm512_loadu_pd(const double *from) {
  __m512d v;
  memcpy(&v, from, sizeof v);
  return v;
}

static inline void _mm512_storeu_pd(double *to, __m512d v) {
  memcpy(to, &v, sizeof v);
}

static inline double _mm512_reduce_add_pd(__m512d v) {
  return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

#define _mm512_add_pd(a, b) ((a) + (b))
#define _mm512_fmadd_pd(a, b, c) ((a) * (b) + (c))
#define _mm512_fnmadd_pd(a, b, c) ((c) - (a) * (b))
