package prover

import (
	"context"
)

const interrupted = "interrupted"

func (r *run) checkScope() error { return nil }

func (r *run) widenVerified(ctx context.Context, name string) error { return nil }

func (r *inference) widen(ctx context.Context) error { return nil }
