package infer

// A dead end is a CTI that no candidate excludes. Every inductive invariant of the stage then contains
// its state, and so all that follows from that state. Those states become provisional evidence, which
// refutes the lemma that the CTI broke. If one of them breaks a property, the stage holds no proof.

import (
	"context"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/reach"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// consequences is how many states are explored from a dead end.
	consequences = 1 << 11
	// A variable's layout grows this often for a CTI before the grammar takes its turn, and in all. More
	// room does not stop a counter, which only a lemma can.
	earlyWidenings, mostWidenings = 3, 4
)

// traceBound limits the search by SAT for a real trace.
var traceBound = induct.Bound{Depth: 100, Gates: 1 << 20, Ticks: 200_000_000}

func (s *search) learnDeadEnds(ctx context.Context, deadEnds []pool.DeadEnd, targets map[int]*induct.CTI) error {
	defer s.meter.Enter(progress.Explore)()
	for _, deadEnd := range deadEnds {
		cti := targets[deadEnd.Target]
		if deadEnd.Spent {
			s.meter.Detail("  too much effort at %s, for %s", cti.Obligation.Action.Formula.Name, s.describe(cti.Obligation.Node))
			return s.giveUpStage(ctx, cti)
		}
		if s.isRefuted(cti.Obligation.Node) {
			continue
		}
		if s.statistics.DeadEnds++; s.statistics.DeadEnds%deadEndsPerDoubling == 0 {
			if err := s.growSample(ctx); err != nil {
				return err
			}
		}
		s.uncertain = s.uncertain || !deadEnd.Certain && len(s.stuck) == 0
		doomed, escaped, err := s.follow(ctx, cti)
		s.meter.Detail("  dead end (doomed: %t) at %s, for %s", doomed, cti.Obligation.Action.Formula.Name, s.describe(cti.Obligation.Node))
		switch {
		case err != nil:
			return err
		case escaped != nil && s.in.Admits(ctx, escaped):
			return s.escape(ctx, cti, escaped)
		case doomed || s.stage < len(s.stages)-1 && s.patience == 0:
			return s.giveUpStage(ctx, cti)
		}
		s.patience--
	}
	return nil
}

// escape answers a dead end that leads out of the derived bounds: by more room, or by more candidates.
func (s *search) escape(ctx context.Context, cti *induct.CTI, escaped value.State) error {
	variable := s.in.Machine.Misfit(escaped)
	if variable == nil {
		return instance.ErrDisagreement
	}
	widened := s.widened[variable]
	mayBeReal := widened < earlyWidenings && !s.in.Machine.Layout.Outruns(escaped[variable.Index])
	if !mayBeReal && !s.extended && s.options.BoundStages != nil {
		stages, err := s.options.BoundStages(ctx, s.in)
		if err != nil {
			return err
		}
		s.meter.Note("derived atoms are added to the grammar, to prove a bound on `%s`", variable.Name)
		s.stages, s.stage, s.extended = stages, 0, true
	}
	isLast := s.stage == len(s.stages)-1
	if len(s.stuck) == 0 && (mayBeReal || isLast && widened < mostWidenings) {
		s.widened[variable]++
		return s.in.Outgrow(escaped)
	}
	if isLast && len(s.stuck) == 0 {
		s.uncertain, s.unbounded = true, variable
	}
	return s.giveUpStage(ctx, cti)
}

// follow explores from a dead end. Unless that is doomed to break a property or to leave the layout, it
// adds what it finds to the evidence.
func (s *search) follow(ctx context.Context, cti *induct.CTI) (doomed bool, escaped value.State, err error) {
	switch cti.Fault {
	case induct.Fails:
		return true, nil, nil
	case induct.Escapes:
		_, escaped = s.in.States(cti)
		return true, escaped, nil
	}
	explorer := s.in.Explorer.From([][]uint64{cti.Next, cti.State}, s.nextSeed())
	if err := explorer.Grow(ctx, consequences); err != nil {
		return false, nil, err
	}
	stop := explorer.Stop()
	if stop != nil && stop.Kind == reach.Escapes {
		return true, stop.Next, nil
	}
	if stop != nil && (stop.Kind != reach.Bad || s.in.IsWithin(explorer.State(stop.Row))) {
		return true, nil, nil
	}
	states := explorer.States()
	if stop != nil {
		// The bad state is outside the constraints, where a proof claims nothing.
		states = s.in.Within(states)
	}
	s.evidence.AddProvisional(states)
	if s.testLemmas(); s.lemmas[cti.Obligation.Node.Wire] == nil {
		return true, nil, nil
	}
	s.test(s.lemmas[cti.Obligation.Node.Wire])
	if !s.isRefuted(cti.Obligation.Node) {
		return false, nil, instance.ErrDisagreement
	}
	return false, nil, nil
}

// giveUpStage moves on to the next stage. After the last, the CTI's obligation is left open.
func (s *search) giveUpStage(ctx context.Context, cti *induct.CTI) error {
	s.withdraw()
	if s.stage+1 == s.options.MaxStages {
		s.stuck, s.uncertain = append(s.stuck, cti), true
		return nil
	}
	if len(s.stuck) == 0 && s.in.Explorer.Len() < stageSample {
		if err := s.growSample(ctx); err != nil {
			return err
		}
	}
	if s.stage < len(s.stages)-1 {
		s.stage, s.ranged, s.uncertain = s.stage+1, false, false
		s.restart()
		return nil
	}
	if len(s.stuck) == 0 && !s.in.Explorer.Complete() {
		s.meter.Status("looking for a trace by SAT")
		states, actions, err := s.in.Reach(ctx, s.in.Good().Not(), traceBound)
		if err != nil {
			return err
		}
		if states != nil {
			if err := s.in.Diagnose(ctx, s.in.Decode(states, actions)); err != nil {
				return err
			}
			return instance.ErrDisagreement
		}
	}
	s.stuck = append(s.stuck, cti)
	return nil
}
