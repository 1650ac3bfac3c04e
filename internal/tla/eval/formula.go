package eval

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// test compiles e, which must be TRUE or FALSE.
func (c compiler) test(e *ir.Expr) func() bool {
	c.size++
	if !c.isConstant(e) {
		if test := c.formula(e); test != nil {
			return test
		}
		if c.named(e) == nil && c.opens(e) {
			return inside(c, e, compiler.test)
		}
	}
	at, truth := c.at(e), c.value(e)
	return func() bool {
		v := truth.get()
		if !v.IsBool() {
			panic(at.expected("TRUE or FALSE", v))
		}
		return v.Bool()
	}
}

// formula compiles an operator whose result is always TRUE or FALSE. For any other it returns nil.
func (c compiler) formula(e *ir.Expr) func() bool {
	switch e.Op {
	case ir.OpNot:
		return not(c.test(e.Args[0]))
	case ir.OpAnd:
		return all(c.tests(e.Args))
	case ir.OpOr:
		return some(c.tests(e.Args))
	case ir.OpImplies:
		premise, conclusion := c.test(e.Args[0]), c.test(e.Args[1])
		return func() bool { return !premise() || conclusion() }
	case ir.OpEquiv:
		left, right := c.test(e.Args[0]), c.test(e.Args[1])
		return func() bool { return left() == right() }
	case ir.OpEq, ir.OpNotEq:
		return c.equality(e, e.Op == ir.OpEq)
	case ir.OpForAll, ir.OpExists:
		return c.until(e, e.Bounds, e.Op == ir.OpExists, func(inner compiler) func() bool { return inner.test(e.Args[0]) })
	case ir.OpIn, ir.OpNotIn:
		return c.membership(e, e.Op == ir.OpIn)
	case ir.OpSubsetEq:
		at, small, large := c.at(e), c.lazy(e.Args[0]), c.lazy(e.Args[1])
		return func() bool { return at.subset(small.get(), large.get()) }
	case ir.OpLess, ir.OpLessEq, ir.OpGreater, ir.OpGreaterEq:
		return c.comparison(e)
	case ir.OpUnchanged:
		if c.next != nil {
			return c.unchanged(e.Args[0])
		}
	case ir.OpEnabled:
		return c.enabled(e)
	}
	return nil
}

func (c compiler) tests(list []*ir.Expr) []func() bool {
	tests := make([]func() bool, len(list))
	for i, e := range list {
		tests[i] = c.test(e)
	}
	return tests
}

func not(test func() bool) func() bool { return func() bool { return !test() } }

func all(tests []func() bool) func() bool {
	switch len(tests) {
	case 1:
		return tests[0]
	case 2:
		first, second := tests[0], tests[1]
		return func() bool { return first() && second() }
	}
	return func() bool {
		for _, test := range tests {
			if !test() {
				return false
			}
		}
		return true
	}
}

func some(tests []func() bool) func() bool {
	if len(tests) == 1 {
		return tests[0]
	}
	return func() bool {
		for _, test := range tests {
			if test() {
				return true
			}
		}
		return false
	}
}

func (c compiler) equality(e *ir.Expr, want bool) func() bool {
	at, left, right := c.at(e), c.value(e.Args[0]), c.value(e.Args[1])
	// Where a step is replayed, what was an assignment compares values of any two kinds.
	anyKinds := want && c.target(e.Args[0]) != nil
	return func() bool {
		a, b := left.get(), right.get()
		if a.HasUnlisted() || b.HasUnlisted() {
			return at.equal(a, b) == want
		}
		if a.Kind() != b.Kind() && a.Kind() != value.KindModel && b.Kind() != value.KindModel && !anyKinds {
			panic(at.hinted("only a model value may be compared with a value of another kind", "cannot compare %s with %s", describe(a), describe(b)))
		}
		return a.Equal(b) == want
	}
}

func (c compiler) unchanged(e *ir.Expr) func() bool {
	at, before, after := c.at(e), c.value(e), c.primed().value(e)
	return func() bool { return at.equal(before.get(), after.get()) }
}

func (c compiler) membership(e *ir.Expr, want bool) func() bool {
	member, setAt := c.value(e.Args[0]), c.at(e.Args[1])
	if interval := setAt.e; interval.Op == ir.OpRange {
		low, high := c.value(interval.Args[0]), c.value(interval.Args[1])
		return func() bool {
			x, from, to := member.get(), setAt.integer(low.get()), setAt.integer(high.get())
			return (x.IsInt() && from <= x.Int() && x.Int() <= to) == want
		}
	}
	if c.in.levels.IsTestedByCondition(setAt.e) {
		x := new(value.Value)
		passes := c.passes(x, setAt.e)
		return func() bool {
			*x = member.get()
			return passes() == want
		}
	}
	set := c.lazy(setAt.e)
	return func() bool { return setAt.contains(member.get(), set.get()) == want }
}

