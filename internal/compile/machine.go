// Package compile turns a finite instance of a spec into one Boolean circuit.
package compile

import (
	"context"
	"errors"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// Options are the limits of a compilation. Zero means the default.
type Options struct {
	// MaxGates limits the size of the circuit.
	MaxGates int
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
	// Like Escapes and Changes, it means something only where Enabled holds.
	Inside circuit.Wire
	// Escapes says that the true successor does not fit the layout. Changes then means nothing.
	Escapes circuit.Wire
}

// A Change gives the next value of one state bit.
type Change struct {
	Bit  int
	Wire circuit.Wire
}

// New starts the circuit of spec under a layout. All later work of the machine honours ctx.
func New(ctx context.Context, spec *ir.Spec, l *layout.Layout, options Options) (*Machine, error) {
	return nil, errors.ErrUnsupported
}

// Predicate compiles a state formula. Where evaluating it is an error, fails is true and holds is false.
func (m *Machine) Predicate(e *ir.Expr, bindings map[*ir.Local]value.Value) (holds, fails circuit.Wire, err error) {
	return circuit.False, circuit.False, errors.ErrUnsupported
}

// Members lists the possible members of a set, in sorted order. Where fails is true, none is In.
func (m *Machine) Members(e *ir.Expr, bindings map[*ir.Local]value.Value) (members []Member, fails circuit.Wire, err error) {
	return nil, circuit.False, errors.ErrUnsupported
}

// Action compiles an action formula.
func (m *Machine) Action(e *ir.Expr) (*Action, error) { return nil, errors.ErrUnsupported }

// Init compiles the initial predicate. Its steps read no state, and Inside ignores action constraints.
func (m *Machine) Init() (*Action, error) { return nil, errors.ErrUnsupported }

// Successor is the true successor under an assignment that enables the step, even if it escapes.
// The assignment is asked only about inputs: State and Choices.
func (m *Machine) Successor(step *Step, input func(circuit.Wire) bool) value.State { return nil }

// Misfit gives the first variable whose value in state does not fit the layout, or nil.
func (m *Machine) Misfit(state value.State) *ir.Variable { return nil }

// Reads lists, in order, the indices of the variables that the wires depend on.
func (m *Machine) Reads(wires ...circuit.Wire) []int { return nil }
