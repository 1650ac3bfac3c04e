// Package slicing tells which state variables a wire depends on.
package slicing

import (
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
)

// A Set is a set of state variables. Beyond 64 variables several share a bit, which only widens a slice.
type Set uint64

// All holds every variable.
const All = ^Set(0)

// Has reports whether the variable with that index is in the set.
func (s Set) Has(variable int) bool { return s>>(variable%64)&1 != 0 }

// Covers reports whether every variable of other is in the set.
func (s Set) Covers(other Set) bool { return other&^s == 0 }

// A Reader knows the variables of every wire of a machine. Gates follow their operands, so each new
// gate costs it one union.
type Reader struct {
	machine *compile.Machine
	byNode  []Set
}

// NewReader returns a Reader for a machine.
func NewReader(machine *compile.Machine) *Reader {
	r := &Reader{machine: machine, byNode: make([]Set, len(machine.State)+1)}
	for bit, input := range machine.State {
		r.byNode[input.Node()] = 1 << (machine.Layout.VariableOf(bit) % 64)
	}
	return r
}

// Of returns the variables that the wires read. Calls may be concurrent if the circuit has not grown
// since an earlier call.
func (r *Reader) Of(wires ...circuit.Wire) Set {
	c := r.machine.Circuit
	for node := len(r.byNode); node < c.Size(); node++ {
		var set Set
		if left, right, isGate := c.Operands(circuit.Wire(2 * node)); isGate {
			set = r.byNode[left.Node()] | r.byNode[right.Node()]
		}
		r.byNode = append(r.byNode, set)
	}
	var set Set
	for _, wire := range wires {
		set |= r.byNode[wire.Node()]
	}
	return set
}
