package prover

import (
	"context"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/verify"
)

// startingPoint gathers the lemmas that the search need not find.
func (r *inference) startingPoint(ctx context.Context) (infer.Options, error) {
	var options infer.Options
	for _, name := range r.Lemmas {
		formula, err := r.model.Formula(name)
		if err != nil {
			return options, err
		}
		for _, part := range verify.Conjuncts(formula) {
			options.Known = append(options.Known, infer.Known{Name: part.Name, Expr: part.Expr, Pinned: true})
		}
	}
	earlier, err := r.earlierProof()
	if err != nil {
		return options, err
	}
	if earlier != nil {
		options.Supports = map[[2]string][]string{}
		for _, o := range earlier.Obligations {
			if o.Status == proof.Proved && o.Action != proof.Implied {
				options.Supports[[2]string{o.Lemma, o.Action}] = o.Support
			}
		}
		options.Known = append(options.Known, r.reread(r.model, earlier.Lemmas)...)
	}
	if earlier == nil {
		options.Known = append(options.Known, r.fromSmallerInstance(ctx)...)
	}
	inherited, err := r.inherit(ctx)
	options.Known = append(options.Known, inherited...)
	return options, err
}

// fromSmallerInstance returns the lemmas that prove the largest of the smaller instances that the grammar
// file lists, where every query is cheaper. It returns none if that takes more than a first attempt.
func (r *inference) fromSmallerInstance(ctx context.Context) []infer.Known {
	if len(r.model.Smaller) == 0 || len(r.model.Safety) == 0 {
		return nil
	}
	constants := r.model.Smaller[len(r.model.Smaller)-1]
	r.Meter.Detail("first with %s", strings.Join(constants, ", "))
	var result *infer.Result
	m, err := r.model.WithConstants(constants)
	if err == nil {
		result, err = r.search(ctx, m, infer.Options{MaxStages: 1})
	}
	r.explored = nil // nothing is claimed of that instance
	if err != nil || result.Outcome != infer.Inductive {
		return nil // whatever is wrong there will show on the real instance, if it matters
	}
	var lemmas []proof.Lemma
	for _, lemma := range result.Lemmas {
		lemmas = append(lemmas, proof.Lemma{Role: proof.Mined, TLA: lemma.Text})
	}
	return r.reread(r.model, lemmas)
}

// earlierProof returns the proof to continue: the one named, or else what a run of the same command
// left when it was stopped. It returns nil if there is neither.
func (r *inference) earlierProof() (*proof.Proof, error) {
	if r.From != "" {
		return proof.Read(r.From)
	}
	if r.Out == "" {
		return nil, nil
	}
	p, err := proof.Read(r.path(proofSuffix))
	if err != nil || p.Inputs != r.inputs() || !slices.Contains([]string{running, report.Timeout, interrupted}, p.Status) {
		return nil, nil // what this run is about to replace need not be readable
	}
	r.notice("continuing from %s, which an unfinished run left", r.path(proofSuffix))
	return p, nil
}

// reread returns the lemmas of a proof in the names of a model. One that no longer reads is left out.
func (r *inference) reread(m *model.Model, lemmas []proof.Lemma) []infer.Known {
	var known []infer.Known
	for _, lemma := range lemmas {
		if lemma.Role == proof.Type || lemma.Role == proof.Refinement {
			continue
		}
		e, err := m.Expr(source.New(lemma.Name, lemma.TLA))
		if err != nil {
			r.notice("the lemma %s is left out: %v", lemma.Name, err)
			continue
		}
		k := infer.Known{Name: lemma.Name, Text: lemma.TLA, Expr: e, Origin: lemma.Origin, Pinned: lemma.Role == proof.Given}
		if k.Name != k.Text && m.Declares(k.Name) {
			k.Name = ""
		}
		known = append(known, k)
	}
	return known
}
