package prover

// Finite convergence. An invariant found on one instance may be an accident of its size. So the search
// runs on larger ones too, from the same lemmas, until one set of lemmas is inductive on them all.

import (
	"context"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// convergenceRounds is how often the lemmas may change before the instances are said to disagree.
const convergenceRounds = 6

// widen carries a proof of the instance as far as the scope asks.
func (r *inference) widen(ctx context.Context) error {
	if r.Scope != report.Sizes && r.Scope != report.Unbounded {
		return nil
	}
	if r.Scope == report.Unbounded {
		return r.widenToAll(ctx)
	}
	others, err := r.largerSizes(ctx)
	if err != nil {
		return err
	}
	reason, err := r.converge(ctx, others)
	if reason != "" {
		r.fallShort(reason)
	} else if err == nil {
		r.reachedSizes(others)
		err = r.keepCertificates(ctx)
	}
	return err
}

// keepCertificates writes those of the instance again, for a proof that has changed.
func (r *run) keepCertificates(ctx context.Context) error {
	if !r.Certificates {
		return nil
	}
	return r.certify(ctx)
}

func textsOf(lemmas []proof.Lemma) []string {
	var texts []string
	for _, lemma := range lemmas {
		if lemma.Role == proof.Mined || lemma.Role == proof.Given {
			texts = append(texts, lemma.TLA)
		}
	}
	slices.Sort(texts)
	return texts
}

// converge looks for lemmas that are inductive on the run's instance and on the others, and if it
// finds them makes them the report's. If not, it says why.
func (r *inference) converge(ctx context.Context, others []size) (reason string, err error) {
	all := append([]size{{model: r.model}}, others...)
	// proofs holds the latest certified proof of each instance.
	proofs, lemmas := make([]*proof.Proof, len(all)), r.report.Proof.Lemmas
	proofs[0] = r.report.Proof
	for round := range convergenceRounds {
		for i, s := range all {
			if proofs[i] != nil && slices.Equal(textsOf(proofs[i].Lemmas), textsOf(lemmas)) {
				continue
			}
			// At first a larger instance may do without a lemma. After that each must prove them all.
			if proofs[i], err = r.proveSize(ctx, s.model, lemmas, round > 0); err != nil || proofs[i] == nil {
				if s.unusual && ctx.Err() == nil {
					return s.failure(err), nil
				}
				if err != nil && i > 0 && ctx.Err() == nil {
					r.moveTo(s)
				}
				return strings.TrimSuffix("no proof was found where "+s.description, " where "), err
			}
			if round > 0 || i == 1 {
				lemmas = nil
			}
			lemmas = merged(proofs[i].Lemmas, lemmas)
		}
		if !slices.ContainsFunc(proofs, func(p *proof.Proof) bool { return !slices.Equal(textsOf(p.Lemmas), textsOf(lemmas)) }) {
			r.report.Proof = proofs[0]
			r.announce()
			return "", nil
		}
	}
	return "the instances kept needing different lemmas", nil
}

// merged returns some lemmas, and those of others that say something else.
func merged(lemmas, others []proof.Lemma) []proof.Lemma {
	all := slices.Clone(lemmas)
	for _, other := range others {
		if !slices.ContainsFunc(lemmas, func(l proof.Lemma) bool { return l.TLA == other.TLA }) {
			all = append(all, other)
		}
	}
	return all
}

// proveSize returns a certified proof of one instance that starts from some lemmas, or nil if it finds none.
func (r *inference) proveSize(ctx context.Context, m *model.Model, lemmas []proof.Lemma, keep bool) (*proof.Proof, error) {
	options := infer.Options{Known: r.reread(m, lemmas), Veto: func(text string) bool { return r.refutedElsewhere(m, text) }}
	for i := range options.Known {
		if k := &options.Known[i]; !k.Pinned {
			k.Name, k.Kept = "", keep
		}
	}
	result, err := r.search(ctx, m, options)
	if err != nil || result.Outcome != infer.Inductive {
		return nil, err
	}
	p := graph.Describe(ctx, m, result.Instance, nodesOf(result), nil)
	return p, graph.NewModule(m, p).Certify(ctx, m, r.Options, nil)
}

// An explored is the reachable states that a search met on one instance.
type explored struct {
	model    *model.Model
	result   *infer.Result
	evidence *pool.Evidence
}

// refutedElsewhere reports whether a lemma is false in a state that was reached on another instance.
func (r *inference) refutedElsewhere(here *model.Model, text string) bool {
	return slices.ContainsFunc(r.explored, func(x *explored) bool {
		if x.model == here {
			return false
		}
		machine := x.result.Instance.Machine
		e, err := x.model.Expr(source.New("lemma", text))
		if err != nil {
			return true
		}
		holds, _, err := machine.Predicate(e, nil)
		if x.evidence == nil {
			x.evidence = pool.NewEvidence(machine, x.result.Instance.Explorer.States())
		}
		return err != nil || x.evidence.Refute(&pool.Claim{Wire: holds}) != nil
	})
}
