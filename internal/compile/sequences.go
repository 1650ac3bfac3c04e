package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// upTo returns the integers from 1 to n.
func (c *compiler) upTo(n int) []value.Value {
	for len(c.counting) < n {
		c.counting = append(c.counting, value.Int(int64(len(c.counting)+1)))
	}
	return c.counting[:n:n]
}

func (c *compiler) newSequence(has []wire, entries []term) *function {
	c.spend(len(entries))
	return newFunction(c.upTo(len(entries)), has, entries, true)
}

func (c *compiler) tuple(entries []term) term { return c.newSequence(nil, entries).term() }

// prefix returns the places of the keys 1, 2, ... of f, as far as they go.
func prefix(f *function) (from, to int) {
	from = max(indexOf(f.keys, value.Int(1)), 0)
	for to = from; to < len(f.keys) && isNumber(f.keys[to], to-from+1); {
		to++
	}
	return from, to
}

func (c *compiler) isSequence(f *function) wire {
	if f.sequence {
		return always
	}
	from, to := prefix(f)
	all := make([]wire, len(f.keys))
	for i := range f.keys {
		switch {
		case i < from || i >= to:
			all[i] = f.holds(i).Not()
		case i == from:
			all[i] = always
		default:
			all[i] = c.Implies(f.holds(i), f.holds(i-1))
		}
	}
	return c.AndAll(all)
}

// sequence returns t as one sequence, and fails where it is none.
func (c *compiler) sequence(t term) *function {
	c.expect(t, functions)
	var found family
	for _, f := range c.split(t).functions {
		isSequence := c.isSequence(f.function)
		if c.fail(c.And(f.guard, isSequence.Not())); f.sequence {
			found.add(f.guard, f.function)
		} else if isSequence != never {
			from, to := prefix(f.function)
			found.add(f.guard, c.newSequence(f.presence()[from:to], f.entries[from:to]))
		}
	}
	if found.functions == nil {
		return c.newSequence(nil, nil)
	}
	return c.mergeFunctions(found)
}

// presence has a wire for every key. The caller must not change it.
func (f *function) presence() []wire {
	if f.has == nil {
		return slices.Repeat([]wire{always}, len(f.keys))
	}
	return f.has
}

func (f *function) length() term { return newCount(f.presence(), true).term() }

func (c *compiler) sequenceOperation(e *ir.Expr, s *scope) term {
	args := c.values(e.Args, s)
	if args[0].kinds()&texts != 0 && e.Op != ir.OpAppend && e.Op != ir.OpHead {
		if args[0].kinds()&functions == 0 {
			return c.interpreted(e, args)
		}
		// The sequences among its values may be too many to list.
		isText := c.isOf(args[0], texts)
		c.enter(isText)
		ofText := c.interpreted(e, slices.Concat([]term{oneOf(c.scalars(args[0], texts))}, args[1:]))
		c.leave()
		c.enter(isText.Not())
		ofSequence := c.onSequence(e.Op, c.sequence(args[0]), args[1:])
		c.leave()
		return c.either(isText, ofText, ofSequence)
	}
	return c.onSequence(e.Op, c.sequence(args[0]), args[1:])
}

func (c *compiler) onSequence(op ir.Op, f *function, args []term) term {
	switch op {
	case ir.OpLen:
		return f.length()
	case ir.OpAppend:
		return c.appended(f, args[0], always).term()
	case ir.OpConcat:
		var arms cases
		tail := c.sequence(args[0])
		for _, length := range c.options(c.settle(f.length())) {
			n := int(length.Value.Int())
			has := slices.Concat(slices.Repeat([]wire{always}, n), tail.presence())
			arms.add(length.In, c.newSequence(has, slices.Concat(f.entries[:n], tail.entries)).term())
		}
		return c.merge(arms)
	case ir.OpSubSeq:
		return c.subsequence(f, c.asInteger(args[0]), c.asInteger(args[1]))
	}
	if c.fail(f.holds(0).Not()); len(f.entries) == 0 {
		return nothing
	}
	if op == ir.OpHead {
		return f.entries[0]
	}
	return c.newSequence(f.presence()[1:], f.entries[1:]).term()
}

// appended is f with an entry added at its end where guard holds.
func (c *compiler) appended(f *function, entry term, guard wire) *function {
	has, entries := make([]wire, len(f.entries)+1), make([]term, len(f.entries)+1)
	before := always
	for i := range entries {
		if has[i], entries[i] = c.And(guard, before), entry; i < len(f.entries) {
			entries[i] = c.either(f.holds(i), f.entries[i], entry)
			has[i] = c.Ite(guard, before, f.holds(i))
		}
		before = f.holds(i)
	}
	return c.newSequence(has, entries)
}

func (c *compiler) subsequence(f *function, from, to term) term {
	c.fail(c.And(c.less(to, from).Not(), c.Or(c.less(from, number(1)), c.less(f.length(), to))))
	var arms cases
	for _, start := range c.options(from) {
		var has []wire
		var entries []term
		for i := start.Value.Int(); i >= 1 && i <= int64(len(f.entries)); i++ {
			has, entries = append(has, c.above(to, i-1)), append(entries, f.entries[i-1])
		}
		arms.add(start.In, c.newSequence(has, entries).term())
	}
	return c.merge(arms)
}

func (c *compiler) fold(e *ir.Expr, s *scope) term {
	if e.Op == ir.OpSelectSeq {
		f, kept := c.sequence(c.value(e.Args[0], s)), c.newSequence(nil, nil)
		for i, entry := range f.entries {
			c.enter(f.holds(i))
			passes := c.isTrue(c.call(e.Args[1], s, entry))
			c.leave()
			kept = c.appended(kept, entry, c.And(f.holds(i), passes))
		}
		return kept.term()
	}
	soFar := c.value(e.Args[1], s)
	step := func(guard wire, args ...term) {
		c.enter(guard)
		soFar = c.either(guard, c.call(e.Args[0], s, args...), soFar)
		c.leave()
	}
	if e.Op == ir.OpFoldSet {
		set := c.members(e.Args[2], s)
		for _, member := range arranged(set.all(), c.placesInOrder(set)) {
			step(member.In, constant(member.Value), soFar)
		}
		if soFar.kinds()&functions != 0 {
			c.noteChoice(e, valuesOf(set.all()))
		}
		return soFar
	}
	f := c.sequence(c.value(e.Args[2], s))
	for i, entry := range f.entries {
		step(f.holds(i), soFar, entry)
	}
	return soFar
}
