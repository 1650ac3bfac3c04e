package induct

// Bounded model checking. One copy of the transition relation is built, in which free inputs select a
// step, and it is substituted into itself once for each depth.

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
)

// A frame is the wires of one state of a behaviour, and of the step that led to it.
type frame struct {
	state []circuit.Wire
	// fired says, by action, that it took the step. At most one does.
	fired []circuit.Wire
}

// transition returns the frame after a step of one of the actions, and the free inputs that it reads.
func (s *System) transition(actions []*Action) (next frame, inputs []circuit.Wire) {
	c := s.Machine.Circuit
	next.state = slices.Clone(s.Machine.State)
	earlier := circuit.False
	for _, action := range actions {
		inputs = append(inputs, action.Choices...)
		fired := circuit.False
		for i, step := range action.Steps {
			selector := c.Input()
			selected := c.And(c.And(selector, action.taken[i]), earlier.Not())
			inputs, earlier, fired = append(inputs, selector), c.Or(earlier, selected), c.Or(fired, selected)
			for _, change := range step.Changes {
				next.state[change.Bit] = c.Ite(selected, change.Wire, next.state[change.Bit])
			}
		}
		next.fired = append(next.fired, fired)
	}
	slices.Sort(inputs)
	return next, slices.Compact(inputs)
}

// A Bound limits a search for a behaviour.
type Bound struct {
	Depth, Gates int
	// Ticks limits the work of the solver, as sat.Statistics counts it.
	Ticks int64
}

// conflictsAtOnce is how long the solver runs between two looks at its work.
const conflictsAtOnce = 1000

// Reach looks for a shortest behaviour that ends in a state where goal holds. It returns the states,
// and for each the index of the spec's action that led to it, or -1. It returns none past the bound.
func (s *System) Reach(ctx context.Context, goal circuit.Wire, bound Bound) (states [][]uint64, actions []int, err error) {
	c, solver := s.Machine.Circuit, s.newSolver()
	solver.SetBudget(conflictsAtOnce)
	first, _ := s.transition(s.Actions[:1])
	step, inputs := s.transition(s.Actions[1:])
	frames, start := []frame{first}, c.Size()
	for len(frames) <= bound.Depth && c.Size()-start < bound.Gates {
		last := frames[len(frames)-1]
		var changes []circuit.Change
		for bit, input := range s.Machine.State {
			changes = append(changes, circuit.Change{Input: input, With: last.state[bit]})
		}
		solver.AssertClause(last.fired...)
		result, reached := sat.Unknown, c.Substitute(changes, goal)[0]
		for result == sat.Unknown && solver.Statistics().Ticks < bound.Ticks && ctx.Err() == nil {
			result = solver.Solve(ctx, reached)
		}
		switch result {
		case sat.Sat:
			states, actions = s.readFrames(frames, solver)
			return states, actions, nil
		case sat.Unknown:
			return nil, nil, ctx.Err()
		}
		for _, input := range inputs {
			changes = append(changes, circuit.Change{Input: input, With: c.Input()})
		}
		wires := c.Substitute(changes, slices.Concat(step.state, step.fired)...)
		frames = append(frames, frame{wires[:len(step.state)], wires[len(step.state):]})
	}
	return nil, nil, ctx.Err()
}

func (s *System) readFrames(frames []frame, solver *circuit.Solver) (states [][]uint64, actions []int) {
	for _, f := range frames {
		state := make([]uint64, s.Machine.Layout.Words())
		for bit, wire := range f.state {
			if solver.Value(wire) {
				state[bit/64] |= 1 << (bit % 64)
			}
		}
		states, actions = append(states, state), append(actions, slices.IndexFunc(f.fired, solver.Value))
	}
	actions[0] = -1
	return states, actions
}
