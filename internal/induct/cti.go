package induct

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A Fault is the way in which a CTI breaks its obligation.
type Fault int

// Only the Frame has the last two.
const (
	Falsifies Fault = iota // the node is false after the step
	Escapes                // the successor does not fit the layout
	Fails                  // evaluating the action is an error, so there is no successor
)

// A CTI is a state that satisfies some hypotheses and breaks an obligation.
type CTI struct {
	Obligation *Obligation
	Fault      Fault
	// State is the bits before the step. It means nothing for the initial predicate.
	State []uint64
	// Next is the bits after it, if the Fault is Falsifies. For a step that breaks a refinement it is State.
	Next []uint64
	// Slice is the variables that make this state a CTI: a part of the obligation's slice.
	Slice slicing.Set

	step    int
	choices map[circuit.Wire]bool
}

// Draw returns up to count different CTIs of an obligation. Each is sought near one of the given
// states, so that it is wrong in few ways, and a lemma cannot exclude it for an unrelated reason.
func (s *System) Draw(ctx context.Context, o *Obligation, hypotheses []*Node, near *bitset.Matrix, count int, seed uint64) ([]*CTI, error) {
	solver, assumptions := s.solverOf(o.Action), wiresOf(hypotheses)
	solver.SetFreshPhases(true)
	defer solver.SetFreshPhases(false)
	random := rand.New(rand.NewPCG(seed, 0))
	seen := bitset.NewRowSet(len(s.Machine.State))
	var ctis []*CTI
	var row []uint64
	for repeats := 0; len(ctis) < count && repeats < 3; {
		row = near.Row(random.IntN(near.Rows()), row)
		s.prefer(solver, row)
		solver.Shuffle(random.Uint64())
		broken, err := s.breaks(ctx, o, assumptions)
		if !broken {
			return ctis, err
		}
		cti, err := s.readCTI(o, solver)
		if err != nil {
			return nil, err
		}
		if _, added := seen.Add(cti.State); added {
			ctis = append(ctis, cti)
		} else {
			repeats++
		}
	}
	return ctis, nil
}

// smallestQueries limits the work of shrinking one CTI.
const smallestQueries = 400

// Smallest returns a CTI in which as few bits as it can find differ from a base state, or nil if there
// is none. With an initial state as the base, what the CTI shows is what had to happen first.
func (s *System) Smallest(ctx context.Context, o *Obligation, hypotheses []*Node, base []uint64) (*CTI, error) {
	solver, assumptions := s.solverOf(o.Action), wiresOf(hypotheses)
	solver.SetFreshPhases(true)
	defer solver.SetFreshPhases(false)
	s.prefer(solver, base)
	asBase := slices.Clone(s.Machine.State)
	for bit, input := range s.Machine.State {
		if base[bit/64]>>(bit%64)&1 == 0 {
			asBase[bit] = input.Not()
		}
	}
	var best *CTI
	try := func(extra []circuit.Wire) error {
		broken, err := s.breaks(ctx, o, assumptions, extra...)
		if broken {
			best, err = s.readCTI(o, solver)
		}
		return err
	}
	if err := try(nil); best == nil || o.Action.Initial {
		return best, err
	}
	differs := func(bit int) bool { return (best.State[bit/64]^base[bit/64])>>(bit%64)&1 != 0 }
	for bit, queries := 0, 0; bit < len(asBase) && queries < smallestQueries; bit++ {
		if !differs(bit) {
			continue
		}
		var kept []circuit.Wire
		for other, wire := range asBase {
			if !differs(other) {
				kept = append(kept, wire)
			}
		}
		queries++
		if err := try(append(kept, asBase[bit])); err != nil {
			return nil, err
		}
	}
	return best, nil
}

// readCTI takes a CTI from the solver's model.
func (s *System) readCTI(o *Obligation, solver *circuit.Solver) (*CTI, error) {
	cti := &CTI{Obligation: o, State: s.stateOf(solver), choices: map[circuit.Wire]bool{}}
	for _, choice := range o.Action.Choices {
		cti.choices[choice] = solver.Value(choice)
	}
	if o.Node == s.Frame && solver.Value(o.Action.Fails) {
		cti.Fault, cti.Slice = Fails, s.reader.Of(o.Action.Fails)
		return cti, nil
	}
	if o.departs() {
		cti.Next, cti.Slice = cti.State, o.Slice
		return cti, nil
	}
	for _, v := range o.cases {
		if !solver.Value(v.wire) {
			continue
		}
		cti.step = v.steps[slices.IndexFunc(v.steps, func(step int) bool { return solver.Value(o.Action.taken[step]) })]
		step, broken := &o.Action.Steps[cti.step], slices.IndexFunc(v.after, func(w circuit.Wire) bool { return !solver.Value(w) })
		cti.Slice = s.reader.Of(step.Enabled, v.before[broken], v.after[broken])
		cti.Next = slices.Clone(cti.State)
		applyChanges(cti.Next, step, solver)
		return cti, nil
	}
	if cti.step = slices.IndexFunc(o.escapes, solver.Value); cti.step < 0 {
		return nil, errors.New("internal error: the SAT solver's model is no counterexample")
	}
	cti.Fault, cti.Slice = Escapes, s.reader.Of(o.escapes[cti.step])
	return cti, nil
}

func (s *System) prefer(solver *circuit.Solver, state []uint64) {
	for bit, input := range s.Machine.State {
		solver.Prefer(input, state[bit/64]>>(bit%64)&1 != 0)
	}
}

// stateOf returns the state of the solver's model.
func (s *System) stateOf(solver *circuit.Solver) []uint64 {
	state := make([]uint64, s.Machine.Layout.Words())
	for bit, input := range s.Machine.State {
		if solver.Value(input) {
			state[bit/64] |= 1 << (bit % 64)
		}
	}
	return state
}

// applyChanges takes a step from state, as the solver's model has it.
func applyChanges(state []uint64, step *compile.Step, solver *circuit.Solver) {
	for _, change := range step.Changes {
		state[change.Bit/64] &^= 1 << (change.Bit % 64)
		if solver.Value(change.Wire) {
			state[change.Bit/64] |= 1 << (change.Bit % 64)
		}
	}
}

// States returns a CTI as values. There is no state before Init, and none after a step that Fails or
// that breaks a refinement.
func (s *System) States(cti *CTI) (before, after value.State) {
	if !cti.Obligation.Action.Initial {
		before = s.Machine.Layout.Decode(cti.State)
	}
	if cti.Fault == Fails || cti.Obligation.departs() {
		return before, nil
	}
	return before, s.Machine.Successor(&cti.Obligation.Action.Steps[cti.step], func(input circuit.Wire) bool {
		if bit := input.Node() - s.firstStateNode(); bit < len(s.Machine.State) {
			return cti.State[bit/64]>>(bit%64)&1 != 0
		}
		return cti.choices[input]
	})
}

// firstStateNode is the node of bit 0. The state's inputs are the first of the circuit, in order.
func (s *System) firstStateNode() int { return circuit.True.Node() + 1 }
