package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// A context is the root or one INSTANCE: it says what the declared names of its modules stand for.
type context struct {
	modules map[string]*module
	// prefix starts the name of each definition, and params start its parameters.
	prefix string
	params []*ir.Local
	// let, if not nil, receives the definitions of an instance that stands in a LET.
	let *[]*ir.Def

	// instance is nil for the root. Its substitutions are resolved at site, and unused holds those that no
	// declared name has yet asked for.
	instance *syntax.Instance
	site     env
	unused   map[string]syntax.Substitution
}

func newContext() *context { return &context{modules: map[string]*module{}} }

func (p *Program) resolveModule(tree *syntax.Module, c *context, outer *env, kind moduleKind) *module {
	p.open = append(p.open, tree)
	defer func() { p.open = p.open[:len(p.open)-1] }()
	m := &module{
		program: p, name: tree.Name.Text, kind: kind, context: c, outer: outer,
		entries: map[string]entry{}, nested: map[string]nestedModule{}, extends: map[string]bool{tree.Name.Text: true},
	}
	if p.firstCopy[m.name] == nil {
		p.firstCopy[m.name] = m
	}
	for _, name := range tree.Extends {
		extended := m.end().findModule(name, c)
		m.include(extended, name, false, true)
		maps.Copy(m.nested, extended.nested)
		maps.Copy(m.extends, extended.extends)
	}
	if c == p.library {
		m.addPrimitives()
	}
	b := &block{env: m.end(), units: tree.Units, let: c.let}
	b.read()
	return m
}

// findModule returns the copy of the module that serves a context.
func (e env) findModule(name syntax.Name, c *context) *module {
	p := e.module.program
	for scope := &e; scope != nil; scope = scope.module.outer {
		if nested, found := scope.module.nested[name.Text]; found {
			return p.copyFor(c, name, nested.syntax, &nested.outer, userModule)
		}
	}
	standard, kind := standardModule(name.Text)
	// A built-in module needs what the built-in ones define, whatever the user's files of those names hold.
	if kind == communityModule && e.module.context == p.library {
		return p.copyFor(p.library, name, standard, nil, kind)
	}
	own, err := p.options.Find(name)
	if err != nil {
		panic(err)
	}
	switch {
	case own == nil && standard == nil:
		hint := source.Suggest(name.Text, standardNames())
		if hint == "" {
			hint = "put " + name.Text + ".tla beside the spec, or name its folder with --lib"
		}
		panic(source.Errorf(name.Span, "cannot find the module `%s`", name.Text).WithHint(hint))
	case own == nil:
		return p.copyFor(p.library, name, standard, nil, kind)
	case kind == coreModule:
		return p.copyFor(p.library, name, withAdditions(standard, own), nil, kind)
	case kind == communityModule:
		kind = copiedModule
	}
	return p.copyFor(c, name, own, nil, kind)
}

func (p *Program) copyFor(c *context, name syntax.Name, tree *syntax.Module, outer *env, kind moduleKind) *module {
	if first := slices.IndexFunc(p.open, func(m *syntax.Module) bool { return m.Name == tree.Name }); first >= 0 {
		var cycle []string
		for _, m := range p.open[first:] {
			cycle = append(cycle, m.Name.Text)
		}
		panic(source.Errorf(name.Span, "the module `%s` depends on itself: %s -> %s", name.Text, strings.Join(cycle, " -> "), name.Text))
	}
	if c.modules[name.Text] == nil {
		c.modules[name.Text] = p.resolveModule(tree, c, outer, kind)
	}
	return c.modules[name.Text]
}

// include adds the names of another module. Like SANY, it keeps the first of two definitions that have
// the same name and shape.
func (m *module) include(other *module, at syntax.Name, local, withDeclared bool) {
	for position, name := range other.order {
		theirs, ours := other.entries[name], m.entries[name]
		switch {
		case theirs.local || theirs.position != position || theirs.declared && !withDeclared:
		case ours.symbol == nil || ours.yields && !theirs.yields:
			m.add(m.imported(theirs.symbol), local)
		case ours.symbol == theirs.symbol || ours.span == theirs.span && ours.span.File != nil:
			ours.local = ours.local && local
			m.entries[name] = ours
		case theirs.yields:
		case ours.declared || theirs.declared || !slices.Equal(ours.arities, theirs.arities):
			panic(source.Errorf(at.Span, "the module `%s` brings in `%s`, which already has a meaning here", at.Text, name).
				WithHint("one is " + theirs.origin() + ", the other " + ours.origin()))
		default:
			m.program.notice("%s: `%s` of the module %s is hidden by the one %s", at.Span, name, at.Text, ours.origin())
		}
	}
}

