#include <algorithm>

#include "binding/addon.h"

extern "C" {
#include "dense/slacks.h"
}

namespace polycone {
namespace {

struct Slacks : Object {
  Arena arena;
  pc_slacks held{};
};

// The first argument, and the two lengths that the others have.
struct Sized {
  explicit Sized(Call &of) : call(of), slacks(&of.object<Slacks>().held) {}
  double *entries() { return call.doubles(slacks->size); }
  double *bounds() { return call.doubles(slacks->count); }
  pc_pairs pairs() { return {bounds(), bounds()}; }
  Call &call;
  const pc_slacks *slacks;
};

double Create(Call &call) {
  auto [lower, size] = call.doubles();
  auto made = std::make_unique<Slacks>();
  call.check(pc_slacks_create(&made->arena.held, size, {lower, call.doubles(size)}, &made->held));
  return call.keep(std::move(made));
}

double List(Call &call) {
  Sized a(call);
  std::copy_n(a.slacks->owner, a.slacks->count, call.integers(a.slacks->count));
  std::copy_n(a.slacks->sign, a.slacks->count, a.bounds());
  return 0;
}

double Residuals(Call &call) {
  Sized a(call);
  pc_pairs at = a.pairs();
  double *v = a.entries(), *gradient = a.entries();
  pc_slacks_residuals(a.slacks, v, at, gradient, a.bounds());
  return 0;
}

double Weights(Call &call) {
  Sized a(call);
  pc_pairs at = a.pairs();
  pc_slacks_weights(a.slacks, at, a.entries());
  return 0;
}

double Force(Call &call) {
  Sized a(call);
  pc_pairs at = a.pairs();
  double *wanted = a.bounds(), *residual = a.bounds();
  pc_slacks_force(a.slacks, at, wanted, residual, a.entries());
  return 0;
}

double Follow(Call &call) {
  Sized a(call);
  pc_pairs at = a.pairs();
  double *wanted = a.bounds(), *residual = a.bounds(), *dv = a.entries();
  pc_pairs change = a.pairs();
  pc_slacks_follow(a.slacks, at, wanted, residual, dv, change, call.doubles(2));
  return 0;
}

double Center(Call &call) {
  Sized a(call);
  pc_pairs at = a.pairs(), change = a.pairs();
  double steps[2] = {call.number(), call.number()}, least = call.number(), most = call.number();
  pc_pairs_center(a.slacks->count, at, change, steps, least, most, a.bounds());
  return 0;
}

double Correct(Call &call) {
  Sized a(call);
  pc_pairs change = a.pairs();
  double target = call.number(), weight = call.number();
  pc_pairs_correct(a.slacks->count, change, target, weight, a.bounds());
  return 0;
}

const Family family([](Exports &exports) {
  exports.add("slacksCreate", Create);
  exports.add("slacksCount", [](Call &call) -> double { return Sized(call).slacks->count; });
  exports.add("slacksList", List);
  exports.add("slacksResiduals", Residuals);
  exports.add("slacksWeights", Weights);
  exports.add("slacksForce", Force);
  exports.add("slacksFollow", Follow);
  exports.add("slacksCenter", Center);
  exports.add("slacksCorrect", Correct);
});

}  // namespace
}  // namespace polycone
