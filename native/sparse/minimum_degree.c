// After Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm".
//
// An eliminated vertex becomes an element: the clique of its neighbors. Each remaining variable lists the
// elements it belongs to, then the variables it still touches directly. Variables with equal lists merge.
#include <limits.h>
#include <math.h>
#include <string.h>

#include "sparse/ordering.h"

enum { NONE = -1 };
// A pivot costs at most a few passes over the graph, and usually little more than a look at the clock.
enum { PIVOTS_PER_CHECK = 16 };

typedef struct {
  int start, length, elements;
  int weight;          // of a variable: how many it stands for; negated while in the new element; else 0
  int degree;          // of a variable: its bound; of an element: the weight of its variables
  int mark;            // of an element: 0 once absorbed; else stamp + its weight outside the new element
  int next, previous;  // in a degree list; while in the new element, its hash chain and hash
} node;

typedef struct {
  int n, remaining, stamp, largest_element, least_degree;
  node *nodes;
  int *pool, used, capacity;
  int *by_degree, *by_hash, hash_mask;
  int *next_member, *last_member;
  const int *stage;
  int current_stage;
  int *order, ordered;
} state;

static inline bool is_current(const state *s, int v) {
  return !s->stage || s->stage[v] == s->current_stage;
}

static inline void enlist(state *s, int v) {
  node *self = &s->nodes[v];
  self->previous = NONE;
  self->next = s->by_degree[self->degree];
  if (self->next != NONE) s->nodes[self->next].previous = v;
  s->by_degree[self->degree] = v;
  s->least_degree = PC_MIN(s->least_degree, self->degree);
}

static inline void delist(state *s, int v) {
  node *self = &s->nodes[v];
  if (self->next != NONE) s->nodes[self->next].previous = self->previous;
  *(self->previous == NONE ? &s->by_degree[self->degree] : &s->nodes[self->previous].next) = self->next;
}

static void emit(state *s, int v) {
  for (; v != NONE; v = s->next_member[v]) s->order[s->ordered++] = v;
}

// Closes the gaps that dead lists leave. The head of each live list is swapped for its owner's name.
static void compact(state *s) {
  for (int v = 0; v < s->n; v++) {
    node *self = &s->nodes[v];
    if (self->length == 0) continue;
    int head = s->pool[self->start];
    s->pool[self->start] = -1 - v;
    self->start = head;
  }
  int to = 0;
  for (int from = 0; from < s->used;) {
    if (s->pool[from] >= 0) {
      from++;
      continue;
    }
    node *self = &s->nodes[-1 - s->pool[from]];
    s->pool[from] = self->start;
    memmove(s->pool + to, s->pool + from, self->length * sizeof(int));
    self->start = to;
    to += self->length;
    from += self->length;
  }
  s->used = to;
}

static inline void absorb(node *element) {
  element->mark = element->length = 0;
}

static inline int take_variables(state *s, const int *list, int count) {
  int weight = 0;
  for (int k = 0; k < count; k++) {
    node *variable = &s->nodes[list[k]];
    if (variable->weight <= 0) continue;
    weight += variable->weight;
    variable->weight = -variable->weight;
    if (is_current(s, list[k])) delist(s, list[k]);
    s->pool[s->used++] = list[k];
  }
  return weight;
}

// The new element is the union of the pivot's variables and of its elements, which it absorbs.
static void form_element(state *s, node *pivot) {
  if (s->capacity - s->used < s->remaining) compact(s);
  const int *list = s->pool + pivot->start;
  int start = s->used, weight = 0;
  for (int k = 0; k < pivot->elements; k++) {
    node *element = &s->nodes[list[k]];
    weight += take_variables(s, s->pool + element->start, element->length);
    absorb(element);
  }
  weight += take_variables(s, list + pivot->elements, pivot->length - pivot->elements);
  *pivot = (node){.start = start, .length = s->used - start, .degree = weight, .mark = 1};
}

