package induct

import (
	"context"
	"errors"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
)

// EachByAction calls work for each obligation. Those of one action go in order, on one goroutine, and
// different actions run at once. Nothing may add to the circuit meanwhile.
func (s *System) EachByAction(obligations []*Obligation, work func(index int, o *Obligation) error) error {
	s.reader.Of()
	var group errgroup.Group
	group.SetLimit(s.Workers)
	for _, action := range s.Actions {
		if !slices.ContainsFunc(obligations, func(o *Obligation) bool { return o.Action == action }) {
			continue
		}
		group.Go(func() error {
			for index, o := range obligations {
				if o.Action != action {
					continue
				}
				if err := work(index, o); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// Holds reports whether the hypotheses suffice for an obligation, and if so returns some that do. It
// leaves the obligation as it is.
func (s *System) Holds(ctx context.Context, o *Obligation, hypotheses []*Node) (holds bool, support []*Node, err error) {
	broken, err := s.breaks(ctx, o, wiresOf(hypotheses))
	if broken || err != nil {
		return false, nil, err
	}
	if o.Action.Initial || len(o.violations) == 0 {
		return true, nil, nil
	}
	core := s.solverOf(o.Action).Core()
	for _, node := range hypotheses {
		if node.Wire != o.Node.Wire && node.Refinement == nil && slices.Contains(core, node.Wire) {
			support = append(support, node)
		}
	}
	return true, support, nil
}

// Decide closes an obligation if the hypotheses suffice for it, with a support of which no member can
// be spared. Earlier hypotheses are preferred.
func (s *System) Decide(ctx context.Context, o *Obligation, hypotheses []*Node) error {
	holds, support, err := s.Holds(ctx, o, hypotheses)
	if !holds {
		o.Closed, o.Support = false, nil
		return err
	}
	// The members from index kept on are known to be needed.
	for kept := len(support); kept > 0; {
		needed := len(support) - kept
		holds, smaller, err := s.Holds(ctx, o, slices.Delete(slices.Clone(support), kept-1, kept))
		switch {
		case err != nil:
			return err
		case holds:
			support, kept = smaller, len(smaller)-needed
		default:
			kept--
		}
	}
	o.Closed, o.Support = true, support
	return nil
}

// satisfiable turns a solver's answer into a Boolean, and anything but an answer into an error.
func satisfiable(ctx context.Context, result sat.Result) (bool, error) {
	switch {
	case result == sat.Sat || result == sat.Unsat:
		return result == sat.Sat, nil
	case ctx.Err() != nil:
		return false, ctx.Err()
	}
	return false, errors.New("the SAT solver gave no answer")
}

func wiresOf(nodes []*Node) []circuit.Wire {
	wires := make([]circuit.Wire, len(nodes))
	for i, node := range nodes {
		wires[i] = node.Wire
	}
	return wires
}

// Enabled reports whether an action has a step from some state that
// satisfies the hypotheses. For the initial predicate, that is whether there is an initial state.
func (s *System) Enabled(ctx context.Context, action *Action, hypotheses []*Node) (bool, error) {
	enabled := make([]circuit.Wire, len(action.Steps))
	for i, step := range action.Steps {
		enabled[i] = step.Enabled
	}
	if len(enabled) == 0 {
		return false, nil
	}
	return satisfiable(ctx, s.solverOf(action).SolveWithClause(ctx, enabled, wiresOf(hypotheses)...))
}

// Starts reports whether the initial predicate has a solution, and whether one meets the constraints.
// Where evaluating it can be an error, both are true.
func (s *System) Starts(ctx context.Context) (enabled, inside bool, err error) {
	initial := s.Actions[0]
	ways := []circuit.Wire{initial.Fails}
	for _, step := range initial.Steps {
		ways = append(ways, s.Machine.Circuit.And(step.Enabled, step.Inside))
	}
	if inside, err = satisfiable(ctx, s.solverOf(initial).SolveWithClause(ctx, ways)); inside || err != nil {
		return inside, inside, err
	}
	enabled, err = s.Enabled(ctx, initial, nil)
	return enabled, false, err
}

// StartsBeyond reports whether an initial state is outside both the constraints and the layout.
func (s *System) StartsBeyond(ctx context.Context) (bool, error) {
	c, initial := s.Machine.Circuit, s.Actions[0]
	var ways []circuit.Wire
	for _, step := range initial.Steps {
		ways = append(ways, c.And(step.Enabled, c.And(step.Inside.Not(), step.Escapes)))
	}
	return satisfiable(ctx, s.solverOf(initial).SolveWithClause(ctx, ways))
}

// Implies returns a state, near a base state, that satisfies the Frame and the hypotheses but not the
// goal. If there is none, it returns hypotheses that imply the goal.
func (s *System) Implies(ctx context.Context, hypotheses []*Node, goal *Node, base []uint64) (witness []uint64, support []*Node, err error) {
	solver := s.newSolver()
	solver.Assert(s.within)
	solver.Assert(s.Frame.Wire)
	solver.Assert(goal.Wire.Not())
	s.prefer(solver, base)
	if broken, err := satisfiable(ctx, solver.Solve(ctx, wiresOf(hypotheses)...)); err != nil {
		return nil, nil, err
	} else if broken {
		return s.stateOf(solver), nil, nil
	}
	core := solver.Core()
	return nil, slices.DeleteFunc(slices.Clone(hypotheses), func(n *Node) bool { return !slices.Contains(core, n.Wire) }), nil
}

// InitialState returns one initial state that fits the layout, or a row of zeros if there is none.
func (s *System) InitialState(ctx context.Context) ([]uint64, error) {
	initial, state := s.Actions[0], make([]uint64, s.Machine.Layout.Words())
	solver := s.solverOf(initial)
	found, err := satisfiable(ctx, solver.SolveWithClause(ctx, initial.taken))
	if found {
		applyChanges(state, &initial.Steps[slices.IndexFunc(initial.taken, solver.Value)], solver)
	}
	return state, err
}
