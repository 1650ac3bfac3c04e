package prover

// The bounds that were derived for an instance are no part of a proof for all sizes, but its lemmas lean on
// them wherever the spec's type invariant says too little. So each bound is restated without the sizes of
// the instance, and those that Z3 finds inductive join the type invariant, to be proved with the rest.
// A type invariant that is true only inside the constraints is treated as bounds, unless it is a property.

import (
	"context"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/unbounded"
)

// addTypes restates the type invariant of the report's proof, and reports whether it could.
func (r *run) addTypes(ctx context.Context, open []unbounded.Obligation) (bool, error) {
	p := *r.report.Proof
	loaded, claims, err := graph.NewModule(r.model, &p).Claims(r.model)
	if err != nil {
		return false, err
	}
	own := p.Lemmas[0]
	var conjuncts []string
	isOwn := func(o unbounded.Obligation) bool { return o.Claim == claims[0].Name }
	if claims[0].Type && slices.ContainsFunc(open, isOwn) && !slices.Contains(namesOf(r.model.Safety), own.Name) {
		p.Bounds, claims = append([]string{own.TLA}, p.Bounds...), claims[1:]
		if r.model.Type != nil && own.Name == r.model.Type.Name {
			// What is proved in its place must not pass for it.
			taken := func(name string) bool { return r.model.Declares(name) || p.Lemma(name) != nil }
			p = renamed(p, own.Name, graph.FreeName("IndType", taken))
		}
	} else if own.TLA != "TRUE" {
		conjuncts = []string{own.TLA}
	}
	types, err := r.typesFrom(ctx, loaded, claims, p.Bounds)
	if err != nil || len(types) == 0 {
		return false, err
	}
	// Where the configuration replaces Nat, a type that speaks of it may be false on the instance.
	return r.adopt(ctx, p, 0, "("+strings.Join(append(conjuncts, types...), `) /\ (`)+")")
}

// renamed returns a proof in which a lemma has another name.
func renamed(p proof.Proof, from, to string) proof.Proof {
	rename := func(name *string) {
		if *name == from {
			*name = to
		}
	}
	p.Lemmas, p.Obligations = slices.Clone(p.Lemmas), slices.Clone(p.Obligations)
	for i := range p.Lemmas {
		rename(&p.Lemmas[i].Name)
	}
	for i := range p.Obligations {
		o := &p.Obligations[i]
		rename(&o.Lemma)
		o.Support = slices.Clone(o.Support)
		for k := range o.Support {
			rename(&o.Support[k])
		}
	}
	return p
}

// typesFrom returns, for each conjunct of some bounds, its strongest wording that seems inductive.
func (r *run) typesFrom(ctx context.Context, m *model.Model, claims []unbounded.Claim, bounds []string) (types []string, err error) {
	var wordings [][]string
	var candidates []unbounded.Claim
	for _, text := range bounds {
		whole, err := m.Expr(source.New("a bound", text))
		if err != nil {
			return nil, err
		}
		for _, bound := range ir.Conjuncts(whole) {
			var own []string
			for _, e := range []*ir.Expr{bound, withRanges(m, bound, namedRange(ctx, m)), withRanges(m, bound, openRange)} {
				if text := (ir.Printer{Taken: m.Declares}).Print(e); !slices.Contains(own, text) {
					own, candidates = append(own, text), append(candidates, unbounded.Claim{Name: text, Expr: e, Type: true})
				}
			}
			wordings = append(wordings, own)
		}
	}
	kept, err := unbounded.Sift(ctx, m, claims, candidates, r.solverOptions(unbounded.Options{}))
	for _, own := range wordings {
		if at := slices.IndexFunc(own, func(text string) bool { return slices.Contains(kept, text) }); at >= 0 {
			types = append(types, own[at])
		}
	}
	return types, err
}

// adopt makes a proof the report's, with another text for a lemma, if its invariant is then certified.
func (r *run) adopt(ctx context.Context, after proof.Proof, place int, text string) (adopted bool, err error) {
	after.Lemmas = slices.Clone(after.Lemmas)
	after.Lemmas[place].TLA = text
	if graph.NewModule(r.model, &after).Certify(ctx, r.model, r.Options, nil) != nil {
		return false, ctx.Err()
	}
	// The other instances have certified only the old wording.
	r.report.Proof, r.report.Scope, r.report.Sizes = &after, report.Instance, nil
	return true, r.keepCertificates(ctx)
}

// withRanges returns a bound with others in the place of its ranges of numbers, and no limit on a length.
func withRanges(m *model.Model, e *ir.Expr, replace func(low, high int64) *ir.Expr) *ir.Expr {
	if e.Op == ir.OpApply && !e.Def.Configured && !e.Def.Recursive {
		body := ir.Inline(e)
		if opened := withRanges(m, body, replace); opened != body {
			return opened
		}
		return e
	}
	if e.Op == ir.OpFlatten && e.Args[0].Op == ir.OpMap && e.Args[0].Args[0].Op == ir.OpFunctionSet {
		if functions := e.Args[0].Args[0]; functions.Args[0].Op == ir.OpRange {
			return ir.New(ir.OpSeq, withRanges(m, functions.Args[1], replace))
		}
	}
	if e.Op == ir.OpRange {
		low, lowIsNumber := numberOf(e.Args[0])
		if high, isNumber := numberOf(e.Args[1]); lowIsNumber && isNumber {
			return replace(low, high)
		}
		if isBoundOfInstance(m, e) {
			return openRange(low, 0)
		}
	}
	args := make([]*ir.Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = withRanges(m, arg, replace)
	}
	if slices.Equal(args, e.Args) {
		return e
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
