// Settings and injected faults. gputest.go describes the variables.
#pragma once

#include <cuda.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "threads.h"

inline long long setting(const char *name, long long otherwise) {
  const char *text = getenv(name);
  return text && *text ? atoll(text) : otherwise;
}

class Faults {
public:
  int device = -1; // that of the context, once there is one
  bool corrupting = false;

  // before returns the error that a call is to fail with, if it returns at all.
  CUresult before(const char *function) {
    if (sticky != CUDA_SUCCESS || !due(function)) return sticky;
    if (!strcmp(action, "die")) raise(SIGKILL);
    while (!strcmp(action, "hang")) pause();
    corrupting = !strcmp(action, "corrupt");
    auto error = static_cast<CUresult>(atoi(action));
    // As on a real device, only a lack of memory leaves the context usable.
    if (error != CUDA_ERROR_OUT_OF_MEMORY) sticky = error;
    return error;
  }

private:
  bool due(const char *function) {
    const char *fault = getenv("LEMMINE_STANDIN_FAULT"), *trigger = getenv("LEMMINE_STANDIN_TRIGGER");
    if (!fault || !*fault) return false;
    char name[64];
    int call;
    if (sscanf(fault, "%63[^:]:%d:%15s", name, &call, action) != 3) misuse("a fault is FUNCTION:CALL:ACTION");
    bool named = !strcmp(name, "any") || !strncmp(function, name, strlen(name));
    bool here = setting("LEMMINE_STANDIN_FAULTY_DEVICE", device) == device;
    return named && here && (!trigger || access(trigger, F_OK) == 0) && ++calls == call;
  }

  char action[16];
  int calls = 0;
  CUresult sticky = CUDA_SUCCESS;
};
