package resolve

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// maxDefinitions bounds the copies of definitions and modules: instances of instances can need
// exponentially many.
const maxDefinitions = 200_000

// A definition is one copy of a definition, with what is needed to resolve its body or a part of it.
type definition struct {
	def *ir.Def
	// unit is nil for a constant, a primitive, and an operator that is so far only declared RECURSIVE.
	unit syntax.Unit
	env  env
	// let, if not nil, receives def once it is resolved.
	let               *[]*ir.Def
	started, finished bool
	// listed is set for an operator or function that the user wrote.
	listed bool
	// forwardsTo is the definition of an instance that this one only applies. See module.imported.
	forwardsTo *definition
}

// A block is a module or a LET whose units are being read.
type block struct {
	env   env
	units []syntax.Unit
	isLet bool
	let   *[]*ir.Def
	// awaited are declared RECURSIVE and not yet defined. Only what is defined while some operator is
	// awaited can lie on a cycle, and those are the suspects.
	awaited  []*symbol
	suspects []*ir.Def
}

// here returns the place before the next unit.
func (b *block) here() env {
	e := b.env
	if !b.isLet {
		e.horizon = len(e.module.order)
	}
	return e
}

func (p *Program) countDefinition(at source.Span) {
	if p.definitions++; p.definitions > maxDefinitions {
		panic(source.Errorf(at, "with a copy for each INSTANCE, the spec has more than %d definitions", maxDefinitions))
	}
}

func (b *block) add(s *symbol, local bool) {
	b.env.module.program.countDefinition(s.span)
	if b.isLet {
		b.env = b.env.with(s)
	} else {
		b.env.module.add(s, local)
	}
}

func (b *block) unit(unit syntax.Unit) {
	switch u := unit.(type) {
	case *syntax.Variables:
		for _, name := range u.Names {
			b.declare(name, 0, true)
		}
	case *syntax.Constants:
		for _, param := range u.Params {
			b.declare(param.Name, param.Arity, false)
		}
	case *syntax.Recursive:
		for _, param := range u.Params {
			s := b.newDefinition(param.Name, b.recursiveArities(param))
			b.add(s, false)
			b.awaited = append(b.awaited, s)
		}
	case *syntax.OperatorDef:
		b.define(u.Name, u.Params, u, u.Local)
	case *syntax.FunctionDef:
		b.define(u.Name, nil, u, u.Local)
	case *syntax.InstanceDef:
		b.env.claim(u.Name)
		instance := b.instantiate(u.Instance, u.Name.Text, u.Params)
		b.add(&symbol{name: u.Name.Text, span: u.Name.Span, arities: paramArities(u.Params), params: b.env.leading, instance: instance}, u.Local)
	case *syntax.Instance:
		b.env.module.program.countDefinition(u.Span)
		b.env.module.include(b.instantiate(u, "", nil), u.Module, u.Local, false)
	case *syntax.Assume:
		b.assume(u)
	case *syntax.Theorem:
		if u.Name.Text != "" {
			b.define(u.Name, nil, u, false)
		}
	case *syntax.Module:
		b.env.module.nested[u.Name.Text] = nestedModule{u, b.here()}
	}
}

func (b *block) read() {
	for _, unit := range b.units {
		b.unit(unit)
	}
	if len(b.awaited) > 0 {
		s := b.awaited[0]
		panic(source.Errorf(s.span, "`%s` is declared RECURSIVE but never defined", s.name))
	}
}

// recursiveArities looks ahead, since only the definition says which parameters are operators.
func (b *block) recursiveArities(declared syntax.Param) []int {
	if d := operatorNamed(b.units, declared.Name.Text); d != nil && len(d.Params) == declared.Arity {
		return paramArities(d.Params)
	}
	return make([]int, declared.Arity)
}

func paramArities(params []syntax.Param) []int {
	arities := make([]int, len(params))
	for i, param := range params {
		arities[i] = param.Arity
	}
	return arities
}

// unresolved returns a definition with a body that stands in until the real one is known, so that no
// traversal meets a nil one.
func unresolved(name string, span source.Span, params []*ir.Local) *ir.Def {
	return &ir.Def{Name: name, Span: span, Params: params, Body: unsupported(name, span)}
}

func unsupported(what string, span source.Span, args ...*ir.Expr) *ir.Expr {
	return &ir.Expr{Op: ir.OpUnsupported, Span: span, Names: []string{what}, Args: args}
}

