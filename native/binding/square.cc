#include "binding/addon.h"

namespace polycone {
namespace {

double SubtractTransposed(Call &call) {
  auto [y, n] = call.doubles();
  double *a = call.doubles(n * n), *x = call.doubles(n);
  call.kernels().subtract_transposed(static_cast<int>(n), static_cast<int>(n), a, n, x, y);
  return 0;
}

const Family family([](Exports &exports) { exports.add("subtractTransposed", SubtractTransposed); });

}  // namespace
}  // namespace polycone