// passes compiles the test that x is in the filter for which e stands.
func (c compiler) passes(x *value.Value, e *ir.Expr) func() bool {
	if e.Op != ir.OpFilter {
		if !c.opens(e) {
			at, set := c.at(e), c.value(e)
			return func() bool { return at.contains(*x, set.get()) }
		}
		return inside(c, e, func(c compiler, e *ir.Expr) func() bool { return c.passes(x, e) })
	}
	inner, member, unpack := c.bind(e, e.Bounds[0])
	at, domain := c.at(e.Bounds[0].Domain), c.lazy(e.Bounds[0].Domain)
	condition := after(unpack, inner.test(e.Args[0]))
	return func() bool {
		if !at.contains(*x, domain.get()) {
			return false
		}
		*member = at.listed(*x)
		return condition()
	}
}

func (c compiler) comparison(e *ir.Expr) func() bool {
	leftAt, rightAt := c.at(e.Args[0]), c.at(e.Args[1])
	left, right := c.value(leftAt.e), c.value(rightAt.e)
	if want := e.Op == ir.OpLess; want || e.Op == ir.OpGreaterEq {
		return func() bool { return (leftAt.integer(left.get()) < rightAt.integer(right.get())) == want }
	}
	want := e.Op == ir.OpGreater
	return func() bool { return (leftAt.integer(left.get()) > rightAt.integer(right.get())) == want }
}

// bind returns the scope of the locals of bound and a cell for a member of its domain. If the member
// is a tuple to take apart, it also returns the code that does so.
func (c compiler) bind(e *ir.Expr, bound ir.Bound) (inner compiler, member *value.Value, unpack func()) {
	if !bound.Tuple {
		inner, member = c.withCell(bound.Locals[0])
		return inner, member, nil
	}
	at, cells := c.at(e), make([]*value.Value, len(bound.Locals))
	for i, local := range bound.Locals {
		c, cells[i] = c.withCell(local)
	}
	member = new(value.Value)
	return c, member, func() { at.unpack(*member, cells) }
}

func (at site) unpack(tuple value.Value, cells []*value.Value) {
	if !tuple.IsSequence() || tuple.Len() != len(cells) {
		panic(at.failure("expected a tuple of %d, but found %s", len(cells), describe(tuple)))
	}
	for i, entry := range tuple.Entries() {
		*cells[i] = entry
	}
}

// after returns code that runs prepare, if there is one, and then body.
func after[T any](prepare func(), body func() T) func() T {
	if prepare == nil {
		return body
	}
	return func() T {
		prepare()
		return body()
	}
}

// until compiles a loop over bounds that ends when the body returns stop. The loop returns stop if it
// ended so, and otherwise the opposite.
func (c compiler) until(e *ir.Expr, bounds []ir.Bound, stop bool, compile func(compiler) func() bool) func() bool {
	if len(bounds) == 0 {
		return compile(c)
	}
	inner, member, unpack := c.bind(e, bounds[0])
	at, domain := c.rangeOf(e, bounds[0])
	return at.loop(domain, member, stop, after(unpack, inner.until(e, bounds[1:], stop, compile)))
}

func (at site) loop(domain operand, member *value.Value, stop bool, body func() bool) func() bool {
	visit := func(x value.Value) bool {
		*member = x
		return body() != stop
	}
	return func() bool {
		set := domain.get()
		if set.Kind() != value.KindSet {
			return at.each(set, visit) != stop
		}
		members := set.Members()
		at.in.spend(len(members))
		for _, x := range members {
			if *member = x; body() == stop {
				return stop
			}
		}
		return !stop
	}
}

// rangeOf compiles the domain of a bound of e.
func (c compiler) rangeOf(e *ir.Expr, bound ir.Bound) (site, operand) {
	if bound.Domain != nil {
		return c.at(bound.Domain), c.domain(bound.Domain)
	}
	at, name := c.at(e), bound.Locals[0].Name
	hint := "write `" + name + " \\in S`"
	if e.Op == ir.OpChoose {
		hint += ", or make the definition a model value in the configuration"
	}
	return at, computed(func() value.Value {
		panic(at.hinted(hint, "`%s` ranges over no set, so this cannot be evaluated", name))
	})
}
