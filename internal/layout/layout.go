// Package layout decides which bits hold a state.
//
// Each variable gets a type, and the type a Shape. The type comes from the claims and the spec's
// constraints, as far as they bound it. The rest is guessed from hints, and then the whole type of that
// variable is printed as a bound. So a layout assumes nothing that is not stated as a formula, and a
// guess that is too narrow shows as a bound that cannot be proved.
package layout

import (
	"sort"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A Layout maps the states that fit it, one to one, onto the valid vectors of Bits bits.
//
// Every state that satisfies the claims, Bounds and the spec's constraints fits, and every state that
// fits satisfies Bounds. A state that fits need not satisfy the claims or the constraints.
// A Layout is never changed, and is safe for concurrent use.
type Layout struct {
	// Bounds are TLA+ conjuncts that say what the claims and the constraints leave open.
	Bounds []string
	// ModelValues are the names that a module with Bounds must declare as constants, each its own model value.
	ModelValues []string
	// Modules are the standard modules that a module with Bounds must extend.
	Modules []string

	shapes []*Shape
	origin derivation
}

// Bits is the number of bits in a state.
func (l *Layout) Bits() int {
	if len(l.shapes) == 0 {
		return 0
	}
	return l.shapes[len(l.shapes)-1].End
}

// Words is the number of 64-bit words that hold a state. Bit i is bit i%64 of word i/64.
func (l *Layout) Words() int { return (l.Bits() + 63) / 64 }

// Shape gives the shape of the variable with that index.
func (l *Layout) Shape(variable int) *Shape { return l.shapes[variable] }

// VariableOf gives the index of the variable that owns a bit.
func (l *Layout) VariableOf(bit int) int {
	return sort.Search(len(l.shapes), func(i int) bool { return l.shapes[i].End > bit })
}

// Fits reports whether the variable with that index can hold v.
func (l *Layout) Fits(variable int, v value.Value) bool {
	return l.shapes[variable].encode(v, make([]uint64, l.Words()))
}

// Encode overwrites words with the bits of state, and reports whether it fits.
func (l *Layout) Encode(state value.State, words []uint64) bool {
	clear(words[:l.Words()])
	for i, shape := range l.shapes {
		if !shape.encode(state[i], words) {
			return false
		}
	}
	return true
}

// Decode is the state that a valid vector stands for.
func (l *Layout) Decode(words []uint64) value.State {
	state := make(value.State, len(l.shapes))
	for i, shape := range l.shapes {
		state[i] = shape.decode(words)
	}
	return state
}
