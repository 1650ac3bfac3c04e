// The CUDA kernels. `make ptx` compiles them; the stand-in driver runs this same file on the host.
//
// A sweep has two phases, because nearly every candidate fails in the first few hundred rows and
// the rest seldom fail at all. A screen kernel gives each thread its own candidates, tests them on
// the first rows, in shared memory, and writes out only those that hold. The sweep kernel then
// gives each warp a group at a time and each lane 128 rows, so a warp reads 512 adjacent bytes of
// a column. Between rounds of tiles, compact drops the groups that have died.
#include "arguments.h"
#ifdef __CUDA__
#include "device.h"
#endif

#include "candidates.h"
#include "clause.h"

DEVICE u64 gridIndex() { return u64(blockX()) * blockThreads + threadIndex(); }
DEVICE u32 laneIndex() { return threadIndex() % warpLanes; }
DEVICE u32 warpIndex() { return threadIndex() / warpLanes; }
DEVICE Vector *sharedTile() { return static_cast<Vector *>(sharedMemory()); }

// stageFirstRows puts the same vector of neighbouring columns side by side, in different banks.
DEVICE void stageFirstRows(const Screen &screen) {
  if (!screen.staged) return;
  u32 columns = screen.slab.columns, vectors = screen.vectors;
  for (u32 i = threadIndex(); i < columns * vectors; i += blockThreads) {
    u32 column = i / vectors, vector = i % vectors;
    sharedTile()[vector * columns + column] = screen.slab.bits[column * screen.slab.vectors + vector];
  }
  barrier();
}

DEVICE u32 holdingInFirstRows(const Screen &screen, Clause prefix, u32 first, u32 alive) {
  const Slab &slab = screen.slab;
  for (u32 vector = 0; vector < u32(screen.vectors) && alive != 0; vector++) {
    Vector padding = paddingOf(slab, vector);
    // Two calls, so that the compiler knows which memory each one reads.
    if (screen.staged) {
      alive = holding({sharedTile() + vector * u32(slab.columns), 1}, screen.shape, padding, prefix, first, alive);
    } else {
      alive = holding({slab.bits + vector, u32(slab.vectors)}, screen.shape, padding, prefix, first, alive);
    }
  }
  return alive;
}

// screenGenerated screens clause and the count-1 candidates after it, and keeps any that hold.
DEVICE void screenGenerated(const Screen &screen, const u16 *clause, u32 length, u32 count, u32 position) {
  u16 prefixLength = length - 1, first = clause[prefixLength];
  u32 alive = holdingInFirstRows(screen, {clause, prefixLength}, first, ~0u >> (32 - count));
  if (alive == 0) return;
  u32 slot = atomicAdd(screen.output.count, 1);
  if (slot >= screen.output.capacity) return;
  screen.output.groups[slot] = {alive, position, slot * prefixLength, prefixLength, first};
  for (u32 i = 0; i < prefixLength; i++) screen.prefixes[slot * prefixLength + i] = clause[i];
}

// keepAlive appends the warp's living groups with one atomic operation. The output must have room.
DEVICE void keepAlive(const Output &output, const Group &group) {
  u32 keeping = ballot(group.alive != 0), slot = 0;
  if (keeping == 0) return;
  if (laneIndex() == 0) slot = atomicAdd(output.count, __builtin_popcount(keeping));
  slot = shuffle(slot, 0) + __builtin_popcount(keeping & ((1u << laneIndex()) - 1));
  if (group.alive != 0) output.groups[slot] = group;
}

// A thread takes one group.
KERNEL void screenRuns(const ScreenRuns batch) {
  const Screen &screen = batch.screen;
  stageFirstRows(screen);
  Group group = {};
  if (gridIndex() < screen.count) group = batch.groups[gridIndex()];
  group.alive = holdingInFirstRows(screen, {screen.prefixes + group.prefixStart, group.prefixLength}, group.first, group.alive);
  keepAlive(screen.output, group);
}

// A thread takes 32 ranks, which make a group for each prefix among them.
KERNEL void screenRanked(const ScreenSubsets batch) {
  stageFirstRows(batch.screen);
  if (gridIndex() * 32 >= batch.screen.count) return;
  u32 position = gridIndex() * 32, end = least(position + 32, batch.screen.count), length = batch.length;
  u16 clause[maxSubsetLength];
  unrank(batch, batch.from + position, clause);
  for (;;) {
    u32 count = least(batch.literals - clause[length - 1], end - position);
    screenGenerated(batch.screen, clause, length, count, position);
    position += count;
    if (position == end) return;
    nextPrefix(batch.literals, length, clause);
  }
}

