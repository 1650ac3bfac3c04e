// The clause that an index of a Subsets batch stands for. It must agree with subsets.go bit for bit.
#pragma once

// unrank finds the clause of a rank. Counted from the end, a rank is a sum of binomial
// coefficients, one for each literal.
DEVICE void unrank(const ScreenSubsets &batch, u64 rank, u16 *clause) {
  u32 literals = batch.literals, length = batch.length, above = literals;
  u64 after = batch.binomials[length * (literals + 1) + literals] - 1 - rank;
  for (u32 place = 0; place < length; place++) {
    const u64 *choose = batch.binomials + (length - place) * (literals + 1);
    u32 low = 0;
    while (above - low > 1) {
      u32 middle = (low + above) / 2;
      if (choose[middle] <= after) {
        low = middle;
      } else {
        above = middle;
      }
    }
    above = low;
    after -= choose[low];
    clause[place] = literals - 1 - low;
  }
}

// nextPrefix moves to the first clause of the next prefix, which must exist.
DEVICE void nextPrefix(u32 literals, u32 length, u16 *clause) {
  u32 place = length - 2;
  while (clause[place] == literals - length + place) place--;
  for (clause[place]++; place + 1 < length; place++) clause[place + 1] = clause[place] + 1;
}

// mix is the output function of SplitMix64.
DEVICE u64 mix(u64 x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

// draw picks each literal among those not yet picked, and inserts it in order.
DEVICE void draw(const ScreenSubsets &batch, u64 counter, u16 *clause) {
  constexpr u64 golden = 0x9e3779b97f4a7c15;
  u64 state = mix(mix(batch.seed + golden) + counter * golden);
  for (u32 drawn = 0; drawn < u32(batch.length); drawn++) {
    state += golden;
    u32 literal = multiplyHigh(mix(state), batch.literals - drawn);
#pragma nounroll
    for (u32 i = 0; i < drawn; i++) {
      u32 earlier = clause[i];
      if (literal >= earlier) {
        literal++;
      } else {
        clause[i] = literal;
        literal = earlier;
      }
    }
    clause[drawn] = literal;
  }
}
