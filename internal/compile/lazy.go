package compile

import (
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// A set of up to fewMembers is listed rather than described, where either would do.
	fewMembers = 1 << 8
	// A set of up to manyMembers is listed to be filtered, as the interpreter does, so that errors agree.
	manyMembers = 1 << 16
)

// A lazySet is a set given by an operator and its operands. It is listed only if it must be.
type lazySet struct {
	op    ir.Op
	parts []term
	// guards says, of a union or of elements, which parts count.
	guards []wire
	// keys is the domain of each member of a set of functions, records or tuples. The parts are then the
	// sets of their entries, one for each key or one for all.
	keys      *memberSet
	condition *closure
	// size is at least the number of possible members. Only a set that may be infinite has +Inf.
	size    float64
	listing result
}

// A closure is the condition of a filter, with what its names and variables meant where it stood.
type closure struct {
	loop      *loop
	names     *scope
	now, next *frame
}

func (t term) lazy() *lazySet {
	if t.form == nil {
		return nil
	}
	return t.form.lazy
}

func (l *lazySet) part(key int) term { return l.parts[min(key, len(l.parts)-1)] }

func (c *compiler) sizeOf(set term) float64 {
	switch {
	case set.isConstant():
		return float64(set.fixed.Len())
	case set.lazy() != nil:
		return set.lazy().size
	}
	return float64(c.memberSet(set).size())
}

func (c *compiler) setFormer(e *ir.Expr, s *scope) term {
	l := &lazySet{op: e.Op}
	args := e.Args
	switch e.Op {
	case ir.OpBooleans:
		return constant(value.Set(value.False, value.True))
	case ir.OpRange:
		return c.interval(c.integer(args[0], s), c.integer(args[1], s))
	case ir.OpFunctionSet:
		domain := c.set(args[0], s)
		if math.IsInf(c.sizeOf(domain), 1) {
			c.at = e
			c.refuse("use a finite domain", "functions on an infinite set cannot be compiled")
		}
		l.keys, args = c.memberSet(domain), args[1:]
	case ir.OpRecordSet, ir.OpProduct:
		var keys []value.Value
		keys, args = c.fields(e)
		l.keys = c.constantSet(value.SortedSet(keys))
	}
	for _, arg := range args {
		l.parts = append(l.parts, c.set(arg, s))
	}
	if e.Op == ir.OpSeq && c.sizeOf(l.parts[0]) == 0 {
		return constant(value.Set(value.EmptyTuple))
	}
	return c.describe(l)
}

func (c *compiler) interval(low, high term) term {
	from, _ := c.extent(low)
	_, to := c.extent(high)
	switch {
	case to < from:
		return constant(value.EmptySet)
	case low.isConstant() && high.isConstant() && uint64(to-from) < fewMembers:
		return constant(value.Range(from, to))
	}
	return term{form: &form{kinds: sets, lazy: &lazySet{op: ir.OpRange, parts: []term{low, high}, size: float64(uint64(to-from)) + 1}}}
}

// describe finds the size of l and returns it as a term.
func (c *compiler) describe(l *lazySet) term {
	if l.op == ir.OpUnion && slices.ContainsFunc(l.parts, hasElements) {
		return c.uniteElements(l)
	}
	finite := !slices.ContainsFunc(l.parts, func(part term) bool { return math.IsInf(c.sizeOf(part), 1) })
	switch l.op {
	case ir.OpNat, ir.OpInt, ir.OpStrings, ir.OpSeq:
		l.size, finite = math.Inf(1), false
	case ir.OpPowerSet:
		l.size = math.Pow(2, c.sizeOf(l.parts[0]))
	case ir.OpUnion:
		for _, part := range l.parts {
			l.size += c.sizeOf(part)
		}
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		l.size = c.sizeOf(l.parts[0])
	default:
		l.size = 1
		for i, key := range l.keys.all() {
			size := c.sizeOf(l.part(i))
			if key.In != always {
				size++
			}
			if size == 0 {
				return constant(value.EmptySet)
			}
			l.size *= size
		}
	}
	if finite {
		l.size = min(l.size, math.MaxFloat64)
	}
	return term{form: &form{kinds: sets, lazy: l}}
}

// admits says whether x is in l.
func (c *compiler) admits(l *lazySet, x term) wire {
	c.spend(1)
	switch l.op {
	case ir.OpSet:
		return c.OrAll(c.ofEach(l, func(element term) wire { return c.equal(x, element) }))
	case ir.OpInt:
		return c.isOf(x, integers)
	case ir.OpStrings:
		return c.isOf(x, texts)
	case ir.OpNat, ir.OpRange:
		isInteger := c.isOf(x, integers)
		if isInteger == never {
			return never
		}
		c.enter(isInteger)
		x = c.asInteger(x)
		c.withdraw()
		if l.op == ir.OpNat {
			return c.And(isInteger, c.less(x, number(0)).Not())
		}
		return c.And(isInteger, c.And(c.less(x, l.parts[0]).Not(), c.less(l.parts[1], x).Not()))
	case ir.OpPowerSet:
		p := c.split(x)
		if p.set == nil {
			return never
		}
		c.enter(p.isSet)
		defer c.leave()
		return c.And(p.isSet, c.subset(p.set, l.parts[0]))
	case ir.OpUnion:
		found := never
		for i := 0; i < len(l.parts) && found != always; i++ {
			found = c.Or(found, c.And(l.guards[i], c.containsUnder(l.guards[i], x, l.parts[i])))
		}
		return found
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		return c.stays(l, x, c.contains(x, l.parts[0]))
	}
	found := never
	for _, f := range c.split(x).functions {
		found = c.Or(found, c.admitsFunction(l, f))
	}
	return found
}

