// Threads, locks and the clock, on POSIX and on Windows.
#pragma once

#include "runtime/base.h"

#ifdef _WIN32
#include <windows.h>

typedef HANDLE pc_thread;
typedef SRWLOCK pc_mutex;
typedef CONDITION_VARIABLE pc_condition;
#define PC_THREAD_MAIN(name, argument) DWORD WINAPI name(void *argument)
#define pc_thread_start(thread, main, argument) \
  ((*(thread) = CreateThread(NULL, 0, main, argument, 0, NULL)) != NULL)
#define pc_thread_join(thread) (WaitForSingleObject(thread, INFINITE), CloseHandle(thread))
#define pc_thread_yield() SwitchToThread()
#define pc_sync_init(mutex, condition) (InitializeSRWLock(mutex), InitializeConditionVariable(condition))
#define pc_sync_destroy(mutex, condition) ((void)0)
#define pc_lock AcquireSRWLockExclusive
#define pc_unlock ReleaseSRWLockExclusive
#define pc_wait(condition, mutex) SleepConditionVariableSRW(condition, mutex, INFINITE, 0)
#define pc_wake_all WakeAllConditionVariable

static inline double pc_seconds(void) {
  LARGE_INTEGER ticks, frequency;
  QueryPerformanceCounter(&ticks);
  QueryPerformanceFrequency(&frequency);
  return (double)ticks.QuadPart / (double)frequency.QuadPart;
}

#else
#include <pthread.h>
#include <sched.h>
#include <time.h>

typedef pthread_t pc_thread;
typedef pthread_mutex_t pc_mutex;
typedef pthread_cond_t pc_condition;
#define PC_THREAD_MAIN(name, argument) void *name(void *argument)
#define pc_thread_start(thread, main, argument) (pthread_create(thread, NULL, main, argument) == 0)
#define pc_thread_join(thread) pthread_join(thread, NULL)
#define pc_thread_yield() sched_yield()
#define pc_sync_init(mutex, condition) (pthread_mutex_init(mutex, NULL), pthread_cond_init(condition, NULL))
#define pc_sync_destroy(mutex, condition) (pthread_mutex_destroy(mutex), pthread_cond_destroy(condition))
#define pc_lock pthread_mutex_lock
#define pc_unlock pthread_mutex_unlock
#define pc_wait pthread_cond_wait
#define pc_wake_all pthread_cond_broadcast

static inline double pc_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
#endif
