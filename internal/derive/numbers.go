package derive

// Atoms about counters.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// maxSummed limits the terms of one sort that are added two by two.
const maxSummed = 8

// sums returns the comparisons of a sum of two terms with a third, or with a constant that has a name.
func (d *derivation) sums() []pattern {
	var sums patterns
	for _, s := range d.sorts {
		terms, _ := split(d.terms.list, func(t pattern) bool { return s.ordered && t.sort == s && len(t.params) <= 1 && t.guards == nil })
		terms = terms[:min(len(terms), maxSummed)]
		totals := slices.Clone(terms)
		for _, constant := range d.held[s.number].constants {
			if constant.expr.Op == ir.OpApply && constant.value.IsInt() {
				totals = append(totals, pattern{expr: constant.expr})
			}
		}
		for i, a := range terms {
			for _, b := range terms[:i] {
				for _, total := range totals {
					if len(a.params)+len(b.params)+len(total.params) <= 3 && total.expr != a.expr && total.expr != b.expr {
						compareTwo(&sums, s, relate(ir.OpAdd, b, a), total)
					}
				}
			}
		}
	}
	return sums.list
}

// generalised returns the spec's comparisons with a counter in the place of a constant of its sort. What
// a property says of the final count is often true of every count on the way.
func (d *derivation) generalised() []pattern {
	var all patterns
	for _, p := range slices.Concat(d.quoted.list, d.compound.list) {
		if p.expr.Op != ir.OpEq && p.expr.Op != ir.OpLess {
			continue
		}
		for _, counter := range d.terms.list {
			for _, constant := range d.held[counter.sort.number].constants {
				if !counter.sort.ordered || len(counter.params) > 0 || counter.guards != nil || constant.expr.Op != ir.OpApply {
					continue
				}
				if e := replacing(p.expr, constant.expr.Def, counter.expr); e != p.expr {
					all.add(p.with(e))
				}
			}
		}
	}
	return all.list
}

// replacing returns e with a term for each operand that is the given constant, or e itself if there is none.
func replacing(e *ir.Expr, constant *ir.Def, term *ir.Expr) *ir.Expr {
	if e.Op == ir.OpApply && e.Def == constant && len(e.Args) == 0 {
		return term
	}
	args := slices.Clone(e.Args)
	for i, arg := range args {
		args[i] = replacing(arg, constant, term)
	}
	if slices.Equal(args, e.Args) {
		return e
	}
	return e.WithArgs(args...)
}
