#include <algorithm>
#include <climits>
#include <vector>

#include "binding/addon.h"

extern "C" {
#include "eigen/projector.h"
}

namespace polycone {
namespace {

// The reference method does not watch the clock.
constexpr int kMaxPlainOrder = 400;

struct Projector : Object {
  pc_projector held{};
  ~Projector() override { pc_projector_release(&held); }
};

double Eigenpairs(Call &call) {
  int n = call.count();
  const double *matrix = call.doubles(static_cast<size_t>(n) * n);
  double *values = call.doubles(n);
  int first = call.count(), count = call.count();
  call.require(first + count <= n, "ends a range that is outside the spectrum");
  double *vectors = call.doubles(static_cast<size_t>(n) * count);
  bool plain = call.count() != 0;
  call.require(!plain || n <= kMaxPlainOrder, "asks for the reference method on a large matrix");

  Arena arena;
  pc_spectrum spectrum = pc_spectrum_create(&arena.held, n, plain);
  pc_team team{call.context(), PC_ALL_WORKERS,
               PC_TAKE(&arena.held, double, pc_spectrum_scratch(&spectrum, count))};
  call.check(arena.held.failed ? PC_NO_MEMORY : PC_OK);
  pc_eigenvalues(team, &spectrum, matrix, values);
  pc_eigenvectors(team, &spectrum, first, count, vectors);
  call.check(pc_team_status(team));
  return 0;
}

std::vector<int> CopyOfIntegers(Call &call, size_t count) {
  const int *given = call.integers(count);
  return {given, given + count};
}

double CreateProjector(Call &call) {
  int count = call.count();
  std::vector<int> sizes = CopyOfIntegers(call, count), offsets = CopyOfIntegers(call, count);
  std::vector<std::pair<int64_t, int64_t>> spans;
  for (int i = 0; i < count; i++) {
    call.require(sizes[i] >= 0 && offsets[i] >= 0, "goes with a negative size or offset");
    if (sizes[i] > 0) spans.emplace_back(offsets[i], offsets[i] + static_cast<int64_t>(sizes[i]) * sizes[i]);
  }
  std::sort(spans.begin(), spans.end());
  int64_t end = 0;
  for (auto [from, to] : spans) {
    call.require(from >= end, "makes blocks overlap");
    end = to;
  }
  call.check(end <= INT_MAX ? PC_OK : PC_TOO_LARGE);
  auto projector = std::make_unique<Projector>();
  call.check(pc_projector_init(&projector->held, count, sizes.data(), offsets.data()));
  return call.keep(std::move(projector));
}

double *BlockVector(Call &call, const pc_projector &p) {
  Span<double> vector = call.doubles();
  call.require(vector.size >= p.extent, "is too short for the blocks");
  return vector.data;
}

double ProjectBlocks(Call &call) {
  pc_projector &p = call.object<Projector>().held;
  double *w = BlockVector(call, p), *out = BlockVector(call, p), *values = call.doubles(p.total_order);
  int *ranks = call.integers(p.count);
  call.check(pc_projector_run(call.context(), &p, PC_PROJECT, 1, w, out));
  std::copy_n(p.values, p.total_order, values);
  for (int i = 0; i < p.count; i++) ranks[i] = p.blocks[i].rank;
  return 0;
}

double SetPattern(Call &call) {
  pc_projector &p = call.object<Projector>().held;
  std::vector<int> positions = CopyOfIntegers(call, call.count());
  int last = -1;
  for (int position : positions) {
    call.require(position > last, "does not ascend");
    last = position;
  }
  bool valid;
  call.check(pc_projector_set_pattern(&p, static_cast<int>(positions.size()), positions.data(), &valid));
  call.require(valid, "has a position above a block's diagonal");
  return 0;
}

template <pc_cone_operation kOperation>
double Differentiate(Call &call) {
  pc_projector &p = call.object<Projector>().held;
  auto vector = [&] {
    return kOperation == PC_JACOBIAN ? BlockVector(call, p) : call.doubles(p.pattern_size);
  };
  const double *h = kOperation == PC_JACOBIAN_DIAGONAL ? nullptr : vector();
  double *out = vector(), stretch = kOperation == PC_JACOBIAN ? call.number() : 1;
  call.check(pc_projector_run(call.context(), &p, kOperation, stretch, h, out));
  return 0;
}

const Family family([](Exports &exports) {
  exports.add("eigenpairs", Eigenpairs);
  exports.add("createProjector", CreateProjector);
  exports.add("projectBlocks", ProjectBlocks);
  exports.add("setConePattern", SetPattern);
  exports.add("coneJacobian", Differentiate<PC_JACOBIAN>);
  exports.add("coneJacobianOnPattern", Differentiate<PC_JACOBIAN_ON_PATTERN>);
  exports.add("coneJacobianDiagonal", Differentiate<PC_JACOBIAN_DIAGONAL>);
});

}  // namespace
}  // namespace polycone
