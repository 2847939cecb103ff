#include "binding/addon.h"

extern "C" {
#include "dense/gemm.h"
}

namespace polycone {
namespace {

double Dot(Call &call) {
  auto [x, n] = call.doubles();
  return call.kernels().dot(n, x, call.doubles(n));
}

double NormInf(Call &call) {
  auto [x, n] = call.doubles();
  return call.kernels().norm_inf(n, x);
}

template <bool kWithDot>
double Combine(Call &call) {
  auto [out, n] = call.doubles();
  double a = call.number(), *x = call.doubles(n), b = call.number(), *y = call.doubles(n);
  if (kWithDot) return call.kernels().combine_dot(n, a, x, b, y, out, call.doubles(n));
  call.kernels().combine(n, a, x, b, y, out);
  return 0;
}

double SecantSums(Call &call) {
  auto [g, n] = call.doubles();
  double *old = call.doubles(n), *d = call.doubles(n);
  call.kernels().secant_sums(n, g, old, d, call.doubles(4));
  return 0;
}

template <auto kKernel>
double BoxMove(Call &call) {
  auto [out, n] = call.doubles();
  double *x = call.doubles(n), step = call.number(), *d = call.doubles(n);
  return (call.kernels().*kKernel)(n, x, step, d, call.box(n), out);
}

double BoxRatio(Call &call) {
  auto [x, n] = call.doubles();
  double *d = call.doubles(n);
  return call.kernels().box_ratio(n, x, d, call.box(n));
}

double BoxGradient(Call &call) {
  auto [out, n] = call.doubles();
  double *x = call.doubles(n), *g = call.doubles(n);
  pc_box box = call.box(n);
  double *errors = call.doubles(4);
  pc_box_errors found = call.kernels().box_gradient(n, x, g, box, out);
  errors[0] = found.local;
  errors[1] = found.global;
  errors[2] = found.local_squared;
  errors[3] = found.global_squared;
  return found.active;
}

// A rows by cols matrix, stored by columns or, if the next argument says so, by rows.
pc_view View(Call &call, size_t rows, size_t cols) {
  const double *data = call.doubles(rows * cols);
  return call.count() ? pc_view{data, cols, 1} : pc_view{data, 1, rows};
}

double Gemm(Call &call) {
  pc_product p{};
  p.ldc = p.m = call.count();
  p.n = call.count();
  p.k = call.count();
  p.alpha = 1;
  p.a = View(call, p.m, p.k);
  p.b = View(call, p.n, p.k);
  p.c = call.doubles(p.ldc * p.n);
  p.overwrite = true;
  pc_gemm(call.context(), PC_ALL_WORKERS, &p);
  return 0;
}

double Cholesky(Call &call) {
  auto [d, n] = call.doubles();
  int lifted = pc_cholesky(call.context(), static_cast<int>(n), call.doubles(n * n), d);
  call.check(lifted == PC_CHOLESKY_INTERRUPTED ? PC_INTERRUPTED : PC_OK);
  return lifted;
}

double CholeskySolve(Call &call) {
  auto [d, n] = call.doubles();
  double *l = call.doubles(n * n);
  pc_cholesky_solve(call.context(), static_cast<int>(n), l, d, call.doubles(n));
  return 0;
}

const Family family([](Exports &exports) {
  exports.add("dot", Dot);
  exports.add("normInf", NormInf);
  exports.add("combine", Combine<false>);
  exports.add("combineDot", Combine<true>);
  exports.add("secantSums", SecantSums);
  exports.add("boxStep", BoxMove<&pc_kernels::box_step>);
  exports.add("boxDirection", BoxMove<&pc_kernels::box_direction>);
  exports.add("boxRatio", BoxRatio);
  exports.add("boxGradient", BoxGradient);
  exports.add("gemm", Gemm);
  exports.add("cholesky", Cholesky);
  exports.add("choleskySolve", CholeskySolve);
});

}  // namespace
}  // namespace polycone
