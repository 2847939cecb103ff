#include <algorithm>

#include "binding/addon.h"

extern "C" {
#include "lowrank/rows.h"
}

namespace polycone {
namespace {

size_t Width(Call &call) {
  size_t width = call.count();
  call.require(width > 0 && width % PC_CHUNK == 0, "is not a positive multiple of 8");
  return width;
}

// An empty array stands for none.
double *Optional(Call &call, size_t size) {
  auto [data, found] = call.doubles();
  call.require(found == 0 || found == size, "has the wrong length");
  return found ? data : nullptr;
}

double Dots(Call &call) {
  size_t width = Width(call);
  auto [out, rows] = call.doubles();
  double *x = call.doubles(rows * width), *y = call.doubles(rows * width);
  pc_row_kernels_of(call.context())->dots(rows, width, x, y, out);
  return 0;
}

double Combine(Call &call) {
  size_t width = Width(call);
  auto [a, rows] = call.doubles();
  double *x = call.doubles(rows * width), *b = call.doubles(rows), *y = call.doubles(rows * width);
  pc_row_kernels_of(call.context())->combine(rows, width, a, x, b, y, call.doubles(rows * width));
  return 0;
}

double Product(Call &call) {
  pc_row_product p{};
  p.a = &call.object<Matrix>().matrix.by_column;
  call.require(p.a->rows == p.a->cols, "is not square");
  size_t rows = p.a->rows;
  p.width = Width(call);
  p.scale = call.doubles(rows);
  p.shift = call.doubles(rows);
  p.normals = Optional(call, rows * p.width);
  p.x = call.doubles(rows * p.width);
  p.out = call.doubles(rows * p.width);
  return pc_multiply_rows(call.context(), &p);
}

// The positions are copied before they are checked, since an output might share their memory.
double Penalize(Call &call) {
  pc_penalty p{};
  p.order = call.count();
  p.width = Width(call);
  size_t entries = p.order * p.order;
  p.factor = call.doubles(p.order * p.width);
  p.cost = call.doubles(entries);
  p.multipliers = call.doubles(entries);
  p.kinds = call.flags(entries);
  p.sigma = call.number();
  p.next = Optional(call, entries);
  size_t count = call.count();
  const int *given = call.integers(count);
  Arena arena;
  int *positions = count ? PC_TAKE(&arena.held, int, count) : nullptr;
  call.check(arena.held.failed ? PC_NO_MEMORY : PC_OK);
  std::copy_n(given, count, positions);
  auto inside = [&](int at) { return at >= 0 && static_cast<size_t>(at) < entries; };
  call.require(std::all_of(positions, positions + count, inside), "has a position outside the matrix");
  double *out = call.doubles(p.order * p.width), *report = call.doubles(4);
  pc_penalty_sums sums{};
  if (p.order) call.check(pc_penalize(call.context(), &p, count, positions, out, &sums));
  const double found[] = {sums.cost, sums.growth, sums.change, sums.slackness};
  std::copy_n(found, 4, report);
  return 0;
}

const Family family([](Exports &exports) {
  exports.add("rowDots", Dots);
  exports.add("combineRows", Combine);
  exports.add("multiplyRows", Product);
  exports.add("penalizeEntries", Penalize);
});

}  // namespace
}  // namespace polycone
