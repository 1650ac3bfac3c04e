// Package verify decides whether a given invariant is inductive and implies the safety properties.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A Verdict is the answer of Run.
type Verdict int

// The verdicts. The zero Verdict comes only with an error.
const (
	Proved       Verdict = iota + 1
	NotInductive         // an initial state or a step breaks a conjunct
	TooWeak              // it is inductive, and one of its states breaks a property
)

// A Result is the graph of an invariant, and what is wrong with it.
type Result struct {
	Verdict  Verdict
	Instance *instance.Instance
	// Conjuncts are the nodes of the invariant other than the Frame.
	Conjuncts []*induct.Node
	// Properties are the safety properties that are not conjuncts, and ImpliedBy the conjuncts that
	// imply each, as far as that was shown.
	Properties []*induct.Node
	ImpliedBy  [][]*induct.Node
	// Counterexample is nil if the invariant is Proved.
	Counterexample *instance.Counterexample
}

// Conjuncts takes an invariant apart. A named conjunct stays whole, unless it only gathers named ones.
func Conjuncts(invariant ir.Formula) []ir.Formula {
	body := ir.Unfold(invariant.Expr)
	if body.Op != ir.OpAnd {
		return []ir.Formula{invariant}
	}
	isNamed := func(e *ir.Expr) bool { return e.Op == ir.OpApply && len(e.Args) == 0 && e.Def.Visible }
	var parts []ir.Formula
	for i, arg := range body.Args {
		part := ir.Formula{Name: fmt.Sprintf("%s!%d", invariant.Name, i+1), Expr: arg}
		if isNamed(arg) {
			part.Name = arg.Def.Name
		}
		inner := ir.Unfold(arg)
		if inner.Op == ir.OpAnd && (!isNamed(arg) || !slices.ContainsFunc(inner.Args, func(e *ir.Expr) bool { return !isNamed(e) })) {
			parts = append(parts, Conjuncts(part)...)
		} else {
			parts = append(parts, part)
		}
	}
	return parts
}

// typeSample is how many states are explored to tell a false type invariant from one that is not inductive.
const typeSample = 1 << 14

// Run decides the conjunction of the spec's type invariant and the conjuncts, and builds its graph.
// With an error it returns the graph so far, if it has begun one.
func Run(ctx context.Context, spec *ir.Spec, conjuncts []ir.Formula, options instance.Options) (*Result, error) {
	in, err := instance.Build(ctx, spec, instance.Goal{Claims: exprsOf(conjuncts)}, options)
	if err != nil {
		return nil, err
	}
	for {
		r := &Result{Instance: in}
		if err = r.decide(ctx, conjuncts, r.support); err == nil && r.Verdict == 0 {
			err = r.explain(ctx)
		}
		if err == nil {
			return r, nil
		}
		if in, err = in.Revise(ctx, err); err != nil {
			return r, err
		}
	}
}

// ErrNotCertified says that an invariant that the search took for inductive did not pass Certify.
var ErrNotCertified = errors.New("the invariant did not pass certification")

// Certify returns nil only if the conjuncts by themselves are inductive and imply the spec's safety
// properties and the refinements. It trusts nothing of a search: the layout comes from the conjuncts and the constraints,
// the step is Next whole, and the solver is new. A hint lists the conjuncts to try first as the
// hypotheses of another.
func Certify(ctx context.Context, spec *ir.Spec, conjuncts []ir.Formula, refinements []ir.Refinement,
	hints map[string][]string, options instance.Options, keep Keeper,
) error {
	defer options.Meter.Hold(progress.Certify)()
	whole := *spec
	whole.Type, whole.Actions = nil, []ir.Formula{{Name: "Next", Expr: spec.Next}}
	in, err := instance.Build(ctx, &whole, instance.Goal{Claims: exprsOf(conjuncts), Stated: true}, options)
	r := &Result{Instance: in}
	suffices := func(ctx context.Context, obligations []*induct.Obligation) error {
		return in.CloseAll(ctx, obligations, func(o *induct.Obligation) [][]*induct.Node {
			hint, hinted := hints[o.Node.Name]
			if !hinted {
				return [][]*induct.Node{r.Conjuncts}
			}
			first := slices.DeleteFunc(slices.Clone(r.Conjuncts), func(n *induct.Node) bool { return !slices.Contains(hint, n.Name) })
			return [][]*induct.Node{first, r.Conjuncts}
		})
	}
	if err == nil {
		options.Meter.Status("certifying")
		err = r.decide(ctx, conjuncts, suffices)
	}
	var simulated []*induct.Node
	for i := 0; i < len(refinements) && err == nil && r.Verdict == Proved; i++ {
		var node *induct.Node
		var open []string
		if node, open, err = r.simulate(ctx, refinements[i], suffices); open != nil {
			return ErrNotCertified
		}
		simulated = append(simulated, node)
	}
	if err == nil && r.Verdict == Proved && keep != nil {
		return r.keepQueries(keep, simulated)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return fmt.Errorf("%w: %w", ErrNotCertified, err)
	case r.Verdict != Proved:
		return ErrNotCertified
	}
	return nil
}

// A Keeper stores the query of an obligation as DIMACS, which write writes.
type Keeper func(conjunct, action string, write func(io.Writer) error) error

func (r *Result) keepQueries(keep Keeper, simulated []*induct.Node) error {
	for _, node := range append(r.nodes(), simulated...) {
		for _, o := range r.Instance.Obligations(node) {
			write := func(w io.Writer) error { return r.Instance.WriteDIMACS(w, o, r.Conjuncts) }
			if err := keep(cmp.Or(node.Name, "layout"), o.Action.Formula.Name, write); err != nil {
				return err
			}
		}
	}
	return nil
}

