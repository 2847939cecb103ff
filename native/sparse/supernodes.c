#include <string.h>

#include "sparse/symbolic.h"

// Wider panels gain no speed, and the unused upper triangle of each grows with the square of its width.
enum { MAX_COLS = 192 };

// Stored zeros slow every solve and update, so a panel takes fewer the wider it already is.
static bool worth_merging(int cols, double stored, double nonzeros) {
  double zeros = (stored - nonzeros) / stored;
  return cols <= MAX_COLS && zeros <= (cols <= 4 ? 0.3 : cols <= 16 ? 0.2 : cols <= 48 ? 0.1 : 0.03);
}

// Goes down from the roots. A run of columns with one pattern joins the supernode after it if its parent
// is there and the zeros are few. Marks each supernode's first column in `owner`, and returns their number.
static int partition(const pc_tree *t, int n, bool pad, int *owner) {
  int count = 0, group_end = n, below = 0;
  double nonzeros = 0;
  for (int end = n; end > 0;) {
    int first = end - 1;
    double run = t->count[first];
    while (first > 0 && end - first < MAX_COLS && t->parent[first - 1] == first &&
           t->count[first - 1] == t->count[first] + 1) {
      run += t->count[--first];
    }
    double cols = group_end - first;
    bool adjoins = end < n && t->parent[end - 1] >= 0 && t->parent[end - 1] < group_end;
    if (pad && adjoins && worth_merging((int)cols, cols * (cols + 1) / 2 + cols * below, nonzeros + run)) {
      owner[end] = 0;
      nonzeros += run;
    } else {
      count++;
      group_end = end;
      below = t->count[end - 1] - 1;
      nonzeros = run;
    }
    owner[first] = 1;
    end = first;
  }
  return count;
}

static void lay_out(const pc_tree *t, pc_structure *s) {
  for (int j = 0, k = -1; j < s->n; j++) {
    if (s->owner[j]) s->supernodes[++k].first = j;
    s->supernodes[k].cols++;
    s->owner[j] = k;
    s->position[s->order[j] = t->order[j]] = j;
  }
  s->supernodes[s->count].first = s->n;
  for (pc_supernode *node = s->supernodes; node < s->supernodes + s->count; node++) {
    int last = node->first + node->cols - 1;
    node->rows = node->cols + t->count[last] - 1;
    node->parent = t->parent[last] < 0 ? -1 : s->owner[t->parent[last]];
    node[1].row_start = node->row_start + node->rows;
    node[1].value_start = node->value_start + (size_t)node->rows * node->cols;
    s->max_rows = PC_MAX(s->max_rows, node->rows);
  }
}

// Row i belongs to every supernode on the way up from one of its entries, so lists fill in ascending order.
static void list_rows(const pc_graph *g, pc_structure *s, int *filled, int *last_row) {
  for (int i = 0; i < s->n; i++) {
    int home = s->owner[i];
    s->rows[s->supernodes[home].row_start + filled[home]++] = i;
    for (int p = g->start[s->order[i]]; p < g->start[s->order[i] + 1]; p++) {
      for (int k = s->owner[s->position[g->neighbor[p]]]; k < home && last_row[k] != i;
           k = s->supernodes[k].parent) {
        last_row[k] = i;
        s->rows[s->supernodes[k].row_start + filled[k]++] = i;
      }
    }
  }
}

// Counts each supernode's sources in `filled`, and records them too once there is room.
static void list_sources(pc_structure *s, int *filled) {
  memset(filled, 0, s->count * sizeof(int));
  for (int k = 0; k < s->count; k++) {
    const pc_supernode *node = &s->supernodes[k];
    const int *rows = s->rows + node->row_start;
    for (int offset = node->cols, end = offset; offset < node->rows; offset = end) {
      int target = s->owner[rows[offset]];
      while (end < node->rows && rows[end] < s->supernodes[target + 1].first) end++;
      size_t at = s->supernodes[target].source_start + filled[target]++;
      if (s->sources) s->sources[at] = (pc_source){k, offset, end - offset};
    }
  }
}

pc_status pc_structure_build(pc_arena *arena, const pc_graph *graph, const pc_tree *tree, bool pad,
                             pc_structure *s) {
  int n = graph->n;
  *s = (pc_structure){.n = n};
  s->order = PC_TAKE(arena, int, n);
  s->position = PC_TAKE(arena, int, n);
  s->owner = PC_TAKE(arena, int, n);
  if (arena->failed) return PC_NO_MEMORY;
  s->count = partition(tree, n, pad, s->owner);
  s->supernodes = PC_TAKE(arena, pc_supernode, s->count + 1);
  int *filled = PC_TAKE(arena, int, s->count), *last_row = PC_TAKE(arena, int, s->count);
  if (arena->failed) return PC_NO_MEMORY;
  lay_out(tree, s);
  s->rows = PC_TAKE(arena, int, s->supernodes[s->count].row_start);
  if (arena->failed) return PC_NO_MEMORY;
  list_rows(graph, s, filled, last_row);
  list_sources(s, filled);
  for (int k = 0; k < s->count; k++)
    s->supernodes[k + 1].source_start = s->supernodes[k].source_start + filled[k];
  s->sources = PC_TAKE(arena, pc_source, s->supernodes[s->count].source_start);
  if (arena->failed) return PC_NO_MEMORY;
  list_sources(s, filled);
  return PC_OK;
}
