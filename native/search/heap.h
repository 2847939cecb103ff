// A binary min-heap of numbered items whose keys can change.
#pragma once

#include "runtime/arena.h"

typedef struct {
  double key;
  int item;
} pc_heap_entry;

typedef struct {
  pc_heap_entry *entries;  // from index 1
  int *place;              // of each item; 0 when it is absent
  int size;
} pc_heap;

static inline pc_heap pc_heap_create(pc_arena *arena, size_t items) {
  pc_heap heap = {PC_TAKE(arena, pc_heap_entry, items + 1), PC_TAKE(arena, int, items), 0};
  return heap;
}

static inline void pc_heap_put(pc_heap *heap, int at, pc_heap_entry entry) {
  heap->entries[at] = entry;
  heap->place[entry.item] = at;
}

static inline void pc_heap_sink(pc_heap *heap, int at, pc_heap_entry entry) {
  while (at <= heap->size / 2) {
    int child = 2 * at;
    child += child < heap->size && heap->entries[child + 1].key < heap->entries[child].key;
    if (!(heap->entries[child].key < entry.key)) break;
    pc_heap_put(heap, at, heap->entries[child]);
    at = child;
  }
  pc_heap_put(heap, at, entry);
}

static inline void pc_heap_settle(pc_heap *heap, int at, pc_heap_entry entry) {
  for (; at > 1 && entry.key < heap->entries[at / 2].key; at /= 2)
    pc_heap_put(heap, at, heap->entries[at / 2]);
  pc_heap_sink(heap, at, entry);
}

// Adds an absent item without ordering it. pc_heap_order must follow; it takes linear time.
static inline void pc_heap_append(pc_heap *heap, int item, double key) {
  pc_heap_entry entry = {key, item};
  pc_heap_put(heap, ++heap->size, entry);
}

static inline void pc_heap_order(pc_heap *heap) {
  for (int at = heap->size / 2; at >= 1; at--) pc_heap_sink(heap, at, heap->entries[at]);
}

// Inserts an item, or changes its key.
static inline void pc_heap_set(pc_heap *heap, int item, double key) {
  pc_heap_entry entry = {key, item};
  pc_heap_settle(heap, heap->place[item] ? heap->place[item] : ++heap->size, entry);
}

static inline void pc_heap_remove(pc_heap *heap, int item) {
  int at = heap->place[item];
  if (!at) return;
  heap->place[item] = 0;
  pc_heap_entry last = heap->entries[heap->size--];
  if (at <= heap->size) pc_heap_settle(heap, at, last);
}

static inline pc_heap_entry pc_heap_pop(pc_heap *heap) {
  pc_heap_entry top = heap->entries[1];
  pc_heap_remove(heap, top.item);
  return top;
}

static inline void pc_heap_clear(pc_heap *heap) {
  for (; heap->size > 0; heap->size--) heap->place[heap->entries[heap->size].item] = 0;
}
