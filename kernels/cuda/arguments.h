// The data that the worker and the kernels share. internal/gpuworker/arguments.go mirrors it.
// A kernel takes one struct, and each field of such a struct has 64 bits.
#pragma once

using u16 = unsigned short;
using u32 = unsigned;
using u64 = unsigned long long;

// A Vector is 128 rows of a column: the widest load of a thread.
using Vector = u32 __attribute__((vector_size(16)));

constexpr u32 vectorRows = 128;
constexpr u32 warpLanes = 32;
constexpr u32 blockThreads = 256;
constexpr u32 blockWarps = blockThreads / warpLanes;
constexpr u32 maxSubsetLength = 16;
constexpr u32 maxMiddleBlocks = 18;

// A Shape has an odd number of blocks: a universal one, the middle ones, and then "for one of
// some, for all of every". With a single block, some and every are 1.
struct Shape {
  u64 planes, some, every, middleBlocks;
  const u32 *middle;
};

// A Slab is the rows of a table that are on the device, in fewer than 2^32 vectors.
struct Slab {
  const Vector *bits;
  u64 columns, rows, vectors; // vectors is also the distance between columns
};

// A Group is up to 32 candidates that share a prefix. Bit i of alive is set while the one that
// ends in literal first+i has held in every row. position is that of bit 0 in the batch.
struct alignas(16) Group {
  u32 alive, position, prefixStart;
  u16 prefixLength, first;
};

// An Output collects groups in any order. count goes on rising when there is no more room.
struct Output {
  Group *groups;
  u32 *count;
  u64 capacity;
};

struct Screen {
  Slab slab;
  Shape shape;
  u64 vectors; // how many to test, from the first
  u64 staged;  // whether shared memory has room for them
  u64 count;   // of groups for screenRuns, else of candidates
  u16 *prefixes;
  Output output;
};

struct ScreenRuns {
  Screen screen;
  const Group *groups;
};

struct ScreenSubsets {
  Screen screen;
  u64 literals, length, from, seed;
  const u64 *binomials; // n choose k is at k*(literals+1) + n, or the largest u64 if it is larger
};

struct Sweep {
  Slab slab;
  Shape shape;
  Group *groups;
  const u16 *prefixes;
  u64 count, groupsPerWarp, firstTile, endTile, staged;
};

struct Compact {
  const Group *groups;
  u64 count;
  Output output;
};

// An item is one vector of one clause's column of the CTI matrix.
struct Falsify {
  Slab slab;
  Shape shape;
  const u32 *starts; // clause i is literals[starts[i] .. starts[i+1])
  const u16 *literals;
  u64 firstItem, items;
  Vector *output;
};

// A team is a power of two of lanes that scores one of the segments of a column.
struct Score {
  Slab slab;
  const Vector *rows;
  u64 teamLanes, segments;
  u64 *scores;
};
