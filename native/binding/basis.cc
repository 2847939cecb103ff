#include "binding/addon.h"

extern "C" {
#include "sparse/basis.h"
}

namespace polycone {
namespace {

struct Basis : Object {
  pc_basis held{};
  ~Basis() override { pc_release(&held.arena); }
};

double Create(Call &call) {
  Arena arena;
  pc_csc a = call.csc(arena);
  int room = call.count(), updates = call.count();
  auto made = std::make_unique<Basis>();
  call.check(pc_basis_create(&made->held, &a, room, updates));
  return call.keep(std::move(made));
}

double FactorBasis(Call &call) {
  pc_basis &basis = call.object<Basis>().held;
  const int8_t *wanted = call.flags(basis.a.by_column.cols);
  double least_pivot = call.number();
  pc_status status = pc_basis_factor(&basis, wanted, least_pivot, call.integers(basis.a.by_column.rows));
  if (status == PC_TOO_LARGE) return -1;
  call.check(status);
  return basis.used;
}

template <decltype(pc_basis_solve) kSolve>
double Solve(Call &call) {
  const pc_basis &basis = call.object<Basis>().held;
  kSolve(&basis, call.doubles(basis.a.by_column.rows));
  return 0;
}

double Replace(Call &call) {
  pc_basis &basis = call.object<Basis>().held;
  int place = call.count(), rows = basis.a.by_column.rows;
  call.require(place < rows, "is not a place in the basis");
  return pc_basis_replace(&basis, place, call.doubles(rows)) ? basis.used : -1;
}

const Family family([](Exports &exports) {
  exports.add("basisCreate", Create);
  exports.add("basisFactor", FactorBasis);
  exports.add("basisSolve", Solve<pc_basis_solve>);
  exports.add("basisSolveTransposed", Solve<pc_basis_solve_transposed>);
  exports.add("basisReplace", Replace);
});

}  // namespace
}  // namespace polycone
