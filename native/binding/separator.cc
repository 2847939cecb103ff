#include <algorithm>
#include <vector>

#include "binding/addon.h"

extern "C" {
#include "search/anneal.h"
#include "search/bilinear.h"
}

namespace polycone {
namespace {

// Sums up to this are exact in a double, and far from overflow in 64 bits.
constexpr double kMaxTotal = 9007199254740992.0;

struct Graph : Object {
  Arena arena;
  pc_weighted_graph graph{};
  std::vector<pc_candidate> candidates;
};

int64_t Amount(Call &call) {
  double value = call.number();
  call.require(value >= 0 && value <= kMaxTotal, "is out of range");
  return static_cast<int64_t>(value);
}

uint64_t Seed(Call &call) {
  return static_cast<uint64_t>(Amount(call));
}

template <typename T>
T *Take(Call &call, Arena &arena, size_t count) {
  T *block = PC_TAKE(&arena.held, T, count);
  call.check(block ? PC_OK : PC_NO_MEMORY);
  return block;
}

int *CopyIntegers(Call &call, Arena &arena, size_t count) {
  const int *given = call.integers(count);
  int *copy = Take<int>(call, arena, count);
  std::copy_n(given, count, copy);
  return copy;
}

int64_t *CopyAmounts(Call &call, Arena &arena, int n, double least) {
  const double *given = call.doubles(n);
  int64_t *copy = Take<int64_t>(call, arena, n);
  double total = 0;
  for (int v = 0; v < n; v++) {
    double value = given[v];
    call.require(value >= least && (total += value) <= kMaxTotal, "has an entry out of range");
    copy[v] = static_cast<int64_t>(value);
  }
  return copy;
}

double CreateGraph(Call &call) {
  auto created = std::make_unique<Graph>();
  pc_weighted_graph &g = created->graph;
  int n = g.n = call.count();
  call.require(n > 0, "is zero");
  g.start = CopyIntegers(call, created->arena, n + 1);
  call.require(g.start[0] == 0 && std::is_sorted(g.start, g.start + n + 1), "does not ascend from 0");
  g.neighbor = CopyIntegers(call, created->arena, g.start[n]);
  for (int v = 0; v < n; v++) {
    for (int p = g.start[v], last = -1; p < g.start[v + 1]; last = g.neighbor[p++])
      call.require(g.neighbor[p] > last && g.neighbor[p] < n && g.neighbor[p] != v,
                   "is not an adjacency list");
  }
  std::fill_n(g.edge_weight = Take<int>(call, created->arena, g.start[n]), g.start[n], 1);
  g.cost = CopyAmounts(call, created->arena, n, 0);
  g.weight = CopyAmounts(call, created->arena, n, 1);
  if (std::equal(g.cost, g.cost + n, g.weight)) g.cost = g.weight;
  return call.keep(std::move(created));
}

double Coarsen(Call &call) {
  const pc_weighted_graph &fine = call.object<Graph>().graph;
  pc_matching rule = call.count() ? PC_RANDOM_EDGES : PC_HEAVY_EDGES;
  int64_t max_weight = Amount(call);
  uint64_t seed = Seed(call);
  int *coarse_of = call.unshared(call.integers(fine.n)), *size = call.integers(1);
  auto created = std::make_unique<Graph>();
  created->graph = pc_coarsen(&created->arena.held, &fine, rule, max_weight, &seed, coarse_of);
  call.check(created->arena.held.failed ? PC_NO_MEMORY : PC_OK);
  *size = created->graph.n;
  return call.keep(std::move(created));
}

double EdgeCount(Call &call) {
  const pc_weighted_graph &g = call.object<Graph>().graph;
  return g.start[g.n] / 2;
}

int8_t *Part(Call &call, int n) {
  int8_t *part = call.unshared(call.flags(n));
  uint8_t most = 0;
  for (int v = 0; v < n; v++) most = std::max(most, static_cast<uint8_t>(part[v]));
  call.require(most <= PC_SEPARATOR, "has an entry that is not 0, 1 or 2");
  return part;
}

pc_shores Shores(Call &call) {
  return {{Amount(call), Amount(call)}, {Amount(call), Amount(call)}, call.number()};
}

double GrowShore(Call &call) {
  const pc_weighted_graph &g = call.object<Graph>().graph;
  int8_t *part = call.unshared(call.flags(g.n));
  double ratio = call.number();
  uint64_t seed = Seed(call);
  pc_grow_shore(&g, ratio, &seed, std::vector<int>(g.n).data(), part);
  return 0;
}

double Refine(Call &call) {
  const pc_weighted_graph &g = call.object<Graph>().graph;
  int8_t *part = Part(call, g.n);
  pc_shores shores = Shores(call);
  Arena arena;
  pc_refiner work = pc_refiner_create(&arena.held, g.n);
  call.check(arena.held.failed ? PC_NO_MEMORY : PC_OK);
  return pc_refine_separator(&work, &g, &shores, part);
}

double DealPieces(Call &call) {
  const pc_weighted_graph &g = call.object<Graph>().graph;
  int8_t *part = Part(call, g.n);
  pc_shores shores = Shores(call);
  call.check(pc_deal_pieces(&g, &shores, part));
  return 0;
}

double Anneal(Call &call) {
  const pc_weighted_graph &g = call.object<Graph>().graph;
  int8_t *part = Part(call, g.n);
  pc_shores shores = Shores(call);
  pc_cooling cooling{call.number(), call.number(), static_cast<double>(Amount(call)), Seed(call)};
  call.check(pc_anneal_separator(call.context(), &g, &shores, cooling, part));
  return 0;
}

pc_shore_program Program(Call &call, int n) {
  return {n,
          call.doubles(n),
          call.doubles(n),
          call.doubles(n),
          call.number(),
          call.number(),
          call.number(),
          call.number()};
}

double BestShore(Call &call) {
  Graph &held = call.object<Graph>();
  int n = held.graph.n;
  pc_shore_program program = Program(call, n);
  double *z = call.doubles(n), *best = call.doubles(n), *multiplier = call.doubles(1);
  held.candidates.resize(n);
  return pc_best_shore(&program, z, best, multiplier, held.candidates.data());
}

double NudgeCosts(Call &call) {
  int n = call.object<Graph>().graph.n;
  pc_shore_program program = Program(call, n);
  double *z = call.doubles(n), multiplier = call.number(), nudge = call.number();
  pc_nudge_costs(&program, z, multiplier, nudge, call.doubles(n));
  return 0;
}

double MoveShore(Call &call) {
  const pc_weighted_graph &g = call.object<Graph>().graph;
  double *target = call.doubles(g.n), *z = call.doubles(g.n);
  pc_move_shore(&g, target, z, call.doubles(g.n));
  return 0;
}

double ShoreInteraction(Call &call) {
  const pc_weighted_graph &g = call.object<Graph>().graph;
  double *x = call.doubles(g.n), *new_x = call.doubles(g.n), *y = call.doubles(g.n);
  return pc_shore_interaction(&g, x, new_x, y, call.doubles(g.n));
}

const Family family([](Exports &exports) {
  exports.add("createGraph", CreateGraph);
  exports.add("coarsenGraph", Coarsen);
  exports.add("edgeCount", EdgeCount);
  exports.add("growShore", GrowShore);
  exports.add("refineSeparator", Refine);
  exports.add("dealPieces", DealPieces);
  exports.add("annealSeparator", Anneal);
  exports.add("bestShore", BestShore);
  exports.add("nudgeCosts", NudgeCosts);
  exports.add("moveShore", MoveShore);
  exports.add("shoreInteraction", ShoreInteraction);
});

}  // namespace
}  // namespace polycone
