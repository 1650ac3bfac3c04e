package prover

// The bounds that were derived for an instance are no part of a proof for all sizes, but its lemmas lean on
// them wherever the spec's type invariant says too little. So each bound is restated without the sizes of
// the instance, and those that Z3 finds inductive join the type invariant, to be proved with the rest.

import (
	"context"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/unbounded"
)

// addTypes strengthens the type invariant of the report's proof, and reports whether it could.
func (r *run) addTypes(ctx context.Context) (bool, error) {
	before := r.report.Proof
	if len(before.Bounds) == 0 {
		return false, nil
	}
	loaded, claims, err := graph.NewModule(r.model, before).Claims(r.model)
	if err != nil {
		return false, err
	}
	// wordings holds those of each bound, the strongest first.
	var wordings [][]string
	var candidates []unbounded.Claim
	for _, text := range before.Bounds {
		bound, err := loaded.Expr(source.New("a bound", text))
		if err != nil {
			return false, err
		}
		var own []string
		for _, e := range []*ir.Expr{bound, withRanges(bound, namedRange(ctx, loaded)), withRanges(bound, openRange)} {
			if text := (ir.Printer{Taken: loaded.Declares}).Print(e); !slices.Contains(own, text) {
				own, candidates = append(own, text), append(candidates, unbounded.Claim{Name: text, Expr: e, Type: true})
			}
		}
		wordings = append(wordings, own)
	}
	kept, err := unbounded.Sift(ctx, loaded, claims, candidates, r.solverOptions(unbounded.Options{}))
	if err != nil || len(kept) == 0 {
		return false, err
	}
	conjuncts := slices.DeleteFunc([]string{before.Lemmas[0].TLA}, func(text string) bool { return text == "TRUE" })
	for _, own := range wordings {
		if at := slices.IndexFunc(own, func(text string) bool { return slices.Contains(kept, text) }); at >= 0 {
			conjuncts = append(conjuncts, own[at])
		}
	}
	// Where the configuration replaces Nat, a type that speaks of it may be false on the instance.
	return r.adopt(ctx, 0, "("+strings.Join(conjuncts, `) /\ (`)+")")
}

// adopt gives a lemma of the report's proof another text, if the invariant is certified with that.
func (r *run) adopt(ctx context.Context, place int, text string) (adopted bool, err error) {
	after := *r.report.Proof
	after.Lemmas = slices.Clone(after.Lemmas)
	after.Lemmas[place].TLA = text
	if graph.NewModule(r.model, &after).Certify(ctx, r.model, r.Options, nil) != nil {
		return false, ctx.Err()
	}
	if r.report.Proof = &after; r.Certificates {
		err = r.certify(ctx)
	}
	return true, err
}

// withRanges returns a bound with others in the place of its ranges of numbers, and no limit on a length.
func withRanges(e *ir.Expr, replace func(low, high int64) *ir.Expr) *ir.Expr {
	if e.Op == ir.OpFlatten && e.Args[0].Op == ir.OpMap && e.Args[0].Args[0].Op == ir.OpFunctionSet {
		if functions := e.Args[0].Args[0]; functions.Args[0].Op == ir.OpRange {
			return ir.New(ir.OpSeq, withRanges(functions.Args[1], replace))
		}
	}
	if e.Op == ir.OpRange {
		low, lowIsNumber := numberOf(e.Args[0])
		if high, isNumber := numberOf(e.Args[1]); lowIsNumber && isNumber {
			return replace(low, high)
		}
	}
	if len(e.Args) == 0 {
		return e
	}
	args := make([]*ir.Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = withRanges(arg, replace)
	}
	return e.WithArgs(args...)
}

func numberOf(e *ir.Expr) (n int64, isNumber bool) {
	if e.Op == ir.OpNeg {
		n, isNumber = numberOf(e.Args[0])
		return -n, isNumber
	}
	if e.Op != ir.OpValue || !e.Value.IsInt() {
		return 0, false
	}
	return e.Value.Int(), true
}

func rangeOf(low, high int64) *ir.Expr {
	return ir.New(ir.OpRange, ir.Constant(value.Int(low)), ir.Constant(value.Int(high)))
}

// openRange returns a set that holds a range and has no upper end.
func openRange(low, _ int64) *ir.Expr {
	if low < 0 {
		return ir.New(ir.OpUnion, ir.New(ir.OpNat), rangeOf(low, -1))
	}
	return ir.New(ir.OpNat)
}

// namedRange returns what replaces a range by a set of the spec that ends where it does, such as the
// ballots, and any numbers below that. Failing such a set, it is openRange.
func namedRange(ctx context.Context, m *model.Model) func(low, high int64) *ir.Expr {
	interpreter := eval.New(ctx, m.Spec, eval.Options{})
	return func(low, high int64) *ir.Expr {
		for _, def := range slices.Concat(m.Constants, m.Definitions) {
			if len(def.Params) > 0 || !def.Configured && def.Body.Op != ir.OpRange || ir.Level(def.Body) != ir.ConstantLevel {
				continue
			}
			set, err := interpreter.Eval(ir.Apply(def), nil, nil)
			if err != nil || set.Kind() != value.KindSet || set.Len() == 0 {
				continue
			}
			switch first := high - int64(set.Len()) + 1; {
			case !set.Equal(value.Range(first, high)):
			case first <= low:
				return ir.Apply(def)
			case first == low+1:
				return ir.New(ir.OpUnion, ir.Apply(def), ir.New(ir.OpSet, ir.Constant(value.Int(low))))
			}
		}
		return openRange(low, high)
	}
}