static void measure_overlaps(state *s, const node *pivot) {
  for (int k = 0; k < pivot->length; k++) {
    const node *variable = &s->nodes[s->pool[pivot->start + k]];
    const int *list = s->pool + variable->start;
    for (int e = 0; e < variable->elements; e++) {
      node *element = &s->nodes[list[e]];
      if (element->mark == 0) continue;
      element->mark =
          (element->mark < s->stamp ? s->stamp + element->degree : element->mark) + variable->weight;
    }
  }
}

// Prunes a variable's list, puts the new element first, and bounds its degree outside that element.
static void update_variable(state *s, int v, int pivot) {
  node *self = &s->nodes[v];
  int *list = s->pool + self->start, kept = 0;
  int64_t outside = 0;
  unsigned hash = 0;
  for (int k = 0; k < self->elements; k++) {
    node *element = &s->nodes[list[k]];
    if (element->mark > s->stamp) {
      outside += element->mark - s->stamp;
      hash += list[kept++] = list[k];
    } else {
      absorb(element);
    }
  }
  int elements = kept;
  for (int k = self->elements; k < self->length; k++) {
    int u = list[k], weight = s->nodes[u].weight, live = weight > 0;
    list[kept] = u;
    kept += live;
    outside += live * weight;
    hash += live * u;
  }
  if (kept == 0 && is_current(s, v)) {  // nothing but the new element: it goes with the pivot at no cost
    s->nodes[pivot].degree += self->weight;
    s->remaining += self->weight;
    self->weight = self->length = 0;
    emit(s, v);
    return;
  }
  // The pivot, or an element that it absorbed, has left the list, so there is room.
  list[kept] = list[elements];
  list[elements] = list[0];
  list[0] = pivot;
  self->length = kept + 1;
  self->elements = elements + 1;
  self->degree = (int)PC_MIN(self->degree, outside);
  self->previous = (int)(hash & s->hash_mask);
  self->next = s->by_hash[self->previous];
  s->by_hash[self->previous] = v;
}

static void advance_stamp(state *s, int by) {
  s->stamp += by;
  if (s->stamp < INT_MAX - 2 * s->n - 2) return;
  for (int v = 0; v < s->n; v++) s->nodes[v].mark = s->nodes[v].mark != 0;
  s->stamp = 2;
}

static bool has_marked_list(const state *s, const node *variable, const node *like) {
  if (variable->length != like->length || variable->elements != like->elements) return false;
  for (int k = 1; k < variable->length; k++) {
    if (s->nodes[s->pool[variable->start + k]].mark != s->stamp) return false;
  }
  return true;
}

static void merge_equal_variables(state *s, int chain) {
  for (int v = chain; v != NONE && s->nodes[v].next != NONE; v = s->nodes[v].next) {
    node *self = &s->nodes[v];
    for (int k = 1; k < self->length; k++) s->nodes[s->pool[self->start + k]].mark = s->stamp;
    for (int *link = &self->next; *link != NONE;) {
      int u = *link;
      node *other = &s->nodes[u];
      if ((s->stage && s->stage[u] != s->stage[v]) || !has_marked_list(s, other, self)) {
        link = &other->next;
        continue;
      }
      self->weight += other->weight;
      other->weight = other->length = 0;
      s->next_member[s->last_member[v]] = u;
      s->last_member[v] = s->last_member[u];
      *link = other->next;
    }
    advance_stamp(s, 1);
  }
}

static void finish_element(state *s, node *pivot) {
  int *list = s->pool + pivot->start, kept = 0;
  for (int k = 0; k < pivot->length; k++) {
    node *variable = &s->nodes[list[k]];
    if (variable->weight == 0) continue;
    variable->weight = -variable->weight;
    variable->degree = PC_MIN(variable->degree + pivot->degree, s->remaining) - variable->weight;
    if (is_current(s, list[k])) enlist(s, list[k]);
    list[kept++] = list[k];
  }
  pivot->length = kept;
  s->used = pivot->start + kept;
}

