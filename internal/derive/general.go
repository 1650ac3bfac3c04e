package derive

// Atoms about counters, and formulas of the spec made more general.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// maxCounters limits the terms that are compared and added across sorts.
const maxCounters = 8

// sums returns the comparisons of a counter or a set's size, or of the sum of two, with another or with a constant that
// has a name. Counters may be related though the spec never brings them together.
func (d *derivation) sums() []pattern {
	counters, _ := split(d.terms.list, func(t pattern) bool { return t.sort.ordered && len(t.params) <= 1 && t.guards == nil })
	slices.SortStableFunc(counters, func(a, b pattern) int { return len(a.params) - len(b.params) })
	counters = counters[:min(len(counters), maxCounters)]
	var totals patterns
	for _, counter := range counters {
		totals.add(counter)
		for _, constant := range d.held[counter.sort.number].constants {
			if constant.expr.Op == ir.OpApply && constant.value.IsInt() {
				totals.add(pattern{expr: constant.expr})
			}
		}
	}
	for _, set := range d.sets.list[:min(len(d.sets.list), maxCounters)] {
		if d.counts && len(set.params) <= 1 && set.guards == nil && set.sort.domain != nil {
			size := set.with(ir.New(ir.OpCardinality, set.expr))
			counters = append(counters, size)
			totals.add(size)
			totals.add(pattern{expr: ir.New(ir.OpCardinality, set.sort.domain)})
		}
	}
	numbers := &sort{ordered: true}
	var sums patterns
	for i, a := range counters {
		for _, total := range totals.list {
			if total.expr == a.expr {
				continue
			}
			compareTwo(&sums, numbers, a, total)
			for _, b := range counters[:i] {
				if len(a.params)+len(b.params)+len(total.params) <= 2 && total.expr != b.expr {
					compareTwo(&sums, numbers, relate(ir.OpAdd, b, a), total)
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
				if e := replacing(p.expr, constant.expr, counter.expr); e != p.expr {
					all.add(p.with(e))
				}
			}
		}
	}
	return all.list
}

// opened returns formulas with a bound variable in the place of a scalar variable of the spec. What a
// property says of the decision is often true of every value on its way to being one.
func (d *derivation) opened(formulas []pattern) []pattern {
	var all patterns
	for _, p := range formulas {
		for _, term := range d.terms.list {
			if term.expr.Op != ir.OpVariable || term.sort.domain == nil {
				continue
			}
			variable := newParam(term.sort)
			if e := replacing(p.expr, term.expr, ir.Use(variable.local)); e != p.expr {
				all.add(p.with(e, variable))
			}
		}
	}
	return all.list
}

// replacing returns e with a term for each operand that is the given name, or e itself if there is none.
func replacing(e, name, term *ir.Expr) *ir.Expr {
	if e.Op == name.Op && e.Def == name.Def && e.Variable == name.Variable && len(e.Args) == 0 {
		return term
	}
	args := slices.Clone(e.Args)
	for i, arg := range args {
		args[i] = replacing(arg, name, term)
	}
	if slices.Equal(args, e.Args) {
		return e
	}
	return e.WithArgs(args...)
}
