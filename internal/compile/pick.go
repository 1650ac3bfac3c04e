package compile

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

const (
	// mostCases is the most solutions made of a choice that free inputs would serve as well.
	mostCases = 1 << 12
	// mostInitialCases is mostCases for Init, whose cases have nothing to fold.
	mostInitialCases = 1 << 4
	// mostListedCases is mostCases for a set that is listed anyway, such as the messages.
	mostListedCases = 1 << 17
	// Once the cases of a choice have taken trialWork, and promise to take mostWork, free inputs serve the rest.
	trialWork, mostWork = 1 << 19, 1 << 25
)

// An extension extends a solution with one member of a set.
type extension func(member term, from solution) []solution

// overMembers extends from with each member of a set. The loop is nil if the member is only assigned.
func (x *solver) overMembers(set term, l *loop, from solution, extend extension) []solution {
	if elements := set.elements(); elements != nil {
		return x.overElements(elements, from, extend)
	}
	size, limit := x.sizeOf(set), mostCases
	switch {
	case x.initial && l == nil:
		limit = 0
	case x.initial:
		limit = mostInitialCases
	case l != nil && set.lazy() == nil:
		limit = mostListedCases
	case size > fewMembers:
		limit = 0
	}
	if !x.exhaustive && size > 1 && size*float64(from.siblings) > float64(limit) {
		return x.overPicked(set, from, extend)
	}
	var members []Member
	listed := x.step(from, func(*solution) {
		if members = x.memberSet(set).all(); l != nil {
			members = x.grouped(x.memberSet(set), l.fields).groups
		}
	})
	if listed == nil {
		return nil
	}
	arms := slices.Repeat(listed, len(members))
	for i, member := range members {
		arms[i].enabled = member.In
	}
	start, siblings := x.effort(), from.siblings
	var rest []Member
	solutions := x.then(arms, func(i int, from solution) []solution {
		spent, left := x.effort()-start, len(members)-i
		if rest == nil && !x.exhaustive && spent > trialWork && left >= largeSet && spent/max(i, 1)*left > mostWork/siblings {
			rest = members[i:]
		}
		if rest != nil {
			return nil
		}
		return extend(constant(members[i].Value), from)
	})
	if rest == nil {
		return solutions
	}
	return append(solutions, x.then(listed, func(_ int, from solution) []solution {
		return x.overPicked((&memberSet{members: rest}).term(), from, extend)
	})...)
}

// effort weighs a gate more than other work, since every later phase pays for it again.
func (c *compiler) effort() int { return c.work + 16*c.Size() }

func (x *solver) overPicked(set term, from solution, extend extension) []solution {
	var member term
	picked := x.step(from, func(to *solution) { member, to.enabled = x.pick(set, to) })
	return x.then(picked, func(_ int, from solution) []solution { return extend(member, from) })
}

// input returns the next free input that a solution has not used.
func (x *solver) input(to *solution) wire {
	if x.spend(1); to.choices == len(x.inputs) {
		x.inputs = append(x.inputs, x.Input())
	}
	to.choices++
	return x.inputs[to.choices-1]
}

// selectors returns n wires of which exactly one is true under every assignment of some new inputs.
func (x *solver) selectors(n int, to *solution) []wire {
	if n == 0 {
		return nil
	}
	inputs := make([]wire, bits.Len(uint(n-1)))
	for i := range inputs {
		inputs[i] = x.input(to)
	}
	x.spend(n)
	wires := make([]wire, 0, n)
	var halve func(guard wire, n, depth int)
	halve = func(guard wire, n, depth int) {
		if n == 1 {
			wires = append(wires, guard)
			return
		}
		halve(x.And(guard, inputs[depth].Not()), n-n/2, depth+1)
		halve(x.And(guard, inputs[depth]), n/2, depth+1)
	}
	halve(always, n, 0)
	return wires
}

// pick returns a term that free inputs can make any member of a set, and the wire that says that it is one.
func (x *solver) pick(set term, to *solution) (member term, in wire) {
	l := set.lazy()
	if l == nil || l.op == ir.OpRange || math.IsInf(l.size, 1) {
		members := x.memberSet(set).all()
		selectors, options := x.selectors(len(members), to), make([]Member, len(members))
		for i, selector := range selectors {
			options[i] = Member{members[i].Value, selector}
		}
		return oneOf(options), x.mergeWires(selectors, wiresOf(members))
	}
	switch l.op {
	case ir.OpSet:
		selectors := x.selectors(len(l.parts), to)
		var arms cases
		for i, element := range l.parts {
			arms.add(selectors[i], element)
		}
		return x.merge(arms), x.mergeWires(selectors, l.guards)
	case ir.OpPowerSet:
		members := x.memberSet(l.parts[0]).all()
		return x.keeping(members, func(int) wire { return x.input(to) }), always
	case ir.OpUnion:
		return x.pickFromUnion(l, to)
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		member, in = x.pick(l.parts[0], to)
		return member, x.stays(l, member, in)
	}
	keys := l.keys.all()
	entries, all := make([]term, len(keys)), make([]wire, len(keys))
	for i, key := range keys {
		x.enter(key.In)
		entries[i], in = x.pick(l.part(i), to)
		x.leave()
		all[i] = x.Implies(key.In, in)
	}
	return newFunction(valuesOf(keys), wiresOf(keys), entries, false).term(), x.AndAll(all)
}

func (x *solver) pickFromUnion(l *lazySet, to *solution) (term, wire) {
	selectors, ins := x.selectors(len(l.parts), to), make([]wire, len(l.parts))
	var arms cases
	first, most := to.choices, to.choices
	for i, part := range l.parts {
		to.choices = first
		x.enter(x.And(selectors[i], l.guards[i]))
		member, in := x.pick(part, to)
		x.leave()
		arms.add(selectors[i], member)
		ins[i], most = x.And(l.guards[i], in), max(most, to.choices)
	}
	to.choices = most
	return x.merge(arms), x.mergeWires(selectors, ins)
}
