# The kernels' tests under AddressSanitizer, UndefinedBehaviorSanitizer and ThreadSanitizer. See docs/development.md.
work=${SANITIZER_BUILDS:-$(mktemp -d)}
[[ -v SANITIZER_BUILDS ]] || trap 'rm -rf "$work"' EXIT

# run_under NAME FLAGS TESTS...
run_under() {
  cmake -S test/native -B "$work/$1" --log-level=WARNING -DSANITIZE="$2" >/dev/null
  cmake --build "$work/$1" --parallel "$(nproc)" >/dev/null
  # The C++ library comes along so that the sanitizer can intercept exceptions. With addresses at random, GCC 12's
  # sanitizers often fail to start. The tests cannot time out by themselves inside a kernel.
  SANITIZER_LIBRARIES="$(gcc -print-file-name="lib$1.so") $(gcc -print-file-name=libstdc++.so)" \
    POLYCONE_PREBUILD="$work/$1" timeout 900 setarch -R npx vitest run --root . --config test/native/vitest.config.js "${@:3}"
}

# Node itself is not instrumented and frees little at exit, so the tests count the addon's blocks instead.
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=4
export UBSAN_OPTIONS=print_stacktrace=1
export TSAN_OPTIONS=halt_on_error=1:ignore_noninstrumented_modules=1

run_under asan address,undefined,float-cast-overflow
run_under tsan thread threads.test workers.test
