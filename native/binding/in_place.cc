#include "binding/addon.h"

extern "C" {
#include "sparse/in_place.h"
}

namespace polycone {
namespace {

constexpr char kOutOfRange[] = "ends a matrix with an index that is out of range";

pc_unchecked Unchecked(Call &call) {
  int rows = call.count(), cols = call.count();
  int *start = call.integers(static_cast<size_t>(cols) + 1);
  auto [index, entries] = call.integers();
  return {{rows, cols, start, index, call.doubles(entries)}, entries};
}

template <bool kTransposed>
double Product(Call &call) {
  pc_unchecked m = Unchecked(call);
  size_t length = kTransposed ? m.a.cols : m.a.rows;
  double *given = call.doubles(kTransposed ? m.a.rows : m.a.cols), *out = call.doubles(length);
  double *sizes = call.optional_doubles(length);
  call.require((kTransposed ? pc_unchecked_multiply_transposed : pc_unchecked_multiply)(m, given, out, sizes),
               kOutOfRange);
  return 0;
}

template <bool kTransposed>
double PlacedProduct(Call &call) {
  pc_unchecked m = Unchecked(call);
  const int *positions = call.integers(m.a.cols), *mirrors = call.integers(m.a.cols);
  auto [x, length] = call.doubles();
  pc_places places{length, positions, mirrors};
  double *y = call.doubles(m.a.rows);
  call.require(kTransposed ? pc_placed_add_transposed(m, places, call.number(), y, x)
                           : pc_placed_multiply(m, places, x, y),
               kOutOfRange);
  return 0;
}

const Family family([](Exports &exports) {
  exports.add("cscMultiply", Product<false>);
  exports.add("cscMultiplyTransposed", Product<true>);
  exports.add("placedMultiply", PlacedProduct<false>);
  exports.add("placedAddTransposed", PlacedProduct<true>);
});

}  // namespace
}  // namespace polycone
