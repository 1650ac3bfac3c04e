package derive

import (
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A param is a place in a pattern for any variable of a sort.
type param struct {
	local *ir.Local
	sort  *sort
}

func newParam(s *sort) param { return param{&ir.Local{Name: "x"}, s} }

// A pattern is an expression with params. As a formula it stands for an atom at each choice of variables.
type pattern struct {
	expr   *ir.Expr
	params []param
	// guards must hold for expr to have a value.
	guards []*ir.Expr
	// sort is that of a term's value, or of its members if it is a set.
	sort *sort
	// cost is how far a formula is from the plainest.
	cost int
}

// maxParams is the most variables in an atom.
const maxParams = 4

// with returns a pattern for another expression, built on this one with more params.
func (p pattern) with(e *ir.Expr, params ...param) pattern {
	p.expr, p.params = e, slices.Concat(p.params, params)
	return p
}

// guarded returns the pattern, valid only where a condition holds.
func (p pattern) guarded(condition *ir.Expr) pattern {
	p.guards = append(slices.Clip(p.guards), condition)
	return p
}

// formula returns the pattern with its guards as conjuncts.
func (p pattern) formula() pattern {
	return pattern{expr: ir.And(append(slices.Clip(p.guards), p.expr)...), params: p.params}
}

// substitute replaces the params by expressions, and leaves the pattern with the given ones.
func (p pattern) substitute(with []*ir.Expr, params []param) pattern {
	replacements := map[*ir.Local]*ir.Expr{}
	for i, old := range p.params {
		replacements[old.local] = with[i]
	}
	result := pattern{expr: ir.Substitute(p.expr, replacements), params: params, sort: p.sort}
	for _, guard := range p.guards {
		result.guards = append(result.guards, ir.Substitute(guard, replacements))
	}
	return result
}

// renamed returns the pattern with params of its own.
func (p pattern) renamed() pattern {
	var params []param
	var uses []*ir.Expr
	for _, old := range p.params {
		fresh := newParam(old.sort)
		params, uses = append(params, fresh), append(uses, ir.Use(fresh.local))
	}
	return p.substitute(uses, params)
}

// relate returns the formula that applies an operator to two terms, with the params of both.
func relate(op ir.Op, left, right pattern) pattern {
	right = right.renamed()
	both := left.with(ir.New(op, left.expr, right.expr), right.params...)
	both.guards = slices.Concat(left.guards, right.guards)
	return both.formula()
}

// key is the same for two patterns that differ only in the names of their variables, or by a negation.
func (p pattern) key() string {
	e, names := p.expr, map[*ir.Local]string{}
	if e.Op == ir.OpNot || e.Op == ir.OpNotEq || e.Op == ir.OpNotIn {
		e = ir.Not(e)
	}
	for i, local := range ir.FreeLocals(e) {
		at := slices.IndexFunc(p.params, func(q param) bool { return q.local == local })
		names[local] = fmt.Sprintf("p%d_%d", i, p.params[at].sort.number)
	}
	ir.Walk(e, func(node *ir.Expr) bool {
		for _, bound := range node.Bounds {
			for _, local := range bound.Locals {
				names[local] = fmt.Sprint("b", len(names))
			}
		}
		return true
	})
	return ir.Printer{Names: names}.Print(e)
}

// A patterns is a list without repeats.
type patterns struct {
	list []pattern
	seen map[string]bool
}

func (ps *patterns) add(p pattern) {
	if len(p.params) > maxParams {
		return
	}
	if ps.seen == nil {
		ps.seen = map[string]bool{}
	}
	if key := p.key(); !ps.seen[key] {
		ps.seen[key], ps.list = true, append(ps.list, p)
	}
}

// positive drops a negation, and writes an order with `<`. A literal has both signs anyway.
func positive(e *ir.Expr) *ir.Expr {
	switch e.Op {
	case ir.OpNot:
		return positive(e.Args[0])
	case ir.OpNotEq, ir.OpNotIn:
		return ir.Not(e)
	case ir.OpGreaterEq:
		return ir.New(ir.OpLess, e.Args[0], e.Args[1])
	case ir.OpGreater, ir.OpLessEq:
		return ir.New(ir.OpLess, e.Args[1], e.Args[0])
	}
	return e
}
