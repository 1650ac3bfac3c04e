package infer

// A lemma that is false only in a rare state costs far more than finding that state would: it brings
// obligations, and those bring lemmas, until one ends in a dead end. So the sample starts small, for the
// many proofs that need no more, and grows with the signs that this one is hard.

import (
	"context"
	"slices"
)

const (
	// firstSample is the number of reachable states with which a search starts.
	firstSample = 1 << 14
	// sampleBits and maxSample limit the size of the sample.
	sampleBits = 1 << 30
	maxSample  = 1 << 20
	// stageSample is the size up to which it doubles with each stage.
	stageSample = 1 << 17
	// deadEndsPerDoubling is how many dead ends suggest that the sample is too small.
	deadEndsPerDoubling = 8
	// firstDoubt is the number of CTIs at which the sample is first doubted. It is again each time they double.
	firstDoubt = 300
)

// growSample doubles the sample of reachable states, within its limits, and again for as long as that
// refutes a lemma of the proof.
func (s *search) growSample(ctx context.Context) error {
	for {
		size := 2 * s.in.Explorer.Len()
		if s.in.Explorer.Complete() || size > maxSample || size*len(s.in.Machine.State) > sampleBits {
			return nil
		}
		before := s.needed()
		if err := s.in.Explore(ctx, size); err != nil {
			return err
		}
		s.evidence.SetExplored(s.in.Explorer.States())
		if s.testLemmas(); !slices.ContainsFunc(before, s.isRefuted) {
			return nil
		}
		s.meter.Detail("  %d states refute a lemma", s.in.Explorer.Len())
	}
}

// doubtSample grows the sample if the search has grown long since it last did.
func (s *search) doubtSample(ctx context.Context) error {
	if s.statistics.CTIs < max(firstDoubt, 2*s.doubted) {
		return nil
	}
	s.doubted = s.statistics.CTIs
	return s.growSample(ctx)
}
