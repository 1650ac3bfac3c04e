package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/unbounded"
	"github.com/lemmine/lemmine/internal/verify"
)

// Verify decides whether the named invariant is inductive and implies the safety properties.
func Verify(ctx context.Context, m *model.Model, name string, settings Settings) *report.Report {
	r := newRun(m, settings)
	return r.finish(r.within(ctx, func(ctx context.Context) error { return r.verify(ctx, name) }))
}

func (r *run) verify(ctx context.Context, name string) error {
	invariant, err := r.model.Formula(name)
	if err != nil {
		return err
	}
	if err := errors.Join(r.checkScope(), r.claimOut()); err != nil {
		return err
	}
	refinements := r.refinements()
	result, err := verify.Run(ctx, r.model.Spec, verify.Conjuncts(invariant), r.Options)
	if result == nil || err != nil && ctx.Err() == nil {
		return err
	}
	var simulated []graph.Node
	if err == nil && result.Verdict == verify.Proved {
		simulated, err = r.simulated(ctx, name, result, refinements)
	}
	p := r.describeVerified(ctx, result, simulated)
	r.report.Warnings = append(r.report.Warnings, result.Instance.Warnings...)
	r.report.Assumptions = append([]string{}, p.Bounds...)
	r.report.Proof, r.report.Graph = p, &report.Graph{Obligations: p.Obligations}
	if err == nil {
		err = r.conclude(ctx, name, result)
	}
	if r.finish(err); r.Out == "" {
		return nil
	}
	p.Status, p.Scope = r.report.Status, r.report.Scope
	return r.writeProof(graph.NewModule(r.model, p))
}

func (r *run) describeVerified(ctx context.Context, result *verify.Result, simulated []graph.Node) *proof.Proof {
	ctx, cancel := lingering(ctx)
	defer cancel()
	var nodes []graph.Node
	for _, node := range result.Conjuncts {
		role := proof.Given
		if slices.Contains(r.report.Properties, node.Name) {
			role = proof.Property
		}
		nodes = append(nodes, graph.Node{Node: node, Role: role})
	}
	p := graph.Describe(ctx, r.model, result.Instance, append(nodes, simulated...), nil)
	for i, property := range result.Properties {
		graph.AddImplied(p, result.Instance, property, result.ImpliedBy[min(i, len(result.ImpliedBy)):])
	}
	return p
}

func (r *run) conclude(ctx context.Context, name string, result *verify.Result) error {
	in := result.Instance
	if result.Verdict == verify.Proved {
		r.report.Status, r.report.Scope, r.report.Message = report.Proved, report.Instance, name+" is inductive"
		if len(r.report.Properties) > 0 {
			r.report.Message += " and implies " + strings.Join(r.report.Properties, ", ")
		} else {
			r.warn("no safety property is configured")
		}
		r.warnOfChoices(in)
		never, _, err := in.NeverEnabled(ctx, append(result.Conjuncts, in.Frame))
		if err != nil {
			return err
		}
		r.neverEnabled(never, nil)
		return r.widenVerified(ctx, name)
	}
	r.refute(name, result)
	return nil
}

// widenVerified carries an invariant that holds on the instance as far as the scope asks.
func (r *run) widenVerified(ctx context.Context, name string) error {
	if r.Certificates {
		if err := r.certify(ctx); err != nil {
			return err
		}
	}
	if r.Scope == report.Unbounded {
		result, err := r.proveUnbounded(ctx, unbounded.Options{Invariant: name})
		if err == nil && !result.Proved {
			r.leftOpen(result.Open)
		} else if err == nil {
			r.report.Assumptions = append([]string{}, result.Assumptions...)
		}
		return err
	}
	if r.Scope != report.Sizes {
		return nil
	}
	others, err := r.largerSizes(ctx)
	if err != nil {
		return err
	}
	for _, s := range others {
		invariant, err := s.model.Formula(name)
		if err != nil {
			return err
		}
		result, err := verify.Run(ctx, s.model.Spec, verify.Conjuncts(invariant), r.Options)
		if err != nil || result.Verdict != verify.Proved {
			if r.moveTo(s); err == nil {
				r.refute(name, result)
			}
			return err
		}
		if err := r.simulateAt(ctx, s, result); err != nil {
			return err
		}
		for _, bound := range result.Instance.Machine.Layout.Bounds {
			r.report.Assumptions = append(r.report.Assumptions, fmt.Sprintf(`%s \* where %s`, bound, s.description))
		}
	}
	r.reachedSizes(others)
	return nil
}

// refute reports the counterexample of an invariant.
func (r *run) refute(name string, result *verify.Result) {
	in, c := result.Instance, result.Counterexample
	r.report.Scope = ""
	cti := &report.CTI{Lemma: name, CTI: *graph.Show(in.Spec, c, slicing.All)}
	if c.Node != nil && c.Node.Name != "" {
		cti.Lemma = c.Node.Name
	}
	if r.report.CTI = cti; result.Verdict == verify.TooWeak {
		r.report.Status, r.report.Message = report.TooWeak, fmt.Sprintf("%s is inductive, but does not imply %s", name, cti.Lemma)
		return
	}
	cti.Action = c.Action.Formula.Name
	r.report.Status, r.report.Message = report.NotInductive, fmt.Sprintf("%s does not keep %s", cti.Action, cti.Lemma)
	if c.Err != nil {
		r.report.Message = fmt.Sprintf("%s cannot be evaluated in a state that satisfies %s", cti.Action, name)
	} else if c.Action.Initial {
		r.report.Message = cti.Lemma + " is false in an initial state"
	}
}
