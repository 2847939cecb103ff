// What the binding's files share: the state of one Node environment, and checked access to arguments.
#pragma once

#include <napi.h>

#include <memory>
#include <unordered_map>

extern "C" {
#include "search/breakpoints.h"
#include "sparse/ldl.h"
}

namespace polycone {

struct Object {
  virtual ~Object() = default;
};

struct Arena {
  pc_arena held{};
  Arena() = default;
  Arena(const Arena &) = delete;
  ~Arena() { pc_release(&held); }
};

// A checked copy, which JavaScript cannot change afterwards.
struct Matrix : Object {
  Arena arena;
  pc_matrix matrix{};
  pc_dual_workspace search{};
};

struct Factor : Object {
  pc_ldl ldl{};
  ~Factor() override { pc_ldl_release(&ldl); }
};

// JavaScript names an object by a number that is never reused, so a stale one is only an error.
struct State {
  std::unique_ptr<pc_context, void (*)(pc_context *)> context{nullptr, pc_context_free};
  std::unordered_map<int64_t, std::unique_ptr<Object>> objects;
  int64_t last_handle = 0;
  Napi::FunctionReference error_class;
  Napi::ObjectReference stop_flag;  // keeps the memory behind context->stop
};

template <typename T>
struct Span {
  T *data;
  size_t size;
};

// Hands out a call's arguments in order. Nothing here runs JavaScript, so no buffer can move meanwhile.
class Call {
 public:
  Call(napi_env env, napi_callback_info info);

  State &state() const { return *state_; }
  pc_context *context() const { return state_->context.get(); }
  const pc_kernels &kernels() const { return *context()->kernels; }

  double number();
  int count();
  std::string text();
  Napi::Function function();
  // One integer in shared memory, which unlike other buffers can never be detached.
  Napi::Int32Array shared_flag();
  Span<double> doubles() { return array<double>(napi_float64_array); }
  double *doubles(size_t size) { return sized(doubles(), size); }
  Span<int> integers() { return array<int>(napi_int32_array); }
  int *integers(size_t size) { return sized(integers(), size); }
  // An empty array stands for none.
  double *optional_doubles(size_t size) {
    Span<double> given = doubles();
    return given.size == 0 ? nullptr : sized(given, size);
  }
  pc_box box(size_t size) { return {doubles(size), doubles(size)}; }
  int8_t *flags(size_t size) { return sized(array<int8_t>(napi_int8_array), size); }
  // For an array whose entries a kernel uses as indices, in place: no other thread may be able to change
  // them.
  template <typename T>
  T *unshared(T *last_argument) const {
    require(!last_is_shared(), "is in shared memory");
    return last_argument;
  }
  // Takes rows, columns, starts, indices and values, and copies them before checking them.
  pc_csc csc(Arena &arena);

  template <typename T>
  T &object() {
    auto found = state_->objects.find(handle());
    T *object = found == state_->objects.end() ? nullptr : dynamic_cast<T *>(found->second.get());
    require(object != nullptr, "is not a live object of the right kind");
    return *object;
  }
  int64_t handle();
  double keep(std::unique_ptr<Object> object);

  void require(bool holds, const char *complaint) const {
    if (!holds) refuse(complaint);
  }
  void check(pc_status status) const;

 private:
  static constexpr size_t kMaxArguments = 16;

  [[noreturn]] void refuse(const char *complaint) const;
  napi_value next();
  bool last_is_shared() const;
  Span<void> any_array(napi_typedarray_type wanted);

  template <typename T>
  Span<T> array(napi_typedarray_type wanted) {
    Span<void> found = any_array(wanted);
    return {static_cast<T *>(found.data), found.size};
  }

  template <typename T>
  T *sized(Span<T> span, size_t size) const {
    require(span.size == size, "has the wrong length");
    return span.data;
  }

  napi_env env_;
  State *state_;
  napi_value arguments_[kMaxArguments];
  size_t taken_ = 0;
};

// Every kernel returns a number; further results go into arrays that the caller passes.
using Kernel = double (*)(Call &);

struct Exports {
  Napi::Object object;
  void add(const char *name, Kernel kernel);
};

// Each file of the binding defines one of these, and so adds its kernels to the addon.
struct Family {
  explicit Family(void (*adder)(Exports &)) : add(adder), next(first) { first = this; }
  void (*add)(Exports &);
  const Family *next;
  static inline const Family *first = nullptr;
};

}  // namespace polycone
