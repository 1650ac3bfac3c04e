package prover

// Refinement: the lemmas that a spec inherits from those it instantiates, and the proof that each of its
// steps is one of theirs.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/refine"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/unbounded"
	"github.com/lemmine/lemmine/internal/verify"
)

// inherit returns the lemmas of the levels above the run's model.
func (r *inference) inherit(ctx context.Context) ([]infer.Known, error) {
	if r.NoInherit {
		return nil, nil
	}
	search := func(ctx context.Context, m *model.Model, options infer.Options) (*infer.Result, error) {
		r.Meter.Detail("level %s, with %s inherited", m.Name, plural(len(options.Known), "lemma"))
		result, err := r.search(ctx, m, options)
		if result != nil {
			r.Meter.Detail("level %s ends with %s, after %d CTIs and %d dead ends",
				m.Name, plural(len(result.Lemmas), "lemma"), result.Statistics.CTIs, result.Statistics.DeadEnds)
		}
		return result, err
	}
	return refine.Hierarchy{Search: search, Notice: r.notice, Budget: refine.DefaultBudget}.Inherit(ctx, r.model)
}

// refinements returns the model's, and gives notice of what else its temporal properties say.
func (r *run) refinements() []ir.Refinement {
	refinements, others := r.model.Refinements()
	r.skipProperties(others)
	for _, refinement := range refinements {
		if refinement.Fair {
			r.notice("the fairness conditions of %s are skipped", refinement.Name)
		}
	}
	return refinements
}

// goalOf returns what a search of a model must prove.
func (r *inference) goalOf(m *model.Model) instance.Goal {
	goal := instance.Goal{Properties: m.Safety}
	if r.simulating {
		goal.Refinements, _ = m.Refinements()
	}
	return goal
}

// proveAll proves the safety properties, and then with their lemmas the refinements.
func (r *inference) proveAll(ctx context.Context, options infer.Options) error {
	refinements := r.refinements()
	if len(r.model.Safety) > 0 {
		if err := r.prove(ctx, options); err != nil || r.report.Status != report.Proved || len(refinements) == 0 {
			return err
		}
		lemmas := r.reread(r.model, r.report.Proof.Lemmas)
		for i := range lemmas {
			lemmas[i].Kept = true
		}
		options.Known, options.Supports = append(lemmas, options.Known...), nil
	}
	safe := *r.report
	r.simulating, r.report.Scope = true, ""
	for _, refinement := range refinements {
		r.list(refinement.Name)
	}
	err := r.prove(ctx, options)
	switch _, isViolation := errors.AsType[*instance.Violation](err); {
	case isViolation:
		r.report.Proof = nil
	case err != nil && safe.Proof != nil:
		// The proof of the safety properties was certified, and stands.
		r.report.Proof, r.report.Scope, r.report.Properties = safe.Proof, safe.Scope, safe.Properties
	case err == nil && r.report.Status != report.Proved:
		if r.report.Status = report.Unknown; safe.Proof != nil {
			r.report.Message = fmt.Sprintf("%s is proved, but the refinement is not: %s", strings.Join(safe.Properties, ", "), r.report.Message)
		}
	}
	return err
}

// list puts a property in the report, once.
func (r *run) list(name string) {
	if !slices.Contains(r.report.Properties, name) {
		r.report.Properties = append(slices.Clip(r.report.Properties), name)
	}
}

// unlist takes back the claim of a refinement, and says why. A property that is also among the safety
// properties stays listed for that part.
func (r *run) unlist(name, reason string) {
	r.warn("the refinement %s is not claimed: %s", name, reason)
	if !slices.Contains(namesOf(r.model.Safety), name) {
		before := strings.Join(r.report.Properties, ", ")
		r.report.Properties = slices.DeleteFunc(slices.Clone(r.report.Properties), func(listed string) bool { return listed == name })
		after := strings.Join(r.report.Properties, ", ")
		if start, end, found := strings.Cut(r.report.Message, " and implies "+before); found && after == "" {
			r.report.Message = start + end
		} else if at := strings.LastIndex(r.report.Message, before); at >= 0 {
			r.report.Message = r.report.Message[:at] + after + r.report.Message[at+len(before):]
		}
	}
	p := r.report.Proof
	if at := slices.IndexFunc(p.Lemmas, func(l proof.Lemma) bool { return l.Role == proof.Refinement && l.TLA == name }); at >= 0 {
		node := p.Lemmas[at].Name
		p.Obligations = slices.DeleteFunc(slices.Clone(p.Obligations), func(o proof.Obligation) bool { return o.Lemma == node })
		p.Lemmas = slices.Delete(slices.Clone(p.Lemmas), at, at+1)
	}
}

// simulated returns the nodes of the refinements that an inductive invariant implies, and lists them. Each
// of the others gets a warning.
func (r *run) simulated(ctx context.Context, name string, result *verify.Result, refinements []ir.Refinement) ([]graph.Node, error) {
	var nodes []graph.Node
	for _, refinement := range refinements {
		node, open, err := result.Simulate(ctx, refinement)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			r.warn("the refinement %s is not claimed: %v", refinement.Name, err)
		case open != nil:
			r.warn("the refinement %s is not claimed: %s does not imply it for %s", refinement.Name, name, strings.Join(open, ", "))
		default:
			r.list(refinement.Name)
			nodes = append(nodes, graph.Node{Node: node, Role: proof.Refinement, Text: refinement.Name})
		}
	}
	return nodes, nil
}

// simulateAt takes back the refinements that the invariant does not imply on another instance.
func (r *run) simulateAt(ctx context.Context, s size, result *verify.Result) error {
	refinements, _ := s.model.Refinements()
	for _, refinement := range refinements {
		if !slices.Contains(r.report.Proof.Refinements(), refinement.Name) {
			continue
		}
		_, open, err := result.Simulate(ctx, refinement)
		if err != nil {
			return err
		}
		if open != nil {
			r.unlist(refinement.Name, "the invariant does not imply it where "+s.description)
		}
	}
	return nil
}

// supportsByProperty gives, for a refinement and an action, the lemmas that sufficed on the instance.
type supportsByProperty = map[string]map[string][]string

// withRefinements asks Z3 for the proof's refinements along with its invariant. If it can prove the
// invariant only without them, and there is a safety property to claim, they are taken back, but
// not by a hasty proof.
func (r *run) withRefinements(hasty bool, prove func(supportsByProperty) (*unbounded.Result, error)) (*unbounded.Result, error) {
	claimed := supportsByProperty{}
	for _, name := range r.report.Proof.Refinements() {
		claimed[name] = map[string][]string{}
	}
	for _, o := range r.report.Proof.Obligations {
		if supports := claimed[o.Lemma]; supports != nil {
			supports[o.Action] = o.Support
		}
	}
	result, err := prove(claimed)
	if err != nil || len(r.model.Safety) == 0 {
		return result, err
	}
	at := slices.IndexFunc(result.Open, func(o unbounded.Obligation) bool { return claimed[o.Claim] != nil })
	if at < 0 {
		return result, nil
	}
	if hasty {
		result.Hasty = true
		return result, nil
	}
	open := result.Open[at]
	if result, err = prove(nil); err == nil && result.Proved {
		for _, name := range r.report.Proof.Refinements() {
			r.unlist(name, fmt.Sprintf("it holds on the instance, but Z3 left open %s under %s (%s)", open.Claim, open.Action, open.Reason))
		}
	}
	return result, err
}
