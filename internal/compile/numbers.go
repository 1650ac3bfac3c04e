package compile

import (
	"math"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// integer evaluates e, which must be an integer. The result is an integer for sure, and may be a count.
func (c *compiler) integer(e *ir.Expr, s *scope) term { return c.asInteger(c.loose(e, s)) }

func (c *compiler) asInteger(t term) term {
	if t.kinds() == integers {
		return t
	}
	if t.lazy() != nil {
		t = c.failed()
	}
	if t = oneOf(c.scalars(t, integers)); t.form == nothing.form {
		return number(0)
	}
	return t
}

// extent gives the least and the greatest value of an integer.
func (c *compiler) extent(t term) (low, high int64) {
	switch {
	case t.isConstant():
		return t.fixed.Int(), t.fixed.Int()
	case t.form.count != nil:
		return t.form.count.extent()
	}
	return t.form.options[0].Value.Int(), t.form.options[len(t.form.options)-1].Value.Int()
}

func (c *compiler) comparison(e *ir.Expr, s *scope) wire {
	a, b := c.integer(e.Args[0], s), c.integer(e.Args[1], s)
	switch e.Op {
	case ir.OpLess:
		return c.less(a, b)
	case ir.OpGreater:
		return c.less(b, a)
	case ir.OpLessEq:
		return c.less(b, a).Not()
	}
	return c.less(a, b).Not()
}

// above says whether an integer is above limit.
func (c *compiler) above(t term, limit int64) wire {
	switch {
	case t.isConstant():
		return bit(t.fixed.Int() > limit)
	case t.form.count != nil:
		return c.exceeds(t.form.count, limit)
	}
	return c.where(t.form.options, func(v value.Value) bool { return v.Int() > limit })
}

func (c *compiler) less(a, b term) wire {
	lowA, highA := c.extent(a)
	lowB, highB := c.extent(b)
	switch {
	case highA < lowB:
		return always
	case lowA >= highB:
		return never
	case a.isConstant():
		return c.above(b, lowA)
	case b.isConstant():
		return c.above(a, lowB-1).Not()
	case a.isLoose() && !b.isLoose():
		return c.overOptions(b.form.options, func(n int64) wire { return c.above(a, max(n, math.MinInt64+1)-1).Not() })
	case b.isLoose():
		return c.overOptions(c.options(c.settle(a)), func(n int64) wire { return c.above(b, n) })
	}
	// One pass from the top keeps the gates linear in the number of options.
	var ways []wire
	greater, rest := never, b.form.options
	for i := len(a.form.options) - 1; i >= 0; i-- {
		option := a.form.options[i]
		for len(rest) > 0 && rest[len(rest)-1].Value.Int() > option.Value.Int() {
			greater, rest = c.Or(greater, rest[len(rest)-1].In), rest[:len(rest)-1]
		}
		if len(rest) == 0 {
			greater = always
		}
		ways = append(ways, c.And(option.In, greater))
	}
	c.spend(len(ways))
	return c.OrAll(ways)
}

func (c *compiler) overOptions(options []Member, holds func(int64) wire) wire {
	wires := make([]wire, len(options))
	for i, option := range options {
		wires[i] = holds(option.Value.Int())
	}
	return c.mergeWires(wiresOf(options), wires)
}

func (c *compiler) arithmetic(e *ir.Expr, s *scope) term {
	a := number(0)
	if e.Op != ir.OpNeg {
		a = c.settle(c.integer(e.Args[0], s))
	}
	b := c.settle(c.integer(e.Args[len(e.Args)-1], s))
	c.at = e
	switch {
	case e.Op == ir.OpAdd && c.isLargeSum(a, b):
		return c.largeSum(a, b)
	case e.Op == ir.OpSub && c.isLargeSum(a, b):
		return c.largeSum(a, c.calculate(value.Sub, number(0), b))
	}
	return c.calculate(e.Op.Arithmetic(), a, b)
}

func (c *compiler) calculate(operate func(a, b int64) (int64, error), a, b term) term {
	if a.isConstant() && b.isConstant() {
		n, err := operate(a.fixed.Int(), b.fixed.Int())
		if err != nil {
			return c.failed()
		}
		return constant(value.Int(n))
	}
	left, right := c.options(a), c.options(b)
	c.limitListing(float64(len(left))*float64(len(right)), "values")
	var results []Member
	for _, x := range left {
		c.spend(len(right))
		for _, y := range right {
			if a.form == b.form && !x.Value.Equal(y.Value) {
				continue
			}
			if n, err := operate(x.Value.Int(), y.Value.Int()); err != nil {
				c.fail(c.And(x.In, y.In))
			} else {
				results = append(results, Member{value.Int(n), c.And(x.In, y.In)})
			}
		}
	}
	return oneOf(c.collect(results))
}
