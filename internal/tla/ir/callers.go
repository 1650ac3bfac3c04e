package ir

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// entersBuiltIn reports whether e is the user's text, and applies a definition of a built-in module.
func (e *Expr) entersBuiltIn() bool {
	return e.Op == OpApply && e.Def.Body != nil && e.Def.Body.Span.IsBuiltIn() && e.Span.File != nil && !e.Span.IsBuiltIn()
}

// Callers holds the user's latest application of each built-in definition, the very latest last. A fault
// inside such a definition is shown there, as the user cannot open its module.
type Callers []*Expr

// Note records an expression that is about to be opened, if it is such an application.
func (c *Callers) Note(e *Expr) {
	if e.entersBuiltIn() {
		*c = append(slices.DeleteFunc(*c, func(earlier *Expr) bool { return earlier.Def == e.Def }), e)
	}
}

// Blame returns the place at which to show a fault.
func (c Callers) Blame(fault source.Span) source.Span {
	if !fault.IsBuiltIn() {
		return fault
	}
	for _, caller := range slices.Backward(c) {
		leadsThere := false
		WalkDefs(caller.Def.Body, func(e *Expr) bool {
			leadsThere = leadsThere || e.Span == fault
			return !leadsThere
		})
		if leadsThere {
			return caller.Span
		}
	}
	return fault
}
