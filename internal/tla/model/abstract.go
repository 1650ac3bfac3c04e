package model

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/config"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/resolve"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// An Abstraction is a module that a spec instantiates, as a model of its own. Its constants, replaced
// definitions, properties, constraints and grammar are the spec's, as far as it can say them.
type Abstraction struct {
	// Module is its name, and Instance that of the INSTANCE.
	Module, Instance string
	// Model is nil if Err says why the module could not be loaded. It has no files to load again, so
	// WithConstants and Extend are not for it.
	Model *Model
	Err   error

	concrete *Model
	copied   resolve.Copy
	// domains has a set for each parameter of the INSTANCE.
	domains []*ir.Expr
	twins   map[*ir.Def]*ir.Def
}

// Abstractions returns one for each named INSTANCE of a module that has a behaviour, and in whose terms a
// safety property can be written. Of instances that substitute alike, it takes the first.
func (m *Model) Abstractions() []*Abstraction {
	var all []*Abstraction
	for _, copied := range m.scope.Copies() {
		repeats := func(a *Abstraction) bool {
			return a.Module == copied.Module && maps.EqualFunc(a.copied.Substitution, copied.Substitution, isSame)
		}
		if m.trees[copied.Module] == nil || slices.ContainsFunc(all, repeats) {
			continue
		}
		a := &Abstraction{Module: copied.Module, Instance: copied.Name, concrete: m, copied: copied}
		if a.Model, a.Err = a.load(); !errors.Is(a.Err, errUnrelated) {
			all = append(all, a)
		}
	}
	return all
}

var errUnrelated = errors.New("the module has no behaviour, or cannot state a property")

func (a *Abstraction) load() (*Model, error) {
	m := a.concrete
	l := &loader{
		Model:   &Model{Spec: &ir.Spec{Name: a.Module, Order: m.Order}, request: request{Options: Options{Path: m.request.Path, Lib: m.request.Lib}, files: m.request.files}},
		modules: maps.Clone(m.trees), spec: m.trees[a.Module],
	}
	for _, b := range m.bindings {
		l.settings.Bindings = append(l.settings.Bindings, b.Binding)
	}
	// A module inside another does not resolve without it.
	if l.resolveModules() != nil || !l.findAnyBehaviour() {
		return nil, errUnrelated
	}
	pairs := a.pair(l)
	for _, property := range m.Safety {
		var parts []*ir.Expr
		for _, part := range pairs.liftParts(property.Expr) {
			if len(part.domains) == len(pairs.params) && ir.Level(part.expr) == ir.StateLevel {
				parts, a.domains = append(parts, part.expr), part.domains
			}
		}
		if parts != nil {
			l.Safety = append(l.Safety, ir.Formula{Name: property.Name, Expr: ir.And(parts...)})
		}
	}
	if l.Safety == nil {
		return nil, errUnrelated
	}
	if err := errors.Join(a.carryValues(l), l.findType()); err != nil {
		return nil, err
	}
	// As in TLC, the assumptions of an instance are not checked.
	l.Assumptions = nil
	l.Constraints, l.ActionConstraints = pairs.liftAll(m.Constraints), pairs.liftAll(m.ActionConstraints)
	if l.Type == nil && m.Type != nil {
		if types := pairs.liftAll([]ir.Formula{*m.Type}); types != nil {
			l.Type = &types[0]
		}
	}
	l.Grammar = pairs.liftGrammar(m.Grammar)
	return l.Model, nil
}

// findAnyBehaviour takes the behaviour under the usual names, or else the first specification.
func (l *loader) findAnyBehaviour() bool {
	found := l.findBehaviour() == nil && l.Next != nil
	for _, def := range l.Definitions {
		if !found && len(def.Params) == 0 && !strings.Contains(def.Name, "!") && ir.Level(def.Body) == ir.TemporalLevel {
			l.Init, l.Next = nil, nil
			found = l.useSpecification(l.conventional(def.Name)) == nil
		}
	}
	return found && len(l.Variables) > 0
}

// pair returns the mapping to the module that l has resolved. The spec's constants that the module does
// not have become its own too, so that a lemma can name them.
func (a *Abstraction) pair(l *loader) *mapping {
	pairs := &mapping{params: a.copied.Params, defs: map[*ir.Def]*ir.Def{}}
	for _, variable := range l.Variables {
		pairs.declared = append(pairs.declared, [2]*ir.Expr{a.copied.Substitution[variable.Name], ir.Read(variable)})
	}
	for _, constant := range l.Constants {
		if len(constant.Params) == 0 {
			pairs.declared = append(pairs.declared, [2]*ir.Expr{a.copied.Substitution[constant.Name], ir.Apply(constant)})
		}
	}
	a.twins = a.findTwins()
	for path, def := range a.copied.Scope.Written() {
		if pairs.defs[def] = l.scope.Definition(path); a.twins[def] != nil {
			pairs.defs[a.twins[def]] = pairs.defs[def]
		}
	}
	for _, constant := range a.concrete.Constants {
		substituted := slices.ContainsFunc(pairs.declared, func(pair [2]*ir.Expr) bool { return pair[0].Def == constant })
		if len(constant.Params) == 0 && !substituted && !l.Declares(constant.Name) {
			pairs.defs[constant], l.borrowed = constant, append(l.borrowed, constant)
		}
	}
	return pairs
}

