// Left-looking LU, after Gilbert and Peierls, "Sparse partial pivoting in time proportional to arithmetic
// operations". Columns and rows with one entry left go first, since they cause no fill; then the shortest
// column, with its pivot in the shortest row that is stable enough.
#include <math.h>

#include "sparse/basis.h"

// A pivot has at least this share of the largest entry that could take its place.
static const double THRESHOLD = 0.1;
// The clock is not watched, so the work is limited too, in steps for each entry of the room.
static const double MAX_WORK = 100;
enum { NONE = -1 };

typedef struct {
  pc_basis *basis;
  int *basic;
  int *column_count;          // entries in rows without a pivot; NONE once the column is done, or unwanted
  int *row_count;             // entries in columns that are still to come
  int *head, *next, *before;  // the columns, listed by their count
  int shortest;               // no column has a lower count
  int *single_rows, singles;
  int *lower_of;  // the eta of L that each row's pivot made, or NONE
  pc_eta *upper;
  int uppers;
  double *x, work;
  int *seen, *stack, *cursor, *reached;
} elimination;

static void enlist(elimination *e, int j) {
  int count = e->column_count[j];
  e->before[j] = NONE;
  if ((e->next[j] = e->head[count]) != NONE) e->before[e->next[j]] = j;
  e->head[count] = j;
  e->shortest = PC_MIN(e->shortest, count);
}

static void delist(elimination *e, int j) {
  *(e->before[j] == NONE ? &e->head[e->column_count[j]] : &e->next[e->before[j]]) = e->next[j];
  if (e->next[j] != NONE) e->before[e->next[j]] = e->before[j];
}

static int next_column(elimination *e) {
  const pc_csc *rows = &e->basis->a.by_row;
  if (e->head[1] != NONE) return e->head[1];
  while (e->singles > 0) {
    int i = e->single_rows[--e->singles];
    for (int p = rows->start[i]; e->basic[i] == NONE && p < rows->start[i + 1]; p++)
      if (e->column_count[rows->index[p]] != NONE) return rows->index[p];
  }
  for (e->shortest = PC_MAX(e->shortest, 1); e->shortest <= rows->cols; e->shortest++)
    if (e->head[e->shortest] != NONE) return e->head[e->shortest];
  return e->head[0];
}

// Adds the rows that L leads to from `root` to the front of `reached`, each before those it leads to.
static int reach(elimination *e, int root, int mark, int front) {
  const pc_basis *b = e->basis;
  for (int depth = 0, i = e->stack[0] = root; depth >= 0;) {
    i = e->stack[depth];
    const pc_eta *eta = e->lower_of[i] == NONE ? NULL : &b->etas[e->lower_of[i]];
    if (e->seen[i] != mark) {
      e->seen[i] = mark;
      e->cursor[i] = eta ? eta->start : 0;
    }
    while (eta && e->cursor[i] < eta->end && e->seen[b->index[e->cursor[i]]] == mark) e->cursor[i]++;
    if (eta && e->cursor[i] < eta->end) {
      e->stack[++depth] = b->index[e->cursor[i]];
    } else {
      e->reached[--front] = i;
      depth--;
    }
  }
  return front;
}

// x = inverse(L) times column j. Returns where its rows start in `reached`.
static int transform(elimination *e, int j, double *size) {
  const pc_basis *b = e->basis;
  const pc_csc *a = &b->a.by_column;
  int front = a->rows;
  for (int p = a->start[j]; p < a->start[j + 1]; p++) {
    int i = a->index[p];
    if (e->seen[i] != j + 1) front = reach(e, i, j + 1, front);
    if (--e->row_count[i] == 1) e->single_rows[e->singles++] = i;
    e->x[i] = a->value[p];
    *size = fmax(*size, fabs(a->value[p]));
  }
  for (int k = front; k < a->rows; k++) {
    int i = e->reached[k];
    if (e->lower_of[i] == NONE) continue;
    const pc_eta *eta = &b->etas[e->lower_of[i]];
    e->work += eta->end - eta->start;
    for (int p = eta->start; p < eta->end; p++) e->x[b->index[p]] -= b->value[p] * e->x[i];
  }
  return front;
}

static int choose_pivot(const elimination *e, const int *rows, int count, double least) {
  double largest = 0;
  for (int k = 0; k < count; k++)
    if (e->basic[rows[k]] == NONE) largest = fmax(largest, fabs(e->x[rows[k]]));
  int best = NONE;
  for (int k = 0; k < count && largest > least; k++) {
    int i = rows[k];
    if (e->basic[i] != NONE || !(fabs(e->x[i]) >= THRESHOLD * largest)) continue;
    if (best == NONE || e->row_count[i] < e->row_count[best] ||
        (e->row_count[i] == e->row_count[best] && fabs(e->x[i]) > fabs(e->x[best])))
      best = i;
  }
  return best;
}