// stays says whether l has x, given the wire that says that its first part does.
func (c *compiler) stays(l *lazySet, x term, in wire) wire {
	if in == never {
		return never
	}
	if l.op != ir.OpFilter {
		return c.And(in, c.Iff(c.containsUnder(in, x, l.parts[1]), bit(l.op == ir.OpIntersect)))
	}
	now, next, condition := c.now, c.next, l.condition
	c.now, c.next = condition.now, condition.next
	c.enter(in)
	holds := c.test(condition.loop.body, c.bind(condition.names, condition.loop.bound, x))
	c.leave()
	c.now, c.next = now, next
	return c.And(in, holds)
}

func (c *compiler) admitsFunction(l *lazySet, f guardedFunction) wire {
	var shaped wire
	switch l.op {
	case ir.OpSeq:
		shaped = c.isSequence(f.function)
	case ir.OpFunctionSet:
		shaped = c.equal(f.domain(), l.keys.term())
	default:
		shaped = c.hasDomain(f.function, valuesOf(l.keys.members))
	}
	if shaped = c.And(f.guard, shaped); shaped == never {
		return never
	}
	all := []wire{shaped}
	c.enter(shaped)
	defer c.leave()
	for i, entry := range f.entries {
		key, found := 0, true
		if l.op != ir.OpSeq {
			key, found = search(l.keys.all(), f.keys[i])
		}
		if !found {
			continue
		}
		fits := c.Implies(f.holds(i), c.containsUnder(f.holds(i), entry, l.part(key)))
		if fits == never {
			return never
		}
		all = append(all, fits)
	}
	return c.AndAll(all)
}

func (c *compiler) listed(l *lazySet) term {
	if !c.stands(&l.listing) {
		l.listing = c.record(func() term { return c.list(l) })
	}
	return c.replay(&l.listing)
}

func (c *compiler) list(l *lazySet) term {
	if math.IsInf(l.size, 1) && l.op != ir.OpUnion {
		c.fails = always
		return constant(value.EmptySet)
	}
	var members []Member
	switch l.op {
	case ir.OpSet:
		return c.listElements(l)
	case ir.OpUnion:
		for i, part := range l.parts {
			c.enter(l.guards[i])
			for _, member := range c.memberSet(part).all() {
				members = append(members, Member{member.Value, c.And(l.guards[i], member.In)})
			}
			c.leave()
			c.spend(len(members) / len(l.parts))
			c.limitListing(float64(len(members)/8), "members")
		}
		return newSet(c.collect(members)).term()
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		all := c.memberSet(l.parts[0]).all()
		return c.keeping(all, func(i int) wire { return c.stays(l, constant(all[i].Value), all[i].In) })
	}
	c.limitListing(l.size, "members")
	switch l.op {
	case ir.OpRange:
		from, _ := c.extent(l.parts[0])
		for i := range int64(l.size) {
			members = append(members, Member{value.Int(from + i), c.admits(l, constant(value.Int(from+i)))})
		}
	case ir.OpPowerSet:
		members = []Member{{value.EmptySet, always}}
		for _, member := range c.memberSet(l.parts[0]).all() {
			for _, smaller := range members {
				c.spend(1)
				members = append(members, Member{smaller.Value.With(member.Value), c.And(smaller.In, member.In)})
			}
		}
	default:
		members = c.listFunctions(l)
	}
	return newSet(c.collect(members)).term()
}

func (c *compiler) listFunctions(l *lazySet) []Member {
	keys := l.keys.all()
	f := &function{keys: valuesOf(keys), has: wiresOf(keys), entries: make([]term, len(keys))}
	for i := range keys {
		// Listing multiplies options, and does not mind that here several may hold at once.
		f.entries[i].form = &form{options: append([]Member{}, c.memberSet(l.part(i)).all()...)}
	}
	var members []Member
	c.eachFunction(f, 0, always, nil, nil, &members)
	return members
}

func (c *compiler) isFinite(e *ir.Expr, s *scope) term {
	set := c.set(e.Args[0], s)
	if !math.IsInf(c.sizeOf(set), 1) {
		return constant(value.True)
	}
	if op := set.lazy().op; op != ir.OpNat && op != ir.OpInt && op != ir.OpStrings {
		c.at = e
		c.refuse("use a finite set", "cannot tell whether this set is finite")
	}
	return constant(value.False)
}