// carryValues gives the module's constants what the INSTANCE substitutes, and replaces the definitions that
// the configuration replaced in the spec's copy.
func (a *Abstraction) carryValues(l *loader) error {
	plain := &mapping{params: a.copied.Params}
	carry := func(path string, def *ir.Def, params []*ir.Local, body *ir.Expr) error {
		if body = plain.lift(ir.Unfold(body)); body == nil {
			return fmt.Errorf("the value of `%s` depends on a variable, or on a parameter of the INSTANCE", path)
		}
		def.Params, def.Body, def.Configured, def.Recursive = params, body, true, false
		l.bindings = append(l.bindings, binding{Binding: config.Binding{Name: config.Name{Text: path}}, def: def, modelValues: ir.ModelValues(body)})
		return nil
	}
	for _, constant := range l.Constants {
		body, err := a.copied.Scope.Call(syntax.Name{Text: constant.Name}, constant.Params)
		if err == nil {
			err = carry(constant.Name, constant, constant.Params, body)
		}
		if err != nil {
			return err
		}
	}
	l.Constants = slices.Concat(l.Constants, l.borrowed)
	written := a.copied.Scope.Written()
	for _, path := range slices.Sorted(maps.Keys(written)) {
		if theirs, ours := written[path], l.scope.Definition(path); theirs.Configured && ours != nil {
			if err := carry(path, ours, theirs.Params[len(theirs.Params)-len(ours.Params):], theirs.Body); err != nil {
				return err
			}
		}
	}
	return nil
}

// liftAll returns the formulas, each with the conjuncts that can be lifted, if it has any.
func (m *mapping) liftAll(formulas []ir.Formula) []ir.Formula {
	var all []ir.Formula
	for _, formula := range formulas {
		var parts []*ir.Expr
		for _, part := range m.liftParts(formula.Expr) {
			parts = append(parts, part.expr)
		}
		if parts != nil {
			all = append(all, ir.Formula{Name: formula.Name, Expr: ir.And(parts...)})
		}
	}
	return all
}

// liftGrammar returns the quantifiers and atoms that can be lifted, or nil if no atom can.
func (m *mapping) liftGrammar(grammar *ir.Grammar) *ir.Grammar {
	if grammar == nil {
		return nil
	}
	result, bound := &ir.Grammar{}, map[*ir.Local]bool{}
	lift := func(e *ir.Expr) *ir.Expr {
		if slices.ContainsFunc(ir.FreeLocals(e), func(l *ir.Local) bool { return !bound[l] }) {
			return nil
		}
		return m.lift(e)
	}
	for _, quantifier := range grammar.Prefix {
		if quantifier.Domain = lift(quantifier.Domain); quantifier.Domain != nil {
			result.Prefix, bound[quantifier.Local] = append(result.Prefix, quantifier), true
		}
	}
	for _, atom := range grammar.Atoms {
		if atom = lift(atom); atom != nil {
			result.Atoms = append(result.Atoms, atom)
		}
	}
	if result.Atoms == nil {
		return nil
	}
	return result
}

// Lower returns a state formula of the abstract model as text over the names of the spec. With an INSTANCE
// that has parameters, it says that the formula holds for all that the properties range over.
func (a *Abstraction) Lower(text string) (string, error) {
	x, err := syntax.ParseExpr(source.New("a lemma of "+a.Module, text))
	if err != nil {
		return "", err
	}
	m := a.concrete
	e, err := a.copied.Scope.Expr(x, nil, func(name string, known bool) *ir.Expr {
		return cmp.Or(a.Model.unknownName(name, known), m.unknownName(name, known))
	})
	if err != nil {
		return "", err
	}
	e = (&mapping{params: a.copied.Params, defs: a.twins, lowers: true}).lift(e)
	for i, param := range slices.Backward(a.copied.Params) {
		e = ir.ForAll(param, a.domains[i], e)
	}
	return m.print(e), nil
}

// findTwins maps each definition of the module's copy to the spec's own of that name, if they are written
// alike over twins. A lemma can so read `Ballot`, and not `V!Ballot`.
func (a *Abstraction) findTwins() map[*ir.Def]*ir.Def {
	twins, written := map[*ir.Def]*ir.Def{}, a.copied.Scope.Written()
	renaming := &mapping{params: a.copied.Params, defs: twins, lowers: true}
	for _, ours := range a.concrete.Definitions {
		theirs := written[ours.Name]
		if theirs != nil && len(theirs.Params) == len(a.copied.Params)+len(ours.Params) &&
			slices.EqualFunc(theirs.Params[len(a.copied.Params):], ours.Params, func(x, y *ir.Local) bool { return x.Name == y.Name }) &&
			ir.Print(renaming.lift(theirs.Body)) == ir.Print(ours.Body) {
			twins[theirs] = ours
		}
	}
	return twins
}
