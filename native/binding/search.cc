#include "binding/addon.h"

extern "C" {
#include "search/knapsack.h"
}

namespace polycone {
namespace {

double Knapsack(Call &call) {
  auto [x, n] = call.doubles();
  Span<double> d = call.doubles();
  call.require(d.size == n || d.size == 0, "has the wrong length");
  pc_knapsack problem{static_cast<int>(n), d.size ? d.data : nullptr, call.doubles(n), call.doubles(n),
                      call.doubles(n),     call.doubles(n),           call.number(),   call.number()};
  double *slot = call.doubles(1), multiplier = *slot;
  pc_knapsack_outcome outcome;
  call.check(pc_solve_knapsack(&call.kernels(), &problem, &multiplier, x, &outcome));
  *slot = multiplier;
  return outcome;
}

double DualSearch(Call &call) {
  Matrix &a = call.object<Matrix>();
  size_t m = a.matrix.by_column.rows, n = a.matrix.by_column.cols;
  pc_dual_point point{call.doubles(n), call.doubles(n), call.doubles(n), call.doubles(n),
                      call.doubles(m), call.flags(n),   call.flags(m)};
  pc_dual_ray ray{call.doubles(m), call.doubles(m), call.doubles(m), call.number(), call.count() != 0};
  double *report = call.doubles(3);
  if (!a.search.columns) {
    a.arena.held.failed = false;
    a.search = pc_dual_workspace_create(&a.arena.held, &a.matrix);
    if (a.arena.held.failed) a.search = {};
    call.check(a.search.columns ? PC_OK : PC_NO_MEMORY);
  }
  pc_dual_step step = pc_dual_search(call.context(), &a.matrix, &a.search, point, ray);
  report[0] = step.slope;
  report[1] = step.curvature;
  report[2] = step.changes;
  return step.step;
}

const Family family([](Exports &exports) {
  exports.add("knapsack", Knapsack);
  exports.add("dualSearch", DualSearch);
});

}  // namespace
}  // namespace polycone
