// The row kernels as plain loops, which each path compiles for its own instruction set.
#pragma once

#include <math.h>

#include "lowrank/rows.h"

#ifdef _MSC_VER
#define SIMD(...)
#define SPECIALIZED static __forceinline
#define PREFETCH(address)
#else
#define PRAGMA(text) _Pragma(#text)
#define SIMD(...) PRAGMA(omp simd __VA_ARGS__)
#define SPECIALIZED static inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch(address)
#endif

#define EACH_LANE(k) SIMD() for (size_t k = 0; k < PC_CHUNK; k++)

// The sums of a sparse row stay in registers for this many chunks.
enum { MAX_CHUNKS = 4 };

SPECIALIZED double row_dot(size_t width, const double *x, const double *y) {
  double s[PC_CHUNK] = {0};
  for (size_t c = 0; c < width; c += PC_CHUNK) EACH_LANE(k) s[k] += x[c + k] * y[c + k];
  return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
}

SPECIALIZED void row_combine(size_t width, double a, const double *x, double b, const double *y,
                             double *out) {
  for (size_t c = 0; c < width; c += PC_CHUNK) EACH_LANE(k) out[c + k] = a * x[c + k] + b * y[c + k];
}

static void dots(size_t rows, size_t width, const double *x, const double *y, double *out) {
  for (size_t i = 0; i < rows; i++) out[i] = row_dot(width, x + i * width, y + i * width);
}

static void combine(size_t rows, size_t width, const double *a, const double *x, const double *b,
                    const double *y, double *out) {
  for (size_t i = 0, at = 0; i < rows; i++, at += width)
    row_combine(width, a[i], x + at, b[i], y + at, out + at);
}

SPECIALIZED void gather_chunks(const pc_row_product *p, size_t width, int i, size_t from, size_t chunks) {
  const double *x = p->x + from, *own = x + i * width, shift = p->shift[i];
  double sums[MAX_CHUNKS][PC_CHUNK], *out = p->out + from + i * width;
  for (size_t c = 0; c < chunks; c++) EACH_LANE(k) sums[c][k] = shift * own[c * PC_CHUNK + k];
  for (int q = p->a->start[i], end = p->a->start[i + 1]; q < end; q++) {
    size_t j = p->a->index[q];
    const double weight = p->a->value[q] * p->scale[j], *other = x + j * width;
    for (size_t c = 0; c < chunks; c++) EACH_LANE(k) sums[c][k] += weight * other[c * PC_CHUNK + k];
  }
  for (size_t c = 0; c < chunks; c++) EACH_LANE(k) out[c * PC_CHUNK + k] = sums[c][k];
}

SPECIALIZED double product_of_width(const pc_row_product *p, size_t width, int first, int end) {
  const size_t most = MAX_CHUNKS * PC_CHUNK;
  double total[PC_CHUNK] = {0}, sum = 0;
  for (int i = first; i < end; i++) {
    size_t from = 0;
    if (width <= most) {
      gather_chunks(p, width, i, 0, width / PC_CHUNK);
    } else {
      for (; from + most <= width; from += most) gather_chunks(p, width, i, from, MAX_CHUNKS);
      for (; from < width; from += PC_CHUNK) gather_chunks(p, width, i, from, 1);
    }
    double *out = p->out + i * width, scale = p->scale[i];
    const double *x = p->x + i * width, *normal = p->normals ? p->normals + i * width : x;
    row_combine(width, scale, out, p->normals ? -scale * row_dot(width, out, normal) : 0, normal, out);
    for (size_t c = 0; c < width; c += PC_CHUNK) EACH_LANE(k) total[k] += x[c + k] * out[c + k];
  }
  for (size_t k = 0; k < PC_CHUNK; k++) sum += total[k];
  return sum;
}

static double product(const pc_row_product *p, int first, int end) {
  if (p->width == PC_CHUNK) return product_of_width(p, PC_CHUNK, first, end);
  if (p->width == 2 * PC_CHUNK) return product_of_width(p, 2 * PC_CHUNK, first, end);
  if (p->width == 3 * PC_CHUNK) return product_of_width(p, 3 * PC_CHUNK, first, end);
  if (p->width == 4 * PC_CHUNK) return product_of_width(p, 4 * PC_CHUNK, first, end);
  return p->width > MAX_CHUNKS * PC_CHUNK ? product_of_width(p, p->width, first, end) : 0;
}

