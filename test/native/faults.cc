// Makes the addon's allocations and threads fail on request. The linker's --wrap sends its calls here.
#include <pthread.h>

#include <atomic>
#include <cerrno>

#include "binding/addon.h"

namespace {

std::atomic<int64_t> requests, first_failing, end_of_failing, live_blocks;
std::atomic<bool> threads_fail;

bool Fails() {
  int64_t request = requests++;
  return request >= first_failing && request < end_of_failing;
}

// Takes the first request that is to fail, from 0, and how many are. Returns the requests since the last
// call.
double FailAllocations(polycone::Call &call) {
  first_failing = call.count();
  end_of_failing = first_failing + call.count();
  return requests.exchange(0);
}

const polycone::Family family([](polycone::Exports &exports) {
  polycone::Exports faults{Napi::Object::New(exports.object.Env())};
  faults.add("failAllocations", FailAllocations);
  faults.add("failThreads", [](polycone::Call &call) -> double { return threads_fail = call.count(); });
  faults.add("liveBlocks", [](polycone::Call &) -> double { return live_blocks; });
  exports.object.DefineProperty(Napi::PropertyDescriptor::Value("faults", faults.object));
});

}  // namespace

extern "C" {

void *__real_calloc(size_t count, size_t size);
void __real_free(void *block);
void *__real__Znwm(size_t size);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *argument);

void *__wrap_calloc(size_t count, size_t size) {
  void *block = Fails() ? nullptr : __real_calloc(count, size);
  live_blocks += block != nullptr;
  return block;
}

void __wrap_free(void *block) {
  live_blocks -= block != nullptr;
  __real_free(block);
}

// operator new
void *__wrap__Znwm(size_t size) {
  if (Fails()) throw std::bad_alloc();
  return __real__Znwm(size);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *),
                          void *argument) {
  return threads_fail ? EAGAIN : __real_pthread_create(thread, how, run, argument);
}
}
