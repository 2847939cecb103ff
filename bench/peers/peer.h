// Shared by the peers' drivers. They are called only by the benchmarks, and trust their arguments.
#pragma once

#include <napi.h>

inline double *Doubles(Napi::Value value) {
  return value.As<Napi::Float64Array>().Data();
}

inline int *Ints(Napi::Value value) {
  return value.As<Napi::Int32Array>().Data();
}

inline double Real(Napi::Value value) {
  return value.As<Napi::Number>().DoubleValue();
}

inline int Length(Napi::Value value) {
  return static_cast<int>(value.As<Napi::TypedArray>().ElementLength());
}

#define PEER(...)                                                                       \
  static Napi::Object Initialize(Napi::Env env, Napi::Object exports) {                 \
    using Entry = std::pair<const char *, Napi::Value (*)(const Napi::CallbackInfo &)>; \
    for (Entry entry : std::initializer_list<Entry>{__VA_ARGS__}) {                     \
      exports.Set(entry.first, Napi::Function::New(env, entry.second));                 \
    }                                                                                   \
    return exports;                                                                     \
  }                                                                                     \
  NODE_API_MODULE(peer, Initialize)
