package prover

// A lemma such as `\A i \in 1..3 : i \in DOMAIN queue => ...` ranges over numbers that only the instance
// bounds, and so says too little of any larger one. The set that its body puts i in serves as well, at any
// size. Such a rewording is a guess, and is kept only if the invariant is certified with it.

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// rewordRanges rewords the mined lemmas of the report's proof.
func (r *run) rewordRanges(ctx context.Context) error {
	for i, lemma := range r.report.Proof.Lemmas {
		e, unread := r.model.Expr(source.New(lemma.Name, lemma.TLA))
		if unread != nil || lemma.Role != proof.Mined {
			continue
		}
		printer := ir.Printer{Taken: r.model.Declares}
		if text := printer.Print(withOwnRanges(r.model, e)); text != printer.Print(e) {
			if _, err := r.adopt(ctx, *r.report.Proof, i, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// isBoundOfInstance reports whether a set is a range whose end is a number, or a constant that no step uses.
func isBoundOfInstance(m *model.Model, set *ir.Expr) bool {
	if set == nil {
		return false
	}
	if set = ir.Unfold(set); set.Op != ir.OpRange || ir.Level(set) != ir.ConstantLevel || len(ir.FreeLocals(set)) > 0 {
		return false
	}
	return !slices.ContainsFunc(m.Constants, func(def *ir.Def) bool {
		return ir.Reaches(set.Args[1], def) && (ir.Reaches(m.Init, def) || ir.Reaches(m.Next, def))
	})
}

func withOwnRanges(m *model.Model, e *ir.Expr) *ir.Expr {
	if !slices.Contains([]ir.Op{ir.OpForAll, ir.OpExists, ir.OpAnd, ir.OpOr, ir.OpNot, ir.OpImplies}, e.Op) {
		return e
	}
	reworded := *e
	reworded.Args, reworded.Bounds = nil, nil
	for _, arg := range e.Args {
		reworded.Args = append(reworded.Args, withOwnRanges(m, arg))
	}
	// The bounds that change go last, each in a quantifier of its own, as their sets may use the others.
	known := ir.FreeLocals(e)
	var moved []ir.Bound
	for _, bound := range e.Bounds {
		if !bound.Tuple && isBoundOfInstance(m, bound.Domain) {
			moved = append(moved, bound)
		} else {
			reworded.Bounds, known = append(reworded.Bounds, bound), append(known, bound.Locals...)
		}
	}
	changed := false
	for i, bound := range moved {
		if set := setHolding(bound.Locals[0], e.Args[0], known); set != nil {
			moved[i].Domain, changed = set, true
		}
		known = append(known, bound.Locals[0])
	}
	if !changed {
		reworded.Bounds = e.Bounds
		return &reworded
	}
	body := reworded.Args[0]
	for _, bound := range moved {
		body = withoutTestOf(bound, body)
	}
	for _, bound := range slices.Backward(moved) {
		body = &ir.Expr{Op: e.Op, Bounds: []ir.Bound{bound}, Args: []*ir.Expr{body}}
	}
	if reworded.Args[0] = body; len(reworded.Bounds) == 0 {
		return body
	}
	return &reworded
}

// withoutTestOf returns a formula without the conditions that only repeat a bound.
func withoutTestOf(bound ir.Bound, e *ir.Expr) *ir.Expr {
	repeats := func(test *ir.Expr) bool {
		return test.Op == ir.OpIn && test.Args[0].Local == bound.Locals[0] && ir.Print(test.Args[1]) == ir.Print(bound.Domain)
	}
	switch {
	case e.Op == ir.OpImplies && repeats(e.Args[0]):
		return e.Args[1]
	case e.Op == ir.OpImplies:
		return e.WithArgs(withoutTestOf(bound, e.Args[0]), e.Args[1])
	case e.Op == ir.OpAnd:
		if rest := slices.DeleteFunc(slices.Clone(e.Args), repeats); len(rest) == 1 {
			return rest[0]
		} else if len(rest) > 1 {
			return e.WithArgs(rest...)
		}
	}
	return e
}

// setHolding returns the first set of the state that a formula tests a local to be in, or else the set of the
// first value that it compares the local with, or nil. The set uses only the known locals.
func setHolding(local *ir.Local, formula *ir.Expr, known []*ir.Local) *ir.Expr {
	usable := func(e *ir.Expr) bool {
		return ir.Level(e) != ir.ConstantLevel && !slices.ContainsFunc(ir.FreeLocals(e), func(l *ir.Local) bool { return !slices.Contains(known, l) })
	}
	var sets, values []*ir.Expr
	ir.Walk(formula, func(e *ir.Expr) bool {
		if (e.Op == ir.OpIn || e.Op == ir.OpNotIn) && e.Args[0].Local == local && usable(e.Args[1]) {
			sets = append(sets, e.Args[1])
		}
		for side := 0; e.Op == ir.OpEq && side < 2; side++ {
			if e.Args[side].Local == local && usable(e.Args[1-side]) {
				values = append(values, ir.New(ir.OpSet, e.Args[1-side]))
			}
		}
		return true
	})
	if all := append(sets, values...); len(all) > 0 {
		return all[0]
	}
	return nil
}
