package eval

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

func (c compiler) choose(e *ir.Expr) func() value.Value {
	inner, member, unpack := c.bind(e, e.Bounds[0])
	domainAt, domain := c.rangeOf(e, e.Bounds[0])
	at, condition := c.at(e), after(unpack, inner.test(e.Args[0]))
	isPassedOver := func(x value.Value) bool {
		*member = x
		return !condition()
	}
	return func() value.Value {
		if set := domain.get(); domainAt.eachInOrder(set, isPassedOver) {
			panic(at.failure("CHOOSE finds no member of %s that satisfies its condition", set.Brief()))
		}
		return *member
	}
}

// eachInOrder is each, in TLC's order.
func (at site) eachInOrder(set value.Value, visit func(value.Value) bool) bool {
	s := asLazySet(set)
	if s == nil || s.op == ir.OpUnion {
		members := at.inOrder(set)
		at.in.spend(len(members))
		for _, x := range members {
			if !visit(x) {
				return false
			}
		}
		return true
	}
	switch at.mustBeFinite(set); s.op {
	case ir.OpRange:
		return at.each(set, visit)
	case ir.OpPowerSet:
		return at.eachSubset(at.inOrder(s.parts[0]), func(members []value.Value) bool { return visit(value.Set(members...)) })
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		return at.eachInOrder(s.parts[0], func(x value.Value) bool { return !at.keeps(s, x) || visit(x) })
	}
	return at.eachFunction(s, true, visit)
}

// inOrder lists the members of a set in TLC's order.
func (at site) inOrder(set value.Value) []value.Value { return at.in.arranger.Members(at.list(set)) }
