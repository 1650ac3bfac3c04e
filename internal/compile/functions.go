package compile

import (
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// fields returns the keys of a record or a tuple, or of a set of them, and the operands in their order.
func (c *compiler) fields(e *ir.Expr) ([]value.Value, []*ir.Expr) {
	if e.Op != ir.OpRecord && e.Op != ir.OpRecordSet {
		return c.upTo(len(e.Args)), e.Args
	}
	f := c.factsOf(e)
	if f.keys == nil {
		for _, name := range e.Names {
			f.keys = append(f.keys, value.String(name))
		}
		f.keys = value.Set(f.keys...).Members()
		f.args = make([]*ir.Expr, len(f.keys))
		for i, name := range e.Names {
			f.args[indexOf(f.keys, value.String(name))] = e.Args[i]
		}
	}
	return f.keys, f.args
}

// overFunctions merges what operate makes of each function that t may be, and fails where t is none.
func (c *compiler) overFunctions(t term, operate func(*function) term) term {
	c.expect(t, functions)
	list := c.split(t).functions
	if len(list) == 1 {
		return operate(list[0].function)
	}
	var arms cases
	for _, f := range list {
		c.enter(f.guard)
		arms.add(f.guard, operate(f.function))
		c.leave()
	}
	return c.merge(arms)
}

func (f *function) domain() term {
	members := make([]Member, len(f.keys))
	for i, key := range f.keys {
		members[i] = Member{key, f.holds(i)}
	}
	return newSet(members).term()
}

func (c *compiler) functionOperation(e *ir.Expr, s *scope) term {
	switch e.Op {
	case ir.OpFunction:
		return c.function(e, s)
	case ir.OpRecord, ir.OpTuple:
		keys, args := c.fields(e)
		return newFunction(keys, nil, c.values(args, s), false).term()
	case ir.OpDomain:
		if body, names, _ := c.follow(e.Args[0], s); body.Op == ir.OpFunction {
			return c.keySet(body, names)
		}
		t := c.value(e.Args[0], s)
		if t.isConstant() && t.kinds() == functions {
			return constant(t.fixed.Domain())
		}
		return c.overFunctions(t, (*function).domain)
	case ir.OpExcept:
		t := c.value(e.Args[0], s)
		for i := range e.Updates {
			t = c.update(t, &e.Updates[i], 0, &binding{expr: e.Updates[i].Value, names: s})
		}
		return t
	}
	a, b := c.value(e.Args[0], s), c.value(e.Args[1], s)
	if c.at = e; e.Op == ir.OpPair {
		keys := c.options(a)
		return newFunction(valuesOf(keys), wiresOf(keys), slices.Repeat([]term{b}, len(keys)), false).term()
	}
	return c.overFunctions(a, func(f *function) term {
		return c.overFunctions(b, func(g *function) term { return c.overlay(f, g) })
	})
}

// overlay is f @@ g.
func (c *compiler) overlay(f, g *function) term {
	keys := unitedKeys(f, g)
	c.spend(len(keys))
	has, entries := make([]wire, len(keys)), make([]term, len(keys))
	left, right := cursor{function: f}, cursor{function: g}
	for k, key := range keys {
		switch i, j := left.seek(key), right.seek(key); {
		case j < 0:
			has[k], entries[k] = f.holds(i), f.entries[i]
		case i < 0:
			has[k], entries[k] = g.holds(j), g.entries[j]
		default:
			has[k], entries[k] = c.Or(f.holds(i), g.holds(j)), c.either(f.holds(i), f.entries[i], g.entries[j])
		}
	}
	return newFunction(keys, has, entries, false).term()
}

// keySet evaluates the domain of e, an OpFunction.
func (c *compiler) keySet(e *ir.Expr, s *scope) term {
	if len(e.Bounds) == 1 {
		return c.set(e.Bounds[0].Domain, s)
	}
	product := &lazySet{op: ir.OpProduct, keys: c.constantSet(value.SortedSet(c.upTo(len(e.Bounds))))}
	for _, bound := range e.Bounds {
		product.parts = append(product.parts, c.set(bound.Domain, s))
	}
	return c.describe(product)
}

// entry evaluates the body of e, an OpFunction, for one key.
func (c *compiler) entry(e *ir.Expr, s *scope, key term) term {
	if len(e.Bounds) == 1 {
		return c.loose(e.Args[0], c.bind(s, &e.Bounds[0], key))
	}
	for i, part := range c.unpack(key, len(e.Bounds)) {
		s = c.bind(s, &e.Bounds[i], part)
	}
	return c.loose(e.Args[0], s)
}

func (c *compiler) function(e *ir.Expr, s *scope) term {
	domain := c.keySet(e, s)
	if c.at = e; math.IsInf(c.sizeOf(domain), 1) {
		c.refuse("use a finite domain, or only apply the function", "a function on an infinite set cannot be compiled as a value")
	}
	keys := c.memberSet(domain).all()
	entries := make([]term, len(keys))
	for i, key := range keys {
		c.enter(key.In)
		entries[i] = c.settle(c.entry(e, s, constant(key.Value)))
		c.leave()
	}
	l := domain.lazy()
	fromOne := l != nil && l.op == ir.OpRange && l.parts[0].same(number(1)) && sameKeys(valuesOf(keys), c.upTo(len(keys)))
	return newFunction(valuesOf(keys), wiresOf(keys), entries, fromOne).term()
}

func (c *compiler) index(e *ir.Expr, s *scope) term {
	if body, names, b := c.follow(e.Args[0], s); body.Op == ir.OpFunction {
		return c.pointwise(body, names, b, c.value(e.Args[1], s))
	}
	t, key := c.value(e.Args[0], s), c.value(e.Args[1], s)
	return c.apply(t, key)
}

func (c *compiler) apply(t, key term) term {
	switch {
	case t.isConstant() && key.isConstant():
		if entry, found := t.fixed.Apply(key.fixed); found {
			return constant(entry)
		}
		return c.failed()
	case t.isPlain() && key.isConstant():
		var entries []Member
		c.fail(c.where(t.form.options, func(v value.Value) bool { return v.Kind() != value.KindFunction || v.KeyIndex(key.fixed) < 0 }))
		for _, option := range t.form.options {
			if entry, found := option.Value.Apply(key.fixed); found {
				entries = append(entries, Member{entry, option.In})
			}
		}
		return oneOf(c.collect(entries))
	}
	return c.overFunctions(t, func(f *function) term {
		if key.isConstant() {
			i := f.find(key.fixed)
			if c.fail(f.holds(i).Not()); i < 0 {
				return nothing
			}
			return f.entries[i]
		}
		var arms cases
		matches, outside := c.matches(f, key)
		failures := []wire{outside}
		for _, m := range matches {
			arms.add(m.guard, f.entries[m.place])
			failures = append(failures, c.And(m.guard, f.holds(m.place).Not()))
		}
		c.fail(c.OrAll(failures))
		return c.merge(arms)
	})
}

// A match says where a key is the one at some place.
type match struct {
	place int
	guard wire
}

// matches compares a key with the possible keys of f. Outside says that it is none of them.
func (c *compiler) matches(f *function, key term) (matches []match, outside wire) {
	if worthListing(key, len(f.keys)) {
		options := c.options(key)
		for _, option := range options {
			if i := f.find(option.Value); i >= 0 {
				matches = append(matches, match{i, option.In})
			}
		}
		if len(matches) == len(options) {
			return matches, never
		}
		return matches, c.where(options, func(v value.Value) bool { return indexOf(f.keys, v) < 0 })
	}
	var guards []wire
	c.spend(len(f.keys))
	for i, possible := range f.keys {
		if guard := c.is(key, possible); guard != never {
			matches, guards = append(matches, match{i, guard}), append(guards, guard)
		}
	}
	return matches, c.OrAll(guards).Not()
}

// pointwise applies e, an OpFunction, by evaluating it only at the key, as TLC does. If it has a name, b
// keeps its entries, which also keeps a recursive one from being exponential.
func (c *compiler) pointwise(e *ir.Expr, s *scope, b *binding, key term) term {
	if !worthListing(key, fewMembers) {
		return c.point(e, s, b, key)
	}
	var arms cases
	for _, option := range c.options(key) {
		c.enter(option.In)
		arms.add(option.In, c.knownPoint(e, s, b, option.Value))
		c.leave()
	}
	return c.merge(arms)
}

func (c *compiler) knownPoint(e *ir.Expr, s *scope, b *binding, key value.Value) term {
	if b == nil {
		return c.point(e, s, b, constant(key))
	}
	if b.keys == nil {
		b.keys = new(value.Table)
	}
	i, added := b.keys.Add(key)
	if added {
		b.points = append(b.points, new(result))
	}
	r := b.points[i]
	if !c.stands(r) {
		*r = c.record(func() term { return c.point(e, s, b, constant(key)) })
	}
	return c.replay(r)
}

func (c *compiler) point(e *ir.Expr, s *scope, b *binding, key term) term {
	if c.fail(c.contains(key, c.keySet(e, s)).Not()); c.fails == always {
		return nothing
	}
	if !b.recursive() {
		return c.entry(e, s, key)
	}
	return c.applyRecursive(application{
		site: e, def: b.def, home: s, arguments: []scope{{value: key}},
		evaluate: func(arguments []scope) term { return c.entry(e, s, arguments[0].value) },
	})
}

// update applies one clause of an EXCEPT from some level of its path. A path that leaves the domain
// changes nothing.
func (c *compiler) update(t term, u *ir.Update, level int, newEntry *binding) term {
	if level == len(u.Path) {
		if u.Old == nil {
			return c.settle(c.replay(c.force(newEntry)))
		}
		return c.value(u.Value, newEntry.names.with(u.Old, t))
	}
	key := c.value(u.Path[level], newEntry.names)
	return c.overFunctions(t, func(f *function) term {
		matches, _ := c.matches(f, key)
		c.spend(len(f.entries) / 8)
		updated := *f
		updated.entries = slices.Clone(f.entries)
		for _, m := range matches {
			c.enter(c.And(m.guard, f.holds(m.place)))
			updated.entries[m.place] = c.either(m.guard, c.update(f.entries[m.place], u, level+1, newEntry), f.entries[m.place])
			c.leave()
		}
		return updated.term()
	})
}
