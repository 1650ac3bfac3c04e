// Package cpufallback evaluates candidates on the CPU, with AVX-512, AVX2, NEON or portable Go.
//
// All tiers share one algorithm. A batch is cut into pieces, one for a core at a time. A piece is
// a list of groups, each a prefix and a mask of up to 64 last literals that are still alive. The
// piece meets the table one tile of rows at a time, so the tile stays in the first-level cache. For
// each group, a kernel holds the prefix in registers and streams the last literals past it. It
// drops the candidates that fail, and the groups that become empty, before the next tile.
package cpufallback

import (
	"context"
	"fmt"
	"runtime"

	"github.com/lemmine/lemmine/kernels"
)

// An Evaluator is one tier with a limit on its goroutines.
type Evaluator struct {
	tier    *tier
	workers int
}

// New returns the named tier, or an error if this CPU lacks it or it fails its self-test. A call
// uses up to workers goroutines, or one for each core if workers is not positive.
func New(name string, workers int) (*Evaluator, error) {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	for _, tier := range tiers {
		if tier.name == name {
			if err := tier.usable(); err != nil {
				return nil, err
			}
			return &Evaluator{tier: tier, workers: workers}, nil
		}
	}
	return nil, fmt.Errorf("there is no CPU tier named %q", name)
}

// Best returns the fastest tier for which New succeeds.
func Best(workers int) *Evaluator {
	for _, tier := range tiers {
		if evaluator, err := New(tier.name, workers); err == nil {
			return evaluator
		}
	}
	panic("cpufallback: the portable tier is always usable")
}

// Tiers returns the names of all tiers, fastest first, whether or not this CPU has them.
func Tiers() []string {
	names := make([]string, len(tiers))
	for i, tier := range tiers {
		names[i] = tier.name
	}
	return names
}

// Name returns the name of the tier.
func (e *Evaluator) Name() string { return e.tier.name }

// Workers returns the most goroutines that one call uses.
func (e *Evaluator) Workers() int { return e.workers }

// Load takes constant time and copies nothing, unless the innermost block of the shape is
// existential. That block is then folded into the columns once.
func (e *Evaluator) Load(_ context.Context, table kernels.Table) (kernels.Resident, error) {
	loaded, err := e.load(table)
	if err != nil {
		return nil, err
	}
	return loaded, nil
}

// LoadOnly reads the memory that Sweep would read if every candidate survived, in the same order,
// and computes nothing. Its speed is the ceiling for Sweep. The table must have no quantifiers.
func (e *Evaluator) LoadOnly(ctx context.Context, table kernels.Table, batch []kernels.Run) error {
	loaded, err := e.load(table)
	if err != nil {
		return err
	}
	if table.Shape.Planes() != 1 {
		return fmt.Errorf("the load-only loop takes one plane, not shape %v", table.Shape)
	}
	loaded.sweep = e.tier.loadOnly
	_, err = loaded.Sweep(ctx, batch)
	return err
}
