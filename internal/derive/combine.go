package derive

// Atoms made of others: comparisons of terms, closures over a variable, and conditions on a quorum.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// compare adds the equalities and orders among the terms, variables and constants of each sort.
func (d *derivation) compare() {
	for _, s := range d.sorts {
		var terms []pattern
		for _, term := range d.terms.list {
			if term.sort == s {
				terms = append(terms, term)
			}
		}
		var variable []pattern
		if s.domain != nil {
			p := newParam(s)
			variable = []pattern{{expr: ir.Use(p.local), params: []param{p}}}
			compareTwo(&d.basic, s, variable[0], variable[0])
			d.describeMemberships(variable[0], d.held[s.number])
		}
		for i, term := range terms {
			for _, constant := range s.constants {
				d.basic.add(relate(ir.OpEq, term, pattern{expr: constant.expr}))
			}
			for _, v := range variable {
				compareTwo(&d.basic, s, term, v)
			}
			for _, other := range terms[i:] {
				if s.domain != nil || s.ordered {
					compareTwo(&d.comparisons, s, term, other)
				} else {
					compareTwo(&d.compound, s, term, other)
				}
			}
		}
	}
	for i, set := range d.sets.list {
		for _, other := range d.sets.list[i:] {
			if set.sort == other.sort && len(set.params)+len(other.params) > 0 {
				d.comparisons.add(relate(ir.OpEq, set, other))
			}
		}
	}
}

// A sequence is a part of the state, and the kind of its entries.
type sequence struct {
	pattern
	entry *kind
}

// compareSequences adds that one sequence equals another, begins it, or is two others end to end.
func (d *derivation) compareSequences() {
	for _, a := range d.sequences {
		for _, b := range d.sequences {
			if a.entry != b.entry || a.guards != nil || b.guards != nil || len(a.params)+len(b.params) > 2 {
				continue
			}
			other := b.renamed()
			length, otherLength := ir.New(ir.OpLen, a.expr), ir.New(ir.OpLen, other.expr)
			start := ir.New(ir.OpSubSeq, other.expr, ir.Constant(value.Int(1)), length)
			d.comparisons.add(relate(ir.OpEq, a.pattern, b.pattern))
			d.quantified.add(a.with(ir.And(ir.New(ir.OpLessEq, length, otherLength), ir.New(ir.OpEq, a.expr, start)), other.params...))
			for _, c := range d.sequences {
				if c.entry == a.entry && c.guards == nil && c.expr != a.expr && c.expr != b.expr && a.expr != b.expr {
					d.comparisons.add(relate(ir.OpEq, c.pattern, a.with(ir.New(ir.OpConcat, a.expr, other.expr), other.params...)))
				}
			}
		}
	}
}

func compareTwo(into *patterns, s *sort, a, b pattern) {
	into.add(relate(ir.OpEq, a, b))
	if s.ordered {
		into.add(relate(ir.OpLess, a, b))
		into.add(relate(ir.OpLess, b, a))
	}
}

// openings returns each state formula, for each of its params of a sort, with that param as subject.
// The other params come from a common stock, so that two of them speak of the same values.
func (d *derivation) openings(formulas []pattern, subject param, stock map[*sort][]param) []pattern {
	var openings []pattern
	for _, p := range formulas {
		for at := range p.params {
			if p.params[at].sort != subject.sort || d.reader.levels.Of(p.expr) != ir.StateLevel {
				continue
			}
			uses, params, taken := make([]*ir.Expr, len(p.params)), []param(nil), map[*sort]int{}
			for i, old := range p.params {
				if uses[i] = ir.Use(subject.local); i == at {
					continue
				}
				if len(stock[old.sort]) == taken[old.sort] {
					stock[old.sort] = append(stock[old.sort], newParam(old.sort))
				}
				shared := stock[old.sort][taken[old.sort]]
				taken[old.sort]++
				uses[i], params = ir.Use(shared.local), append(params, shared)
			}
			openings = append(openings, p.substitute(uses, params))
		}
	}
	return openings
}

func signs(e *ir.Expr) []*ir.Expr {
	if e.Op == ir.OpLess {
		return []*ir.Expr{e, ir.New(ir.OpLessEq, e.Args[1], e.Args[0])}
	}
	return []*ir.Expr{e, ir.Not(e)}
}

// eachPair calls visit with each two formulas, in each of their signs, and the params of both.
func eachPair(openings []pattern, visit func(a, b *ir.Expr, params []param)) {
	for i, a := range openings {
		for _, b := range openings[:i] {
			params := slices.Clone(a.params)
			for _, p := range b.params {
				if !slices.Contains(params, p) {
					params = append(params, p)
				}
			}
			for _, left := range signs(b.expr) {
				for _, right := range signs(a.expr) {
					visit(left, right, params)
				}
			}
		}
	}
}

// closures returns each formula under a quantifier over each of its variables. With pairs, it returns
// two formulas under one.
func (d *derivation) closures(formulas []pattern, quantify func(*ir.Local, *ir.Expr, *ir.Expr) *ir.Expr, pairs bool) []pattern {
	var closed patterns
	for _, s := range d.sorts {
		if s.domain == nil {
			continue
		}
		subject := param{&ir.Local{Name: s.letter()}, s}
		openings := d.openings(formulas, subject, map[*sort][]param{})
		if pairs {
			eachPair(openings[:min(len(openings), maxPaired)], func(a, b *ir.Expr, params []param) {
				if len(params) <= 2 {
					closed.list = append(closed.list, pattern{expr: quantify(subject.local, s.domain, ir.And(a, b)), params: params})
				}
			})
			continue
		}
		for _, o := range openings {
			closed.add(o.with(quantify(subject.local, s.domain, o.expr)))
		}
	}
	return closed.list
}

// maxPaired limits the formulas that are joined two by two.
const maxPaired = 32

// quorumForms returns that all of some quorum satisfy a condition, for each condition that conditions
// makes of the formulas about one member.
func (d *derivation) quorumForms(formulas []pattern, conditions func([]pattern, param) []pattern) []pattern {
	var forms []pattern
	made, subjects := map[*sort][]pattern{}, map[*sort]param{}
	for _, family := range d.quorums.list {
		s, quorum := family.sort, &ir.Local{Name: "Q"}
		if _, known := made[s]; !known {
			subjects[s] = param{&ir.Local{Name: s.letter()}, s}
			made[s] = conditions(d.openings(formulas, subjects[s], map[*sort][]param{}), subjects[s])
		}
		for _, condition := range made[s] {
			if len(family.params)+len(condition.params) <= 3 {
				all := ir.ForAll(subjects[s].local, ir.Use(quorum), condition.expr)
				forms = append(forms, family.with(ir.Exists(quorum, family.expr, all), condition.params...))
			}
		}
	}
	return forms
}

// literals returns each formula and its negation.
func literals(formulas []pattern, _ param) (all []pattern) {
	for _, p := range formulas {
		for _, signed := range signs(p.expr) {
			all = append(all, p.with(signed))
		}
	}
	return all
}

// anyPairs returns the disjunctions of two literals.
func anyPairs(formulas []pattern, _ param) (all []pattern) {
	eachPair(formulas[:min(len(formulas), maxPaired)], func(a, b *ir.Expr, params []param) {
		all = append(all, pattern{expr: ir.Or(a, b), params: params})
	})
	return all
}
