// Package compile turns a finite instance of a spec into one Boolean circuit.
package compile

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// DefaultMaxGates is the limit on the size of a circuit when Options gives none.
const DefaultMaxGates = 50_000_000

// Options are the limits of a compilation. Zero means the default.
type Options struct {
	// MaxGates limits the size of the circuit.
	MaxGates int
	// MaxSetSize raises the limit on the members of a set that must be listed.
	MaxSetSize int
}

// A Machine is a spec under a layout. Its wires mean something only where Valid holds.
// It is not safe for concurrent use.
type Machine struct {
	Circuit *circuit.Circuit
	Spec    *ir.Spec
	Layout  *layout.Layout
	// State holds an input per bit of the layout. They are the first inputs of Circuit, in order.
	State []circuit.Wire
	// Valid says that State encodes a state. It is the conjunction of ValidParts.
	Valid circuit.Wire
	// ValidParts holds, by variable, the wire that says that its bits encode a value.
	ValidParts []circuit.Wire

	compiler *compiler
	slots    []*slot
	limits   []limit
	// met holds what the limits say of successors, by the values that they read.
	met memo
}

// A Member is a value that a set may hold, and the wire that says that it does.
type Member struct {
	Value value.Value
	In    circuit.Wire
}

// An Action is an action formula, or Init, as ground steps.
type Action struct {
	Steps []Step
	// Fails says that evaluating the formula, or a constraint on its result, is an error. It may read
	// Choices: the formula fails in a state if some assignment of them makes Fails true.
	Fails circuit.Wire
	// Choices are all the free inputs that Fails and the steps read.
	Choices []circuit.Wire
}

// A Step is one ground instance of an action. Each assignment of Choices that enables it gives one successor.
type Step struct {
	// Enabled never depends on whether the successor fits the layout.
	Enabled circuit.Wire
	// Choices are the free inputs of this step. Steps may share them.
	Choices []circuit.Wire
	// Changes holds the bits whose next wire differs from State, in order. For Init it holds all bits.
	Changes []Change
	// Inside says that the true successor meets the constraints and the action constraints.
	// It takes for granted that the state meets the constraints, and reads none that the step cannot break.
	// Like Escapes and Changes, it means something only where Enabled holds.
	Inside circuit.Wire
	// Escapes says that the true successor does not fit the layout. Changes then means nothing.
	Escapes circuit.Wire

	next []term
}

// A Change gives the next value of one state bit.
type Change struct {
	Bit  int
	Wire circuit.Wire
}

// New starts the circuit of spec under a layout. All later work of the machine honours ctx.
func New(ctx context.Context, spec *ir.Spec, l *layout.Layout, options Options) (*Machine, error) {
	c := &compiler{
		Circuit:      circuit.New(),
		ctx:          ctx,
		maxGates:     min(cmp.Or(options.MaxGates, DefaultMaxGates), math.MaxInt32/2),
		largestQuery: mostSimplified,
		idleParams:   map[*ir.Def][]bool{},
		state:        &frame{},
		arranger:     value.Arranger{Order: spec.Order},
		facts:        map[*ir.Expr]*facts{},
		definitions:  map[*ir.Def]*binding{},
		plans:        map[*ir.Def]plan{},
		calls:        map[callKey][]*tabulatedCall{},
		tallies:      map[uint64]knownTally{},
		refuted:      map[wire]bool{},
		maxListed:    max(options.MaxSetSize, mostListed),
		interpreter:  eval.New(ctx, spec, eval.Options{MaxSetSize: max(options.MaxSetSize, eval.DefaultMaxSetSize)}),
	}
	c.solver = circuit.NewSolver(c.Circuit)
	c.solver.SetBudget(proofConflicts)
	m := &Machine{Circuit: c.Circuit, Spec: spec, Layout: l, compiler: c, limits: limitsOf(spec.Constraints)}
	for range l.Bits() {
		m.State = append(m.State, c.Input())
	}
	err := c.run(nil, func() {
		for i := range spec.Variables {
			var valid []wire
			s := m.newSlot(l.Shape(i), always, &valid)
			m.slots, m.ValidParts, c.state.values = append(m.slots, s), append(m.ValidParts, c.AndAll(valid)), append(c.state.values, s.term)
		}
		m.Valid = c.AndAll(m.ValidParts)
		c.valid, c.witnesses.state = m.Valid, m.State
	})
	if err != nil {
		return nil, err
	}
	return m, nil
}

// evaluate gives the value of e under bindings for its free Locals.
func (c *compiler) evaluate(e *ir.Expr, bindings map[*ir.Local]value.Value) term {
	var s *scope
	for _, local := range c.factsOf(e).free {
		v, bound := bindings[local]
		if !bound {
			c.refuse("bind it with a quantifier", "`%s` has no value here", local.Name)
		}
		s = s.with(local, constant(v))
	}
	return c.remembered(e, s)
}

// Predicate compiles a state formula. Where evaluating it is an error, fails is true and holds is false.
func (m *Machine) Predicate(e *ir.Expr, bindings map[*ir.Local]value.Value) (holds, fails circuit.Wire, err error) {
	c := m.compiler
	err = c.run(e, func() {
		holds = c.isTrue(c.settle(c.evaluate(e, bindings)))
		fails = c.simplified(c.fails)
		holds = c.And(holds, fails.Not())
	})
	return holds, fails, err
}

// Members lists the possible members of a set, in sorted order. Where fails is true, none is In.
func (m *Machine) Members(e *ir.Expr, bindings map[*ir.Local]value.Value) (members []Member, fails circuit.Wire, err error) {
	c := m.compiler
	err = c.run(e, func() {
		set := c.asSet(c.evaluate(e, bindings))
		if c.at = e; math.IsInf(c.sizeOf(set), 1) {
			c.refuse("use a finite set, or replace this one in the configuration", "cannot list the members of this set: there is no end to them")
		}
		members = slices.Clone(c.memberSet(set).all())
		fails = c.simplified(c.fails)
		for i := range members {
			members[i].In = c.And(members[i].In, fails.Not())
		}
		members = slices.DeleteFunc(members, isAbsent)
	})
	return members, fails, err
}

// Successor is the true successor under an assignment that enables the step, even if it escapes.
// The assignment is asked only about inputs: State and Choices.
func (m *Machine) Successor(step *Step, input func(circuit.Wire) bool) value.State {
	v := &valuation{compiler: m.compiler, input: input, known: map[wire]bool{}}
	state := make(value.State, len(step.next))
	for i, t := range step.next {
		state[i] = v.valueOf(t)
	}
	return state
}

// Misfit gives the first variable whose value in state does not fit the layout, or nil.
func (m *Machine) Misfit(state value.State) *ir.Variable {
	for i, variable := range m.Spec.Variables {
		if !m.Layout.Fits(i, state[i]) {
			return variable
		}
	}
	return nil
}
