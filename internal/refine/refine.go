// Package refine proves the specs that a spec instantiates, and carries their lemmas down to it.
//
// Nothing here is trusted. What comes down is a candidate, which the spec's own search proves or drops, so
// a level is not certified, and the spec need not even refine it.
package refine

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// A Budget limits the search of one level. It counts work and not time, so that a run can be repeated.
type Budget struct {
	CTIs, DeadEnds int
	// Stages is how many stages of the grammar are tried. The later ones are far larger.
	Stages int
}

// DefaultBudget leaves room above what the hardest level in the case studies needs with no grammar.
var DefaultBudget = Budget{CTIs: 6000, DeadEnds: 12, Stages: 3}

// A Hierarchy says how to prove levels.
type Hierarchy struct {
	// Search runs the engine on a level.
	Search func(context.Context, *model.Model, infer.Options) (*infer.Result, error)
	// Notice is told what became of each level.
	Notice func(format string, args ...any)
	Budget Budget
}

// Inherit returns the lemmas of the levels above a model, over its own names. The only error is that of ctx.
func (h Hierarchy) Inherit(ctx context.Context, m *model.Model) ([]infer.Known, error) {
	var inherited []infer.Known
	for _, level := range m.Abstractions() {
		var lemmas []infer.Known
		err := level.Err
		if err == nil {
			lemmas, err = h.prove(ctx, level.Model)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			h.Notice("%s, which %s instantiates as %s, was not proved: %v", level.Module, m.Name, level.Instance, err)
		}
		for _, lemma := range lemmas {
			known := infer.Known{Origin: cmp.Or(lemma.Origin, level.Module)}
			if known.Text, err = level.Lower(lemma.Text); err == nil {
				known.Expr, err = m.Expr(source.New("a lemma of "+known.Origin, known.Text))
			}
			if err != nil {
				h.Notice("a lemma of %s is left out: %v", known.Origin, err)
				continue
			}
			inherited = append(inherited, known)
		}
	}
	return inherited, nil
}

// prove returns the lemmas that prove a level. With an error, it returns those that the level inherited.
func (h Hierarchy) prove(ctx context.Context, m *model.Model) ([]infer.Known, error) {
	inherited, err := h.Inherit(ctx, m)
	if err != nil {
		return nil, err
	}
	limited, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	result, err := h.Search(limited, m, infer.Options{Known: inherited, MaxStages: h.Budget.Stages, OnWave: func(soFar func() *infer.Result) {
		switch r := soFar(); {
		case len(r.Stuck) > 0:
			stop(errNoProof)
		case r.Statistics.CTIs > h.Budget.CTIs || r.Statistics.DeadEnds > h.Budget.DeadEnds:
			stop(fmt.Errorf("its search was stopped after %d CTIs and %d dead ends", r.Statistics.CTIs, r.Statistics.DeadEnds))
		}
	}})
	if err = cmp.Or(context.Cause(limited), err); err != nil || result.Outcome != infer.Inductive {
		return inherited, cmp.Or(err, errNoProof)
	}
	lemmas := make([]infer.Known, len(result.Lemmas))
	for i, lemma := range result.Lemmas {
		lemmas[i] = lemma.Known
	}
	return lemmas, nil
}

var errNoProof = errors.New("no proof was found")