static void eliminate(state *s, int v) {
  node *pivot = &s->nodes[v];
  delist(s, v);
  emit(s, v);
  s->remaining -= pivot->weight;
  pivot->weight = 0;
  form_element(s, pivot);
  measure_overlaps(s, pivot);
  const int *list = s->pool + pivot->start;
  for (int k = 0; k < pivot->length; k++) update_variable(s, list[k], v);
  s->largest_element = PC_MAX(s->largest_element, pivot->degree);
  advance_stamp(s, s->largest_element + 1);
  for (int k = 0; k < pivot->length; k++) {
    const node *variable = &s->nodes[list[k]];
    if (variable->weight == 0) continue;
    int chain = s->by_hash[variable->previous];
    s->by_hash[variable->previous] = NONE;
    merge_equal_variables(s, chain);
  }
  finish_element(s, pivot);
}

// Vertices of very high degree would slow every step and end up last anyway; they are put there at once.
static void load(state *s, const pc_graph *graph) {
  double crowded = PC_MAX(16, 10 * sqrt(s->n));
  s->used = graph->start[s->n];
  memcpy(s->pool, graph->neighbor, s->used * sizeof(int));
  memset(s->by_degree, NONE, (s->n + 1) * sizeof(int));
  memset(s->by_hash, NONE, (s->hash_mask + 1) * sizeof(int));
  s->remaining = s->n;
  for (int v = 0; v < s->n; v++) {
    int degree = graph->start[v + 1] - graph->start[v];
    s->next_member[v] = NONE;
    s->last_member[v] = v;
    if (degree > crowded) {
      s->order[--s->remaining] = v;
    } else {
      s->nodes[v] =
          (node){.start = graph->start[v], .length = degree, .weight = 1, .degree = degree, .mark = 1};
    }
  }
}

static pc_status eliminate_stage(const pc_context *context, state *s) {
  int waiting = s->ordered;
  for (int v = 0; v < s->n; v++) {
    if (s->nodes[v].weight == 0 || !is_current(s, v)) continue;
    waiting += s->nodes[v].weight;
    enlist(s, v);
  }
  for (int pivots = 1; s->ordered < waiting; pivots++) {
    if (pivots % PIVOTS_PER_CHECK == 0 && pc_out_of_time(context)) return PC_INTERRUPTED;
    while (s->by_degree[s->least_degree] == NONE) s->least_degree++;
    eliminate(s, s->by_degree[s->least_degree]);
  }
  return PC_OK;
}

pc_status pc_order_minimum_degree(const pc_context *context, const pc_graph *graph, const int *stage,
                                  int *order) {
  int n = graph->n, hashes = 1;
  double capacity = 1.3 * graph->start[n] + 2.0 * n;
  if (capacity > INT_MAX || n > INT_MAX / 4) return PC_TOO_LARGE;
  while (hashes < n) hashes *= 2;
  pc_arena arena = {0};
  state s = {
      .n = n, .stamp = 2, .stage = stage, .order = order, .capacity = (int)capacity, .hash_mask = hashes - 1};
  s.nodes = PC_TAKE(&arena, node, n);
  s.pool = PC_TAKE(&arena, int, s.capacity);
  s.by_degree = PC_TAKE(&arena, int, n + 1);
  s.by_hash = PC_TAKE(&arena, int, hashes);
  s.next_member = PC_TAKE(&arena, int, n);
  s.last_member = PC_TAKE(&arena, int, n);
  pc_status status = arena.failed ? PC_NO_MEMORY : PC_OK;
  if (status == PC_OK) load(&s, graph);
  for (; status == PC_OK && s.remaining > 0; s.current_stage++) status = eliminate_stage(context, &s);
  pc_release(&arena);
  return status;
}
