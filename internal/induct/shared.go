package induct

// Where only the verdict counts, it does not matter which solver has learned what. So the ways to break
// each obligation are dealt out to workers as they come free, and even one action keeps them all busy.

import (
	"context"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

const (
	// maxSharers limits the workers, each of which holds the clauses of the whole instance.
	maxSharers = 8
	// An obligation is cut into about this many parts for each worker.
	partsPerSharer = 4
)

// CloseAll closes each obligation for which one of its lists of hypotheses suffices. It finds no support.
// Each list must include the one before.
func (s *System) CloseAll(ctx context.Context, obligations []*Obligation, hypotheses func(*Obligation) [][]*Node) error {
	type part struct {
		whole *Obligation
		Obligation
	}
	var parts []part
	workers := min(s.Workers, maxSharers)
	for _, o := range obligations {
		for violations := range slices.Chunk(o.violations, len(o.violations)/(partsPerSharer*workers)+1) {
			parts = append(parts, part{o, Obligation{Node: o.Node, Action: o.Action, violations: violations}})
		}
	}
	var taken atomic.Int64
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error {
			own := map[*Action]*Action{}
			for next := taken.Add(1); next <= int64(len(parts)); next = taken.Add(1) {
				p := &parts[next-1]
				if worker > 0 {
					if own[p.Action] == nil {
						own[p.Action] = &Action{Initial: p.Action.Initial}
					}
					p.Action = own[p.Action]
				}
				if err := s.closeByAny(ctx, &p.Obligation, hypotheses(p.whole)); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for _, o := range obligations {
		o.Closed = true
	}
	for _, p := range parts {
		p.whole.Closed = p.whole.Closed && p.Closed
	}
	return nil
}

func (s *System) closeByAny(ctx context.Context, o *Obligation, lists [][]*Node) error {
	for _, hypotheses := range lists {
		broken, err := s.breaks(ctx, o, wiresOf(hypotheses))
		if o.Closed = !broken && err == nil; o.Closed || err != nil {
			return err
		}
	}
	return nil
}
