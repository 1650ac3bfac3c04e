package eval

import (
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A closure is a function or a filter over a set that cannot be listed, with a copy of everything that
// it could read when it was made. It is immutable, so an interpreter runs a further copy.
type closure struct {
	expr      *ir.Expr
	names     *scope
	now, next value.State
	random    bool
}

// A lazyFunction is a function whose domain is unlisted.
type lazyFunction struct {
	*closure
	domain value.Value
}

func asLazyFunction(v value.Value) *lazyFunction {
	if v.Kind() != value.KindUnlisted {
		return nil
	}
	f, _ := v.Rule().(*lazyFunction)
	return f
}

func (f *closure) String() string { return strings.Join(strings.Fields(f.expr.Span.Text()), " ") }

func (c compiler) capture(e *ir.Expr) *closure {
	f := &closure{expr: e, names: copyScope(c.names), now: slices.Clone(c.now.cells), random: c.random}
	if c.next != nil {
		f.next = slices.Clone(c.next.cells)
	}
	return f
}

// copyScope returns names with cells of its own, and with nothing compiled.
func copyScope(names *scope) *scope {
	scopes, bindings, clock := map[*scope]*scope{}, map[*binding]*binding{}, new(uint64(1))
	var copyOf func(s *scope) *scope
	copyOf = func(s *scope) *scope {
		if s == nil || scopes[s] != nil {
			return scopes[s]
		}
		copied := &scope{local: s.local, def: s.def, binding: bindings[s.binding], caller: s.caller}
		scopes[s] = copied
		if old := s.binding; copied.binding == nil {
			b := &binding{expr: old.expr, def: old.def, traits: old.traits, clock: clock}
			copied.binding, bindings[old] = b, b
			if old.cell != nil {
				b.cell = new(*old.cell)
			}
			b.names = copyOf(old.names)
		}
		copied.outer = copyOf(s.outer)
		return copied
	}
	return copyOf(names)
}

// A thawed closure is compiled: code gives its result for the argument in the cell.
type thawed struct {
	argument *value.Value
	code     func() value.Value
}

const maxThawed = 64

// call returns the entry of a function at x, or the condition of a filter on x.
func (at site) call(f *closure, x value.Value) value.Value {
	t := at.in.closures[f]
	if t == nil {
		t = at.in.thaw(f)
	}
	delete(at.in.closures, f)
	at.descend()
	*t.argument = at.listed(x)
	result := t.code()
	at.in.depth--
	if len(at.in.closures) >= maxThawed {
		clear(at.in.closures)
	}
	at.in.closures[f] = t
	return result
}

func (in *Interpreter) thaw(f *closure) *thawed {
	c := compiler{program: in.newProgram(f.random), now: &store{cells: f.now}, names: copyScope(f.names)}
	if f.next != nil {
		c.next = &store{cells: f.next, primed: true}
	}
	t := new(thawed)
	if f.expr.Op == ir.OpFunction {
		t.argument, t.code = c.entry(f.expr)
	} else {
		inner, member, unpack := c.bind(f.expr, f.expr.Bounds[0])
		condition := after(unpack, inner.test(f.expr.Args[0]))
		t.argument, t.code = member, func() value.Value { return value.Bool(condition()) }
	}
	if f.random {
		t.code = after(func() { c.draws = in.generator(t.argument.Hash()) }, t.code)
	}
	return t
}
