package compile

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An oracle compares a machine with the interpreter. Both must fail in just the same states.
type oracle struct {
	*Machine
	interpreter *eval.Interpreter
}

// newOracle lays out a spec by its definition Type.
func newOracle(t *testing.T, body, cfg string, options Options) *oracle {
	t.Helper()
	spec := spectest.Load(t, body, cfg)
	l, err := layout.Derive(t.Context(), spec, layout.Sources{Claims: []*ir.Expr{spectest.Body(t, spec, "Type")}})
	if err != nil {
		t.Fatal(err)
	}
	m, err := New(t.Context(), spec, l, options)
	if err != nil {
		t.Fatal(err)
	}
	return &oracle{m, eval.New(t.Context(), spec, eval.Options{})}
}

func (o *oracle) randomState(random *rand.Rand) value.State {
	state := make(value.State, len(o.Spec.Variables))
	for i := range state {
		state[i] = randomValue(o.Layout.Shape(i), random)
	}
	return state
}

func randomValue(s *layout.Shape, random *rand.Rand) value.Value {
	var chosen, entries []value.Value
	switch i := random.IntN(s.Alternatives()); {
	case i < len(s.Scalars):
		return s.Scalars[i]
	case i < s.FirstFunction():
		for range random.IntN(min(2*len(s.Set.Members), 12) + 1) {
			chosen = append(chosen, s.Set.Members[random.IntN(len(s.Set.Members))])
		}
		return value.Set(chosen...)
	default:
		f := s.Functions[i-s.FirstFunction()]
		length := random.IntN(len(f.Keys) + 1)
		for k, key := range f.Keys {
			if !f.Partial || f.Sequence && k < length || !f.Sequence && random.IntN(min(len(f.Keys), 3)+len(f.Keys)/4+1) == 0 {
				chosen, entries = append(chosen, key), append(entries, randomValue(f.Entries[k], random))
			}
		}
		return value.Function(chosen, entries)
	}
}

// lanes holds the value of every node under 64 assignments.
type lanes []uint64

func (l lanes) of(w wire) uint64 {
	if w.Negated() {
		return ^l[w.Node()]
	}
	return l[w.Node()]
}

func (l lanes) at(w wire, lane int) bool { return l.of(w)>>lane&1 != 0 }

// simulate evaluates the wires on the inputs that are set in l, whose gates it overwrites.
func (o *oracle) simulate(l lanes, from int) lanes {
	for node := from; node < len(l); node++ {
		if left, right, isGate := o.Circuit.Operands(wire(node << 1)); isGate {
			l[node] = l.of(left) & l.of(right)
		}
	}
	return l
}

// load gives each of up to 64 states a lane.
func (o *oracle) load(states []value.State) lanes {
	l, words := make(lanes, o.Circuit.Size()), make([]uint64, o.Layout.Words())
	for lane, state := range states {
		o.Layout.Encode(state, words)
		for bit, input := range o.State {
			l[input.Node()] |= words[bit/64] >> (bit % 64) & 1 << lane
		}
	}
	return o.simulate(l, 1)
}

func (o *oracle) comparePredicate(e *ir.Expr, bindings map[*ir.Local]value.Value, states []value.State) (answers int, fault error) {
	holds, fails, err := o.Predicate(e, bindings)
	if err != nil {
		return 0, err
	}
	l := o.load(states)
	for lane, state := range states {
		want, err := o.interpreter.Holds(e, state, bindings)
		if !l.at(o.Valid, lane) || l.at(fails, lane) != (err != nil) || l.at(holds, lane) != (want && err == nil) {
			return 0, fmt.Errorf("in %v the circuit gives valid %v, holds %v, fails %v, but the interpreter %v, %w",
				state, l.at(o.Valid, lane), l.at(holds, lane), l.at(fails, lane), want, err)
		}
		if err == nil {
			answers++
		}
	}
	return answers, nil
}

// describe says of a successor all that a step says.
func describe(next value.State, inside, escapes bool) string {
	return fmt.Sprintf("%v inside=%v escapes=%v", next, inside, escapes)
}

