// Package smt translates a spec to first-order logic, with its constants uninterpreted, and runs Z3.
//
// An expression is evaluated to a symbolic value, together with a formula that says where it is undefined:
// where TLA+ leaves its value open, as for a function applied outside its domain. Wherever that formula is
// false, the symbolic value is the true one. A proof must show that it is false, so nothing is ever
// concluded from an unspecified value. As in TLC, /\, \/, =>, IF and CASE guard what follows them.
//
// TLA+ has no types, so a value is a union of Booleans, integers, atoms, sets and functions, which as in
// TLC are different from each other. The shape of a variable is the least that holds what Init and the
// actions assign to it. It is an invariant by construction, given that the assigned values are defined.
//
// What cannot be translated exactly is refused, by a panic that never leaves this package.
package smt

import (
	"context"
	"fmt"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// maxEffort bounds the work on one formula, and maxDepth the definitions that are open at once.
	maxEffort = 5_000_000
	maxDepth  = 200
)

type translator struct {
	*terms
	ctx           context.Context
	uninterpreted map[*ir.Def]*Constant

	// undefined gathers the cases in which the expression at hand has no value.
	undefined *Term
	// apart records, for Booleans and integers, that an unknown atom was taken not to be one.
	apart [atomKind]bool
	// at is the place of the expression at hand. depth counts the definitions that are open around it, and
	// undecided the conditions that guard it and might be false.
	at               source.Span
	callers          ir.Callers
	depth, undecided int

	literals, builtIn, remainders *theory
	literalValues                 []value.Value
	handleSorts                   map[string]*handleSort
	definitions                   map[definitionKey]*theory
	// counted gives the set of which a term is the cardinality.
	counted map[*Term]*set
	// finiteSorts holds the formula behind each bit of a finiteness.
	finiteSorts     []*Term
	everySortFinite *Term
	constants       map[*ir.Def]datum
	closedDefs      map[*ir.Def]*binding
}

func newTranslator(ctx context.Context, constants map[*ir.Def]*Constant) *translator {
	t := &translator{
		terms: newTerms(), ctx: ctx, uninterpreted: constants,
		literals: &theory{rigid: true}, builtIn: &theory{rigid: true},
		handleSorts: map[string]*handleSort{}, definitions: map[definitionKey]*theory{},
		counted: map[*Term]*set{}, constants: map[*ir.Def]datum{}, closedDefs: map[*ir.Def]*binding{},
	}
	t.undefined = t.no
	t.everySortFinite = t.call(&theory{name: "every sort is finite", rigid: true}, "", boolSort)
	t.everySortFinite.symbol.theory.axioms = []*Term{t.everySortFinite}
	return t
}

// A failure is the panic by which translation stops.
type failure struct {
	err error
	// unassigned says that a variable was read before the step gave it a value.
	unassigned bool
}

func (t *translator) refusal(format string, args ...any) failure {
	return failure{err: source.Errorf(t.callers.Blame(t.at), "cannot translate %s", fmt.Sprintf(format, args...))}
}

// try runs work, and returns the failure that stopped it or else the zero failure.
func (t *translator) try(work func()) (stopped failure) {
	undefined, depth, undecided := t.undefined, t.depth, t.undecided
	defer func() {
		if cause := recover(); cause != nil {
			var ours bool
			if stopped, ours = cause.(failure); !ours {
				panic(cause)
			}
			t.undefined, t.depth, t.undecided = undefined, depth, undecided
		}
	}()
	work()
	return failure{}
}

// translate runs the work on one formula.
func (t *translator) translate(work func()) error {
	t.effort, t.undefined = 0, t.no
	return t.try(work).err
}

func (t *translator) spend() {
	if t.effort++; t.effort > maxEffort {
		panic(t.refusal("a formula that grows this large"))
	}
	if t.ctx.Err() != nil {
		panic(failure{err: t.ctx.Err()})
	}
}

// require says that the expression at hand has a value only if condition is true.
func (t *translator) require(condition *Term) { t.undefined = t.or(t.undefined, t.not(condition)) }

// undefinedIn returns what work requires, negated, and keeps that from the expression at hand.
func (t *translator) undefinedIn(work func()) *Term {
	outer := t.undefined
	t.undefined = t.no
	work()
	inner := t.undefined
	t.undefined = outer
	return inner
}

// provided runs work whose result matters only if condition is true.
func (t *translator) provided(condition *Term, work func()) {
	switch condition {
	case t.yes:
		work()
	case t.no:
	default:
		t.undecided++
		t.require(t.not(t.and(condition, t.given(condition, t.undefinedIn(work)))))
		t.undecided--
	}
}
