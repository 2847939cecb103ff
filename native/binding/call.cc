#include <climits>
#include <cstring>

#include "binding/addon.h"

namespace polycone {
namespace {

// It allocates nothing of its own, since it also reports that memory has run out.
[[noreturn]] void Fail(napi_env env, const char *code, const char *message) {
  Napi::FunctionReference &error_class = Napi::Env(env).GetInstanceData<State>()->error_class;
  if (error_class.IsEmpty()) throw Napi::Error::New(env, message);
  throw Napi::Error(env, error_class.New({Napi::String::New(env, code), Napi::String::New(env, message)}));
}

}  // namespace

Call::Call(napi_env env, napi_callback_info info)
    : env_(env), state_(Napi::Env(env).GetInstanceData<State>()) {
  size_t count = kMaxArguments;
  NAPI_THROW_IF_FAILED_VOID(env, napi_get_cb_info(env, info, &count, arguments_, nullptr, nullptr));
}

void Call::refuse(const char *complaint) const {
  std::string message = "Kernel argument " + std::to_string(taken_) + " " + complaint + ".";
  Fail(env_, "INVALID_INPUT", message.c_str());
}

void Call::check(pc_status status) const {
  if (status == PC_NO_MEMORY) Fail(env_, "OUT_OF_MEMORY", "There is not enough memory for this problem.");
  if (status == PC_TOO_LARGE) Fail(env_, "TOO_LARGE", "The matrix has too many entries for 32-bit indices.");
  if (status == PC_INTERRUPTED)
    Fail(env_, "INTERRUPTED", "A kernel was stopped, or ran past the time limit.");
}

napi_value Call::next() {
  require(taken_ < kMaxArguments, "is one too many");
  return arguments_[taken_++];
}

double Call::number() {
  double value = 0;
  require(napi_get_value_double(env_, next(), &value) == napi_ok, "is not a number");
  return value;
}

int Call::count() {
  double value = number();
  require(value >= 0 && value <= INT_MAX / 2 && value == static_cast<int>(value), "is not a count");
  return static_cast<int>(value);
}

std::string Call::text() {
  Napi::Value value(env_, next());
  require(value.IsString(), "is not a string");
  return value.As<Napi::String>();
}

Napi::Function Call::function() {
  Napi::Value value(env_, next());
  require(value.IsFunction(), "is not a function");
  return value.As<Napi::Function>();
}

bool Call::last_is_shared() const {
  napi_value buffer;
  napi_status status =
      napi_get_typedarray_info(env_, arguments_[taken_ - 1], nullptr, nullptr, nullptr, &buffer, nullptr);
  return status == napi_ok && !Napi::Value(env_, buffer).IsArrayBuffer();
}

Napi::Int32Array Call::shared_flag() {
  integers(1);
  require(last_is_shared(), "is not in shared memory");
  return {env_, arguments_[taken_ - 1]};
}

int64_t Call::handle() {
  int64_t value = 0;
  require(napi_get_value_int64(env_, next(), &value) == napi_ok, "is not a handle");
  return value;
}

double Call::keep(std::unique_ptr<Object> object) {
  state_->objects.emplace(++state_->last_handle, std::move(object));
  return static_cast<double>(state_->last_handle);
}

Span<void> Call::any_array(napi_typedarray_type wanted) {
  static double nothing;  // an empty array may have no address, which C's library functions do not allow
  napi_typedarray_type type;
  Span<void> span{};
  napi_status status =
      napi_get_typedarray_info(env_, next(), &type, &span.size, &span.data, nullptr, nullptr);
  require(status == napi_ok && type == wanted, "is not a typed array of the right kind");
  require(span.size <= INT_MAX, "is too long");
  return span.size == 0 ? Span<void>{&nothing, 0} : span;
}

pc_csc Call::csc(Arena &arena) {
  int rows = count(), cols = count();
  const int *start = integers(static_cast<size_t>(cols) + 1);
  Span<int> index = integers();
  const double *value = doubles(index.size);
  pc_csc copy = pc_csc_create(&arena.held, rows, cols, index.size);
  check(arena.held.failed ? PC_NO_MEMORY : PC_OK);
  std::memcpy(copy.start, start, (static_cast<size_t>(cols) + 1) * sizeof(int));
  std::memcpy(copy.index, index.data, index.size * sizeof(int));
  std::memcpy(copy.value, value, index.size * sizeof(double));
  require(pc_csc_is_valid(&copy, index.size), "ends a matrix that is not in compressed column form");
  return copy;
}

void Exports::add(const char *name, Kernel kernel) {
  auto invoke = [](napi_env env, napi_callback_info info) -> napi_value {
    try {
      void *data = nullptr;
      NAPI_THROW_IF_FAILED(env, napi_get_cb_info(env, info, nullptr, nullptr, nullptr, &data), nullptr);
      Call call(env, info);
      try {
        return Napi::Number::New(env, reinterpret_cast<Kernel>(data)(call));
      } catch (const std::bad_alloc &) {
        call.check(PC_NO_MEMORY);
      }
    } catch (const Napi::Error &error) {
      error.ThrowAsJavaScriptException();
    }
    return nullptr;
  };
  napi_value function;
  NAPI_THROW_IF_FAILED_VOID(object.Env(), napi_create_function(object.Env(), name, NAPI_AUTO_LENGTH, invoke,
                                                               reinterpret_cast<void *>(kernel), &function));
  object.Set(name, function);
}

}  // namespace polycone
