package unbounded

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/model"
)

// Sift returns the names of the candidates that a glance finds inductive at every size, given each other and
// the claims. It proves nothing, as the claims may be false.
func Sift(ctx context.Context, m *model.Model, claims, candidates []Claim, options Options) ([]string, error) {
	candidates = slices.Clone(candidates)
	for len(candidates) > 0 {
		p, err := newProof(ctx, m, slices.Concat(claims, candidates), options)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(p.obligations, func(o *obligation) bool { return o.step.Err != nil }) {
			return nil, nil
		}
		p.obligations = slices.DeleteFunc(p.obligations, func(o *obligation) bool { return o.index < len(claims) })
		if err := p.skim(ctx); err != nil {
			return nil, err
		}
		if err := p.decideEach(ctx, p.open(), glance); err != nil {
			return nil, err
		}
		open := p.open()
		if len(open) == 0 {
			break
		}
		candidates = slices.DeleteFunc(candidates, func(c Claim) bool {
			return slices.ContainsFunc(open, func(o *obligation) bool { return o.claim == c.Name })
		})
	}
	var names []string
	for _, c := range candidates {
		names = append(names, c.Name)
	}
	return names, nil
}
