package eval

// Names.
//
// An argument is passed by name: its binding holds the expression and the scope of the caller, and is
// compiled for each way in which it is used, primed or not, as a value or as an action. A definition
// without parameters is the same thing. Values are cached by clocks, which only go up. A cached value
// stands while the clock of its binding, which ticks on each entry to the application or LET, has not
// moved. If it reads variables that are still being solved for, no assignment may have happened either.

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// MaxRecursionDepth is the most recursive applications that may be under way at once.
	MaxRecursionDepth = 20_000
	// Past eagerSize nodes, a body is compiled only when reached: inlining can be exponential.
	eagerSize = 1 << 15
	// Past retainedSize nodes, a body is dropped after use: recursion can branch without end.
	retainedSize = 1 << 19
)

// A compiler is a place in a program: the names in scope, and the stores that variables mean there.
type compiler struct {
	*program
	// now holds the unprimed variables. Next is nil where nothing may be primed.
	now, next *store
	names     *scope
}

// A scope binds one Local or one Nested definition, and continues in outer.
type scope struct {
	outer   *scope
	local   *ir.Local
	def     *ir.Def
	binding *binding
	// caller is set for a parameter of a built-in definition: the user's application that led there.
	caller *ir.Expr
}

// A binding is a cell, or an expression in a scope, or an operator in a scope.
type binding struct {
	cell  *value.Value
	expr  *ir.Expr
	def   *ir.Def
	names *scope
	traits
	clock *uint64
	uses  []*use
}

// A use is what has been compiled of a binding for one pair of stores.
type use struct {
	now, next *store
	value     operand
	points    *points
}

// traits say what the value of an expression depends on.
type traits struct {
	level ir.LevelKind
	// varies says that it depends on a bound variable.
	varies bool
	random bool
}

// facts are what is known of a node whatever its scope. Each is found when first needed.
type facts struct {
	free                   []*ir.Local
	random                 bool
	knownFree, knownRandom bool
	// derived is a node that is built from this one in order to compile it.
	derived *ir.Expr
}

func (in *Interpreter) factsOf(e *ir.Expr) *facts {
	f := in.facts[e]
	if f == nil {
		f = new(facts)
		in.facts[e] = f
	}
	return f
}

func (in *Interpreter) freeLocals(e *ir.Expr) []*ir.Local {
	f := in.factsOf(e)
	if !f.knownFree {
		f.free, f.knownFree = ir.FreeLocals(e), true
	}
	return f.free
}

func (c compiler) derive(e *ir.Expr, build func() *ir.Expr) *ir.Expr {
	f := c.in.factsOf(e)
	if f.derived == nil {
		f.derived = build()
		f.derived.Span = e.Span
	}
	return f.derived
}

func (c compiler) traitsOf(e *ir.Expr) traits {
	t := traits{level: c.in.levels.Of(e)}
	if c.random {
		f := c.in.factsOf(e)
		if !f.knownRandom {
			f.random, f.knownRandom = ir.IsRandom(e), true
		}
		t.random = f.random
	}
	for _, local := range c.in.freeLocals(e) {
		b := c.names.find(local, nil)
		if b == nil {
			t.varies = true
			continue
		}
		t = traits{max(t.level, b.level), t.varies || b.varies, t.random || b.random}
	}
	return t
}

func (c compiler) isConstant(e *ir.Expr) bool {
	return c.in.levels.Of(e) == ir.ConstantLevel && c.traitsOf(e) == traits{}
}

func (s *scope) find(local *ir.Local, def *ir.Def) *binding {
	for ; s != nil; s = s.outer {
		if s.local == local && s.def == def {
			return s.binding
		}
	}
	return nil
}

func (c compiler) within(names *scope) compiler {
	c.names = names
	return c
}

func (c compiler) primed() compiler {
	c.now, c.next = c.next, nil
	return c
}

func (c compiler) withCell(local *ir.Local) (compiler, *value.Value) {
	b := &binding{cell: new(value.Value), traits: traits{varies: true}}
	return c.within(&scope{outer: c.names, local: local, binding: b}), b.cell
}

// named returns the binding that e stands for, if e is a name without arguments.
func (c compiler) named(e *ir.Expr) *binding {
	switch {
	case len(e.Args) > 0:
		return nil
	case e.Op == ir.OpLocal:
		return c.names.find(e.Local, nil)
	case e.Op != ir.OpApply:
		return nil
	case e.Def.Nested:
		return c.names.find(nil, e.Def)
	}
	b := c.definitions[e.Def]
	if b == nil {
		b = &binding{expr: e.Def.Body, def: e.Def, traits: c.traitsOf(e), clock: &c.runs}
		c.definitions[e.Def] = b
	}
	return b
}

// drawnOnce reports whether b is a random constant of a module. As in TLC, it has one value for good.
func (b *binding) drawnOnce() bool {
	return b.random && b.level == ir.ConstantLevel && b.def != nil && !b.def.Nested
}

func (b *binding) recursive() bool { return b.def != nil && b.def.Recursive }

// follow goes through names without arguments, and returns the last binding on the way, if any.
func (c compiler) follow(e *ir.Expr) (compiler, *ir.Expr, *binding) {
	var last *binding
	for last == nil || !last.recursive() {
		b := c.named(e)
		if b == nil || b.expr == nil || b.drawnOnce() {
			break
		}
		c, e, last = c.within(b.names), b.expr, b
	}
	return c, e, last
}

