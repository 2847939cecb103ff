#include "binding/addon.h"

extern "C" {
#include "sparse/preconditioners.h"
}

namespace polycone {
namespace {

double CreateMatrix(Call &call) {
  auto created = std::make_unique<Matrix>();
  created->matrix.by_column = call.csc(created->arena);
  created->matrix.by_row = pc_csc_transpose(&created->arena.held, &created->matrix.by_column);
  call.check(created->arena.held.failed ? PC_NO_MEMORY : PC_OK);
  return call.keep(std::move(created));
}

double Multiply(Call &call) {
  const pc_matrix &a = call.object<Matrix>().matrix;
  const double *x = call.doubles(a.by_column.cols);
  pc_multiply(call.context(), &a, x, call.doubles(a.by_column.rows));
  return 0;
}

double MultiplyTransposed(Call &call) {
  const pc_matrix &a = call.object<Matrix>().matrix;
  const double *x = call.doubles(a.by_column.rows);
  pc_multiply_transposed(call.context(), &a, x, call.doubles(a.by_column.cols));
  return 0;
}

double MultiplyWithSizes(Call &call) {
  const pc_csc &c = call.object<Matrix>().matrix.by_row;
  double *x = call.doubles(c.rows), *y = call.doubles(c.cols);
  pc_multiply_with_sizes(&c, x, y, call.doubles(c.cols));
  return 0;
}

template <bool kByRows>
double Extremes(Call &call) {
  const pc_matrix &a = call.object<Matrix>().matrix;
  const pc_csc &c = kByRows ? a.by_row : a.by_column;
  double *scale = call.doubles(c.rows), *least = call.doubles(c.cols);
  pc_column_extremes(&c, scale, least, call.doubles(c.cols));
  return 0;
}

double GramDiagonal(Call &call) {
  const pc_matrix &a = call.object<Matrix>().matrix;
  const double *weights = call.doubles(a.by_column.cols);
  pc_gram_diagonal(&a, weights, call.doubles(a.by_column.rows));
  return 0;
}

double GramSsor(Call &call) {
  const pc_matrix &a = call.object<Matrix>().matrix;
  size_t m = a.by_column.rows, n = a.by_column.cols;
  double *weights = call.doubles(n), *shift = call.doubles(m), *inverse = call.doubles(m);
  double *r = call.doubles(m), *z = call.doubles(m);
  pc_gram_ssor(&a, weights, shift, inverse, r, z, call.doubles(n));
  return 0;
}

const pc_csc &Square(Call &call) {
  const pc_csc &a = call.object<Matrix>().matrix.by_column;
  call.require(a.rows == a.cols, "is not square");
  return a;
}

double IncompleteFactor(Call &call) {
  const pc_csc &a = Square(call);
  const int8_t *kept = call.flags(a.cols);
  double boost = call.number(), *values = call.doubles(a.start[a.cols]);
  return pc_incomplete_factor(&a, kept, boost, values, call.doubles(a.cols));
}

double IncompleteSolve(Call &call) {
  const pc_csc &a = Square(call);
  double *values = call.doubles(a.start[a.cols]), *d = call.doubles(a.cols);
  pc_incomplete_solve(&a, values, d, call.doubles(a.cols));
  return 0;
}

double Analyze(Call &call) {
  Arena arena;
  pc_csc base = call.csc(arena), gram = call.csc(arena);
  call.require(base.rows == base.cols && gram.rows == base.rows, "ends matrices whose shapes do not match");
  int *cursor = PC_TAKE(&arena.held, int, base.cols);
  call.check(cursor ? PC_OK : PC_NO_MEMORY);
  call.require(pc_csc_has_symmetric_pattern(&base, cursor), "ends a matrix whose pattern is not symmetric");
  int ordering = call.count();
  call.require(ordering <= PC_ORDER_DISSECTION, "is not an ordering");
  double uses = call.number();
  auto created = std::make_unique<Factor>();
  call.check(
      pc_ldl_analyze(call.context(), &created->ldl, &base, &gram, static_cast<pc_ordering>(ordering), uses));
  return call.keep(std::move(created));
}

pc_ldl &Factored(Call &call) {
  pc_ldl &ldl = call.object<Factor>().ldl;
  call.require(ldl.factored, "has not been factored");
  return ldl;
}

struct Choice {
  const double *weights, *shift;
  const int8_t *signs;
};

Choice ReadChoice(Call &call, const pc_ldl &ldl) {
  call.require(!ldl.grown, "has outgrown its matrix");
  return {call.doubles(ldl.gram.by_column.cols), call.doubles(ldl.n), call.flags(ldl.n)};
}

double FactorNumbers(Call &call) {
  pc_ldl &ldl = call.object<Factor>().ldl;
  Choice choice = ReadChoice(call, ldl);
  pc_pivot_rule rule{call.number(), call.number()};
  int lifted = -1;
  call.check(pc_ldl_factor(call.context(), &ldl, choice.weights, choice.shift, choice.signs, rule, &lifted));
  return lifted;
}

double Modify(Call &call) {
  pc_ldl &ldl = Factored(call);
  Choice choice = ReadChoice(call, ldl);
  return pc_ldl_modify(call.context(), &ldl, choice.weights, choice.shift, choice.signs);
}

double ModifyCost(Call &call) {
  pc_ldl &ldl = Factored(call);
  Choice choice = ReadChoice(call, ldl);
  return pc_ldl_modify_cost(&ldl, choice.weights, choice.signs);
}

double Solve(Call &call) {
  pc_ldl &ldl = Factored(call);
  const double *b = call.doubles(ldl.n);
  pc_ldl_solve(call.context(), &ldl, b, call.doubles(ldl.n));
  return 0;
}

double Root(Call &call) {
  pc_ldl &ldl = Factored(call);
  auto [values, room] = call.doubles();
  return pc_ldl_root(&ldl, {ldl.n, ldl.n, call.integers(ldl.n + 1), call.integers(room), values}, room);
}

double Update(Call &call) {
  pc_ldl &ldl = Factored(call);
  call.require(ldl.gram.by_column.cols == 0, "has a product term");
  Arena arena;
  pc_csc columns = call.csc(arena);
  call.require(columns.rows == ldl.n, "ends a matrix with the wrong number of rows");
  bool done = false;
  call.check(pc_ldl_update(call.context(), &ldl, &columns, call.number() < 0 ? -1 : 1, &done));
  return done;
}

const Family family([](Exports &exports) {
  exports.add("createMatrix", CreateMatrix);
  exports.add("multiply", Multiply);
  exports.add("multiplyTransposed", MultiplyTransposed);
  exports.add("multiplyWithSizes", MultiplyWithSizes);
  exports.add("rowExtremes", Extremes<true>);
  exports.add("columnExtremes", Extremes<false>);
  exports.add("gramDiagonal", GramDiagonal);
  exports.add("gramSsor", GramSsor);
  exports.add("incompleteFactor", IncompleteFactor);
  exports.add("incompleteSolve", IncompleteSolve);
  exports.add("ldlAnalyze", Analyze);
  exports.add("ldlNonzeros", [](Call &call) { return call.object<Factor>().ldl.tree.nonzeros; });
  exports.add("ldlFlops", [](Call &call) { return call.object<Factor>().ldl.tree.flops; });
  exports.add("ldlFactor", FactorNumbers);
  exports.add("ldlModify", Modify);
  exports.add("ldlModifyCost", ModifyCost);
  exports.add("ldlSolve", Solve);
  exports.add("ldlRoot", Root);
  exports.add("ldlUpdate", Update);
});

}  // namespace
}  // namespace polycone
