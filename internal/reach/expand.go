package reach

import (
	"context"

	"github.com/lemmine/lemmine/internal/circuit"
)

// searchBreadthFirst takes the initial states, and then their successors level by level, until there are
// that many rows. If there are many initial states, it leaves most of them to the walks.
func (x *Explorer) searchBreadthFirst(ctx context.Context, b *batch, rows int) error {
	target := x.target
	defer func() { x.target = target }()
	x.target = rows
	for 2*x.Len() < rows && !x.roots.spent() {
		if _, err := x.addRoot(ctx); err != nil {
			return err
		}
	}
	x.testNewRows(b)
	for level := x.Len(); x.searching() && len(x.pending) > 0; {
		// A batch stays within one level, so that the first path to a state is a shortest one.
		if int(x.pending[0]) >= level {
			level = x.Len()
		}
		if err := x.expandFirst(ctx, b, level-int(x.pending[0])); err != nil {
			return err
		}
	}
	return nil
}

func (x *Explorer) expand(ctx context.Context, b *batch) error {
	return x.expandFirst(ctx, b, len(x.pending))
}

// expandFirst takes every step from up to count of the first pending rows. They stay pending if the
// budget runs out.
func (x *Explorer) expandFirst(ctx context.Context, b *batch, count int) error {
	count = min(count, circuit.BlockRows)
	if err := x.evaluate(ctx, b, x.pending[:count]); err != nil || x.stop != nil {
		return err
	}
	whole := x.addSuccessors(b)
	if x.testNewRows(b); whole {
		x.testOutside(b)
		x.pending = x.pending[count:]
	}
	return nil
}

// addSuccessors reports whether the budget had room for them all.
func (x *Explorer) addSuccessors(b *batch) bool {
	for firing := range b.firings() {
		for lane := range firing.moves.all() {
			next := b.successor(firing, lane)
			if x.Len() < x.target {
				x.add(next, origin{b.rows[lane], int32(firing.step.action)})
			} else if _, known := x.rows.Find(next); !known {
				return false
			}
		}
	}
	return true
}

// shufflePending puts a batch of random rows first, or else the search would fill up with shallow states.
func (x *Explorer) shufflePending() {
	for i := range min(len(x.pending), circuit.BlockRows) {
		k := i + x.random.IntN(len(x.pending)-i)
		x.pending[i], x.pending[k] = x.pending[k], x.pending[i]
	}
}