func (b *block) newDefinition(name syntax.Name, arities []int) *symbol {
	b.env.claim(name)
	m := b.env.module
	s := &symbol{name: name.Text, span: name.Span, arities: arities, yields: m.kind == communityModule && !b.isLet}
	s.definition = &definition{def: unresolved(name.Text, name.Span, nil), let: b.let}
	s.definition.def.Nested = b.let != nil
	// The definitions of a LET see the parameters of the definition around them, and need none passed on.
	if !b.isLet {
		s.params, s.definition.def.Name = b.env.leading, m.context.prefix+name.Text
	}
	return s
}

func (b *block) define(name syntax.Name, params []syntax.Param, unit syntax.Unit, local bool) {
	m := b.env.module
	arities := paramArities(params)
	_, isFunction := unit.(*syntax.FunctionDef)
	_, isOperator := unit.(*syntax.OperatorDef)
	inRecursion := len(b.awaited) > 0

	s := b.takeAwaited(name, arities, local)
	place := b.here()
	if s == nil {
		s = b.newDefinition(name, arities)
		if b.add(s, local); isFunction {
			place = b.here()
		}
	}
	d := s.definition
	d.unit, d.env = unit, place
	if !b.isLet && m.program.options.Replaced[name.Text] {
		m.program.copies[unit] = append(m.program.copies[unit], d)
	}
	d.listed = m.kind == userModule && (isOperator || isFunction)
	if d.listed || b.isLet || inRecursion {
		d.resolve()
	}
	if inRecursion {
		b.suspects = append(b.suspects, d.def)
	}
	if inRecursion && len(b.awaited) == 0 {
		for _, def := range b.suspects {
			def.Recursive = ir.Reaches(def.Body, def)
		}
		b.suspects = nil
	}
}

// takeAwaited returns the symbol that a RECURSIVE declaration made for name, or nil.
func (b *block) takeAwaited(name syntax.Name, arities []int, local bool) *symbol {
	index := slices.IndexFunc(b.awaited, func(s *symbol) bool { return s.name == name.Text })
	if index < 0 {
		return nil
	}
	s := b.awaited[index]
	if !slices.Equal(s.arities, arities) {
		panic(source.Errorf(name.Span, "`%s` is declared RECURSIVE with %s, but defined with %d", name.Text, countArguments(len(s.arities)), len(arities)))
	}
	b.awaited = slices.Delete(b.awaited, index, index+1)
	if entries := b.env.module.entries; local {
		entries[s.name] = entry{s, entries[s.name].position, true}
	}
	return s
}

// resolve gives the definition its body, unless it has one.
func (d *definition) resolve() {
	if d.started || d.unit == nil {
		return
	}
	d.started = true
	// After a fault the next use must meet it again, and not an empty body.
	defer func() { d.started = d.finished }()
	e, params, body := d.open()
	d.def.Params = params
	switch function, isFunction := d.unit.(*syntax.FunctionDef); {
	case isFunction && len(params) > 0 && e.module.entries[function.Name.Text].position == e.horizon-1:
		// A function that calls itself has no parameters, so those of its instance go to a definition around it.
		e.horizon--
		d.def.Body = e.expr(&syntax.Let{At: function.At, Defs: []syntax.Unit{function}, Body: &syntax.Ref{At: function.At, Name: function.Name}})
	case isFunction:
		d.def.Body = e.expr(body)
		d.def.Recursive = ir.Reaches(d.def.Body, d.def)
	case d.isUnsupported():
		d.def.Body = unsupported(d.def.Name, d.def.Span, passAll(params)...)
	default:
		d.def.Body = e.expr(body)
	}
	if d.let != nil {
		*d.let = append(*d.let, d.def)
	}
	d.finished = true
}

// open returns the syntax of the body and the place where it stands, with new Locals for all parameters.
func (d *definition) open() (e env, params []*ir.Local, body syntax.Expr) {
	e = d.env
	if !e.inLet {
		for _, l := range d.env.leading {
			renamed := *l
			params = append(params, &renamed)
		}
		e.leading = params
	}
	switch u := d.unit.(type) {
	case *syntax.OperatorDef:
		var own []*ir.Local
		e, own = e.bindParams(u.Params)
		return e, slices.Concat(params, own), u.Body
	case *syntax.FunctionDef:
		body = &syntax.Function{At: u.At, Bounds: u.Bounds, Body: u.Body}
	case *syntax.Assume:
		body = u.Body
	case *syntax.Theorem:
		body = u.Body
	}
	return e, params, body
}

// let resolves the definitions of a LET, and returns the place after IN and a node without its Args.
func (e env) let(x *syntax.Let) (env, *ir.Expr) {
	let := &ir.Expr{Op: ir.OpLet, Span: x.Span}
	e.inLet = true
	b := &block{env: e, units: x.Defs, isLet: true, let: &let.Defs}
	b.read()
	return b.env, let
}
