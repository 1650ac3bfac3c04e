package kernels

import (
	"math"
	"math/bits"
	"sort"
)

// MaxSubsetLength is the longest clause that Subsets can describe.
const MaxSubsetLength = 16

// Subsets is a batch that a back end generates for itself, so that it costs nothing to send: the
// clauses of Length distinct literals below Literals whose indices are in [From, To).
//
// An index is a rank in lexicographic order, unless Sampled is set. Then it is a counter, and the
// clause is drawn uniformly, with replacement, as a function of Seed and that counter alone.
// Either way, the clause of an index does not depend on From and To, so ranges can be split freely.
type Subsets struct {
	Literals, Length int
	From, To         uint64
	Sampled          bool
	Seed             uint64
}

// CountSubsets returns the number of clauses of length distinct literals. If that does not fit,
// it returns the largest uint64 and false.
func CountSubsets(literals, length int) (count uint64, fits bool) {
	if length < 0 || length > literals {
		return 0, true
	}
	count = 1
	for i := 1; i <= min(length, literals-length); i++ {
		high, low := bits.Mul64(count, uint64(literals-i+1))
		if high >= uint64(i) {
			return math.MaxUint64, false
		}
		count, _ = bits.Div64(high, low, uint64(i))
	}
	return count, true
}

// AppendClause appends the literals of the candidate with the given index to clause. The batch
// must pass Table.CheckSubsets.
func (s Subsets) AppendClause(clause Clause, index uint64) Clause {
	if s.Sampled {
		return s.appendDrawn(clause, index)
	}
	// Counted from the end, a rank is a sum of binomial coefficients, one for each literal.
	total, _ := CountSubsets(s.Literals, s.Length)
	after := total - 1 - index
	above := s.Literals
	for left := s.Length; left > 0; left-- {
		above = sort.Search(above, func(n int) bool {
			count, _ := CountSubsets(n, left)
			return count > after
		}) - 1
		count, _ := CountSubsets(above, left)
		after -= count
		clause = append(clause, Literal(s.Literals-1-above))
	}
	return clause
}

// appendDrawn picks each literal among those not yet picked, and inserts it in order.
// cuda/candidates.h does the same on the device, and the two must agree bit for bit.
func (s Subsets) appendDrawn(clause Clause, counter uint64) Clause {
	const golden = 0x9e3779b97f4a7c15
	start := len(clause)
	state := mix(mix(s.Seed+golden) + counter*golden)
	for drawn := range s.Length {
		state += golden
		pick, _ := bits.Mul64(mix(state), uint64(s.Literals-drawn))
		literal := int(pick)
		// A literal at or above an earlier one steps over it. A branch here could not be predicted.
		for i, stored := range clause[start:] {
			earlier := int(stored)
			below := (literal - earlier) >> (bits.UintSize - 1)
			literal += 1 + below
			swap := (literal ^ earlier) & below
			clause[start+i], literal = Literal(earlier^swap), literal^swap
		}
		clause = append(clause, Literal(literal))
	}
	return clause
}

// mix is the output function of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
