package eval

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// A set of up to smallSet members is listed rather than described, where either would do.
	smallSet = 1 << 8
	// A set of up to loopedSet members is listed if it will be run through many times.
	loopedSet = 1 << 16
	// lookAhead bounds the nodes that are inspected to decide whether a set is worth describing.
	lookAhead = 64
)

// lazy compiles a set whose members may not all be needed.
func (c compiler) lazy(e *ir.Expr) operand {
	if budget := lookAhead; !c.describable(e, &budget) {
		return c.value(e)
	}
	c.size++
	compile := func() func() value.Value {
		if c.opens(e) {
			return inside(c, e, func(c compiler, e *ir.Expr) func() value.Value { return c.lazy(e).function() })
		}
		return c.setOperation(e)
	}
	if c.isConstant(e) {
		return c.once(e, asLazy, func() value.Value { return compile()() })
	}
	return computed(compile())
}

func isSetFormer(op ir.Op) bool {
	return slices.Contains([]ir.Op{ir.OpPowerSet, ir.OpProduct, ir.OpFunctionSet, ir.OpRecordSet, ir.OpRange, ir.OpSeq}, op)
}

// describable reports whether e is a set that can be far larger than its description.
func (c compiler) describable(e *ir.Expr, budget *int) bool {
	if *budget--; *budget < 0 {
		return false
	}
	describable := func(e *ir.Expr) bool { return c.describable(e, budget) }
	if isSetFormer(e.Op) {
		return true
	}
	switch e.Op {
	case ir.OpUnion, ir.OpIntersect, ir.OpDifference:
		return slices.ContainsFunc(e.Args, describable)
	case ir.OpFilter:
		return e.Bounds[0].Domain != nil && describable(e.Bounds[0].Domain)
	case ir.OpFlatten:
		sets := e.Args[0]
		return (sets.Op == ir.OpSet || sets.Op == ir.OpMap) && slices.ContainsFunc(sets.Args, describable)
	}
	if !c.opens(e) {
		return false
	}
	// Only the value of a name is cached, and a description would draw or filter again at each use.
	if b := c.named(e); b != nil && b.traits != (traits{}) && (b.random || !isSetFormer(b.expr.Op) && b.expr.Op != ir.OpApply) {
		return false
	}
	o := c.open(e)
	return !o.recursive && o.describable(o.body, budget)
}

// domain compiles a set that is to be run through.
func (c compiler) domain(e *ir.Expr) operand {
	if !c.isConstant(e) {
		return c.lazy(e)
	}
	return c.once(e, asDomain, func() value.Value { return c.at(e).listUpTo(c.lazy(e).get(), loopedSet) })
}

// setOperation compiles an operator whose result may be left unlisted.
func (c compiler) setOperation(e *ir.Expr) func() value.Value {
	at := c.at(e)
	switch e.Op {
	case ir.OpBooleans:
		return func() value.Value { return value.Set(value.False, value.True) }
	case ir.OpNat, ir.OpInt, ir.OpStrings:
		return func() value.Value { return at.describeSet(&lazySet{op: e.Op}) }
	case ir.OpRange:
		low, high := c.value(e.Args[0]), c.value(e.Args[1])
		return func() value.Value { return at.interval(at.integer(low.get()), at.integer(high.get())) }
	case ir.OpFilter:
		return c.filter(e)
	case ir.OpFlatten:
		return c.flatten(e)
	case ir.OpUnion, ir.OpIntersect, ir.OpDifference:
		return c.combination(e)
	}
	keys, args := fields(e)
	operands := make([]operand, len(args))
	for i, arg := range args {
		operands[i] = c.lazy(arg)
	}
	return func() value.Value {
		set := &lazySet{op: e.Op, keys: keys, parts: make([]value.Value, len(operands))}
		for i, part := range operands {
			set.parts[i] = c.at(args[i]).set(part.get())
		}
		if e.Op == ir.OpFunctionSet {
			set.keys = at.listUpTo(set.parts[0], at.in.options.MaxSetSize)
			set.parts = set.parts[1:]
		}
		return at.describeSet(set)
	}
}

// fields returns the keys of a record or a tuple, or of a set of them, and the operands in their order.
func fields(e *ir.Expr) (keys value.Value, args []*ir.Expr) {
	if e.Op != ir.OpRecord && e.Op != ir.OpRecordSet {
		return value.Range(1, int64(len(e.Args))), e.Args
	}
	names := make([]value.Value, len(e.Names))
	for i, name := range e.Names {
		names[i] = value.String(name)
	}
	keys = value.Set(names...)
	args = make([]*ir.Expr, keys.Len())
	for i, name := range names {
		args[keys.IndexOf(name)] = e.Args[i]
	}
	return keys, args
}

func (at site) interval(low, high int64) value.Value {
	if high < low || uint64(high-low) < uint64(min(smallSet, at.in.options.MaxSetSize)) {
		return value.Range(low, high)
	}
	return at.describeSet(&lazySet{op: ir.OpRange, low: low, high: high})
}