func exprsOf(formulas []ir.Formula) []*ir.Expr {
	exprs := make([]*ir.Expr, len(formulas))
	for i, formula := range formulas {
		exprs[i] = formula.Expr
	}
	return exprs
}

// A settler closes those of some obligations for which the conjuncts suffice.
type settler func(context.Context, []*induct.Obligation) error

// Simulate returns the node of a refinement, and names the actions, Init among them, for which the invariant
// does not imply it. The Verdict must be Proved.
func (r *Result) Simulate(ctx context.Context, refinement ir.Refinement) (node *induct.Node, open []string, err error) {
	return r.simulate(ctx, refinement, r.support)
}

func (r *Result) simulate(ctx context.Context, refinement ir.Refinement, settle settler) (node *induct.Node, open []string, err error) {
	in := r.Instance
	if node, err = in.CompileRefinement(refinement); err != nil {
		return nil, nil, err
	}
	if err = settle(ctx, in.Obligations(node)); err != nil {
		return nil, nil, err
	}
	for _, o := range in.Obligations(node) {
		if !o.Closed {
			open = append(open, o.Action.Formula.Name)
		}
	}
	return node, open, nil
}

// support is the settler that finds a minimal support for each.
func (r *Result) support(ctx context.Context, obligations []*induct.Obligation) error {
	in := r.Instance
	var status sync.Mutex
	begun := 0
	return in.EachByAction(obligations, func(_ int, o *induct.Obligation) error {
		status.Lock()
		begun++
		in.Options.Meter.Status("checking obligation %d of %d", begun, len(obligations))
		status.Unlock()
		return in.Decide(ctx, o, r.Conjuncts)
	})
}

// decide settles every obligation. If one stays open it leaves the Verdict zero.
func (r *Result) decide(ctx context.Context, conjuncts []ir.Formula, settle settler) (err error) {
	in := r.Instance
	if r.Conjuncts, err = r.compile(conjuncts); err != nil {
		return err
	}
	defer in.Options.Meter.Enter(progress.CTIs)()
	var obligations []*induct.Obligation
	for _, node := range r.nodes() {
		if obligations = append(obligations, in.Obligations(node)...); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if err := settle(ctx, obligations); err != nil || len(r.open()) > 0 {
		return err
	}
	return r.implySafety(ctx)
}

// compile returns the nodes of the formulas that are not yet part of the invariant.
func (r *Result) compile(formulas []ir.Formula) ([]*induct.Node, error) {
	defer r.Instance.Options.Meter.Enter(progress.Compile)()
	var nodes []*induct.Node
	for _, formula := range formulas {
		same := func(n *induct.Node) bool { return ir.Unfold(n.Expr) == ir.Unfold(formula.Expr) }
		if slices.ContainsFunc(r.nodes(), same) || slices.ContainsFunc(nodes, same) {
			continue
		}
		node, err := r.Instance.Compile(formula)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return nodes, nil
}

func (r *Result) nodes() []*induct.Node {
	return append([]*induct.Node{r.Instance.Frame}, r.Conjuncts...)
}

// open returns the obligations that do not hold: those of Init first, and those of the Frame last.
func (r *Result) open() []*induct.Obligation {
	var initial, steps []*induct.Obligation
	for _, node := range append(slices.Clone(r.Conjuncts), r.Instance.Frame) {
		for _, o := range r.Instance.Obligations(node) {
			switch {
			case o.Closed:
			case o.Action.Initial:
				initial = append(initial, o)
			default:
				steps = append(steps, o)
			}
		}
	}
	return append(initial, steps...)
}

func (r *Result) implySafety(ctx context.Context) (err error) {
	in := r.Instance
	if r.Properties, err = r.compile(in.Spec.Safety); err != nil {
		return err
	}
	base, err := in.InitialState(ctx)
	if err != nil {
		return err
	}
	for _, property := range r.Properties {
		witness, support, err := in.Implies(ctx, r.Conjuncts, property, base)
		if err != nil {
			return err
		}
		if witness == nil {
			r.ImpliedBy = append(r.ImpliedBy, support)
			continue
		}
		state := in.Machine.Layout.Decode(witness)
		if in.FirstBroken(ctx, state, append(r.nodes(), property)) != property {
			return instance.ErrDisagreement
		}
		r.Verdict, r.Counterexample = TooWeak, &instance.Counterexample{Node: property, Before: state, Slice: in.Reads(property)}
		return nil
	}
	r.Verdict = Proved
	return nil
}

// explain finds a CTI of an open obligation, or returns the mistake of the instance that kept it open.
func (r *Result) explain(ctx context.Context) error {
	in, open := r.Instance, r.open()
	if slices.ContainsFunc(open, func(o *induct.Obligation) bool { return o.Node == in.Frame }) {
		// A state that outgrew the layout by breaking a conjunct is no fault of the layout.
		err := in.Explore(ctx, typeSample)
		if outgrown, ok := errors.AsType[*instance.Outgrown](err); err != nil && (!ok || in.Admits(ctx, outgrown.States[0])) {
			return err
		}
	}
	defer in.Options.Meter.Enter(progress.CTIs)()
	c, err := in.Explain(ctx, open[0], r.Conjuncts)
	switch {
	case err != nil:
		return err
	case c == nil:
		return instance.ErrDisagreement
	case c.Node == nil && c.Err == nil:
		return in.Outgrow(c.After)
	}
	r.Verdict, r.Counterexample = NotInductive, c
	return nil
}
