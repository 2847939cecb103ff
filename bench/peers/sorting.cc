// The textbook knapsack solver: sort all breakpoints, then sweep. For positive a and d and finite bounds.
#include <algorithm>
#include <vector>

#include "peer.h"

struct Breakpoint {
  double at, slope_change;
};

// solve(x, d, y, a, lower, upper, b)
static Napi::Value Solve(const Napi::CallbackInfo &info) {
  int n = Length(info[0]);
  double *x = Doubles(info[0]), *d = Doubles(info[1]), *y = Doubles(info[2]), *a = Doubles(info[3]);
  double *lower = Doubles(info[4]), *upper = Doubles(info[5]), missing = Real(info[6]);
  std::vector<Breakpoint> points;
  points.reserve(2 * n);
  for (int i = 0; i < n; i++) {
    points.push_back({(d[i] * lower[i] - y[i]) / a[i], a[i] * a[i] / d[i]});
    points.push_back({(d[i] * upper[i] - y[i]) / a[i], -a[i] * a[i] / d[i]});
    missing -= a[i] * lower[i];
  }
  std::sort(points.begin(), points.end(), [](auto &p, auto &q) { return p.at < q.at; });
  double t = points[0].at, slope = 0;
  for (Breakpoint next : points) {
    if (slope * (next.at - t) >= missing) break;
    missing -= slope * (next.at - t);
    t = next.at;
    slope += next.slope_change;
  }
  t += missing / slope;
  for (int i = 0; i < n; i++) x[i] = std::clamp((y[i] + t * a[i]) / d[i], lower[i], upper[i]);
  return {};
}

PEER({"solve", Solve})
