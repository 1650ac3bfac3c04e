package compile

// Sets of a few large elements.
//
// A set such as {a, b} or {f[n] : n \in Node} has few members at once, but if those are sets or functions
// it may have too many possible ones to list. It is then a lazySet of OpSet, whose parts are its elements,
// each present under its guard. Elements may be equal, and their order is unknown.

import (
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// elements returns the lazy set that t is, if that is given by its elements.
func (t term) elements() *lazySet {
	if l := t.lazy(); l != nil && l.op == ir.OpSet {
		return l
	}
	return nil
}

// written evaluates an OpSet or an OpMap.
func (c *compiler) written(e *ir.Expr, s *scope) term {
	l := &lazySet{op: ir.OpSet}
	c.eachElement(e, s, func(guard wire, element *ir.Expr, s *scope) {
		l.guards, l.parts = append(l.guards, guard), append(l.parts, c.value(element, s))
		c.limitListing(float64(len(l.parts)/8), "members")
	})
	c.at = e
	return c.ofElements(l)
}

// ofElements returns the set with the parts and guards of l.
func (c *compiler) ofElements(l *lazySet) term {
	for _, element := range l.parts {
		l.size += ways(element)
	}
	if len(l.parts) > fewMembers || l.size <= manyMembers {
		return c.listElements(l)
	}
	l.size = min(l.size, math.MaxFloat64)
	return term{form: &form{kinds: sets, lazy: l}}
}

func (c *compiler) listElements(l *lazySet) term {
	var members []Member
	for i, element := range l.parts {
		for _, option := range c.options(element) {
			members = append(members, Member{option.Value, c.And(l.guards[i], option.In)})
		}
		if len(members)/2 > c.maxListed {
			members = c.collect(members)
			c.limitListing(float64(len(members)), "members")
		}
	}
	if len(l.parts) > 1 {
		members = c.collect(members)
	}
	return newSet(members).limitedTo(len(l.parts)).term()
}

// ofEach evaluates a test of each element under its guard, and returns where it is there and passes.
func (c *compiler) ofEach(l *lazySet, test func(element term) wire) []wire {
	wires := make([]wire, len(l.parts))
	for i, element := range l.parts {
		c.enter(l.guards[i])
		wires[i] = c.And(l.guards[i], test(element))
		c.leave()
	}
	return wires
}

// keepingElements is the set of the elements that pass a test.
func (c *compiler) keepingElements(l *lazySet, stays func(element term) wire) term {
	return c.ofElements(&lazySet{op: ir.OpSet, parts: l.parts, guards: c.ofEach(l, stays)})
}

// uniteElements returns a union of which some part is given by its elements.
func (c *compiler) uniteElements(union *lazySet) term {
	if slices.ContainsFunc(union.parts, func(part term) bool { return part.elements() == nil && c.sizeOf(part) > fewMembers }) {
		listed := &lazySet{op: ir.OpUnion, parts: slices.Clone(union.parts), guards: union.guards}
		for i, part := range listed.parts {
			if part.elements() != nil {
				listed.parts[i] = c.settle(part)
			}
		}
		return c.describe(listed)
	}
	l := &lazySet{op: ir.OpSet}
	for i, part := range union.parts {
		add := func(in wire, element term) {
			l.guards, l.parts = append(l.guards, c.And(union.guards[i], in)), append(l.parts, element)
		}
		if own := part.elements(); own != nil {
			for j, element := range own.parts {
				add(own.guards[j], element)
			}
			continue
		}
		c.enter(union.guards[i])
		for _, member := range c.memberSet(part).all() {
			add(member.In, constant(member.Value))
		}
		c.leave()
	}
	return c.ofElements(l)
}

func hasElements(t term) bool { return t.elements() != nil }

// countElements counts those that equal none before them.
func (c *compiler) countElements(l *lazySet) term {
	firsts := slices.Clone(l.guards)
	for i, element := range l.parts {
		for j, earlier := range l.parts[:i] {
			firsts[i] = c.And(firsts[i], c.And(l.guards[j], c.equal(element, earlier)).Not())
		}
	}
	return newCount(firsts, false).term()
}

// searchElements says whether the body of a loop gives stop for some element. The interpreter ends at the
// first that does, in sorted order. So this gives up unless it can show that none fails where one stops.
func (c *compiler) searchElements(l *lazySet, over *loop, s *scope, stop wire) (stops wire, done bool) {
	stops, fails := never, never
	for i, element := range l.parts {
		c.enter(l.guards[i])
		holds := c.test(over.body, c.bind(s, over.bound, element))
		failed := c.withdraw()
		stops = c.Or(stops, c.AndAll([]wire{l.guards[i], failed.Not(), c.Iff(holds, stop)}))
		fails = c.Or(fails, c.And(l.guards[i], failed))
	}
	if c.simplified(c.And(stops, fails)) != never {
		return never, false
	}
	c.fail(fails)
	return stops, true
}

// overElements extends from with each element.
func (x *solver) overElements(l *lazySet, from solution, extend extension) []solution {
	arms := slices.Repeat([]solution{from}, len(l.parts))
	for i := range arms {
		arms[i].enabled = l.guards[i]
	}
	return x.then(arms, func(i int, from solution) []solution { return extend(l.parts[i], from) })
}
