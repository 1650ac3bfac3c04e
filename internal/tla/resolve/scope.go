package resolve

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// A symbol is the meaning of a name. Exactly one of definition, primitive, expr and instance is set.
type symbol struct {
	name string
	span source.Span
	// arities has the arity of each parameter.
	arities []int
	// params are the parameters of the instances that the symbol lies in, which every use passes on.
	params []*ir.Local

	definition *definition
	primitive  *ir.Primitive
	// expr is a variable, a Local, or what an instance puts for a declared name.
	expr     *ir.Expr
	instance *module

	// declared is set for a CONSTANT or a VARIABLE, which an instance does not export.
	declared bool
	// yields is set in the Community Modules. They gain names with each release, so a spec written for an
	// earlier one may use the same name for something else.
	yields bool
}

func localSymbol(l *ir.Local) *symbol {
	return &symbol{name: l.Name, span: l.Span, arities: make([]int, l.Arity), expr: ir.Use(l)}
}

// A module is one copy of a module.
type module struct {
	program *Program
	name    string
	kind    moduleKind
	context *context
	// outer is where a nested module stands.
	outer   *env
	entries map[string]entry
	order   []string
	nested  map[string]nestedModule
	// extends holds its own name and those of all the modules that it extends.
	extends map[string]bool
}

type moduleKind uint8

const (
	userModule      moduleKind = iota
	coreModule                 // a standard module that comes with TLC
	communityModule            // any other standard module
	copiedModule               // the user's file in place of a communityModule
)

type entry struct {
	*symbol
	position int
	local    bool
}

type nestedModule struct {
	syntax *syntax.Module
	outer  env
}

// An env is a place in a module, with what is in scope there. It is passed by value.
type env struct {
	module *module
	// horizon is the number of the module's names that come before this place.
	horizon int
	bound   *boundName
	// leading stand here for the parameters of the enclosing instances.
	leading []*ir.Local
	old     *oldValue
	inLet   bool

	// anyPrimitive makes the primitives of all standard modules known, and unknown is that of Scope.Expr.
	anyPrimitive bool
	unknown      func(name string, known bool) *ir.Expr
}

type boundName struct {
	*symbol
	outer *boundName
}

// end returns the place after the last unit. A built-in module may use any primitive without importing it.
func (m *module) end() env {
	return env{module: m, horizon: math.MaxInt, leading: m.context.params, anyPrimitive: m.context == m.program.library}
}

func (e env) with(s *symbol) env {
	e.bound = &boundName{s, e.bound}
	return e
}

func (e env) findBound(name string) *symbol {
	for b := e.bound; b != nil; b = b.outer {
		if b.name == name {
			return b.symbol
		}
	}
	return nil
}

func (e env) find(name string) *symbol {
	if s := e.findBound(name); s != nil {
		return s
	}
	if found := e.module.entries[name]; found.symbol != nil && found.position < e.horizon {
		return found.symbol
	}
	if e.module.outer != nil {
		return e.module.outer.find(name)
	}
	if s := e.module.program.primitives[name]; s != nil && (e.anyPrimitive || s.inLanguage()) {
		return s
	}
	return nil
}

func (s *symbol) inLanguage() bool {
	return s.expr != nil || s.primitive != nil && s.primitive.Module == ""
}

func (e env) lookup(name syntax.Name) *symbol {
	s := e.find(name.Text)
	if s == nil {
		panic(source.Errorf(name.Span, "unknown name `%s`", name.Span.Text()).WithHint(e.advice(name)))
	}
	return s
}

func (e env) advice(name syntax.Name) string {
	if e.module.program.isDefinedLater(name) {
		return "it is not defined before this place; to use an operator early or in its own body, declare it RECURSIVE"
	}
	if home := standardHome(name.Text); home != "" {
		return "add `" + home + "` to the module's EXTENDS"
	}
	names := []string{"TRUE", "FALSE", "BOOLEAN", "STRING"}
	for scope := &e; scope != nil; scope = scope.module.outer {
		names = append(names, scope.module.order[:min(scope.horizon, len(scope.module.order))]...)
		for b := scope.bound; b != nil; b = b.outer {
			names = append(names, b.name)
		}
	}
	return source.Suggest(name.Text, names)
}

func (p *Program) isDefinedLater(name syntax.Name) bool {
	return len(p.open) > 0 && operatorNamed(p.open[len(p.open)-1].Units, name.Text) != nil
}

func suggestAmong[T any](name string, table map[string]T) string {
	return source.Suggest(name, slices.Collect(maps.Keys(table)))
}

// claim fails if name already has a meaning: TLA+ has no shadowing.
func (e env) claim(name syntax.Name) {
	if other := e.find(name.Text); other != nil && !other.yields && (!e.anyPrimitive || other != e.module.program.primitives[name.Text]) {
		panic(source.Errorf(name.Span, "`%s` already has a meaning here", name.Text).WithHint("it is " + other.origin()))
	}
}

func (s *symbol) origin() string {
	if s.span.File != nil {
		return "introduced at " + s.span.String()
	}
	if home := standardHome(s.name); home != "" {
		return "defined in the module " + home
	}
	return "part of TLA+"
}

// bind brings a new Local into scope.
func (e env) bind(name syntax.Name, arity int) (env, *ir.Local) {
	e.claim(name)
	l := &ir.Local{Name: name.Text, Span: name.Span, Arity: arity}
	return e.with(localSymbol(l)), l
}

func (e env) bindParams(params []syntax.Param) (env, []*ir.Local) {
	locals := make([]*ir.Local, len(params))
	for i, param := range params {
		e, locals[i] = e.bind(param.Name, param.Arity)
	}
	return e, locals
}

func (m *module) add(s *symbol, local bool) {
	m.entries[s.name] = entry{s, len(m.order), local}
	m.order = append(m.order, s.name)
}

// member returns the symbol at a path of names, such as `V!Inv`, whose instances have no parameters.
func (e env) member(path syntax.Name) *symbol {
	names := strings.Split(path.Text, "!")
	if slices.Contains(names, "") {
		names = []string{path.Text}
	}
	s := e.lookup(syntax.Name{At: path.At, Text: syntax.Canonical(names[0])})
	for _, name := range names[1:] {
		if s.instance == nil || len(s.arities) > 0 {
			panic(source.Errorf(path.Span, "`%s` is not an instance without parameters", s.name))
		}
		s = s.instance.exported(syntax.Name{At: path.At, Text: name})
	}
	return s
}

// exported returns what an instance of m offers under a name.
func (m *module) exported(name syntax.Name) *symbol {
	found := m.entries[name.Text]
	if found.symbol != nil && !found.local && !found.declared {
		return found.symbol
	}
	hint := source.Suggest(name.Text, m.order)
	if found.symbol != nil {
		hint = "an instance offers no LOCAL definition, constant or variable"
	}
	panic(source.Errorf(name.Span, "the module `%s` has no definition `%s`", m.name, name.Text).WithHint(hint))
}
