package infer

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/progress"
)

const (
	// waveSize is the most obligations whose CTIs are covered together.
	waveSize = 16
	// freshRounds is how many times a wave's cover may be chosen afresh before its lemmas are kept.
	freshRounds = 8
	// salvageWaves is how long the search goes on once a proof is out of reach.
	salvageWaves = 12
)

// run closes obligations, a wave at a time, until none is open.
func (s *search) run(ctx context.Context) (Outcome, error) {
	for salvaged := 0; salvaged < salvageWaves; salvaged += min(len(s.stuck), 1) {
		wave, needed, err := s.nextWave(ctx)
		if err != nil {
			return Unfinished, err
		}
		if len(wave) == 0 || s.options.MaxStages > 0 && len(s.stuck) > 0 {
			break
		}
		s.meter.Detail("lemmas %d, CTIs %d, obligations in this wave %d", len(needed)-len(s.roots), s.statistics.CTIs, len(wave))
		if s.options.OnWave != nil {
			s.options.OnWave(func() *Result { return s.result(Unfinished) })
		}
		if err := s.closeWave(ctx, wave, s.hypotheses(needed)); err != nil {
			return Unfinished, err
		}
		if err := s.doubtSample(ctx); err != nil {
			return Unfinished, err
		}
	}
	switch {
	case len(s.stuck) == 0:
		err := s.minimise(ctx)
		s.measureSlices()
		return Inductive, err
	case s.uncertain:
		return Unfinished, nil
	}
	return Insufficient, nil
}

// nextWave closes the obligations that need no new lemma, and returns the oldest of those that do.
func (s *search) nextWave(ctx context.Context) (wave []*induct.Obligation, needed []*induct.Node, err error) {
	defer s.meter.Enter(progress.CTIs)()
	for {
		needed = s.needed()
		var open []*induct.Obligation
		for _, node := range needed {
			for _, o := range s.in.Obligations(node) {
				if !o.Closed && !slices.Contains(wave, o) && !s.isStuck(o) {
					open = append(open, o)
				}
			}
			if len(open) >= 2*waveSize {
				break
			}
		}
		s.meter.Status("lemmas %d, CTIs %d, states %d", len(needed)-len(s.roots), s.statistics.CTIs, s.in.Explorer.Len())
		if len(open) == 0 || len(wave) >= waveSize {
			return wave[:min(len(wave), waveSize)], needed, ctx.Err()
		}
		if err := s.trySupports(ctx, open); err != nil {
			return nil, nil, err
		}
		open = slices.DeleteFunc(open, func(o *induct.Obligation) bool { return o.Closed })
		if err := s.decide(ctx, open, s.hypotheses(needed)); err != nil {
			return nil, nil, err
		}
		open = slices.DeleteFunc(open, func(o *induct.Obligation) bool { return o.Closed })
		at := slices.IndexFunc(open, func(o *induct.Obligation) bool { return o.Action.Initial })
		if wave = append(wave, open...); at >= 0 {
			if wave, err = nil, s.learnInitial(ctx, open[at]); err != nil {
				return nil, nil, err
			}
		}
	}
}

func (s *search) isStuck(o *induct.Obligation) bool {
	return slices.ContainsFunc(s.stuck, func(cti *induct.CTI) bool { return cti.Obligation == o })
}

func (s *search) decide(ctx context.Context, obligations []*induct.Obligation, hypotheses []*induct.Node) error {
	return s.in.EachByAction(obligations, func(_ int, o *induct.Obligation) error { return s.in.Decide(ctx, o, hypotheses) })
}

// trySupports closes the obligations for which the support of an earlier proof still suffices.
func (s *search) trySupports(ctx context.Context, open []*induct.Obligation) error {
	if len(s.supports) == 0 {
		return nil
	}
	all := s.hypotheses(s.roots)
	err := s.in.EachByAction(open, func(_ int, o *induct.Obligation) error {
		names, listed := s.supports[keyOf(o)]
		if !listed || slices.Contains(s.broken, keyOf(o)) {
			return nil
		}
		return s.in.Decide(ctx, o, slices.DeleteFunc(slices.Clone(all), func(n *induct.Node) bool { return !slices.Contains(names, n.Name) }))
	})
	for _, o := range open {
		if _, listed := s.supports[keyOf(o)]; listed && !o.Closed && !slices.Contains(s.broken, keyOf(o)) {
			s.broken = append(s.broken, keyOf(o))
		}
	}
	return err
}

func keyOf(o *induct.Obligation) [2]string { return [2]string{o.Node.Name, o.Action.Formula.Name} }

