#include "binding/addon.h"

extern "C" {
#include "eigen/square.h"
}

namespace polycone {
namespace {

double SubtractTransposed(Call &call) {
  auto [y, n] = call.doubles();
  double *a = call.doubles(n * n), *x = call.doubles(n);
  call.kernels().subtract_transposed(static_cast<int>(n), static_cast<int>(n), a, n, x, y);
  return 0;
}

double SymmetricTimes(Call &call) {
  auto [y, n] = call.doubles();
  double *a = call.doubles(n * n), *x = call.doubles(n);
  pc_symmetric_times(&call.kernels(), static_cast<int>(n), a, x, y);
  return 0;
}

double Transpose(Call &call) {
  int rows = call.count(), cols = call.count();
  size_t size = static_cast<size_t>(rows) * cols;
  double *a = call.doubles(size), *out = call.doubles(size);
  if (size > 0) pc_transpose({call.context(), 0, nullptr}, rows, cols, a, out);
  return 0;
}

const Family family([](Exports &exports) {
  exports.add("subtractTransposed", SubtractTransposed);
  exports.add("symmetricTimes", SymmetricTimes);
  exports.add("transposeDense", Transpose);
});

}  // namespace
}  // namespace polycone
