package eval

import (
	"fmt"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A site is the expression at which an operation on values reports its errors.
type site struct {
	in *Interpreter
	e  *ir.Expr
	// blamed is e, or in a built-in module the user's application that led there.
	blamed *ir.Expr
}

func (c compiler) at(e *ir.Expr) site {
	for s := c.names; s != nil && e.Span.IsBuiltIn(); s = s.outer {
		if s.caller != nil {
			return site{c.in, e, s.caller}
		}
	}
	return site{c.in, e, e}
}

// failure returns what to panic with.
func (at site) failure(format string, args ...any) failure {
	return failure{source.Errorf(at.blamed.Span, format, args...)}
}

func (at site) hinted(hint, format string, args ...any) failure {
	return failure{source.Errorf(at.blamed.Span, format, args...).WithHint(hint)}
}

func (at site) expected(what string, found value.Value) failure {
	return at.failure("expected %s, but found %s", what, describe(found))
}

func describe(v value.Value) string {
	kind := v.Kind().String()
	switch {
	case asLazySet(v) != nil:
		kind = "set"
	case v.Kind() == value.KindUnlisted:
		kind = "function"
	case v.IsSequence():
		kind = "sequence"
	case v.IsRecord():
		kind = "record"
	}
	return fmt.Sprintf("the %s %s", kind, v.Brief())
}

func (at site) tooLarge(what string) failure {
	return at.hinted("raise the limit with --max-set-size",
		"%s has more members than the set size limit of %d (--max-set-size)", what, at.in.options.MaxSetSize)
}

// limit refuses a set or a sequence of count members if that is too many.
func (at site) limit(count int) {
	if count > at.in.options.MaxSetSize {
		panic(at.tooLarge("this value"))
	}
}

func (at site) unbound() value.Value {
	panic(at.failure("`%s` has no value here", at.e.Local.Name))
}

func (at site) descend() {
	at.in.spend(8)
	if at.in.depth++; at.in.depth > MaxRecursionDepth {
		panic(at.hinted("check that the recursion reaches its base case", "recursion is deeper than the limit of %d", MaxRecursionDepth))
	}
}

func (at site) integer(v value.Value) int64 {
	if !v.IsInt() {
		panic(at.expected("an integer", v))
	}
	return v.Int()
}

func (at site) sequence(v value.Value) []value.Value {
	if !v.IsSequence() {
		panic(at.expected("a sequence", v))
	}
	return v.Entries()
}

func (at site) function(v value.Value) value.Value {
	if v.Kind() == value.KindFunction {
		return v
	}
	if asLazyFunction(v) != nil {
		return at.listed(v)
	}
	panic(at.expected("a function", v))
}

// set returns v, which must be a set, listed or not.
func (at site) set(v value.Value) value.Value {
	if v.Kind() != value.KindSet && asLazySet(v) == nil {
		panic(at.expected("a set", v))
	}
	return v
}
