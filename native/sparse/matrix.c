#include "sparse/matrix.h"

#include <math.h>
#include <string.h>

// Fewer entries than this are multiplied before a second thread gets going.
enum { MIN_ENTRIES_PER_THREAD = 20000 };

pc_csc pc_csc_create(pc_arena *arena, int rows, int cols, size_t entries) {
  return (pc_csc){rows, cols, PC_TAKE(arena, int, (size_t)cols + 2), PC_TAKE(arena, int, entries),
                  PC_TAKE(arena, double, entries)};
}

pc_csc pc_csc_copy(pc_arena *arena, const pc_csc *a) {
  size_t entries = a->start[a->cols];
  pc_csc copy = pc_csc_create(arena, a->rows, a->cols, entries);
  if (arena->failed) return copy;
  memcpy(copy.start, a->start, ((size_t)a->cols + 1) * sizeof(int));
  memcpy(copy.index, a->index, entries * sizeof(int));
  memcpy(copy.value, a->value, entries * sizeof(double));
  return copy;
}

pc_csc pc_csc_transpose(pc_arena *arena, const pc_csc *a) {
  int entries = a->start[a->cols];
  pc_csc t = pc_csc_create(arena, a->cols, a->rows, entries);
  if (arena->failed) return t;
  // Counted two places on, so that filling moves each start into its own place.
  for (int p = 0; p < entries; p++) t.start[a->index[p] + 2]++;
  for (int i = 0; i < a->rows; i++) t.start[i + 2] += t.start[i + 1];
  for (int j = 0; j < a->cols; j++) {
    for (int p = a->start[j]; p < a->start[j + 1]; p++) {
      int at = t.start[a->index[p] + 1]++;
      t.index[at] = j;
      t.value[at] = a->value[p];
    }
  }
  return t;
}

bool pc_csc_is_valid(const pc_csc *a, size_t entries) {
  if (a->start[0] != 0 || (size_t)a->start[a->cols] != entries) return false;
  for (int j = 0; j < a->cols; j++) {
    if (a->start[j + 1] < a->start[j] || (size_t)a->start[j + 1] > entries) return false;
    for (int p = a->start[j], last = -1; p < a->start[j + 1]; last = a->index[p++]) {
      if (a->index[p] <= last || a->index[p] >= a->rows) return false;
    }
  }
  return true;
}

// Going through the columns in order meets the entries of each row in order too.
bool pc_csc_has_symmetric_pattern(const pc_csc *a, int *cursor) {
  for (int j = 0; j < a->cols; j++) {
    for (int p = a->start[j]; p < a->start[j + 1]; p++) {
      int i = a->index[p], mirror = a->start[i] + cursor[i]++;
      if (mirror >= a->start[i + 1] || a->index[mirror] != j) return false;
    }
  }
  return true;
}

typedef struct {
  const pc_csc *c;
  const double *x;
  double *y;
  int parts;
} gather_job;

static int first_column_of_part(const gather_job *job, int part) {
  if (part == job->parts) return job->c->cols;
  int64_t wanted = (int64_t)job->c->start[job->c->cols] * part / job->parts;
  int low = 0, high = job->c->cols;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (job->c->start[middle] < wanted) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

static void gather_part(void *argument, int part, int worker) {
  (void)worker;
  const gather_job *job = argument;
  const int *start = job->c->start, *index = job->c->index;
  const double *value = job->c->value, *x = job->x;
  for (int j = first_column_of_part(job, part), last = first_column_of_part(job, part + 1); j < last; j++) {
    double even = 0, odd = 0;
    int p = start[j], end = start[j + 1];
    for (; p + 1 < end; p += 2) {
      even += value[p] * x[index[p]];
      odd += value[p + 1] * x[index[p + 1]];
    }
    if (p < end) even += value[p] * x[index[p]];
    job->y[j] = even + odd;
  }
}

static void gather(const pc_context *context, const pc_csc *c, const double *x, double *y) {
  int parts = PC_MAX(1, PC_MIN(c->start[c->cols] / MIN_ENTRIES_PER_THREAD, context->threads));
  pc_pool_run(context->pool, parts, parts, gather_part, &(gather_job){c, x, y, parts});
}

void pc_multiply(const pc_context *context, const pc_matrix *a, const double *x, double *y) {
  gather(context, &a->by_row, x, y);
}

void pc_multiply_transposed(const pc_context *context, const pc_matrix *a, const double *x, double *y) {
  gather(context, &a->by_column, x, y);
}

void pc_multiply_with_sizes(const pc_csc *c, const double *x, double *y, double *sizes) {
  for (int j = 0; j < c->cols; j++) {
    double sum = 0, size = 0;
    for (int p = c->start[j]; p < c->start[j + 1]; p++) {
      double term = c->value[p] * x[c->index[p]];
      sum += term;
      size += fabs(term);
    }
    y[j] = sum;
    sizes[j] = size;
  }
}

void pc_column_extremes(const pc_csc *c, const double *scale, double *least, double *most) {
  for (int j = 0; j < c->cols; j++) {
    double low = INFINITY, high = 0;
    for (int p = c->start[j]; p < c->start[j + 1]; p++) {
      double entry = fabs(c->value[p]) * scale[c->index[p]];
      low = PC_MIN(entry, low);
      high = PC_MAX(entry, high);
    }
    least[j] = low;
    most[j] = high;
  }
}

void pc_gram_diagonal(const pc_matrix *a, const double *weights, double *diagonal) {
  const pc_csc *rows = &a->by_row;
  for (int i = 0; i < rows->cols; i++) {
    double sum = 0;
    for (int p = rows->start[i]; p < rows->start[i + 1]; p++) {
      sum += weights[rows->index[p]] * rows->value[p] * rows->value[p];
    }
    diagonal[i] = sum;
  }
}
