#include "binding/addon.h"

extern "C" {
#include "runtime/dispatch.h"
#include "runtime/interrupt.h"
}

namespace polycone {
namespace {

double UsePath(Call &call) {
  std::string name = call.text();
  const pc_kernels *paths[PC_MAX_PATHS], *chosen = nullptr;
  for (int i = pc_supported_paths(paths) - 1; i >= 0; i--) {
    if (name == paths[i]->name) chosen = paths[i];
  }
  call.require(chosen != nullptr, "is not a path that this processor supports");
  call.context()->kernels = chosen;
  return 0;
}

double UseErrorClass(Call &call) {
  call.state().error_class = Napi::Persistent(call.function());
  return 0;
}

double Configure(Call &call) {
  int threads = call.count();
  call.require(threads > 0, "is not positive");
  double seconds = call.number();
  bool stoppable = call.count() != 0;
  call.check(pc_set_threads(call.context(), threads));
  pc_set_time_limit(call.context(), seconds);
  call.context()->stoppable = stoppable;
  return 0;
}

double Unwatch(Call &call) {
  if (call.context()->stop && call.state().stop_flag.IsEmpty()) pc_release_interrupt();
  call.context()->stop = nullptr;
  call.state().stop_flag.Reset();
  return 0;
}

double WatchFlag(Call &call) {
  Napi::Int32Array flag = call.shared_flag();
  Unwatch(call);
  call.state().stop_flag = Napi::Persistent(flag.As<Napi::Object>());
  call.context()->stop = flag.Data();
  return 0;
}

double WatchInterrupt(Call &call) {
  Unwatch(call);
  call.context()->stop = pc_catch_interrupt();
  return 0;
}

double PreferHugePages(Call &call) {
  auto [data, size] = call.doubles();
  pc_prefer_huge_pages(data, size * sizeof(double));
  return 0;
}

Napi::Object Initialize(Napi::Env env, Napi::Object object) {
  const pc_kernels *paths[PC_MAX_PATHS];
  int count = pc_supported_paths(paths);
  auto state = std::make_unique<State>();
  state->context.reset(pc_context_create(paths[0]));
  if (!state->context) throw Napi::Error::New(env, "There is not enough memory to load the kernels.");
  env.SetInstanceData(state.release());

  Napi::Array names = Napi::Array::New(env);
  for (int i = 0; i < count; i++) names.Set(i, paths[i]->name);
  object.Set("paths", names);
  Exports exports{object};
  exports.add("useErrorClass", UseErrorClass);
  exports.add("usePath", UsePath);
  exports.add("configure", Configure);
  exports.add("watchFlag", WatchFlag);
  exports.add("watchInterrupt", WatchInterrupt);
  exports.add("unwatch", Unwatch);
  exports.add("stopRequested", [](Call &call) -> double { return pc_stop_requested(call.context()); });
  exports.add("preferHugePages", PreferHugePages);
  exports.add("dispose", [](Call &call) -> double { return call.state().objects.erase(call.handle()); });
  exports.add("liveObjects", [](Call &call) -> double { return call.state().objects.size(); });
  for (const Family *family = Family::first; family; family = family->next) family->add(exports);
  return object;
}

}  // namespace

NODE_API_MODULE(polycone, Initialize)

}  // namespace polycone
