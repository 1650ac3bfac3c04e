package eval

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// keySet returns the domain of e, an OpFunction.
func (c compiler) keySet(e *ir.Expr) *ir.Expr {
	if len(e.Bounds) == 1 {
		return e.Bounds[0].Domain
	}
	return c.derive(e, func() *ir.Expr {
		product := ir.New(ir.OpProduct)
		for _, bound := range e.Bounds {
			product.Args = append(product.Args, bound.Domain)
		}
		return product
	})
}

// entry compiles the body of e, an OpFunction, for the key in the cell that it returns.
func (c compiler) entry(e *ir.Expr) (*value.Value, func() value.Value) {
	cells, unpacks := make([]*value.Value, len(e.Bounds)), make([]func(), len(e.Bounds))
	for i, bound := range e.Bounds {
		c, cells[i], unpacks[i] = c.bind(e, bound)
	}
	body := c.valueCode(e.Args[0])
	for _, unpack := range unpacks {
		body = after(unpack, body)
	}
	if len(cells) == 1 {
		return cells[0], body
	}
	at, key := c.at(e), new(value.Value)
	return key, after(func() { at.unpack(*key, cells) }, body)
}

func (c compiler) function(e *ir.Expr) func() value.Value {
	at := c.at(c.keySet(e))
	domain := c.value(at.e)
	key, entry := c.entry(e)
	var entries []value.Value
	return func() value.Value {
		keys := at.set(domain.get())
		if keys.Kind() != value.KindSet {
			return value.Unlisted(&lazyFunction{c.capture(e), keys})
		}
		at.in.spend(keys.Len())
		entries = entries[:0]
		for _, *key = range keys.Members() {
			entries = append(entries, entry())
		}
		return at.in.build.FunctionOn(keys, entries)
	}
}

func (c compiler) record(e *ir.Expr) func() value.Value {
	build := &c.in.build
	keys, args := fields(e)
	operands, entries := c.values(args), make([]value.Value, len(args))
	return func() value.Value {
		for i, entry := range operands {
			entries[i] = entry.get()
		}
		return build.FunctionOn(keys, entries)
	}
}

func (c compiler) index(e *ir.Expr) func() value.Value {
	at, key := c.at(e), c.value(e.Args[1])
	if inner, body, b := c.follow(e.Args[0]); body.Op == ir.OpFunction && (b == nil || !b.random || b.recursive()) {
		f := inner.pointsOf(body, b)
		return func() value.Value { return f.at(at, at.listed(key.get())) }
	}
	function := c.value(e.Args[0])
	return func() value.Value {
		f, x := function.get(), key.get()
		if entry, found := f.Apply(x); found {
			return entry
		}
		return at.apply(f, x)
	}
}

// apply is f[x] for everything but the common case.
func (at site) apply(f, x value.Value) value.Value {
	x = at.listed(x)
	if lazy := asLazyFunction(f); lazy != nil {
		if !at.contains(x, lazy.domain) {
			panic(at.outside(x, lazy.domain))
		}
		return at.call(lazy.closure, x)
	}
	entry, found := at.function(f).Apply(x)
	if found {
		return entry
	}
	if !f.IsRecord() || x.Kind() != value.KindString {
		panic(at.outside(x, f.Domain()))
	}
	var names []string
	for _, key := range f.Keys() {
		names = append(names, key.Text())
	}
	panic(at.hinted(source.Suggest(x.Text(), names), "%s has no field %s", describe(f), x.Brief()))
}

func (at site) outside(x, domain value.Value) failure {
	return at.failure("%s is outside the domain of this function, which is %s", x.Brief(), domain.Brief())
}

// points is a function that is evaluated only where it is applied, as in TLC. If it has a name, its
// entries are cached as its value would be, which also keeps a recursive one from being exponential.
type points struct {
	compiler
	function *ir.Expr
	domain   operand
	// idle holds the copies of the body that are not running.
	idle []thawed

	entries, assignments *uint64
	stamp                uint64
	keys                 value.Table
	known                []value.Value
}

func (c compiler) pointsOf(e *ir.Expr, b *binding) *points {
	if b == nil {
		return &points{compiler: c, function: e}
	}
	u := b.use(c)
	if u.points == nil {
		u.points = &points{compiler: c, function: e, entries: &stopped, assignments: &stopped}
		if b.traits != (traits{}) && !b.drawnOnce() {
			u.points.entries, u.points.assignments = c.clocks(b)
		}
	}
	return u.points
}

func (f *points) at(at site, key value.Value) value.Value {
	if f.entries == nil {
		return f.compute(at, key)
	}
	if now := *f.entries + *f.assignments; f.stamp != now || len(f.known) > at.in.options.MaxSetSize {
		f.keys.Clear()
		f.known, f.stamp = f.known[:0], now
	}
	if i := f.keys.Find(key); i >= 0 {
		return f.known[i]
	}
	entry := f.compute(at, key)
	if _, added := f.keys.Add(key); added {
		f.known = append(f.known, entry)
	}
	return entry
}

func (f *points) compute(at site, key value.Value) value.Value {
	at.descend()
	if f.domain.cell == nil {
		f.domain = f.lazy(f.keySet(f.function))
	}
	if domain := f.domain.get(); !at.contains(key, domain) {
		panic(at.outside(key, domain))
	}
	var body thawed
	if last := len(f.idle) - 1; last >= 0 {
		body, f.idle = f.idle[last], f.idle[:last]
	} else {
		body.argument, body.code = f.entry(f.function)
	}
	*body.argument = key
	entry := body.code()
	f.idle = append(f.idle, body)
	at.in.depth--
	return entry
}

func (c compiler) domainOf(e *ir.Expr) func() value.Value {
	if inner, body, b := c.follow(e.Args[0]); body.Op == ir.OpFunction && (b == nil || !b.random) {
		return whenReached(c.at(e), c.program, func() func() value.Value { return inner.valueCode(c.keySet(body)) })
	}
	at, function := c.at(e.Args[0]), c.value(e.Args[0])
	return func() value.Value {
		f := function.get()
		if lazy := asLazyFunction(f); lazy != nil {
			return lazy.domain
		}
		return at.function(f).Domain()
	}
}

func (c compiler) except(e *ir.Expr) func() value.Value {
	function := c.value(e.Args[0])
	updates := make([]update, len(e.Updates))
	for i, u := range e.Updates {
		inner := c
		if u.Old != nil {
			inner, updates[i].old = c.withCell(u.Old)
		}
		updates[i].site, updates[i].path, updates[i].entry = c.at(e), c.values(u.Path), inner.value(u.Value)
	}
	return func() value.Value {
		f := function.get()
		for i := range updates {
			f = updates[i].applyAt(f, 0)
		}
		return f
	}
}

type update struct {
	site
	path  []operand
	old   *value.Value
	entry operand
}

// applyAt leaves f as it is if the path leaves its domain, which is what EXCEPT means.
func (u *update) applyAt(f value.Value, level int) value.Value {
	if f.Kind() != value.KindFunction {
		f = u.function(f)
	}
	i := f.KeyIndex(u.listed(u.path[level].get()))
	switch {
	case i < 0:
		return f
	case level+1 < len(u.path):
		return u.in.build.WithEntry(f, i, u.applyAt(f.Entries()[i], level+1))
	case u.old != nil:
		*u.old = f.Entries()[i]
	}
	return u.in.build.WithEntry(f, i, u.entry.get())
}
