#include "binding/addon.h"

extern "C" {
#include "dense/entrywise.h"
}

namespace polycone {
namespace {

template <decltype(pc_multiply_each) kLoop>
double Each(Call &call) {
  auto [out, n] = call.doubles();
  double *x = call.doubles(n), *y = call.doubles(n);
  kLoop(n, call.number(), x, y, out);
  return 0;
}

double PositivePart(Call &call) {
  auto [out, n] = call.doubles();
  double a = call.number(), *x = call.doubles(n), b = call.number();
  pc_positive_part(n, a, x, b, call.doubles(n), out);
  return 0;
}

double WhereFree(Call &call) {
  auto [out, n] = call.doubles();
  const int8_t *states = call.flags(n);
  pc_where_free(n, states, call.optional_doubles(n), out);
  return 0;
}

double HeldProduct(Call &call) {
  auto [out, n] = call.doubles();
  double *d = call.doubles(n), *x = call.doubles(n), a = call.number();
  pc_held_product(n, d, x, a, call.doubles(n), out);
  return 0;
}

double HeldSum(Call &call) {
  auto [out, n] = call.doubles();
  double *d = call.doubles(n), *w = call.doubles(n), *x = call.doubles(n);
  pc_held_sum(n, d, w, x, call.doubles(n), out);
  return 0;
}

double ClearHeld(Call &call) {
  auto [out, n] = call.doubles();
  pc_clear_held(n, call.doubles(n), out);
  return 0;
}

double ClipEach(Call &call) {
  auto [out, n] = call.doubles();
  double *x = call.doubles(n);
  pc_clip_each(n, x, call.box(n), out);
  return 0;
}

double BoxSteep(Call &call) {
  auto [x, n] = call.doubles();
  double *g = call.doubles(n);
  pc_box box = call.box(n);
  double steep = call.number();
  return pc_has_steep_inside(n, x, g, box, steep, call.number());
}

double ClipAndMark(Call &call) {
  auto [out, n] = call.doubles();
  int8_t *states = call.flags(n);
  double *x = call.doubles(n);
  return pc_clip_and_mark(n, x, call.box(n), PC_FIXED, out, states);
}

double ClippedSlope(Call &call) {
  auto [x, n] = call.doubles();
  double step = call.number(), *w = call.doubles(n), *r = call.doubles(n);
  pc_box box = call.box(n);
  double *base = call.doubles(n);
  pc_clipped_slope(n, x, step, w, r, box, base, call.doubles(2));
  return 0;
}

double ShrinkAndClip(Call &call) {
  auto [out, n] = call.doubles();
  double *slopes = call.doubles(n), *x = call.doubles(n), t = call.number(), *q = call.doubles(n);
  return pc_shrink_and_clip(n, x, t, q, call.box(n), out, slopes);
}

const Family family([](Exports &exports) {
  exports.add("multiplyEach", Each<pc_multiply_each>);
  exports.add("divideEach", Each<pc_divide_each>);
  exports.add("positivePart", PositivePart);
  exports.add("whereFree", WhereFree);
  exports.add("heldProduct", HeldProduct);
  exports.add("heldSum", HeldSum);
  exports.add("clearHeld", ClearHeld);
  exports.add("clipEach", ClipEach);
  exports.add("boxSteep", BoxSteep);
  exports.add("clipAndMark", ClipAndMark);
  exports.add("clippedSlope", ClippedSlope);
  exports.add("shrinkAndClip", ShrinkAndClip);
});

}  // namespace
}  // namespace polycone
