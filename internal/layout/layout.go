// Package layout decides which bits hold a state.
package layout

import (
	"context"
	"errors"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// Sources is what a layout is derived from, besides the spec's constraints.
type Sources struct {
	// Claims are state formulas that the caller will prove, such as the type invariant.
	Claims []*ir.Expr
	// Sampler is a formula that draws states of the intended type, or nil. It is only a hint.
	Sampler *ir.Expr
	// Samples are states that must fit if they satisfy the claims and the constraints.
	Samples []value.State
	// MaxBits limits the size of a state. Zero means the default.
	MaxBits int
}

// A Layout maps the states that fit it, one to one, onto the valid vectors of Bits bits.
//
// Every state that satisfies the claims, Bounds and the spec's constraints fits.
type Layout struct {
	// Bounds are TLA+ conjuncts that say what the claims and the constraints leave open.
	Bounds []string
	// ModelValues are the names that a module with Bounds must declare as constants, each its own model value.
	ModelValues []string
	// Modules are the standard modules that a module with Bounds must extend.
	Modules []string
}

// An UnboundedError names a variable for which the sources give no finite shape.
type UnboundedError struct {
	Variable *ir.Variable
	// Cause is the message for the user. Its hint shows a CONSTRAINT that would do.
	Cause *source.Error
}

func (e *UnboundedError) Error() string { return e.Cause.Message }

// Derive lays out the variables of spec. Without a sampler and samples the layout has no Bounds, and
// a variable that the claims and constraints do not bound is an *UnboundedError.
func Derive(ctx context.Context, spec *ir.Spec, sources Sources) (*Layout, error) {
	return nil, errors.ErrUnsupported
}

// Widen returns a layout that holds all that l holds, and the states too. A state that breaks a claim
// or a constraint may be refused with an error.
func Widen(ctx context.Context, l *Layout, states ...value.State) (*Layout, error) {
	return nil, errors.ErrUnsupported
}

// Unbounded explains that variable kept outgrowing l, for a caller that gives up widening.
func (l *Layout) Unbounded(variable *ir.Variable) *UnboundedError { return nil }

// Bits is the number of bits in a state.
func (l *Layout) Bits() int { return 0 }

// Words is the number of 64-bit words that hold a state. Bit i is bit i%64 of word i/64.
func (l *Layout) Words() int { return (l.Bits() + 63) / 64 }

// Range gives the bits [start, end) of the variable with that index.
func (l *Layout) Range(variable int) (start, end int) { return 0, 0 }

// VariableOf gives the index of the variable that owns a bit.
func (l *Layout) VariableOf(bit int) int { return 0 }

// Encode overwrites words with the bits of state, and reports whether it fits.
func (l *Layout) Encode(state value.State, words []uint64) bool { return false }

// Decode is the state that a valid vector stands for.
func (l *Layout) Decode(words []uint64) value.State { return nil }
