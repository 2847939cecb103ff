#include "runtime/interrupt.h"

#include <signal.h>

#include "runtime/platform.h"

// A launcher such as npm forwards the signal that the terminal has already sent, so one key press can arrive
// twice.
static const double ECHO_SECONDS = 0.5;

static volatile int32_t requested;
static volatile double first_time;

// False if the user insists. A REPL then cuts the solve off, and the request must not outlive it.
static bool absorb(void) {
  if (!requested) first_time = pc_seconds();
  bool absorbed = pc_seconds() - first_time < ECHO_SECONDS;
  requested = absorbed;
  return absorbed;
}

#ifdef _WIN32

static BOOL WINAPI handle(DWORD event) {
  return event == CTRL_C_EVENT && absorb();
}

static void install(void) {
  SetConsoleCtrlHandler(handle, TRUE);
}

void pc_release_interrupt(void) {
  SetConsoleCtrlHandler(handle, FALSE);
}

#else

static struct sigaction earlier;

static void handle(int number) {
  if (absorb()) return;
  sigaction(number, &earlier, NULL);
  raise(number);
}

static void install(void) {
  struct sigaction ours = {.sa_handler = handle, .sa_flags = SA_RESTART};
  sigemptyset(&ours.sa_mask);
  sigaction(SIGINT, &ours, &earlier);
}

void pc_release_interrupt(void) {
  struct sigaction present;
  if (sigaction(SIGINT, NULL, &present) == 0 && present.sa_handler == handle)
    sigaction(SIGINT, &earlier, NULL);
}

#endif

const volatile int32_t *pc_catch_interrupt(void) {
  pc_release_interrupt();
  requested = 0;
  install();
  return &requested;
}
