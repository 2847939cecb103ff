#include <suitesparse/cholmod.h>

#include <algorithm>
#include <cmath>

#include "peer.h"

static cholmod_common common;
static cholmod_factor *factor;

static cholmod_sparse View(Napi::Value value, int stype) {
  Napi::Object a = value.As<Napi::Object>();
  cholmod_sparse view{};
  view.nrow = Real(a["rows"]);
  view.ncol = Real(a["cols"]);
  view.nzmax = Length(a["values"]);
  view.p = Ints(a["columnStarts"]);
  view.i = Ints(a["rowIndices"]);
  view.x = Doubles(a["values"]);
  view.stype = stype;
  view.xtype = CHOLMOD_REAL;
  view.sorted = view.packed = 1;
  return view;
}

// factor(A) orders, analyzes and factors with the defaults, and returns the nonzeros of L.
static Napi::Value Factor(const Napi::CallbackInfo &info) {
  if (!factor) cholmod_start(&common);
  cholmod_free_factor(&factor, &common);
  cholmod_sparse a = View(info[0], -1);
  factor = cholmod_analyze(&a, &common);
  cholmod_factorize(&a, factor, &common);
  return Napi::Number::New(info.Env(), factor->minor == factor->n ? common.lnz : NAN);
}

// order(out) writes the factor's permutation, in which updates must be given.
static Napi::Value Order(const Napi::CallbackInfo &info) {
  std::copy_n(static_cast<int *>(factor->Perm), factor->n, Ints(info[0]));
  return {};
}

// change(C, sign)
static Napi::Value Change(const Napi::CallbackInfo &info) {
  cholmod_sparse c = View(info[0], 0);
  return Napi::Boolean::New(info.Env(), cholmod_updown(Real(info[1]) > 0, &c, factor, &common));
}

PEER({"factor", Factor}, {"order", Order}, {"change", Change})
