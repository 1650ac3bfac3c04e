package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A loop is a node with Bounds, seen as its first bound around the rest.
type loop struct {
	bound *ir.Bound
	// body is the node with the other bounds, or its operand if there are none.
	body *ir.Expr
	// fields are all that body reads of the bound variable. It is nil if body needs the whole.
	fields []value.Value
	// outside are the first conjuncts of the condition, as far as they do not mention the bound variable.
	outside []*ir.Expr
}

func (c *compiler) loopOf(e *ir.Expr) *loop {
	f := c.factsOf(e)
	if f.loop != nil {
		return f.loop
	}
	l := &loop{bound: &e.Bounds[0], body: e.Args[0]}
	if len(e.Bounds) > 1 {
		l.body = &ir.Expr{Op: e.Op, Span: e.Span, Bounds: e.Bounds[1:], Args: e.Args}
	}
	if !l.bound.Tuple {
		l.fields = ir.FieldsRead(l.body, l.bound.Locals[0])
	}
	var condition *ir.Expr
	if e.Op == ir.OpExists && l.body.Op == ir.OpAnd {
		condition = l.body
	} else if e.Op == ir.OpForAll && l.body.Op == ir.OpImplies {
		condition = l.body.Args[0]
	}
	if condition != nil && !l.bound.Tuple {
		for _, conjunct := range conjuncts(condition) {
			if slices.Contains(c.factsOf(conjunct).free, l.bound.Locals[0]) {
				break
			}
			l.outside = append(l.outside, conjunct)
		}
	}
	f.loop = l
	return l
}

func conjuncts(e *ir.Expr) []*ir.Expr {
	if e.Op != ir.OpAnd {
		return []*ir.Expr{e}
	}
	var list []*ir.Expr
	for _, arg := range e.Args {
		list = append(list, conjuncts(arg)...)
	}
	return list
}

// domain evaluates the set that a loop runs through.
func (c *compiler) domain(l *loop, s *scope) term {
	if l.bound.Domain == nil {
		return c.failed()
	}
	set := c.set(l.bound.Domain, s)
	c.at = l.bound.Domain
	return set
}

// isVacuous reports whether the condition of a loop is false whatever the member.
func (c *compiler) isVacuous(l *loop, s *scope) bool {
	all := always
	c.enter(always)
	for _, conjunct := range l.outside {
		all = c.And(all, c.testUnder(all, conjunct, s))
	}
	return c.withdraw() == never && all == never
}

// A verdict is what the body of a loop says of a group of members.
type verdict struct{ holds, fails wire }

// verdicts tests the body of l on each group, up to a member that is sure to be there and to give stop.
func (c *compiler) verdicts(l *loop, s *scope, g grouping, stop wire) (verdicts []verdict, mayFail bool) {
	verdicts = make([]verdict, 0, len(g.groups))
	for _, group := range g.groups {
		v := c.verdict(l, s, group)
		verdicts, mayFail = append(verdicts, v), mayFail || v.fails != never
		if g.of == nil && group.In == always && v.holds == stop {
			break
		}
	}
	return verdicts, mayFail
}

func (c *compiler) verdict(l *loop, s *scope, member Member) verdict {
	c.enter(member.In)
	holds := c.test(l.body, c.bind(s, l.bound, constant(member.Value)))
	return verdict{holds, c.withdraw()}
}

// firstWith says of each member whether it is the first whose verdict is stop. It fails where an earlier
// member does, or that one. It also returns the wire that says that there is none.
func (c *compiler) firstWith(stop wire, members []Member, g grouping, verdicts []verdict) (first []Member, none wire) {
	none = always
	var failures []wire
	for i, member := range members {
		v := verdicts[g.groupOf(i)]
		if v.fails != never {
			failures = append(failures, c.And(none, c.And(member.In, v.fails)))
		}
		if stops := c.And(member.In, c.Iff(v.holds, stop)); stops != never {
			first = append(first, Member{member.Value, c.And(none, stops)})
			if none = c.And(none, stops.Not()); none == never {
				break
			}
		}
	}
	c.spend(len(members))
	c.fail(c.OrAll(failures))
	return first, none
}

func (c *compiler) quantifier(e *ir.Expr, s *scope) wire {
	l, stop := c.loopOf(e), bit(e.Op == ir.OpExists)
	domain := c.domain(l, s)
	if elements := domain.elements(); elements != nil {
		if stops, done := c.searchElements(elements, l, s, stop); done {
			return c.Iff(stops, stop)
		}
		c.at = l.bound.Domain
	}
	set := c.memberSet(domain)
	if set.size() >= largeSet && l.outside != nil && c.isVacuous(l, s) {
		return stop.Not()
	}
	g := c.grouped(set, l.fields)
	verdicts, mayFail := c.verdicts(l, s, g, stop)
	if mayFail {
		c.firstWith(stop, set.all(), g, verdicts)
	}
	var room [16]wire
	stops := room[:0]
	for i, v := range verdicts {
		if w := c.And(g.groups[i].In, c.Iff(v.holds, stop)); w != never {
			stops = append(stops, w)
		}
	}
	return c.Iff(c.OrAll(stops), stop)
}

// eachImage visits the operand of e, an OpMap, in the scope of each binding and under the guard of that.
func (c *compiler) eachImage(e *ir.Expr, s *scope, guard wire, visit func(guard wire, image *ir.Expr, s *scope)) {
	l := c.loopOf(e)
	withMember := func(in wire, member term) {
		c.enter(in)
		if inner := c.bind(s, l.bound, member); len(e.Bounds) > 1 {
			c.eachImage(l.body, inner, c.And(guard, in), visit)
		} else {
			visit(c.And(guard, in), l.body, inner)
		}
		c.leave()
	}
	domain := c.domain(l, s)
	if elements := domain.elements(); elements != nil {
		for i, element := range elements.parts {
			withMember(elements.guards[i], element)
		}
		return
	}
	for _, group := range c.grouped(c.memberSet(domain), l.fields).groups {
		withMember(group.In, constant(group.Value))
	}
}