SPECIALIZED double next_multiplier(double kind, double moved) {
  double clipped = moved > 0 ? moved : 0, bounded = kind == PC_ENTRY_ZERO ? moved : clipped;
  return kind == PC_ENTRY_FREE ? 0 : bounded;
}

// The kinds are widened first: a loop that mixes bytes and doubles is vectorized poorly.
enum { RUN = 192 };
// The processor does not foresee the jump to a later column.
enum { COLUMNS_AHEAD = 2, CACHE_LINE = 64 };

SPECIALIZED void fetch_ahead(const pc_penalty *p, size_t at, size_t count) {
  at += COLUMNS_AHEAD * p->order;
  if (at + count > p->order * p->order) return;
  for (size_t i = 0; i < count; i += CACHE_LINE / sizeof(double)) {
    PREFETCH(p->cost + at + i);
    PREFETCH(p->multipliers + at + i);
  }
  for (size_t i = 0; i < count; i += CACHE_LINE) PREFETCH(p->kinds + at + i);
}

static size_t penalize(const pc_penalty *p, size_t at, size_t count, double copies, double *y,
                       pc_penalty_sums *sums) {
  double cost = 0, growth = 0, change = 0, slackness = 0, nonzeros = 0, sigma = p->sigma, v[RUN];
  fetch_ahead(p, at, count);
  for (size_t done = 0; done < count; done += RUN, at += RUN, y += RUN) {
    const size_t length = PC_MIN(count - done, RUN);
    const double *c = p->cost + at, *w = p->multipliers + at;
    const int8_t *kinds = p->kinds + at;
    SIMD() for (size_t i = 0; i < length; i++) v[i] = kinds[i];
    SIMD(reduction(+ : cost, growth, change, slackness, nonzeros))
    for (size_t i = 0; i < length; i++) {
      double next = next_multiplier(v[i], w[i] - sigma * y[i]), step = next - w[i];
      cost += c[i] * y[i];
      growth += step * (next + w[i]);
      change += step * step;
      slackness += next * y[i];
      nonzeros += c[i] != next ? 1.0 : 0.0;
      y[i] = c[i] - next;
      v[i] = next;
    }
    for (size_t i = 0; p->next && i < length; i++) p->next[at + i] = v[i];
  }
  sums->cost += copies * cost;
  sums->growth += copies * growth;
  sums->change += copies * change;
  sums->slackness += copies * slackness;
  return (size_t)nonzeros;
}

SPECIALIZED void add_entry(const pc_penalty *p, size_t i, size_t j, bool mirrored, double m, double *out) {
  const size_t width = p->width;
  row_combine(width, 1, out + i * width, m, p->factor + j * width, out + i * width);
  if (mirrored) row_combine(width, 1, out + j * width, m, p->factor + i * width, out + j * width);
}

static void spread(const pc_penalty *p, size_t first, size_t count, size_t j, bool mirrored, const double *m,
                   double *out) {
  for (size_t done = 0; done < count; done += RUN) {
    size_t listed[RUN], found = 0;
    for (size_t i = done; i < PC_MIN(count, done + RUN); i++) {
      listed[found] = i;
      found += m[i] != 0;
    }
    for (size_t q = 0; q < found; q++) add_entry(p, first + listed[q], j, mirrored, m[listed[q]], out);
  }
}

static void penalize_listed(const pc_penalty *p, size_t count, const int *positions, double *out,
                            pc_penalty_sums *sums) {
  for (size_t q = 0; q < count; q++) {
    const size_t at = positions[q], i = (unsigned)at % (unsigned)p->order,
                 j = (unsigned)at / (unsigned)p->order;
    double y = row_dot(p->width, p->factor + i * p->width, p->factor + j * p->width), copies = i == j ? 1 : 2;
    double w = p->multipliers[at], next = next_multiplier(p->kinds[at], w - p->sigma * y), step = next - w;
    sums->cost += copies * p->cost[at] * y;
    sums->growth += copies * step * (next + w);
    sums->change += copies * step * step;
    sums->slackness += copies * next * y;
    if (p->next) p->next[at] = next;
    add_entry(p, i, j, i != j, p->cost[at] - next, out);
  }
}

#define ROW_KERNELS \
  { dots, combine, product, penalize, spread, penalize_listed }
