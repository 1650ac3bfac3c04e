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
	if err := x.addRoots(ctx, b, (rows+1)/2); err != nil {
		return err
	}
	for level := x.Len(); x.searching() && len(x.pending) > 0; {
		// A batch stays within one level, so that the first path to a state is a shortest one.
		if int(x.pending[0]) >= level {
			level = x.Len()
		}
		if err := x.expand(ctx, b, level-int(x.pending[0])); err != nil {
			return err
		}
	}
	return nil
}

// addRoots takes initial states until there are that many rows.
func (x *Explorer) addRoots(ctx context.Context, b *batch, rows int) (err error) {
	for err == nil && x.Len() < rows && !x.roots.spent() {
		_, err = x.addRoot(ctx)
	}
	x.testNewRows(b)
	return err
}

// saturate expands some batches of pending rows, and more initial states when those run out.
func (x *Explorer) saturate(ctx context.Context, b *batch, batches int) (err error) {
	for ; err == nil && batches > 0 && x.searching(); batches-- {
		if len(x.pending) == 0 {
			return x.addRoots(ctx, b, min(x.Len()+circuit.BlockRows, x.target))
		}
		x.shufflePending()
		err = x.expand(ctx, b, len(x.pending))
	}
	return err
}

// expand takes every step from up to count of the first pending rows. They stay pending if the
// budget runs out.
func (x *Explorer) expand(ctx context.Context, b *batch, count int) error {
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
