#include <cblas.h>

#include "peer.h"

// multiply(n, a, b, c)
static Napi::Value Multiply(const Napi::CallbackInfo &info) {
  int n = Real(info[0]);
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, Doubles(info[1]), n, Doubles(info[2]), n,
              0, Doubles(info[3]), n);
  return {};
}

static Napi::Value Core(const Napi::CallbackInfo &info) {
  return Napi::String::New(info.Env(), openblas_get_corename());
}

PEER({"multiply", Multiply}, {"core", Core})
