// The truth of clauses in one vector of rows, as a single thread computes it.
#pragma once

// A Cursor is the same vector of every column, in global or in shared memory.
struct Cursor {
  const Vector *first;
  u32 stride;
  DEVICE Vector operator[](u32 column) const { return first[column * stride]; }
};

struct Clause {
  const u16 *literals;
  u32 length;
};

DEVICE u32 least(u64 a, u64 b) { return a < b ? a : b; }
DEVICE u32 lowestBit(u32 mask) { return __builtin_ctz(mask); }
DEVICE bool allTrue(Vector v) { return (v[0] & v[1] & v[2] & v[3]) == ~0u; }

// paddingOf has a bit set for each place in a vector that is beyond the last row.
DEVICE Vector paddingOf(const Slab &slab, u32 vector) {
  Vector padding = {};
  for (u32 word = 0; word < 4; word++) {
    u64 firstRow = u64(vector) * vectorRows + word * 32;
    padding[word] = slab.rows <= firstRow ? ~0u : u32(~0ull << least(slab.rows - firstRow, 32));
  }
  return padding;
}

DEVICE Vector disjoin(Cursor cursor, const Shape &shape, Clause clause, u32 plane) {
  Vector value = {};
#pragma nounroll
  for (u32 i = 0; i < clause.length; i++) value |= cursor[clause.literals[i] * u32(shape.planes) + plane];
  return value;
}

// reduce applies the quantifiers to valueIn(plane). The outermost block and the two innermost are
// in registers. Only the middle blocks, which few shapes have, need local memory.
template <class ValueIn> DEVICE Vector reduce(const Shape &shape, ValueIn valueIn) {
  Vector result = ~Vector{}, unfinished[maxMiddleBlocks];
  for (u32 plane = 0, round = 0; plane < u32(shape.planes); round++) {
    Vector value = {};
    for (u32 some = 0; some < u32(shape.some); some++) {
      Vector all = ~Vector{};
#pragma nounroll
      for (u32 every = 0; every < u32(shape.every); every++) all &= valueIn(plane++);
      value |= all;
    }
    // As in an odometer, a block hands its value outwards at its last binding.
    int block = int(shape.middleBlocks) - 1;
    for (u32 rest = round; block >= 0; block--) {
      u32 bindings = shape.middle[block], binding = rest % bindings;
      rest /= bindings;
      if (binding > 0) value = block % 2 == 0 ? value | unfinished[block] : value & unfinished[block];
      if (binding + 1 < bindings) {
        unfinished[block] = value;
        break;
      }
    }
    if (block < 0) result &= value;
  }
  return result;
}

// holding returns those candidates of alive that hold in every row of the vector.
DEVICE u32 holding(Cursor cursor, const Shape &shape, Vector padding, Clause prefix, u32 first, u32 alive) {
  u32 planes = shape.planes;
  if (shape.some == 1) {
    // With no existential, the prefix stays in registers while the last literals stream past it.
    for (u32 plane = 0; plane < planes; plane++) {
      Vector shared = padding | disjoin(cursor, shape, prefix, plane);
      for (u32 left = alive; left != 0; left &= left - 1) {
        if (!allTrue(shared | cursor[(first + lowestBit(left)) * planes + plane])) alive ^= left & -left;
      }
    }
    return alive;
  }
  for (u32 left = alive; left != 0; left &= left - 1) {
    u32 last = (first + lowestBit(left)) * planes;
    Vector value = reduce(shape, [&](u32 plane) { return disjoin(cursor, shape, prefix, plane) | cursor[last + plane]; });
    if (!allTrue(padding | value)) alive ^= left & -left;
  }
  return alive;
}

// loading reads what holding reads in one plane. It must use the vectors, or the loads would be dropped.
DEVICE u32 loading(Cursor cursor, const Shape &shape, Vector padding, Clause prefix, u32 first, u32 alive) {
  Vector any = padding | disjoin(cursor, shape, prefix, 0);
  for (u32 left = alive; left != 0; left &= left - 1) any |= cursor[first + lowestBit(left)];
  return allTrue(any) ? alive : 0;
}
