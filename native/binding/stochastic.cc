#include <algorithm>

#include "binding/addon.h"

extern "C" {
#include "stochastic/connect.h"
}

namespace polycone {
namespace {

struct Margins : Object {
  pc_margins held{};
  ~Margins() override { pc_release(&held.arena); }
};

// The first argument, and the two lengths that the others have.
struct Shaped {
  explicit Shaped(Call &of) : call(of), m(&of.object<Margins>().held) {}
  size_t nodes() const { return static_cast<size_t>(m->rows) + m->cols; }
  double *vector() { return call.doubles(nodes()); }
  double *matrix() { return call.doubles(static_cast<size_t>(m->rows) * m->cols); }
  Call &call;
  pc_margins *m;
};

double Create(Call &call) {
  int rows = call.count(), cols = call.count();
  auto margins = std::make_unique<Margins>();
  call.check(pc_margins_create(&margins->held, rows, cols));
  return call.keep(std::move(margins));
}

double Sweep(Call &call) {
  Shaped s(call);
  double *g = s.matrix(), *y = s.vector();
  return pc_margins_sweep(call.context(), s.m, g, y, s.vector());
}

double Degrees(Call &call) {
  Shaped s(call);
  pc_margins_count(s.m);
  std::copy_n(s.m->degrees, s.nodes(), s.vector());
  return 0;
}

double Product(Call &call) {
  Shaped s(call);
  double *d = s.vector(), shift = call.number();
  pc_margins_product(call.context(), s.m, d, shift, s.vector());
  return 0;
}

double Fill(Call &call) {
  Shaped s(call);
  double *g = s.matrix(), *y = s.vector(), floor = call.number();
  pc_margins_fill(call.context(), s.m, g, y, floor, s.matrix());
  return 0;
}

double Restrict(Call &call) {
  Shaped s(call);
  double *g = s.matrix(), *y = s.vector(), *mask = s.matrix(), *out = s.matrix();
  pc_margins_restrict(call.context(), s.m, g, y, mask, out, s.vector());
  return 0;
}

double Start(Call &call) {
  Shaped s(call);
  double *g = s.matrix(), *wanted = s.vector();
  pc_margins_start(call.context(), s.m, g, wanted, s.vector());
  return 0;
}

double Measure(Call &call) {
  Shaped s(call);
  double *g = s.matrix(), *y = s.vector(), *x = s.matrix(), *wanted = s.vector(), unit = call.number(),
         *excess = s.vector();
  return pc_margins_measure(call.context(), s.m, g, y, x, wanted, unit, excess, call.doubles(s.m->cols));
}

double Connect(Call &call) {
  Shaped s(call);
  double *g = s.matrix(), *y = s.vector(), *excess = s.vector();
  int seed = call.count(), count = 0;
  call.check(pc_margins_connect(s.m, g, y, excess, seed, call.integers(2 * s.nodes()), &count));
  return count;
}

const Family family([](Exports &exports) {
  exports.add("marginsCreate", Create);
  exports.add("marginsSweep", Sweep);
  exports.add("marginsDegrees", Degrees);
  exports.add("marginsProduct", Product);
  exports.add("marginsFill", Fill);
  exports.add("marginsRestrict", Restrict);
  exports.add("marginsStart", Start);
  exports.add("marginsMeasure", Measure);
  exports.add("marginsConnect", Connect);
});

}  // namespace
}  // namespace polycone
