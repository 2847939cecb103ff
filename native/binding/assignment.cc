#include <algorithm>
#include <vector>

#include "binding/addon.h"

extern "C" {
#include "assignment/band.h"
#include "assignment/relaxed.h"
#include "assignment/swaps.h"
}

namespace polycone {
namespace {

struct SwapProblem : Object {
  pc_swap_problem held{};
  ~SwapProblem() override { pc_release(&held.arena); }
};

// A checked copy of `count` permutations, which another thread cannot change.
std::vector<int> Permutations(Call &call, const int *given, size_t n, size_t count) {
  std::vector<int> copy(given, given + n * count);
  std::vector<size_t> last_seen(n, count);
  for (size_t at = 0; at < copy.size(); at++) {
    size_t place = static_cast<size_t>(copy[at]);
    call.require(place < n && last_seen[place] != at / n, "does not hold permutations");
    last_seen[place] = at / n;
  }
  return copy;
}

double SwapsCreate(Call &call) {
  int n = call.count(), terms = call.count();
  call.require(n > 0 && (terms == 1 || terms == 2), "is out of range");
  size_t square = static_cast<size_t>(n) * n;
  double *a = call.doubles(terms * square), *b = call.doubles(terms * square), *c = call.doubles(square);
  int *item_kind = call.integers(n), *place_kind = call.integers(n);
  auto problem = std::make_unique<SwapProblem>();
  call.check(pc_swap_problem_create(&problem->held, n, terms, a, b, c, item_kind, place_kind));
  return call.keep(std::move(problem));
}

// A plan is four integers: the steps, the least and the most tenure, and a seed.
double SwapsWalk(Call &call) {
  constexpr int kLongest = 1 << 28;
  pc_swap_problem &problem = call.object<SwapProblem>().held;
  auto [costs, count] = call.doubles();
  size_t n = problem.n;
  int *given = call.integers(n * count);
  std::vector<int> permutations = Permutations(call, given, n, count);
  const int *plan = call.integers(4 * count);
  std::vector<pc_walk> walks;
  for (size_t k = 0; k < count; k++, plan += 4) {
    pc_walk walk{plan[0], plan[1], plan[2], static_cast<uint64_t>(plan[3]), permutations.data() + k * n, 0};
    call.require(walk.steps >= 0 && walk.steps <= kLongest, "has steps out of range");
    call.require(
        0 <= walk.least_tenure && walk.least_tenure <= walk.most_tenure && walk.most_tenure <= kLongest,
        "has tenures out of range");
    walks.push_back(walk);
  }
  call.check(pc_swap_walks(call.context(), &problem, static_cast<int>(count), walks.data()));
  std::copy(permutations.begin(), permutations.end(), given);
  for (size_t k = 0; k < count; k++) costs[k] = walks[k].cost;
  return 0;
}

double PowerSum(Call &call) {
  auto [x, count] = call.doubles();
  double shift = call.number();
  return pc_power_sum(count, x, shift, call.doubles(count));
}

double RoundGreedily(Call &call) {
  size_t n = call.count();
  double *x = call.doubles(n * n);
  call.check(pc_round_greedily(static_cast<int>(n), x, call.integers(2 * n)));
  return 0;
}

double AssignmentPotentials(Call &call) {
  auto [potentials, n] = call.doubles();
  call.check(pc_assignment_potentials(call.context(), static_cast<int>(n), call.doubles(n * n), potentials));
  return 0;
}

// Returns the work that is left, which is positive only if the pattern fits.
double FitBand(Call &call) {
  constexpr double kMostWork = 1e10;
  const pc_csc &pattern = call.object<Matrix>().matrix.by_column;
  call.require(pattern.rows == pattern.cols, "is not square");
  int *given = call.integers(pattern.cols);
  std::vector<int> position = Permutations(call, given, pattern.cols, 1);
  pc_band_plan plan{call.count(), call.number(), call.number(), static_cast<uint64_t>(call.count())};
  call.require(plan.work <= kMostWork, "asks for too much work");
  bool fits = false;
  call.check(pc_fit_band(call.context(), &pattern, &plan, position.data(), &fits));
  std::copy(position.begin(), position.end(), given);
  return fits ? std::max(plan.work, 1.0) : 0;
}

const Family family([](Exports &exports) {
  exports.add("swapsCreate", SwapsCreate);
  exports.add("swapsWalk", SwapsWalk);
  exports.add("fitBand", FitBand);
  exports.add("powerSum", PowerSum);
  exports.add("roundGreedily", RoundGreedily);
  exports.add("assignmentPotentials", AssignmentPotentials);
});

}  // namespace
}  // namespace polycone
