// Ipopt, calling the same JavaScript objective that polycone is given.
#include <coin/IpStdCInterface.h>

#include <algorithm>
#include <chrono>

#include "peer.h"

using Clock = std::chrono::steady_clock;

struct Problem {
  Napi::Object self;
  double *x, *gradient, *hessian, *a;
  int *a_rows, *a_cols, entries;
  Clock::time_point deadline;

  double call(const char *name, int n, const double *at) {
    Napi::HandleScope scope(self.Env());
    std::copy_n(at, n, x);
    Napi::Value value = self.Get(name).As<Napi::Function>().Call({});
    return value.IsNumber() ? Real(value) : 0;
  }
};

static Bool Value(Index n, double *x, Bool, double *value, void *data) {
  *value = static_cast<Problem *>(data)->call("value", n, x);
  return *value - *value == 0;
}

static Bool Gradient(Index n, double *x, Bool, double *out, void *data) {
  auto *p = static_cast<Problem *>(data);
  p->call("fillGradient", n, x);
  std::copy_n(p->gradient, n, out);
  return TRUE;
}

static Bool Rows(Index, double *x, Bool, Index m, double *out, void *data) {
  auto *p = static_cast<Problem *>(data);
  std::fill_n(out, m, 0.0);
  for (int k = 0; k < p->entries; k++) out[p->a_rows[k]] += p->a[k] * x[p->a_cols[k]];
  return TRUE;
}

static Bool Jacobian(Index, double *, Bool, Index, Index count, Index *rows, Index *cols, double *out,
                     void *data) {
  auto *p = static_cast<Problem *>(data);
  if (out) std::copy_n(p->a, count, out);
  if (!out) std::copy_n(p->a_rows, count, rows);
  if (!out) std::copy_n(p->a_cols, count, cols);
  return TRUE;
}

static Bool Hessian(Index n, double *x, Bool, double factor, Index, double *, Bool, Index count, Index *rows,
                    Index *cols, double *out, void *data) {
  auto *p = static_cast<Problem *>(data);
  if (out) {
    p->call("fillHessian", n, x);
    std::transform(p->hessian, p->hessian + count, out, [=](double v) { return factor * v; });
  } else {
    std::copy_n(Ints(p->self["hessianRows"]), count, rows);
    std::copy_n(Ints(p->self["hessianCols"]), count, cols);
  }
  return TRUE;
}

static Bool InTime(Index, Index, double, double, double, double, double, double, double, double, Index,
                   void *data) {
  return Clock::now() < static_cast<Problem *>(data)->deadline;
}

// solve(problem, x, tolerance, seconds) returns Ipopt's status, 0 for success.
static Napi::Value Solve(const Napi::CallbackInfo &info) {
  Napi::Object o = info[0].As<Napi::Object>();
  Problem p{o,
            Doubles(o["x"]),
            Doubles(o["gradient"]),
            Doubles(o["hessian"]),
            Doubles(o["aValues"]),
            Ints(o["aRows"]),
            Ints(o["aCols"]),
            Length(o["aValues"]),
            Clock::now() + std::chrono::seconds(int(Real(info[3])))};
  IpoptProblem ipopt =
      CreateIpoptProblem(Length(o["x"]), Doubles(o["lower"]), Doubles(o["upper"]), Length(o["rowLower"]),
                         Length(o["rowLower"]) ? Doubles(o["rowLower"]) : nullptr,
                         Length(o["rowLower"]) ? Doubles(o["rowUpper"]) : nullptr, p.entries,
                         Length(o["hessian"]), 0, Value, Rows, Gradient, Jacobian, Hessian);
  auto text = [](const char *word) { return const_cast<char *>(word); };
  AddIpoptIntOption(ipopt, text("print_level"), 0);
  AddIpoptNumOption(ipopt, text("tol"), Real(info[2]));
  for (const char *option : {"sb", "jac_c_constant", "jac_d_constant"})
    AddIpoptStrOption(ipopt, text(option), text("yes"));
  SetIntermediateCallback(ipopt, InTime);
  double value;
  int status = IpoptSolve(ipopt, Doubles(info[1]), nullptr, &value, nullptr, nullptr, nullptr, &p);
  FreeIpoptProblem(ipopt);
  return Napi::Number::New(info.Env(), status);
}

PEER({"solve", Solve})
