package ir

import (
	"maps"
	"slices"
)

// Substitute returns e with each free Local that is a key of with replaced. An operator parameter is
// replaced by an OpOperator node, or by a node that names another such parameter.
//
// Parts of e that mention no key are shared with the result. Binders in the other parts get new Locals,
// so nothing is captured. A Nested definition that mentions a key is copied; if its LET lies outside
// e, the copy gets a LET around the result.
func Substitute(e *Expr, with map[*Local]*Expr) *Expr {
	s := &substitution{free: newFreeLocals(), locals: with, nodes: map[*Expr]*Expr{}}
	if !s.changes(s.free.of(e)) {
		return e
	}
	if outer := s.outerDefs(e); len(outer) > 0 {
		e = &Expr{Op: OpLet, Span: e.Span, Defs: outer, Args: []*Expr{e}}
	}
	return s.expr(e)
}

// Inline returns the body of the definition that apply applies, with its arguments in place.
func Inline(apply *Expr) *Expr {
	if len(apply.Args) == 0 {
		return apply.Def.Body
	}
	with := make(map[*Local]*Expr, len(apply.Args))
	for i, param := range apply.Def.Params {
		with[param] = apply.Args[i]
	}
	return Substitute(apply.Def.Body, with)
}

// A substitution holds the replacements in force in one scope.
type substitution struct {
	free   *freeLocals
	locals map[*Local]*Expr
	defs   map[*Def]*Def
	nodes  map[*Expr]*Expr
}

func (s *substitution) changes(free []*Local) bool {
	return slices.ContainsFunc(free, func(l *Local) bool { return s.locals[l] != nil })
}

// outerDefs returns the definitions that e applies, that must be copied, and whose LET is not in e. Each
// comes after those that it uses.
func (s *substitution) outerDefs(e *Expr) []*Def {
	var outer []*Def
	handled, seen := map[*Def]bool{}, map[*Expr]bool{}
	var visit func(e *Expr)
	visit = func(e *Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		for _, d := range e.Defs {
			handled[d] = true
		}
		for _, d := range e.Defs {
			visit(d.Body)
		}
		if d := e.Def; d != nil && d.Nested {
			needsLet := e.Op == OpApply && !handled[d] && s.changes(s.free.ofDef(d))
			handled[d] = handled[d] || needsLet
			visit(d.Body)
			if needsLet {
				outer = append(outer, d)
			}
		}
		for child := range e.Children() {
			visit(child)
		}
	}
	visit(e)
	return outer
}

func (s *substitution) inner() *substitution {
	return &substitution{free: s.free, locals: maps.Clone(s.locals), defs: maps.Clone(s.defs), nodes: map[*Expr]*Expr{}}
}

// bind returns a scope in which locals are replaced by new ones, and the new ones.
func (s *substitution) bind(locals []*Local) (*substitution, []*Local) {
	if len(locals) == 0 {
		return s, nil
	}
	inner := s.inner()
	fresh := make([]*Local, len(locals))
	for i, l := range locals {
		renamed := *l
		fresh[i] = &renamed
		inner.locals[l] = Use(&renamed)
	}
	return inner, fresh
}

func (s *substitution) expr(e *Expr) *Expr {
	if e == nil || !s.changes(s.free.of(e)) {
		return e
	}
	result := s.nodes[e]
	if result == nil {
		result = s.rebuild(e)
		s.nodes[e] = result
	}
	return result
}

func (s *substitution) list(list []*Expr) []*Expr {
	result := slices.Clone(list)
	for i, e := range list {
		result[i] = s.expr(e)
	}
	return result
}

func (s *substitution) rebuild(e *Expr) *Expr {
	result := *e
	scope := s
	switch {
	case e.Op == OpLocal && s.locals[e.Local] != nil:
		replacement := s.locals[e.Local]
		if len(e.Args) == 0 {
			return replacement
		}
		result.Local = replacement.Local
		if replacement.Op == OpOperator {
			result.Op, result.Def = OpApply, replacement.Def
			result.Args = s.list(e.Args)
			if result.Def.Nested && !result.Def.Recursive {
				// A LAMBDA has no LET, so nothing could apply it by name.
				return Inline(&result)
			}
			return &result
		}
	case e.Op == OpLet:
		scope, result.Defs = s.let(e.Defs)
	case s.defs[e.Def] != nil:
		result.Def = s.defs[e.Def]
	case e.Op == OpOperator:
		lambda := *e.Def
		s.fill(&lambda)
		result.Def = &lambda
	}
	result.Bounds = slices.Clone(e.Bounds)
	for i, b := range e.Bounds {
		if i > 0 && b.Domain == e.Bounds[i-1].Domain {
			result.Bounds[i].Domain = result.Bounds[i-1].Domain
		} else {
			result.Bounds[i].Domain = scope.expr(b.Domain)
		}
		scope, result.Bounds[i].Locals = scope.bind(b.Locals)
	}
	result.Args = scope.list(e.Args)
	result.Updates = slices.Clone(e.Updates)
	for i, update := range e.Updates {
		inner := s
		if update.Old != nil {
			var old []*Local
			inner, old = s.bind([]*Local{update.Old})
			result.Updates[i].Old = old[0]
		}
		result.Updates[i].Path, result.Updates[i].Value = s.list(update.Path), inner.expr(update.Value)
	}
	return &result
}

func (s *substitution) let(defs []*Def) (*substitution, []*Def) {
	inner := s.inner()
	if inner.defs == nil {
		inner.defs = map[*Def]*Def{}
	}
	result := slices.Clone(defs)
	for i, d := range defs {
		if s.changes(s.free.ofDef(d)) {
			copied := *d
			result[i], inner.defs[d] = &copied, &copied
		}
	}
	for i, d := range result {
		if d != defs[i] {
			inner.fill(d)
		}
	}
	return inner, result
}

// fill substitutes in a new copy of a definition.
func (s *substitution) fill(d *Def) {
	inner, params := s.bind(d.Params)
	d.Params, d.Body = params, inner.expr(d.Body)
}