// learnInitial adds to the evidence some initial states that break a lemma.
func (s *search) learnInitial(ctx context.Context, o *induct.Obligation) error {
	ctis, err := s.in.Draw(ctx, o, nil, s.evidence.Explored(), 8, s.nextSeed())
	if err != nil {
		return err
	}
	states := bitset.New(0, len(s.in.Machine.State))
	for _, cti := range ctis {
		if cti.Fault == induct.Falsifies {
			states.AppendRow(cti.Next)
		}
	}
	s.evidence.AddReachable(states)
	if s.testLemmas(); !s.isRefuted(o.Node) {
		// The explorer has asked of every initial state whether it fits, and satisfies the roots.
		return instance.ErrDisagreement
	}
	return nil
}

func (s *search) nextSeed() uint64 {
	s.draws++
	return s.in.Options.Seed<<32 ^ s.draws<<8
}

// closeWave finds lemmas that close some obligations. It returns early if the proof loses a lemma.
func (s *search) closeWave(ctx context.Context, wave []*induct.Obligation, hypotheses []*induct.Node) error {
	for {
		found, outcome, err := s.hunt(ctx, wave, hypotheses)
		if err != nil || outcome == abandoned {
			return err
		}
		for _, node := range found {
			s.meter.Detail("  trying %s", s.describe(node))
		}
		hypotheses = append(hypotheses, found...)
		leave := s.meter.Enter(progress.CTIs)
		err = s.decide(ctx, wave, hypotheses)
		leave()
		if wave = slices.DeleteFunc(wave, func(o *induct.Obligation) bool { return o.Closed }); err != nil || len(wave) == 0 {
			return err
		}
	}
}

type huntOutcome int

const (
	covered huntOutcome = iota
	abandoned
)

// hunt covers the CTIs of a wave, for a few rounds or until there are none.
func (s *search) hunt(ctx context.Context, wave []*induct.Obligation, hypotheses []*induct.Node) ([]*induct.Node, huntOutcome, error) {
	candidates, err := s.candidates(ctx)
	if err != nil {
		return nil, abandoned, err
	}
	defer s.meter.Enter(progress.Sweep)()
	hunt, err := candidates.NewHunt(ctx)
	if err != nil {
		return nil, abandoned, err
	}
	var found []*induct.Node
	targets := map[int]*induct.CTI{}
	for range freshRounds {
		ctis, err := s.draw(ctx, wave, slices.Concat(hypotheses, found))
		if err != nil || len(ctis) == 0 {
			return found, covered, err
		}
		batch := make([]pool.Target, len(ctis))
		for i, cti := range ctis {
			batch[i] = pool.Target{State: cti.State, Slice: cti.Slice}
		}
		first, err := hunt.Add(ctx, batch)
		if err != nil {
			return nil, abandoned, err
		}
		for i, cti := range ctis {
			targets[first+i] = cti
		}
		leave := s.meter.Enter(progress.Cover)
		lemmas, deadEnds, err := hunt.Cover(ctx)
		leave()
		if err != nil {
			return nil, abandoned, err
		}
		if len(deadEnds) > 0 {
			return nil, abandoned, s.learnDeadEnds(ctx, deadEnds, targets)
		}
		found = found[:0]
		for _, mined := range lemmas {
			if node := s.nodeOf(mined); !slices.Contains(found, node) {
				found = append(found, node)
			}
		}
	}
	return found, covered, nil
}

// draw returns a batch of CTIs, shared among the obligations that have any.
func (s *search) draw(ctx context.Context, wave []*induct.Obligation, hypotheses []*induct.Node) ([]*induct.CTI, error) {
	defer s.meter.Enter(progress.CTIs)()
	var ctis []*induct.CTI
	for count := 1; len(wave) > 0 && count > 0; {
		drawn, seed := make([][]*induct.CTI, len(wave)), s.nextSeed()
		err := s.in.EachByAction(wave, func(i int, o *induct.Obligation) (err error) {
			drawn[i], err = s.in.Draw(ctx, o, hypotheses, s.evidence.Explored(), count, seed+uint64(i))
			return err
		})
		if err != nil {
			return nil, err
		}
		var failing []*induct.Obligation
		for i, o := range wave {
			if ctis = append(ctis, drawn[i]...); len(drawn[i]) > 0 && count == 1 {
				failing = append(failing, o)
			}
		}
		wave, count = failing, min(pool.BatchSize/max(len(failing), 1), maxPerObligation)-1
	}
	s.statistics.CTIs += len(ctis)
	return ctis, nil
}

// maxPerObligation limits the CTIs that one obligation adds to a batch.
const maxPerObligation = 16
