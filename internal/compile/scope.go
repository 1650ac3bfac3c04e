package compile

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A scope binds one Local or one Nested definition, and continues in outer.
type scope struct {
	outer *scope
	local *ir.Local
	def   *ir.Def
	// A bound variable has a value. Any other name has a binding.
	value   term
	binding *binding
}

// A binding is an argument or a definition, passed by name, or else an operator with no expr.
type binding struct {
	expr  *ir.Expr
	def   *ir.Def
	names *scope
	known result
	// level is kept plus one, so that zero stands for unknown.
	level ir.LevelKind
	// points holds the entries that have been asked of a function, by the numbers of their keys.
	keys   *value.Table
	points []*result
}

func (b *binding) recursive() bool { return b != nil && b.def != nil && b.def.Recursive }

func (s *scope) with(local *ir.Local, t term) *scope { return &scope{outer: s, local: local, value: t} }

func (s *scope) find(local *ir.Local, def *ir.Def) *scope {
	for s != nil && (s.local != local || s.def != def) {
		s = s.outer
	}
	return s
}

// bind gives the locals of bound their values for one member of its domain.
func (c *compiler) bind(s *scope, bound *ir.Bound, member term) *scope {
	if !bound.Tuple {
		return s.with(bound.Locals[0], member)
	}
	for i, entry := range c.unpack(member, len(bound.Locals)) {
		s = s.with(bound.Locals[i], entry)
	}
	return s
}

func (c *compiler) unpack(tuple term, length int) []term {
	f := c.sequence(tuple)
	c.fail(c.hasDomain(f, c.upTo(length)).Not())
	entries := make([]term, length)
	for i := copy(entries, f.entries); i < length; i++ {
		entries[i] = nothing
	}
	return entries
}

// named returns the binding that e stands for, if e is a name without arguments and no bound variable.
func (c *compiler) named(e *ir.Expr, s *scope) *binding {
	if len(e.Args) > 0 || e.Op != ir.OpLocal && e.Op != ir.OpApply {
		return nil
	}
	if e.Op == ir.OpLocal || e.Def.Nested {
		if found := s.find(e.Local, e.Def); found != nil {
			return found.binding
		}
		return nil
	}
	b := c.definitions[e.Def]
	if b == nil {
		b = &binding{expr: e.Def.Body, def: e.Def}
		c.definitions[e.Def] = b
	}
	return b
}

// follow goes through names without arguments, and returns the last binding on the way, if any.
func (c *compiler) follow(e *ir.Expr, s *scope) (*ir.Expr, *scope, *binding) {
	var last *binding
	for !last.recursive() {
		b := c.named(e, s)
		if b == nil || b.expr == nil {
			break
		}
		e, s, last = b.expr, b.names, b
	}
	return e, s, last
}

// operator returns the definition that e applies or passes, and the scope of its body.
func operator(e *ir.Expr, s *scope) (*ir.Def, *scope) {
	if e.Op != ir.OpLocal && !e.Def.Nested {
		return e.Def, nil
	}
	if found := s.find(e.Local, e.Def); found != nil && found.binding != nil {
		return found.binding.def, found.binding.names
	}
	if e.Forwards() {
		return operator(e.Def.Body, s)
	}
	// A LAMBDA, or a definition whose LET lies outside the expression that is being compiled.
	return e.Def, s
}

// An opening is the expression that a name, an application or a LET stands for.
type opening struct {
	body  *ir.Expr
	names *scope
	// recursive is the definition, if that is Recursive.
	recursive *ir.Def
}

func ifRecursive(def *ir.Def) *ir.Def {
	if def == nil || !def.Recursive {
		return nil
	}
	return def
}

// open returns an opening with no body if e stands for no other expression.
func (c *compiler) open(e *ir.Expr, s *scope) opening {
	c.callers.Note(e)
	if b := c.named(e, s); b != nil {
		return opening{b.expr, b.names, ifRecursive(b.def)}
	}
	if e.Op == ir.OpLet {
		return opening{body: e.Args[0], names: openLet(e, s)}
	}
	if e.Op != ir.OpLocal && e.Op != ir.OpApply {
		return opening{}
	}
	def, names := operator(e, s)
	if def == nil {
		return opening{}
	}
	for i, arg := range e.Args {
		names = &scope{outer: names, local: def.Params[i]}
		switch {
		case def.Params[i].Arity > 0:
			names.binding = &binding{level: c.levelOf(arg, s) + 1}
			names.binding.def, names.binding.names = operator(arg, s)
		case arg.Op == ir.OpValue:
			names.value = constant(arg.Value)
		case arg.Op == ir.OpLocal && len(arg.Args) == 0 && s.find(arg.Local, nil) != nil:
			found := s.find(arg.Local, nil)
			names.value, names.binding = found.value, found.binding
		default:
			names.binding = &binding{expr: arg, names: s}
		}
	}
	return opening{def.Body, names, ifRecursive(def)}
}

func openLet(e *ir.Expr, s *scope) *scope {
	inner := s
	for _, def := range e.Defs {
		inner = &scope{outer: inner, def: def, binding: &binding{def: def}}
		if len(def.Params) == 0 {
			inner.binding.expr = def.Body
		}
	}
	for each := inner; each != s; each = each.outer {
		each.binding.names = inner
	}
	return inner
}

// inside evaluates what e stands for.
func (c *compiler) inside(e *ir.Expr, s *scope) term {
	switch o := c.open(e, s); {
	case o.body == nil:
		return c.failed()
	case o.recursive == nil:
		return c.loose(o.body, o.names)
	default:
		return c.recur(e, o.recursive, o.names, func(names *scope) term { return c.loose(o.body, names) })
	}
}

// call applies the operator that e passes.
func (c *compiler) call(e *ir.Expr, s *scope, args ...term) term {
	def, names := operator(e, s)
	for i, arg := range args {
		names = names.with(def.Params[i], arg)
	}
	if def.Recursive {
		return c.settle(c.recur(e, def, names, func(names *scope) term { return c.value(def.Body, names) }))
	}
	return c.value(def.Body, names)
}

// levelOf is the level of e with its arguments in place.
func (c *compiler) levelOf(e *ir.Expr, s *scope) ir.LevelKind {
	f := c.factsOf(e)
	level := f.level
	for _, local := range f.free {
		found := s.find(local, nil)
		if found == nil || found.binding == nil {
			continue
		}
		b := found.binding
		if b.level == 0 {
			b.level = c.levelOf(b.expr, b.names) + 1
		}
		level = max(level, b.level-1)
	}
	return level
}