func (c compiler) combination(e *ir.Expr) func() value.Value {
	at, leftAt, rightAt := c.at(e), c.at(e.Args[0]), c.at(e.Args[1])
	left, right := c.lazy(leftAt.e), c.lazy(rightAt.e)
	if e.Op == ir.OpUnion && rightAt.e.Op == ir.OpSet && len(rightAt.e.Args) == 1 {
		// Adding one member is the commonest step of a protocol, and needs no set for that member.
		member := c.value(rightAt.e.Args[0])
		return func() value.Value {
			set, x := left.get(), rightAt.listed(member.get())
			if set.Kind() != value.KindSet {
				return at.combine(e.Op, leftAt.set(set), value.Set(x))
			}
			set = at.in.build.With(set, x)
			at.limit(set.Len())
			return set
		}
	}
	return func() value.Value { return at.combine(e.Op, leftAt.set(left.get()), rightAt.set(right.get())) }
}

func (at site) combine(op ir.Op, a, b value.Value) value.Value {
	a, b = at.listUpTo(a, smallSet), at.listUpTo(b, smallSet)
	if op == ir.OpIntersect && sizeOf(b) < sizeOf(a) {
		a, b = b, a
	}
	switch {
	case a.Kind() != value.KindSet, op == ir.OpUnion && b.Kind() != value.KindSet:
		return at.describeSet(&lazySet{op: op, parts: []value.Value{a, b}})
	case b.Kind() != value.KindSet:
		return value.SortedSet(slices.DeleteFunc(slices.Clone(a.Members()), func(x value.Value) bool {
			return at.contains(x, b) != (op == ir.OpIntersect)
		}))
	}
	at.in.spend(a.Len() + b.Len())
	switch op {
	case ir.OpIntersect:
		return value.Intersect(a, b)
	case ir.OpDifference:
		return value.Difference(a, b)
	}
	union := at.in.build.Union(a, b)
	at.limit(union.Len())
	return union
}

func (c compiler) setOf(e *ir.Expr) func() value.Value {
	at, operands, members := c.at(e), c.values(e.Args), make([]value.Value, len(e.Args))
	return func() value.Value {
		for i, member := range operands {
			members[i] = at.listed(member.get())
		}
		return at.in.build.Set(members...)
	}
}

// A collector gathers the members of a set, which may repeat.
type collector struct {
	members []value.Value
	// distinct is how many members were left when repeats were last removed.
	distinct int
}

func (s *collector) reset() { s.members, s.distinct = s.members[:0], 0 }

func (s *collector) add(at site, members ...value.Value) {
	s.members = append(s.members, members...)
	if len(s.members)-s.distinct > at.in.options.MaxSetSize {
		s.members = append(s.members[:0], s.set(at).Members()...)
		s.distinct = len(s.members)
	}
}

func (s *collector) set(at site) value.Value {
	set := at.in.build.Set(s.members...)
	at.limit(set.Len())
	return set
}

func (c compiler) setMap(e *ir.Expr) func() value.Value {
	at, found := c.at(e), new(collector)
	run := c.until(e, e.Bounds, false, func(inner compiler) func() bool {
		member := inner.value(e.Args[0])
		return func() bool {
			found.add(at, at.listed(member.get()))
			return true
		}
	})
	return func() value.Value {
		found.reset()
		run()
		return found.set(at)
	}
}

func (c compiler) filter(e *ir.Expr) func() value.Value {
	inner, member, unpack := c.bind(e, e.Bounds[0])
	at, domain := c.rangeOf(e, e.Bounds[0])
	condition := after(unpack, inner.test(e.Args[0]))
	var kept []value.Value
	return func() value.Value {
		set := at.listUpTo(at.set(domain.get()), loopedSet)
		if set.Kind() != value.KindSet {
			return at.describeSet(&lazySet{op: ir.OpFilter, parts: []value.Value{set}, condition: c.capture(e)})
		}
		at.in.spend(set.Len())
		kept = kept[:0]
		for _, x := range set.Members() {
			if *member = x; condition() {
				kept = append(kept, x)
			}
		}
		if len(kept) == set.Len() {
			return set
		}
		return at.in.build.SortedSet(kept)
	}
}

// flatten compiles UNION. Where its sets are written out or mapped, they need not be listed.
func (c compiler) flatten(e *ir.Expr) func() value.Value {
	at, sets := c.at(e), e.Args[0]
	var found collector
	var unlisted []value.Value
	add := func(set value.Value) bool {
		if set = at.listUpTo(at.set(set), smallSet); set.Kind() == value.KindSet {
			at.in.spend(set.Len())
			found.add(at, set.Members()...)
		} else {
			unlisted = append(unlisted, set)
			at.limit(len(unlisted))
		}
		return true
	}
	var run func() bool
	if sets.Op == ir.OpSet || sets.Op == ir.OpMap {
		run = c.until(sets, sets.Bounds, false, func(inner compiler) func() bool {
			steps := make([]func() bool, len(sets.Args))
			for i, arg := range sets.Args {
				set := inner.lazy(arg)
				steps[i] = func() bool { return add(set.get()) }
			}
			return all(steps)
		})
	} else {
		operand := c.value(sets)
		run = func() bool { return at.each(at.list(operand.get()), add) }
	}
	return func() value.Value {
		found.reset()
		unlisted = nil
		run()
		if unlisted == nil {
			return found.set(at)
		}
		return at.describeSet(&lazySet{op: ir.OpUnion, parts: append(unlisted, found.set(at))})
	}
}
