package prover

import (
	"context"

	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// Stages returns what gives the grammars that Infer searches, for those who run the engine themselves.
func Stages(settings Settings) func(context.Context, *model.Model, *instance.Instance) ([]infer.Stage, error) {
	return func(ctx context.Context, m *model.Model, in *instance.Instance) ([]infer.Stage, error) {
		own := settings
		own.Meter = nil // a Meter is for one goroutine
		return (&inference{run: newRun(m, own)}).stages(ctx, m, in)
	}
}