// imported returns the symbol under which m offers s. In TLC, replacing a name that the root has from an
// INSTANCE leaves the uses inside that instance alone, so such a name gets a definition of its own.
func (m *module) imported(s *symbol) *symbol {
	p, inner := m.program, s.definition
	if m.context != p.root || !p.options.Replaced[s.name] || inner == nil || inner.unit == nil {
		return s
	}
	home := inner.env.module
	if home.context == p.root || !slices.ContainsFunc(home.order, func(name string) bool { return home.entries[name].declared }) {
		return s
	}
	outer, params := *s, freshLocals(s.arities)
	body := m.end().callee(s, nil, s.span).apply(passAll(params), s.span)
	outer.definition = &definition{def: &ir.Def{Name: s.name, Span: s.span, Params: params, Body: body}, listed: inner.listed, forwardsTo: inner}
	return &outer
}

func (p *Program) notice(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(p.Notices, text) {
		p.Notices = append(p.Notices, text)
	}
}

// declare adds a CONSTANT or a VARIABLE.
func (b *block) declare(name syntax.Name, arity int, isVariable bool) {
	c, p := b.env.module.context, b.env.module.program
	b.env.claim(name)
	s := &symbol{name: name.Text, span: name.Span, arities: make([]int, arity), params: c.params, declared: true}
	switch {
	case c.instance != nil:
		s.expr = c.substitute(name.Text, arity)
		p.requireLevel(s.expr, ir.StateLevel, "an instance cannot put an action or a temporal formula for `"+name.Text+"`")
	case isVariable:
		v := &ir.Variable{Name: name.Text, Span: name.Span, Index: len(p.Variables)}
		s.expr, p.Variables = ir.Read(v), append(p.Variables, v)
	default:
		s.definition = &definition{def: unresolved(name.Text, name.Span, freshLocals(s.arities))}
		p.Constants = append(p.Constants, s.definition.def)
	}
	b.env.module.add(s, false)
}

func (c *context) substitute(name string, arity int) *ir.Expr {
	at := c.instance.Module.At
	substitution, given := c.unused[name]
	if !given {
		if c.site.find(name) == nil {
			panic(source.Errorf(at.Span, "the module `%s` declares `%s`, which has no meaning here", c.instance.Module.Text, name).
				WithHint("add `WITH " + name + " <- ...`"))
		}
		substitution.Value = &syntax.Ref{At: at, Name: syntax.Name{At: at, Text: name}}
	}
	delete(c.unused, name)
	return c.site.argument(substitution.Value, arity)
}

// instantiate makes a copy of a module. Name is empty for an INSTANCE that is not a definition.
func (b *block) instantiate(instance *syntax.Instance, name string, params []syntax.Param) *module {
	c := newContext()
	c.instance, c.let, c.unused = instance, b.let, map[string]syntax.Substitution{}
	c.site, c.params = b.here().bindParams(params)
	c.params = slices.Concat(b.env.leading, c.params)
	if c.prefix = b.env.module.context.prefix; name != "" {
		c.prefix += name + "!"
	}
	for _, substitution := range instance.With {
		if _, twice := c.unused[substitution.Name.Text]; twice {
			panic(source.Errorf(substitution.Name.Span, "`%s` is replaced twice", substitution.Name.Text))
		}
		c.unused[substitution.Name.Text] = substitution
	}
	m := b.env.findModule(instance.Module, c)
	for _, substitution := range instance.With {
		if name := substitution.Name; c.unused[name.Text].Value != nil {
			declared := slices.DeleteFunc(slices.Clone(m.order), func(name string) bool { return !m.entries[name].declared })
			panic(source.Errorf(name.Span, "the module `%s` has no constant or variable `%s`", m.name, name.Text).
				WithHint(source.Suggest(name.Text, declared)))
		}
	}
	return m
}

func (b *block) assume(unit *syntax.Assume) {
	p := b.env.module.program
	formula := ir.Formula{Name: unit.Name.Text}
	if formula.Name == "" {
		_, line, _ := unit.Span.Position()
		formula.Name = fmt.Sprintf("ASSUME at line %d of %s", line, b.env.module.name)
	} else {
		b.define(unit.Name, nil, unit, false)
	}
	// As in TLC, an axiom and the assumptions of an instance are not checked.
	if unit.Axiom || b.env.module.context != p.root {
		return
	}
	if unit.Name.Text == "" {
		formula.Expr = b.here().expr(unit.Body)
	} else {
		formula.Expr = b.here().expr(&syntax.Ref{At: unit.At, Name: unit.Name})
	}
	p.requireLevel(formula.Expr, ir.ConstantLevel, "an assumption cannot depend on a variable")
	p.Assumptions = append(p.Assumptions, formula)
}
