package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// set evaluates e, which must be a set. The result is a set for sure, and may be lazy.
func (c *compiler) set(e *ir.Expr, s *scope) term { return c.asSet(c.loose(e, s)) }

func (c *compiler) asSet(t term) term {
	if t.kinds() == sets {
		return t
	}
	t = c.settle(t)
	c.expect(t, sets)
	if set := c.split(t).set; set != nil {
		return set.term()
	}
	return constant(value.EmptySet)
}

// memberSet lists a term that is a set.
func (c *compiler) memberSet(t term) *memberSet {
	if t = c.settle(t); t.isConstant() {
		return c.constantSet(t.fixed)
	}
	if set := c.split(t).set; set != nil {
		return set
	}
	return &memberSet{}
}

func (c *compiler) members(e *ir.Expr, s *scope) *memberSet {
	set := c.set(e, s)
	c.at = e
	return c.memberSet(set)
}

func (c *compiler) setOperation(e *ir.Expr, s *scope) term {
	switch e.Op {
	case ir.OpSet, ir.OpMap:
		return c.written(e, s)
	case ir.OpFilter:
		return c.filter(e, s)
	case ir.OpFlatten:
		return c.flatten(e.Args[0], s)
	}
	a, b := c.set(e.Args[0], s), c.set(e.Args[1], s)
	c.at = e
	return c.combine(e.Op, a, b)
}

// eachElement visits the expressions that give the members of an OpSet or an OpMap.
func (c *compiler) eachElement(e *ir.Expr, s *scope, visit func(guard wire, element *ir.Expr, s *scope)) {
	if e.Op == ir.OpMap {
		c.eachImage(e, s, always, visit)
		return
	}
	for _, element := range e.Args {
		visit(always, element, s)
	}
}

func (c *compiler) combine(op ir.Op, a, b term) term {
	if a.isConstant() && b.isConstant() {
		c.spend(a.fixed.Len() + b.fixed.Len())
		switch op {
		case ir.OpUnion:
			return constant(value.Union(a.fixed, b.fixed))
		case ir.OpIntersect:
			return constant(value.Intersect(a.fixed, b.fixed))
		}
		return constant(value.Difference(a.fixed, b.fixed))
	}
	if op != ir.OpDifference && hasElements(b) {
		a, b = b, a
	}
	if l := a.elements(); l != nil && op != ir.OpUnion {
		return c.keepingElements(l, func(element term) wire { return c.Iff(c.contains(element, b), bit(op == ir.OpIntersect)) })
	} else if l != nil && c.sizeOf(b) > fewMembers && !hasElements(b) {
		// Listed, it can be a patch on the other.
		return c.combine(op, c.settle(a), b)
	}
	if smaller := c.weightOf(a) < c.weightOf(b); op == ir.OpUnion && smaller || op == ir.OpIntersect && !smaller {
		a, b = b, a
	}
	switch {
	case op == ir.OpUnion && (a.lazy() != nil || b.lazy() != nil):
		return c.describe(&lazySet{op: op, parts: []term{a, b}, guards: []wire{always, always}})
	case a.lazy() != nil:
		return c.describe(&lazySet{op: op, parts: []term{a, b}})
	}
	left := c.memberSet(a)
	if op == ir.OpIntersect || b.lazy() != nil {
		return c.keeping(left.all(), func(i int) wire {
			return c.Iff(c.containsUnder(left.all()[i].In, constant(left.all()[i].Value), b), bit(op == ir.OpIntersect))
		})
	}
	edits := slices.Clone(c.memberSet(b).all())
	c.spend(len(edits))
	for i, edit := range edits {
		if op == ir.OpUnion {
			edits[i].In = c.Or(left.has(edit.Value), edit.In)
		} else {
			edits[i].In = c.And(left.has(edit.Value), edit.In.Not())
		}
	}
	return left.edited(edits, c.memberSet(b).atOnce()).term()
}