// Stores the entries of x, times `factor`, in the rows that have a pivot or in those that have none.
static pc_eta store(elimination *e, const int *rows, int count, int pivot_row, bool above, double factor) {
  pc_basis *b = e->basis;
  pc_eta eta = {pivot_row, b->used, 0, above ? e->x[pivot_row] : 1};
  for (int k = 0; k < count; k++) {
    int i = rows[k];
    if (i == pivot_row || e->x[i] == 0 || (e->basic[i] != NONE) != above) continue;
    b->index[b->used] = i;
    b->value[b->used++] = factor * e->x[i];
  }
  eta.end = b->used;
  return eta;
}

static void pivot(elimination *e, int j, const int *rows, int count, int i) {
  pc_basis *b = e->basis;
  e->upper[e->uppers++] = store(e, rows, count, i, true, 1);
  pc_eta lower = store(e, rows, count, i, false, 1 / e->x[i]);
  if (lower.end > lower.start) b->etas[e->lower_of[i] = b->count++] = lower;
  e->basic[i] = j;
  for (int p = b->a.by_row.start[i]; p < b->a.by_row.start[i + 1]; p++) {
    int other = b->a.by_row.index[p];
    if (e->column_count[other] == NONE) continue;
    delist(e, other);
    e->column_count[other]--;
    enlist(e, other);
  }
}

static void count_entries(elimination *e, const int8_t *wanted) {
  const pc_csc *a = &e->basis->a.by_column;
  for (int count = 0; count <= a->rows + 1; count++) e->head[count] = NONE;
  for (int j = 0; j < a->cols; j++) {
    e->column_count[j] = wanted[j] ? a->start[j + 1] - a->start[j] : NONE;
    if (e->column_count[j] == NONE) continue;
    enlist(e, j);
    for (int p = a->start[j]; p < a->start[j + 1]; p++) e->row_count[a->index[p]]++;
  }
  for (int i = 0; i < a->rows; i++) {
    e->basic[i] = e->lower_of[i] = NONE;
    if (e->row_count[i] == 1) e->single_rows[e->singles++] = i;
  }
}

static pc_status eliminate(elimination *e, double least_pivot) {
  pc_basis *b = e->basis;
  int m = b->a.by_column.rows;
  for (int j; e->uppers < m && (j = next_column(e)) != NONE;) {
    delist(e, j);
    e->column_count[j] = NONE;
    double size = 0;
    int front = transform(e, j, &size), count = m - front;
    const int *rows = e->reached + front;
    if (count > b->room - b->used || e->work > MAX_WORK * b->room) return PC_TOO_LARGE;
    int i = choose_pivot(e, rows, count, least_pivot * size);
    if (i != NONE) pivot(e, j, rows, count, i);
    for (int k = 0; k < count; k++) e->x[rows[k]] = 0;
  }
  for (int i = 0; i < m; i++)
    if (e->basic[i] == NONE) b->etas[b->count++] = (pc_eta){i, 0, 0, -1};
  while (e->uppers > 0) b->etas[b->count++] = e->upper[--e->uppers];
  return PC_OK;
}

pc_status pc_basis_factor(pc_basis *basis, const int8_t *wanted, double least_pivot, int *basic) {
  size_t m = basis->a.by_column.rows, n = basis->a.by_column.cols;
  pc_arena arena = {0};
  elimination e = {.basis = basis,
                   .head = PC_TAKE(&arena, int, m + 2),
                   .upper = PC_TAKE(&arena, pc_eta, m),
                   .x = PC_TAKE(&arena, double, m)};
  int **of_columns[] = {&e.column_count, &e.next, &e.before};
  int **of_rows[] = {&e.basic, &e.row_count, &e.single_rows, &e.lower_of,
                     &e.seen,  &e.stack,     &e.cursor,      &e.reached};
  for (size_t k = 0; k < sizeof of_columns / sizeof *of_columns; k++)
    *of_columns[k] = PC_TAKE(&arena, int, n);
  for (size_t k = 0; k < sizeof of_rows / sizeof *of_rows; k++) *of_rows[k] = PC_TAKE(&arena, int, m);
  basis->count = basis->used = 0;
  pc_status status = PC_NO_MEMORY;
  if (!arena.failed) {
    count_entries(&e, wanted);
    status = eliminate(&e, least_pivot);
    for (size_t i = 0; i < m; i++) basic[i] = e.basic[i];
  }
  pc_release(&arena);
  return status;
}
