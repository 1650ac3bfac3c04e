// Package resolve turns the syntax of a root module, and of the modules that it needs, into ir.
//
// A module is resolved once for each context: the root, and every INSTANCE. In an instance, a declared
// name stands for the expression that replaces it, so the copy needs no further substitution. The
// standard modules declare nothing, so one copy of each serves all contexts.
//
// The user's definitions are resolved where they stand, so that every fault is found. Those of the
// standard modules, and theorems, are resolved when first used.
//
// The first fault ends the work, by a panic that the exported functions recover.
package resolve

import (
	"slices"
	"strings"
	"sync"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// Options say where modules are, and what the configuration will change.
type Options struct {
	// Find returns the user's module of that name, or nil if there is none.
	Find func(name syntax.Name) (*syntax.Module, error)
	// Replaced holds the names that Scope.Replace may be given.
	Replaced map[string]bool
}

// A Program is a root module and all that it uses. Its constants have no values until they are replaced.
type Program struct {
	Variables   []*ir.Variable
	Constants   []*ir.Def
	Assumptions []ir.Formula
	Notices     []string

	options       Options
	root, library *context
	primitives    map[string]*symbol
	// firstCopy holds a copy of each module, and copies every copy of each definition that may be replaced.
	firstCopy map[string]*module
	copies    map[syntax.Unit][]*definition
	// open are the modules being resolved, outermost first.
	open        []*syntax.Module
	definitions int
	levelRules  []levelRule
	exposed     []*ir.Def

	// lock makes the methods safe for concurrent use: any of them may resolve a definition.
	lock sync.Mutex
}

// Resolve resolves root modules, which share the modules that they extend. An error is a *source.Error.
func Resolve(roots []*syntax.Module, options Options) (*Program, error) {
	p := &Program{
		options: options, root: newContext(), library: newContext(),
		primitives: map[string]*symbol{}, firstCopy: map[string]*module{}, copies: map[syntax.Unit][]*definition{},
	}
	err := p.guarded(func() {
		p.declarePrimitives()
		for _, root := range roots {
			p.copyFor(p.root, root.Name, root, nil, userModule)
		}
	})
	return p, err
}

func (p *Program) guarded(work func()) (err error) {
	p.lock.Lock()
	defer p.lock.Unlock()
	defer func() { p.levelRules = nil }()
	defer source.Catch(&err)
	work()
	p.checkLevels()
	return nil
}

// A Scope is what can be named at the end of one module.
type Scope struct{ module *module }

// Scope returns the scope of the root or of a module that it extends, or nil for any other name.
func (p *Program) Scope(name string) *Scope {
	if m := p.root.modules[name]; m != nil {
		return &Scope{m}
	}
	return nil
}

// Extends reports whether the scope is that of the named module, or of one that extends it.
func (s *Scope) Extends(name string) bool { return s.module.extends[name] }

// Defines reports whether name is declared or defined in the scope.
func (s *Scope) Defines(name string) bool { return s.module.entries[name].symbol != nil }

// Names returns the names in the scope, in order.
func (s *Scope) Names() []string { return slices.Clone(s.module.order) }

// Reserves reports whether name has a meaning in the scope, in the language, or in a standard module that
// printed text may need.
func (s *Scope) Reserves(name string) bool {
	return s.Defines(name) || s.module.program.primitives[name] != nil || slices.Contains(coreDefinitions, name)
}

// CanExtend reports whether a module that extends this one could also extend a standard module, with no
// clash of names.
func (s *Scope) CanExtend(name string) (can bool) {
	p := s.module.program
	err := p.guarded(func() {
		m := s.module.end().findModule(syntax.Name{Text: name}, p.root)
		can = !slices.ContainsFunc(m.order, func(name string) bool {
			theirs, ours := m.entries[name], s.module.entries[name]
			return !theirs.local && ours.symbol != nil && !ours.local && ours.symbol != theirs.symbol
		})
	})
	return can && err == nil
}

// Expr resolves an expression in which locals are bound. The primitives of the standard modules need no
// EXTENDS. Unknown, if not nil, is asked first about each name without arguments that is not bound, with
// whether the scope has it, and may return its meaning.
func (s *Scope) Expr(x syntax.Expr, locals []*ir.Local, unknown func(name string, known bool) *ir.Expr) (e *ir.Expr, err error) {
	err = s.module.program.guarded(func() {
		env := s.module.end()
		env.anyPrimitive, env.unknown = true, unknown
		for _, l := range locals {
			env = env.with(localSymbol(l))
		}
		e = env.expr(x)
	})
	return e, err
}

// Call applies the operator at name, which may be a path such as `V!Op`, to params.
func (s *Scope) Call(name syntax.Name, params []*ir.Local) (e *ir.Expr, err error) {
	err = s.module.program.guarded(func() {
		env := s.module.end()
		e = env.callee(env.member(name), nil, name.Span).matching(aritiesOf(params)).apply(passAll(params), name.Span)
	})
	return e, err
}

// InstancedFrom returns the module that defines name if, to replace the uses inside that module too, Replace
// must be told of it. Otherwise it returns "".
func (s *Scope) InstancedFrom(name string) string {
	if found := s.module.entries[name]; found.symbol != nil && found.definition != nil && found.definition.forwardsTo != nil {
		return found.definition.forwardsTo.env.module.name
	}
	return ""
}

// Replace gives a new body to the constant or definition called name, in each of its copies. If within has
// a Text, the name is sought in that module. It returns one of the changed definitions, or nil if there is
// no such name. Body is called once for each copy, with its parameters.
func (s *Scope) Replace(name, within syntax.Name, body func(params []*ir.Local) (*ir.Expr, error)) (*ir.Def, error) {
	var targets []*definition
	if err := s.module.program.guarded(func() { targets = s.replaceable(name, within) }); err != nil || targets == nil {
		return nil, err
	}
	for _, target := range targets {
		e, err := body(target.def.Params[len(target.env.leading):])
		if err != nil {
			return nil, err
		}
		// A replacement may be written in terms of the original, which it reaches through an INSTANCE.
		if target != targets[0] && ir.Reaches(e, target.def) {
			continue
		}
		target.def.Body, target.def.Configured, target.def.Recursive = e, true, false
	}
	return targets[0].def, nil
}

func (s *Scope) replaceable(name, within syntax.Name) []*definition {
	p, m := s.module.program, s.module
	if within.Text != "" {
		if m = p.firstCopy[within.Text]; m == nil {
			panic(source.Errorf(within.Span, "the spec uses no module `%s`", within.Text).WithHint(suggestAmong(within.Text, p.firstCopy)))
		}
	}
	head, _, isPath := strings.Cut(name.Text, "!")
	if m.entries[head].symbol == nil {
		// Only the modules that the root instantiates may have extended the one that defines it.
		if primitive := p.primitives[head]; primitive != nil && primitive.definition != nil {
			return []*definition{primitive.definition}
		}
		return nil
	}
	d := m.end().member(name).definition
	if d == nil {
		panic(source.Errorf(name.Span, "`%s` cannot be given a value: it is not a constant of the spec or a definition", name.Text))
	}
	targets := []*definition{d}
	if d.unit != nil && !isPath {
		targets = p.copies[d.unit]
	}
	for _, target := range targets {
		target.resolve()
	}
	return targets
}

// An Instance is a named INSTANCE without parameters, which a module that extends the root can use.
type Instance struct {
	// Name is "V", or "V!W" for an instance within one. The Names of its definitions start with Prefix.
	Name, Module, Prefix string
}

// Expose makes Visible exactly those definitions that a module extending this one can name. It returns
// the ones that the user wrote, in order, and the named instances.
func (s *Scope) Expose() (definitions []*ir.Def, instances []Instance) {
	p := s.module.program
	p.lock.Lock()
	defer p.lock.Unlock()
	for _, def := range p.exposed {
		def.Visible = false
	}
	p.exposed = nil
	var expose func(m *module, prefix string)
	expose = func(m *module, prefix string) {
		for position, name := range m.order {
			switch e := m.entries[name]; {
			case e.local || e.position != position || prefix != "" && e.declared:
			case e.instance != nil && len(e.params)+len(e.arities) == 0:
				instances = append(instances, Instance{prefix + name, e.instance.name, prefix + name + "!"})
				expose(e.instance, prefix+name+"!")
			case e.definition != nil && e.definition.def.Name == prefix+name && len(e.params) == 0:
				def := e.definition.def
				def.Visible, p.exposed = true, append(p.exposed, def)
				if e.definition.listed {
					definitions = append(definitions, def)
				}
			}
		}
	}
	expose(s.module, "")
	return definitions, instances
}
