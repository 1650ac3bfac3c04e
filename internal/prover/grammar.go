package prover

import (
	"context"

	"github.com/lemmine/lemmine/internal/derive"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/model"
)

func (r *inference) stages(ctx context.Context, m *model.Model, in *instance.Instance) ([]infer.Stage, error) {
	if m.Grammar != nil {
		return infer.StagesOf(m.Grammar, r.MaxLiterals), nil
	}
	d, err := derive.New(ctx, in)
	if err != nil {
		return nil, err
	}
	return infer.DerivedStages(d, r.MaxLiterals), nil
}
