package enumerate_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/kernels"
)

func TestMinimalAgreesWithBruteForce(t *testing.T) {
	long := 0
	eachWorld(t, 120, func(w *world, _ *rand.Rand) {
		var want []kernels.Clause
		for length := 1; length <= w.maxLength; length++ {
			for _, clause := range w.minimal(length) {
				if slices.Equal(w.leastWithin(clause, 1), clause) {
					want, long = append(want, clause), long+length/4
				}
			}
		}
		got, err := enumerate.Minimal(t.Context(), w.resident, w.space, w.maxLength)
		if err != nil {
			t.Error(err)
		}
		expectClauses(t, got, want)
	})
	if long < 100 {
		t.Errorf("only %d survivors had four literals or more", long)
	}
}

func TestRowsHoldAsBruteForceSays(t *testing.T) {
	eachWorld(t, 40, func(w *world, _ *rand.Rand) {
		for _, row := range w.truth {
			packed := w.pack(row)
			for _, clause := range w.clauses(2) {
				if w.format.Holds(clause, packed) != holdsIn(clause, row, w.format.Shape, true) {
					t.Errorf("%v in %v", clause, row)
				}
			}
		}
	})
}

func TestCount(t *testing.T) {
	for literals := range 30 {
		for length := 1; length < 8; length++ {
			want, _ := kernels.CountSubsets(literals, length)
			if got := (enumerate.Space{Literals: literals}).Count(length); got != want {
				t.Errorf("%d of %d: got %d, want %d", length, literals, got, want)
			}
		}
	}
	if got := (enumerate.Space{Literals: 30000}).Count(16); got != math.MaxUint64 {
		t.Errorf("got %d for a count that does not fit", got)
	}
}

func TestAnEndedContextIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	eachWorld(t, 1, func(w *world, _ *rand.Rand) {
		search, ignore := enumerate.Search{Table: w.resident, Space: w.space}, func(kernels.Clause) error { return nil }
		_, minimalErr := enumerate.Minimal(ctx, w.resident, w.space, 1)
		_, rangeErr := search.Range(ctx, 1, 0, 1, ignore)
		for _, err := range []error{minimalErr, rangeErr, search.Sample(ctx, 1, 1, 0, 9, ignore)} {
			if !errors.Is(err, context.Canceled) {
				t.Errorf("got %v", err)
			}
		}
	})
}
