// The threads of a block, as fibers. The schedule is the least kind that CUDA allows: a lane runs
// alone until it must wait for its warp, a warp runs alone until it meets a barrier, and blocks,
// warps and lanes go forwards or backwards by turns. So a missing barrier gives a wrong result.
// Threads that wait in different places end the process.
#include "threads.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

// swapcontext makes a system call, and a kernel switches millions of times.
extern "C" void switchStacks(void **save, void *resume);
asm(R"(
  .text
  .hidden switchStacks
  .globl switchStacks
switchStacks:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret
)");

namespace {

constexpr unsigned lanes = 32, maxThreads = 1024, savedRegisters = 6;
constexpr size_t stackBytes = 64 << 10;

enum class Wait { warp, barrier, exit };

struct Place {
  Wait wait;
  int line;
  bool operator!=(Place other) const { return wait != other.wait || line != other.line; }
};

struct Thread {
  void *stack;
  Place place;
  unsigned value;
} threads[maxThreads];

struct {
  Grid grid;
  const std::function<void()> *kernel;
  unsigned x, y, thread;
  void *shared, *schedulerStack;
  unsigned warpValues[lanes], warpVotes;
  bool barrierVote, backwards;
} block;

void waitAt(Place place, unsigned value) {
  Thread &thread = threads[block.thread];
  thread.place = place;
  thread.value = value;
  switchStacks(&thread.stack, block.schedulerStack);
}

// A fiber serves every block in turn, so no frame is ever abandoned with its red zones poisoned.
void serve() {
  for (;;) {
    (*block.kernel)();
    waitAt({Wait::exit, 0}, 0);
  }
}

void resume(unsigned index) {
  Thread &thread = threads[index];
  if (!thread.stack) {
    // Below serve's address, and the empty return address that aligns its frame, lie the registers.
    void **top = static_cast<void **>(calloc(1, stackBytes)) + stackBytes / sizeof(void *);
    top[-2] = reinterpret_cast<void *>(serve);
    thread.stack = top - 2 - savedRegisters;
  }
  block.thread = index;
  switchStacks(&block.schedulerStack, thread.stack);
}

unsigned inTurn(unsigned i, unsigned count) { return block.backwards ? count - 1 - i : i; }

void runWarp(unsigned warp) {
  const Thread *first = &threads[warp * lanes];
  do {
    for (unsigned i = 0; i < lanes; i++) resume(warp * lanes + inTurn(i, lanes));
    block.warpVotes = 0;
    for (unsigned lane = 0; lane < lanes; lane++) {
      if (first[lane].place != first->place) misuse("the lanes of a warp wait in different places");
      block.warpValues[lane] = first[lane].value;
      block.warpVotes |= unsigned(first[lane].value != 0) << lane;
    }
  } while (first->place.wait == Wait::warp);
}

void runBlock() {
  block.shared = memset(malloc(block.grid.sharedBytes), 0x5a, block.grid.sharedBytes);
  unsigned warps = block.grid.threads / lanes;
  do {
    bool vote = false;
    for (unsigned i = 0; i < warps; i++) {
      runWarp(inTurn(i, warps));
      vote |= block.warpVotes != 0;
    }
    for (unsigned warp = 1; warp < warps; warp++) {
      if (threads[warp * lanes].place != threads[0].place) misuse("the warps of a block wait in different places");
    }
    block.barrierVote = vote;
  } while (threads[0].place.wait == Wait::barrier);
  free(block.shared);
}

} // namespace

void *sharedMemory() { return block.shared; }
unsigned threadIndex() { return block.thread; }
unsigned blockX() { return block.x; }
unsigned blockY() { return block.y; }
unsigned gridHeight() { return block.grid.height; }

bool barrierAny(bool vote, int line) {
  waitAt({Wait::barrier, line}, vote);
  return block.barrierVote;
}

unsigned ballot(bool vote, int line) {
  waitAt({Wait::warp, line}, vote);
  return block.warpVotes;
}

unsigned shuffle(unsigned value, unsigned lane, int line) {
  waitAt({Wait::warp, line}, value);
  return block.warpValues[lane];
}

void runGrid(Grid grid, const std::function<void()> &kernel) {
  if (grid.threads % lanes != 0 || grid.threads > maxThreads) misuse("a block is not a whole number of warps");
  static uint64_t launches;
  block.grid = grid;
  block.kernel = &kernel;
  block.backwards = __builtin_parityll(++launches); // not periodic, so each kernel gets both orders
  for (unsigned y = 0; y < grid.height; y++) {
    for (unsigned x = 0; x < grid.width; x++) {
      block.x = inTurn(x, grid.width);
      block.y = inTurn(y, grid.height);
      runBlock();
    }
  }
}

void misuse(const char *what) {
  fprintf(stderr, "stand-in driver: %s\n", what);
  _Exit(3);
}
