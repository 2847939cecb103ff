// L-BFGS-B, calling the same JavaScript objective that polycone is given.
#include <chrono>
#include <cmath>
#include <cstring>
#include <vector>

#include "peer.h"

extern "C" void setulb_(int *n, int *m, double *x, double *lower, double *upper, int *kinds, double *f,
                        double *g, double *factr, double *pgtol, double *work, int *iwork, char *task,
                        int *iprint, char *csave, int *lsave, int *isave, double *dsave, size_t, size_t);

// solve(x, g, lower, upper, evaluate, tolerance, seconds) returns whether the projected gradient test was
// met.
static Napi::Value Solve(const Napi::CallbackInfo &info) {
  int n = Length(info[0]), m = 10, quiet = -1, lsave[4], isave[44];
  double *x = Doubles(info[0]), *g = Doubles(info[1]), *lower = Doubles(info[2]), *upper = Doubles(info[3]);
  double f = 0, factr = 0, tolerance = Real(info[5]), dsave[29];
  auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(int(Real(info[6])));
  std::vector<int> kinds(n), iwork(3 * n);
  for (int i = 0; i < n; i++)
    kinds[i] = std::isfinite(lower[i]) ? 1 + std::isfinite(upper[i]) : 3 * std::isfinite(upper[i]);
  std::vector<double> work(size_t(2 * m + 5) * n + 11 * m * m + 8 * m);
  char task[60], csave[60];
  std::memset(task, ' ', sizeof task);
  std::memcpy(task, "START", 5);
  do {
    Napi::HandleScope scope(info.Env());
    if (task[0] == 'F') f = Real(info[4].As<Napi::Function>().Call({}));
    setulb_(&n, &m, x, lower, upper, kinds.data(), &f, g, &factr, &tolerance, work.data(), iwork.data(), task,
            &quiet, csave, lsave, isave, dsave, sizeof task, sizeof csave);
  } while ((task[0] == 'F' || task[0] == 'N') && std::chrono::steady_clock::now() < deadline);
  return Napi::Boolean::New(info.Env(), std::memcmp(task, "CONVERGENCE: NORM", 17) == 0);
}

PEER({"solve", Solve})