// A thread takes one counter.
KERNEL void screenDrawn(const ScreenSubsets batch) {
  stageFirstRows(batch.screen);
  if (gridIndex() >= batch.screen.count) return;
  u16 clause[maxSubsetLength];
  draw(batch, batch.from + gridIndex(), clause);
  screenGenerated(batch.screen, clause, batch.length, 1, gridIndex());
}

// sweepTile lets the whole warp test the group of each lane in turn, and returns what is left of its own.
template <auto test> DEVICE u32 sweepTile(const Sweep &batch, Cursor cursor, Vector padding, Group own) {
  for (u32 owners = ballot(own.alive != 0); owners != 0; owners &= owners - 1) {
    u32 owner = lowestBit(owners), alive = shuffle(own.alive, owner);
    u32 start = shuffle(own.prefixStart, owner), ends = shuffle(u32(own.prefixLength) << 16 | own.first, owner);
    u32 held = test(cursor, batch.shape, padding, {batch.prefixes + start, ends >> 16}, ends & 0xffff, alive);
    // One vote usually shows that nothing failed. Each further one drops at least one candidate.
    while (u32 objectors = ballot((alive & ~held) != 0)) alive &= shuffle(held, lowestBit(objectors));
    if (laneIndex() == owner) own.alive = alive;
  }
  return own.alive;
}

// A tile is 32 vectors. The grid's x divides the groups and its y the tiles, so that a few
// survivors still fill the device. A block may read a mask before or after another has cleared
// bits of it: that changes the work, but not the result.
template <auto test> DEVICE void sweepTiles(const Sweep &batch) {
  const Slab &slab = batch.slab;
  u64 index = (u64(blockX()) * blockWarps + warpIndex()) * batch.groupsPerWarp + laneIndex();
  Group own = {};
  if (laneIndex() < batch.groupsPerWarp && index < batch.count) own = batch.groups[index];
  u32 before = own.alive;
  // The barrier also keeps a tile in shared memory until every warp has finished with it.
  for (u32 tile = batch.firstTile + blockY(); tile < batch.endTile && barrierAny(own.alive != 0); tile += gridHeight()) {
    u32 vector = tile * warpLanes + laneIndex();
    Vector padding = paddingOf(slab, vector);
    Cursor global = {slab.bits + least(vector, slab.vectors - 1), u32(slab.vectors)};
    if (batch.staged) {
      for (u32 column = warpIndex(); column < u32(slab.columns); column += blockWarps) {
        sharedTile()[column * warpLanes + laneIndex()] = global[column];
      }
      barrier();
      own.alive = sweepTile<test>(batch, {sharedTile() + laneIndex(), warpLanes}, padding, own);
    } else {
      own.alive = sweepTile<test>(batch, global, padding, own);
    }
  }
  if (own.alive != before) atomicAnd(&batch.groups[index].alive, own.alive);
}

KERNEL void sweep(const Sweep batch) { sweepTiles<holding>(batch); }

// The ceiling for the speed of sweep.
KERNEL void loadOnly(const Sweep batch) { sweepTiles<loading>(batch); }

KERNEL void compact(const Compact batch) {
  Group group = {};
  if (gridIndex() < batch.count) group = batch.groups[gridIndex()];
  keepAlive(batch.output, group);
}

// A thread takes one item, so neighbours read and write adjacent vectors however few the rows are.
KERNEL void falsify(const Falsify batch) {
  if (gridIndex() >= batch.items) return;
  const Slab &slab = batch.slab;
  u64 item = batch.firstItem + gridIndex();
  u32 index = item / slab.vectors, vector = item % slab.vectors, start = batch.starts[index];
  Clause clause = {batch.literals + start, batch.starts[index + 1] - start};
  Cursor cursor = {slab.bits + vector, u32(slab.vectors)};
  Vector value = reduce(batch.shape, [&](u32 plane) { return disjoin(cursor, batch.shape, clause, plane); });
  batch.output[gridIndex()] = ~(value | paddingOf(slab, vector));
}

KERNEL void score(const Score batch) {
  const Slab &slab = batch.slab;
  u32 teamLanes = batch.teamLanes, step = teamLanes * batch.segments, count = 0;
  u64 column = gridIndex() / step;
  for (u32 vector = gridIndex() % step; column < slab.columns && vector < slab.vectors; vector += step) {
    Vector both = slab.bits[column * slab.vectors + vector] & batch.rows[vector];
    for (u32 word = 0; word < 4; word++) count += __builtin_popcount(both[word]);
  }
  for (u32 distance = teamLanes / 2; distance > 0; distance /= 2) count += shuffle(count, laneIndex() ^ distance);
  if (laneIndex() % teamLanes == 0 && count != 0) atomicAdd(&batch.scores[column], count);
}