// operator returns the definition that e applies or passes, and the scope of its body.
func (c compiler) operator(e *ir.Expr) (*ir.Def, *scope) {
	if e.Op != ir.OpLocal && !e.Def.Nested {
		return e.Def, nil
	}
	if b := c.names.find(e.Local, e.Def); b != nil {
		return b.def, b.names
	}
	if e.Forwards() {
		return c.operator(e.Def.Body)
	}
	// A LAMBDA, or a definition whose LET lies outside the expression that is being evaluated.
	return e.Def, c.names
}

// opens reports whether e stands for another expression, which open returns.
func (c compiler) opens(e *ir.Expr) bool {
	if b := c.named(e); b != nil {
		return b.expr != nil && !b.drawnOnce()
	}
	if e.Op == ir.OpLocal {
		def, _ := c.operator(e)
		return def != nil
	}
	return e.Op == ir.OpApply || e.Op == ir.OpLet
}

// An opening is the expression that a name, an application or a LET stands for.
type opening struct {
	compiler
	body *ir.Expr
	// clock must tick before each evaluation of body. It is nil if nothing would read it.
	clock     *uint64
	recursive bool
}

func (c compiler) open(e *ir.Expr) opening {
	if b := c.named(e); b != nil {
		return opening{compiler: c.within(b.names), body: b.expr, recursive: b.recursive()}
	}
	if e.Op == ir.OpLet {
		return c.openLet(e)
	}
	def, names := c.operator(e)
	o := opening{body: def.Body, recursive: def.Recursive}
	var caller *ir.Expr
	if def.Body.Span.IsBuiltIn() {
		caller = c.at(e).blamed
	}
	for i, arg := range e.Args {
		b := c.named(arg)
		if def.Params[i].Arity > 0 {
			b = &binding{traits: c.traitsOf(arg)}
			b.def, b.names = c.operator(arg)
		} else if b == nil {
			b = &binding{expr: arg, names: c.names, traits: c.traitsOf(arg)}
			if !isAtomic(arg) {
				if o.clock == nil {
					o.clock = new(uint64)
				}
				b.clock = o.clock
			}
		}
		names = &scope{outer: names, local: def.Params[i], binding: b, caller: caller}
	}
	o.compiler = c.within(names)
	return o
}

func isAtomic(e *ir.Expr) bool { return e.Op == ir.OpValue || e.Op == ir.OpVariable }

func (c compiler) openLet(e *ir.Expr) opening {
	clock, inner := new(uint64), c
	for _, def := range e.Defs {
		b := &binding{def: def, clock: clock}
		if len(def.Params) == 0 {
			b.expr, b.traits = def.Body, c.traitsOf(def.Body)
		}
		inner.names = &scope{outer: inner.names, def: def, binding: b}
	}
	for s := inner.names; s != c.names; s = s.outer {
		s.binding.names = inner.names
	}
	return opening{compiler: inner, body: e.Args[0], clock: clock}
}

// inside compiles what e stands for.
func inside[T any](c compiler, e *ir.Expr, compile func(compiler, *ir.Expr) func() T) func() T {
	o := c.open(e)
	var code func() T
	if o.recursive || c.size > eagerSize {
		code = whenReached(c.at(e), c.program, func() func() T { return compile(o.compiler, o.body) })
	} else {
		code = compile(o.compiler, o.body)
	}
	clock := o.clock
	if clock == nil {
		return code
	}
	return func() T {
		*clock++
		return code()
	}
}

// whenReached puts off compiling until the code runs, and counts each run against the depth limit.
func whenReached[T any](at site, p *program, compile func() func() T) func() T {
	var retained func() T
	return func() T {
		at.descend()
		code := retained
		if code == nil {
			if code = compile(); p.size < retainedSize {
				retained = code
			}
		}
		result := code()
		at.in.depth--
		return result
	}
}

func (b *binding) use(c compiler) *use {
	for _, u := range b.uses {
		if u.now == c.now && u.next == c.next {
			return u
		}
	}
	u := &use{now: c.now, next: c.next}
	b.uses = append(b.uses, u)
	return u
}

// stopped is a clock that never ticks.
var stopped uint64

// clocks returns two clocks whose sum changes whenever the value of b may have.
func (c compiler) clocks(b *binding) (entries, assignments *uint64) {
	if b.level >= ir.ActionLevel || b.level == ir.StateLevel && c.now.solved {
		return b.clock, &c.assignments
	}
	return b.clock, &stopped
}

// bound returns the value of a name.
func (c compiler) bound(e *ir.Expr, b *binding) operand {
	at := c.at(e)
	if b.cell != nil {
		return operand{b.cell, at.unbound}
	}
	c = c.within(b.names)
	if isAtomic(b.expr) {
		return c.value(b.expr)
	}
	u := b.use(c)
	if u.value.cell != nil {
		return u.value
	}
	var code func() value.Value
	compute := func() value.Value {
		if code == nil {
			code = c.value(b.expr).function()
		}
		if !b.recursive() {
			return code()
		}
		at.descend()
		result := code()
		at.in.depth--
		return result
	}
	switch {
	case b.drawnOnce():
		u.value = c.once(b.expr, asDrawn, func() value.Value { return c.drawOnce(b.def, compute) })
	case b.traits == traits{}:
		u.value = remembered(compute)
	default:
		entries, assignments := c.clocks(b)
		var cached value.Value
		var stamp uint64
		u.value = computed(func() value.Value {
			if stamp != *entries+*assignments {
				cached = compute()
				stamp = *entries + *assignments
			}
			return cached
		})
	}
	return u.value
}
