package compile

import (
	"math/bits"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// test evaluates e, which must be TRUE or FALSE.
func (c *compiler) test(e *ir.Expr, s *scope) wire {
	c.spend(1)
	switch e.Op {
	case ir.OpNot:
		return c.test(e.Args[0], s).Not()
	case ir.OpAnd:
		all := always
		for i := 0; i < len(e.Args) && all != never; i++ {
			all = c.And(all, c.testUnder(all, e.Args[i], s))
		}
		return all
	case ir.OpOr:
		none := always
		for i := 0; i < len(e.Args) && none != never; i++ {
			none = c.And(none, c.testUnder(none, e.Args[i], s).Not())
		}
		return none.Not()
	case ir.OpImplies:
		premise := c.test(e.Args[0], s)
		return c.Implies(premise, c.testUnder(premise, e.Args[1], s))
	case ir.OpEquiv:
		return c.Iff(c.test(e.Args[0], s), c.test(e.Args[1], s))
	case ir.OpEq:
		return c.equality(e, s)
	case ir.OpNotEq:
		return c.equality(e, s).Not()
	case ir.OpIn:
		return c.membership(e, s)
	case ir.OpNotIn:
		return c.membership(e, s).Not()
	case ir.OpSubsetEq:
		return c.inclusion(e, s)
	case ir.OpLess, ir.OpLessEq, ir.OpGreater, ir.OpGreaterEq:
		return c.comparison(e, s)
	case ir.OpUnchanged:
		return c.equal(c.value(e.Args[0], s), c.settle(c.primed(e.Args[0], s)))
	case ir.OpEnabled:
		return c.enabled(e.Args[0], s)
	case ir.OpApply, ir.OpLet:
		if len(e.Args) > 0 {
			if o := c.open(e, s); o.body != nil && o.recursive == nil {
				return c.test(o.body, o.names)
			}
		}
	}
	return c.isTrue(c.value(e, s))
}

func (c *compiler) isTrue(t term) wire {
	c.expect(t, booleans)
	return c.is(t, value.True)
}

// testUnder is test for a formula that is evaluated only where guard holds.
func (c *compiler) testUnder(guard wire, e *ir.Expr, s *scope) wire {
	switch guard {
	case always:
		return c.test(e, s)
	case never:
		return never
	}
	c.enter(guard)
	holds := c.test(e, s)
	c.leave()
	return holds
}

func (c *compiler) membership(e *ir.Expr, s *scope) wire {
	x := c.value(e.Args[0], s)
	if f := c.factsOf(e); !f.knowsCondition {
		f.knowsCondition, f.byCondition = true, c.levels.IsTestedByCondition(e.Args[1])
	}
	if c.factsOf(e).byCondition {
		return c.passes(x, e.Args[1], s)
	}
	if e.Args[1].Op != ir.OpSet {
		return c.contains(x, c.set(e.Args[1], s))
	}
	// The members of a set that is written out are compared as they are, and need not be listed.
	var constants []value.Value
	found := never
	for _, member := range c.values(e.Args[1].Args, s) {
		if member.isConstant() {
			constants = append(constants, member.fixed)
		} else {
			found = c.Or(found, c.equal(x, member))
		}
	}
	return c.Or(found, c.contains(x, constant(value.Set(constants...))))
}

func (c *compiler) inclusion(e *ir.Expr, s *scope) wire {
	small, large := c.set(e.Args[0], s), c.set(e.Args[1], s)
	if l := small.elements(); l != nil {
		return c.OrAll(c.ofEach(l, func(element term) wire { return c.contains(element, large).Not() })).Not()
	}
	c.at = e.Args[0]
	return c.subset(c.memberSet(small), large)
}

// passes tests that x is in the filter for which e stands.
func (c *compiler) passes(x term, e *ir.Expr, s *scope) wire {
	if e.Op != ir.OpFilter {
		if o := c.open(e, s); o.body != nil {
			return c.passes(x, o.body, o.names)
		}
		return c.contains(x, c.set(e, s))
	}
	within := c.contains(x, c.set(e.Bounds[0].Domain, s))
	if within == never {
		return never
	}
	c.enter(within)
	holds := c.test(e.Args[0], c.bind(s, &e.Bounds[0], x))
	c.leave()
	return c.And(within, holds)
}

func (c *compiler) equality(e *ir.Expr, s *scope) wire {
	a, b := c.loose(e.Args[0], s), c.loose(e.Args[1], s)
	if a.isLoose() || b.isLoose() {
		if a.kinds()|b.kinds() == integers && (a.isConstant() || b.isConstant()) {
			return c.And(c.less(a, b).Not(), c.less(b, a).Not())
		}
		c.at = e
		a, b = c.settle(a), c.settle(b)
	}
	// Only a model value may be compared with a value of another kind. An assignment has no such rule.
	left, right := a.kinds()&^models, b.kinds()&^models
	if left != 0 && right != 0 && bits.OnesCount8(uint8(left|right)) > 1 && (e.Op == ir.OpNotEq || c.target(e.Args[0], s) < 0) {
		for kind := booleans; kind <= functions; kind <<= 1 {
			if left&kind != 0 {
				c.fail(c.And(c.isOf(a, kind), c.isOf(b, right&^kind)))
			}
		}
	}
	return c.equal(a, b)
}
