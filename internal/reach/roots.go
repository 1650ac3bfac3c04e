package reach

import (
	"context"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/sat"
)

// roots draws initial states as they are needed, since there may be too many to list. Simulation draws
// them cheaply while it finds new ones. The solver finds the rest, and shows that there are no more.
type roots struct {
	// found holds the states drawn so far. Those before used are rows of the explorer.
	found *bitset.RowSet
	used  int
	// open are the steps of Init that may give more states. The first is drawn from next.
	open []*rootSource
}

// A rootSource is a step of Init. Its solver, which excludes the states that it has given, and its
// program are made when first needed.
type rootSource struct {
	*step
	program *circuit.Program
	solver  *circuit.Solver
	// tried counts the assignments of the choices that have been simulated in turn, if they are few.
	tried int
}

// A fault is a wire that shows a reason to stop at a step of Init.
type fault struct {
	kind Kind
	step *step
	wire circuit.Wire
}

// solverDraws is the most states that one draw asks of the solver.
const solverDraws = 64

// fewChoices is the most choices of which every assignment is simulated, so that no solver is needed.
const fewChoices = 16

func (s *system) addInit(copier *copier, init *compile.Action, bad circuit.Wire) {
	c, badCone := s.circuit, s.circuit.NewCone(bad)
	for template, choices := range copier.steps(init, none) {
		step := s.withOwnChoices(template, choices)
		if step.source == nil {
			s.initialFaults = append(s.initialFaults, fault{Fails, step, step.enabled})
			continue
		}
		changes := make([]circuit.Change, len(step.changes))
		for i, change := range step.changes {
			changes[i] = circuit.Change{Input: s.inputs[change.Bit], With: change.Wire}
		}
		isBad := bad
		for _, root := range badCone.Substitute(changes) {
			isBad = root.Wire
		}
		s.initial = append(s.initial, step)
		s.initialFaults = append(s.initialFaults,
			fault{Bad, step, c.And(c.And(step.enabled, step.escapes.Not()), isBad)},
			fault{Escapes, step, c.And(step.taken, step.escapes)})
	}
}

// checkInit decides exactly whether Init gives a reason to stop, however many states it has.
func (x *Explorer) checkInit(ctx context.Context) error {
	solver := circuit.NewSolver(x.system.circuit)
	for _, f := range x.system.initialFaults {
		if f.wire == circuit.False || solver.Solve(ctx, f.wire) != sat.Sat {
			continue
		}
		switch {
		case f.kind == Escapes:
			x.escaped(f.step, none, func(choice int) bool { return solver.Value(f.step.choices[choice]) })
		case x.stop != nil:
		case f.kind == Fails:
			x.stop = &stop{Stop: Stop{Kind: Fails, Row: none, Action: none}}
		default:
			state := x.system.stateOf(f.step, solver.Value)
			x.stopAtBad(state, origin{none, none})
			x.columns.AppendRow(state)
		}
	}
	for _, s := range x.system.initial {
		x.roots.open = append(x.roots.open, &rootSource{step: s})
	}
	if x.stop == nil {
		// An Init with no state is Complete at once.
		return x.drawRoots(ctx)
	}
	return ctx.Err()
}

func (s *system) stateOf(initial *step, holds func(circuit.Wire) bool) []uint64 {
	state := make([]uint64, bitset.WordsFor(s.bits))
	for _, change := range initial.changes {
		putBit(state, change.Bit, holds(change.Wire))
	}
	return state
}

func (r *roots) spent() bool { return r.used == r.found.Len() && len(r.open) == 0 }

// addRoot makes a row of the next initial state and returns it, or none if there is no more.
func (x *Explorer) addRoot(ctx context.Context) (int, error) {
	r := x.roots
	if r.used == r.found.Len() {
		return none, nil
	}
	row, _ := x.add(r.found.Row(r.used), origin{none, none})
	r.used++
	return row, x.drawRoots(ctx)
}

// drawRoots draws from the open steps in turn, until a state is waiting or none is left.
func (x *Explorer) drawRoots(ctx context.Context) error {
	for r := x.roots; r.used == r.found.Len() && len(r.open) > 0; {
		s, more := r.open[0], true
		if len(s.choices) == 0 {
			if more = false; s.taken == circuit.True {
				r.found.Add(x.system.stateOf(s.step, func(w circuit.Wire) bool { return w == circuit.True }))
			}
		} else if x.simulateRoots(s); len(s.choices) <= fewChoices {
			more = s.tried < 1<<len(s.choices)
		} else if r.found.Len()-r.used < solverDraws {
			more = x.solveRoots(ctx, s)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if r.open = r.open[1:]; more {
			r.open = append(r.open, s)
		}
	}
	return nil
}

func (x *Explorer) simulateRoots(s *rootSource) {
	r := x.roots
	if s.program == nil {
		s.program = x.system.circuit.NewProgram(s.choices, append(s.wires()[3:], s.taken))
	}
	choices := bitset.New(circuit.BlockRows, len(s.choices))
	lanes := circuit.BlockRows
	if len(s.choices) <= fewChoices {
		lanes = min(lanes, 1<<len(s.choices))
		for lane := range lanes {
			// An odd factor permutes the assignments, so that the first few differ in every choice.
			for i, assignment := 0, (s.tried+lane)*0x9e37; i < len(s.choices); i++ {
				putBit(choices.Column(i), lane, assignment>>i&1 != 0)
			}
		}
		s.tried += lanes
	} else {
		for i := range s.choices {
			for word := range choices.Column(i) {
				choices.Column(i)[word] = randomWord(x.random, word+4)
			}
		}
	}
	outputs := s.program.RunMatrix(nil, choices, 0, circuit.BlockRows)
	state := make([]uint64, bitset.WordsFor(x.system.bits))
	// Neighbouring lanes have one density, and only the first few states may be used.
	for _, lane := range x.random.Perm(lanes) {
		if outputs.Get(lane, len(s.changes)) {
			for i, change := range s.changes {
				putBit(state, change.Bit, outputs.Get(lane, i))
			}
			r.found.Add(state)
		}
	}
}

// solveRoots asks for states of a step that the solver has not given yet, and reports whether it may have more.
func (x *Explorer) solveRoots(ctx context.Context, s *rootSource) bool {
	if s.solver == nil {
		s.solver = circuit.NewSolver(x.system.circuit)
		s.solver.SetFreshPhases(true)
	}
	for range solverDraws {
		preferAtRandom(s.solver, s.choices, x.random)
		if result := s.solver.Solve(ctx, s.taken); result != sat.Sat {
			return result != sat.Unsat
		}
		x.roots.found.Add(x.system.stateOf(s.step, s.solver.Value))
		var differs []circuit.Wire
		for _, change := range s.changes {
			if w := change.Wire; !w.IsConstant() {
				if s.solver.Value(w) {
					w = w.Not()
				}
				differs = append(differs, w)
			}
		}
		s.solver.AssertClause(differs...)
	}
	return true
}
