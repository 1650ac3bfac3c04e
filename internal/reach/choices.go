package reach

// A step with few ways to choose becomes a step for each. Any other is sampled: each lane draws its
// choices at random. Random choices may almost never enable a step, so a solver finds some that do for a
// few lanes, and other lanes try those again later.

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
)

const (
	// mostWays is the most steps that one step with choices becomes.
	mostWays = 256
	// groundingEffort limits the gates that are visited to list the ways of all steps.
	groundingEffort = 1 << 23
	// queriesPerBatch and queryConflicts limit the solver's work.
	queriesPerBatch = 8
	queryConflicts  = 200
)

type grounder struct {
	circuit *circuit.Circuit
	effort  int
}

// ground returns a step for each assignment of the choices that may enable it, if there are few.
func (g *grounder) ground(template *step, choices []circuit.Wire) (steps []*step, few bool) {
	if len(choices) == 0 {
		return []*step{template}, true
	}
	if g.effort <= 0 {
		return nil, false
	}
	ways, few := g.ways(template.enabled, choices)
	if !few {
		return nil, false
	}
	wires := template.wires()
	if g.effort -= len(ways) * g.circuit.ConeSize(wires...); g.effort < 0 {
		return nil, false
	}
	cone := g.circuit.NewCone(wires...)
	for _, way := range ways {
		fixed := slices.Clone(wires)
		for _, root := range cone.Substitute(way) {
			fixed[root.Index] = root.Wire
		}
		s := template.withWires(fixed)
		for _, change := range way {
			s.fixed = append(s.fixed, change.With == circuit.True)
		}
		steps = append(steps, s)
	}
	return steps, true
}

// ways lists the assignments of the choices under which enabled is not plainly false.
func (g *grounder) ways(enabled circuit.Wire, choices []circuit.Wire) (ways [][]circuit.Change, few bool) {
	cone, cost := g.circuit.NewCone(enabled), g.circuit.ConeSize(enabled)+len(choices)
	// One step must leave effort for the others.
	floor := max(g.effort-groundingEffort/8, 0)
	var extend func(way []circuit.Change) bool
	extend = func(way []circuit.Change) bool {
		if g.effort -= cost; g.effort < floor {
			return false
		}
		if changed := cone.Substitute(way); len(changed) > 0 && changed[0].Wire == circuit.False {
			return true
		}
		if len(way) == len(choices) {
			ways = append(ways, slices.Clone(way))
			return len(ways) <= mostWays
		}
		input := choices[len(way)]
		return extend(append(way, circuit.Change{Input: input, With: circuit.False})) &&
			extend(append(way, circuit.Change{Input: input, With: circuit.True}))
	}
	few = extend(nil)
	return ways, few
}

// randomWord sets each bit with a probability that depends on density, from 1/8 to 7/8.
func randomWord(random *rand.Rand, density int) uint64 {
	switch word := random.Uint64(); density % 6 {
	case 0:
		return word & random.Uint64() & random.Uint64()
	case 1:
		return word & random.Uint64()
	case 2:
		return word | random.Uint64()
	case 3:
		return word | random.Uint64() | random.Uint64()
	default:
		return word
	}
}

// A chooser draws the choices of the sampled steps.
type chooser struct {
	solver *circuit.Solver
	steps  map[*step]*choiceHistory
	// turn is the sampled step that the solver looks at next.
	turn int
}

type choiceHistory struct {
	// found holds, by choice, its values in the last 64 of the solver's answers.
	found   []uint64
	answers int
	// reads are the state bits that decide whether the step is taken. They are listed when first needed.
	reads []circuit.Wire
	// easy says that the last batch took the step in enough lanes.
	easy bool
}

// drawChoices fills the inputs of a loaded batch that are not state.
func (x *Explorer) drawChoices(ctx context.Context, b *batch) {
	sampled := x.system.sampled
	if x.chooser == nil {
		x.chooser = &chooser{solver: circuit.NewSolver(x.system.circuit), steps: map[*step]*choiceHistory{}}
		x.chooser.solver.SetBudget(queryConflicts)
		x.chooser.solver.SetFreshPhases(true)
		for _, s := range sampled {
			x.chooser.steps[s] = &choiceHistory{found: make([]uint64, len(s.choices))}
		}
	}
	c := x.chooser
	for _, s := range sampled {
		history := c.steps[s]
		for word := range (len(b.rows) + 63) / 64 {
			density, turn, again := x.random.IntN(6), x.random.IntN(64), history.answers > 0 && x.random.IntN(2) == 0
			for i := range s.choices {
				if again {
					b.inputs[s.firstChoice+i][word] = bits.RotateLeft64(history.found[i], turn)
				} else {
					b.inputs[s.firstChoice+i][word] = randomWord(x.random, density)
				}
			}
		}
	}
	for range queriesPerBatch {
		if s := sampled[c.turn]; !c.steps[s].easy {
			x.solveChoices(ctx, b, s, x.random.IntN(len(b.rows)))
		}
		c.turn = (c.turn + 1) % len(sampled)
	}
}

// solveChoices gives one lane choices under which a step is taken, if the solver finds any.
func (x *Explorer) solveChoices(ctx context.Context, b *batch, s *step, lane int) {
	solver, history, state := x.chooser.solver, x.chooser.steps[s], x.system.inputs[:x.system.bits]
	if history.reads == nil {
		history.reads = x.system.circuit.Support(s.taken)
	}
	var assumptions []circuit.Wire
	for _, input := range history.reads {
		if bit, isState := slices.BinarySearch(state, input); isState {
			if !hasBit(b.state(lane), bit) {
				input = input.Not()
			}
			assumptions = append(assumptions, input)
		}
	}
	preferAtRandom(solver, s.choices, x.random)
	if solver.Solve(ctx, append(assumptions, s.taken)...) != sat.Sat {
		return
	}
	for i, choice := range s.choices {
		chosen := solver.Value(choice)
		putBit(b.inputs[s.firstChoice+i][:], lane, chosen)
		// An answer also fills the places that have had none yet.
		places := uint64(1) << (history.answers % 64)
		if history.answers < 64 {
			places = -places
		}
		if history.found[i] &^= places; chosen {
			history.found[i] |= places
		}
	}
	history.answers++
}

// noteTaken tells the chooser which steps need no solver for now. It is asked now and then even so,
// since a step that is taken only by old answers needs new ones.
func (x *Explorer) noteTaken(b *batch) {
	for _, s := range x.system.sampled {
		x.chooser.steps[s].easy = false
	}
	for firing := range b.firings() {
		if history := x.chooser.steps[firing.step]; history != nil {
			history.easy = 8*firing.moves.count() > len(b.rows) && x.random.IntN(4) != 0
		}
	}
}

func preferAtRandom(solver *circuit.Solver, choices []circuit.Wire, random *rand.Rand) {
	density := random.IntN(6)
	for _, choice := range choices {
		solver.Prefer(choice, randomWord(random, density)&1 != 0)
	}
	solver.Shuffle(random.Uint64())
}
