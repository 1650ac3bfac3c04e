package kernels

import (
	"fmt"
	"math/big"
	"slices"
	"testing"
)

func TestReducedShapes(t *testing.T) {
	for _, c := range [][2]Shape{
		{{}, {1}}, {{1, 1, 1}, {1}}, {{2, 1, 3}, {6}}, {{1, 2, 1, 3}, {1, 6}}, {{1, 2, 1}, {1, 2}},
		{{2, 3, 4}, {2, 3, 4}}, {{1, 1, 2, 3, 1, 1, 5}, {2, 3, 5}},
	} {
		if got := c[0].Reduced(); !slices.Equal(got, c[1]) {
			t.Errorf("%v reduces to %v, want %v", c[0], got, c[1])
		}
	}
}

func TestCountSubsets(t *testing.T) {
	for _, literals := range []int{0, 1, 5, 67, 68, 111, 1000, 65535} {
		for length := range 40 {
			want := new(big.Int).Binomial(int64(literals), int64(length))
			if got, fits := CountSubsets(literals, length); fits != want.IsUint64() || fits && got != want.Uint64() {
				t.Errorf("CountSubsets(%d, %d) = %d, %v; want %v", literals, length, got, fits, want)
			}
		}
	}
}

func wellFormed(s Subsets, clause Clause) bool {
	return slices.IsSorted(clause) && len(slices.Compact(slices.Clone(clause))) == s.Length && int(slices.Max(clause)) < s.Literals
}

// As many well-formed clauses as exist, each after the one before, are all of them in order.
func TestRanksAreLexicographic(t *testing.T) {
	for length := 1; length <= 9; length++ {
		s := Subsets{Literals: 9, Length: length}
		count, _ := CountSubsets(s.Literals, length)
		var previous Clause
		for rank := range count {
			clause := s.AppendClause(nil, rank)
			if !wellFormed(s, clause) || slices.Compare(previous, clause) >= 0 {
				t.Fatalf("rank %d is %v, after %v", rank, clause, previous)
			}
			previous = clause
		}
	}
	count, _ := CountSubsets(65535, 4)
	if got := (Subsets{Literals: 65535, Length: 4}).AppendClause(nil, count-1); !slices.Equal(got, Clause{65531, 65532, 65533, 65534}) {
		t.Errorf("the last clause is %v", got)
	}
}

func TestSamplesAreUniform(t *testing.T) {
	s := Subsets{Literals: 7, Length: 3, Sampled: true, Seed: 1}
	other := s
	other.Seed++
	counts, same := map[string]int{}, 0
	for counter := range uint64(35_000) {
		clause := s.AppendClause(Clause{6}, counter)[1:]
		if !wellFormed(s, clause) {
			t.Fatalf("drew %v", clause)
		}
		counts[fmt.Sprint(clause)]++
		if slices.Equal(clause, other.AppendClause(nil, counter)) {
			same++
		}
	}
	counts["the same under another seed"] = same
	for what, count := range counts {
		if count < 850 || count > 1150 {
			t.Errorf("%s: %d times, want about 1000", what, count)
		}
	}
}