// weightOf orders the operands of a union, so that a few new members are a patch on the old ones.
func (c *compiler) weightOf(set term) float64 {
	if set.isConstant() || set.lazy() != nil {
		return c.sizeOf(set)
	}
	return float64(c.memberSet(set).atOnce())
}

// keeping is the set of the members that stay, given their places.
func (c *compiler) keeping(members []Member, stays func(int) wire) term {
	c.spend(len(members))
	var kept []Member
	for i, member := range members {
		if in := c.And(member.In, stays(i)); in != never {
			kept = append(kept, Member{member.Value, in})
		}
	}
	return newSet(kept).term()
}

func (c *compiler) filter(e *ir.Expr, s *scope) term {
	l := c.loopOf(e)
	domain := c.domain(l, s)
	if elements := domain.elements(); elements != nil {
		return c.keepingElements(elements, func(element term) wire { return c.test(l.body, c.bind(s, l.bound, element)) })
	}
	if lazy := domain.lazy(); lazy != nil && lazy.size > manyMembers {
		c.uses |= usesNow | usesNext
		return c.describe(&lazySet{op: ir.OpFilter, parts: []term{domain}, condition: &closure{l, s, c.now, c.next}})
	}
	set := c.memberSet(domain)
	g := c.grouped(set, l.fields)
	holds := make([]wire, len(g.groups))
	for i, group := range g.groups {
		v := c.verdict(l, s, group)
		holds[i] = v.holds
		c.fail(c.And(group.In, v.fails))
	}
	return c.keeping(set.all(), func(i int) wire { return holds[g.groupOf(i)] })
}

// flatten evaluates UNION of e. Where its sets are written out or mapped, they need not be listed.
func (c *compiler) flatten(e *ir.Expr, s *scope) term {
	union := &lazySet{op: ir.OpUnion}
	add := func(guard wire, set term) {
		union.guards, union.parts = append(union.guards, guard), append(union.parts, set)
	}
	if e.Op == ir.OpSet || e.Op == ir.OpMap {
		c.eachElement(e, s, func(guard wire, element *ir.Expr, s *scope) { add(guard, c.set(element, s)) })
	} else if all := c.set(e, s); all.elements() != nil {
		for i, element := range all.lazy().parts {
			c.enter(all.lazy().guards[i])
			add(all.lazy().guards[i], c.asSet(element))
			c.leave()
		}
	} else {
		c.at = e
		for _, member := range c.memberSet(all).all() {
			if member.Value.Kind() == value.KindSet {
				add(member.In, constant(member.Value))
			} else {
				c.fail(member.In)
			}
		}
	}
	if slices.ContainsFunc(union.parts, term.isLoose) {
		return c.describe(union)
	}
	return c.list(union)
}

// contains says whether x is in a term that is a set.
func (c *compiler) contains(x, set term) wire {
	switch {
	case set.isConstant() && x.isConstant():
		return bit(set.fixed.Contains(x.fixed))
	case set.isConstant() && x.isPlain():
		return c.where(x.form.options, set.fixed.Contains)
	case set.lazy() != nil:
		return c.admits(set.lazy(), x)
	}
	members := c.memberSet(set)
	if x.isConstant() {
		return members.has(x.fixed)
	}
	var ways []wire
	if worthListing(x, members.size()) {
		for _, option := range c.options(x) {
			ways = append(ways, c.And(option.In, members.has(option.Value)))
		}
	} else {
		for _, member := range members.all() {
			ways = append(ways, c.And(member.In, c.is(x, member.Value)))
		}
	}
	c.spend(len(ways))
	return c.OrAll(ways)
}

func (c *compiler) containsUnder(guard wire, x, set term) wire {
	c.enter(guard)
	in := c.contains(x, set)
	c.leave()
	return in
}

func (c *compiler) subset(small *memberSet, large term) wire {
	var all []wire
	c.spend(small.size())
	for _, member := range small.all() {
		if in := c.containsUnder(member.In, constant(member.Value), large); in != always {
			all = append(all, c.Implies(member.In, in))
		}
	}
	return c.AndAll(all)
}
