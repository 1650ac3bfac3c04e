// What kernels/cuda/device.h gives a kernel, for the host. A call that waits for other threads
// carries its line, so that threads that wait in different places can be told apart.
#pragma once

#include <cstddef>
#include <functional>

#define DEVICE inline
#define KERNEL static

void *sharedMemory();
unsigned threadIndex();
unsigned blockX();
unsigned blockY();
unsigned gridHeight();

bool barrierAny(bool vote, int line = __builtin_LINE());
inline void barrier(int line = __builtin_LINE()) { barrierAny(false, line); }
unsigned ballot(bool vote, int line = __builtin_LINE());
unsigned shuffle(unsigned value, unsigned lane, int line = __builtin_LINE());

inline unsigned atomicAdd(unsigned *target, unsigned value) { return (*target += value) - value; }
inline void atomicAdd(unsigned long long *target, unsigned long long value) { *target += value; }
inline void atomicAnd(unsigned *target, unsigned value) { *target &= value; }

inline unsigned long long multiplyHigh(unsigned long long a, unsigned long long b) {
  return static_cast<unsigned __int128>(a) * b >> 64;
}

struct Grid {
  unsigned width, height, threads;
  size_t sharedBytes;
};

// runGrid calls kernel once for each thread of each block.
void runGrid(Grid grid, const std::function<void()> &kernel);

// misuse ends the process, for what a real device would not forgive, or not report.
[[noreturn]] void misuse(const char *what);