func (o *oracle) isInside(state value.State) (bool, error) {
	for _, constraint := range o.Spec.Constraints {
		if holds, err := o.interpreter.Holds(constraint.Expr, state, nil); !holds || err != nil {
			return false, err
		}
	}
	return true, nil
}

// interpretedSteps lists the successors under an action, or the initial states if it is nil.
func (o *oracle) interpretedSteps(action *ir.Expr, state value.State) (found map[string]bool, err error) {
	var successors []value.State
	visit := func(next value.State) bool { successors = append(successors, next); return true }
	if action == nil {
		err = o.interpreter.Initial(visit)
	} else {
		err = o.interpreter.Successors(action, state, visit)
	}
	found = map[string]bool{}
	for _, next := range successors {
		inside := true
		if err == nil {
			inside, err = o.isInside(next)
		}
		for i := 0; inside && err == nil && action != nil && i < len(o.Spec.ActionConstraints); i++ {
			inside, err = o.interpreter.Allows(o.Spec.ActionConstraints[i].Expr, state, next)
		}
		found[describe(next, inside, o.Misfit(next) != nil)] = true
	}
	return found, err
}

// compiledSteps tries every assignment of the choices.
func (o *oracle) compiledSteps(action *Action, state value.State) (found map[string]bool, fails bool, fault error) {
	found = map[string]bool{}
	l := o.load(slices.Repeat([]value.State{state}, 64))
	for first := 0; first < 1<<len(action.Choices); first += 64 {
		for i, choice := range action.Choices {
			l[choice.Node()] = 0
			for lane := range 64 {
				l[choice.Node()] |= uint64(first+lane) >> i & 1 << lane
			}
			if i == len(action.Choices)-1 {
				o.simulate(l, action.Choices[0].Node())
			}
		}
		fails = fails || l.of(action.Fails) != 0
		for i := range action.Steps {
			step := &action.Steps[i]
			for lane := 0; lane < 64 && first+lane < 1<<len(step.Choices); lane++ {
				if !l.at(step.Enabled, lane) {
					continue
				}
				next := o.Successor(step, func(input wire) bool { return l.at(input, lane) })
				found[describe(next, l.at(step.Inside, lane), l.at(step.Escapes, lane))] = true
				if !l.at(step.Escapes, lane) && !o.changesLeadTo(step, state, next, l, lane) {
					return nil, false, fmt.Errorf("from %v the changes do not lead to %v", state, next)
				}
			}
		}
	}
	return found, fails, nil
}

func (o *oracle) changesLeadTo(step *Step, state, next value.State, l lanes, lane int) bool {
	got, want := make([]uint64, o.Layout.Words()), make([]uint64, o.Layout.Words())
	o.Layout.Encode(state, got)
	for _, change := range step.Changes {
		got[change.Bit/64] &^= 1 << (change.Bit % 64)
		got[change.Bit/64] |= l.of(change.Wire) >> lane & 1 << (change.Bit % 64)
	}
	inOrder := slices.IsSortedFunc(step.Changes, func(a, b Change) int { return a.Bit - b.Bit })
	return o.Layout.Encode(next, want) && slices.Equal(got, want) && inOrder
}

func (o *oracle) compareSteps(formula *ir.Expr, action *Action, states []value.State) (steps int, fault error) {
	for _, state := range states {
		if inside, _ := o.isInside(state); !inside && formula != nil {
			continue
		}
		want, err := o.interpretedSteps(formula, state)
		got, fails, fault := o.compiledSteps(action, state)
		switch {
		case fault != nil:
			return 0, fault
		case fails != (err != nil):
			return 0, fmt.Errorf("in %v the circuit gives fails %v, but the interpreter %w", state, fails, err)
		case fails:
			continue
		}
		for _, next := range slices.Concat(slices.Collect(maps.Keys(got)), slices.Collect(maps.Keys(want))) {
			if got[next] != want[next] {
				return 0, fmt.Errorf("from %v to %s: the circuit says %v, the interpreter %v", state, next, got[next], want[next])
			}
		}
		steps += len(want)
	}
	return steps, nil
}
