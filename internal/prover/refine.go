package prover

import (
	"context"

	"github.com/lemmine/lemmine/internal/infer"
)

func (r *inference) inherit(ctx context.Context) ([]infer.Known, error) { return nil, nil }

func (r *inference) simulate(ctx context.Context) error {
	r.skipProperties(r.model.Properties)
	return nil
}
