// Package selection chooses lemmas by greedy set cover.
//
// A candidate's gain only falls as rows are covered, so a gain computed earlier is an upper bound.
// Candidates wait in a heap by that bound, and only the top one is scored again. When that
// happens too often for one pick, all are scored at once, on a GPU if there is one. Either way
// the picks are those of the plain greedy algorithm.
package selection

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// Options order the candidates. Each slice is nil or has an entry for each column.
type Options struct {
	// Weights divide the gains. They are positive, and 1 by default.
	Weights []float64
	// Costs break ties, the lower first. The lower column breaks the ties that remain.
	Costs []int
	// Evaluator, if set, scores all the columns whenever that is needed. It never changes a pick.
	Evaluator kernels.Evaluator
}

// A Pick is a candidate, and the number of uncovered rows that it covers.
type Pick struct {
	Column, Gain int
}

// A Cover is a set cover in progress, over a matrix with a column for each candidate and a row for
// each CTI. It is for one goroutine.
type Cover struct {
	matrix    *bitset.Matrix
	options   Options
	resident  kernels.Resident
	uncovered []uint64
	remaining int
	queue     queue
}

// New starts a cover with every row uncovered. The matrix must not change until Close.
func New(ctx context.Context, matrix *bitset.Matrix, options Options) (*Cover, error) {
	if err := options.check(matrix.Columns()); err != nil {
		return nil, err
	}
	c := &Cover{matrix: matrix, options: options, remaining: matrix.Rows()}
	c.uncovered = make([]uint64, bitset.WordsFor(matrix.Rows()))
	for word := range c.uncovered {
		c.uncovered[word] = ^uint64(0) >> max(0, (word+1)*64-matrix.Rows())
	}
	c.queue = make(queue, matrix.Columns())
	for column := range c.queue {
		c.queue[column].column = column
		if options.Costs != nil {
			c.queue[column].cost = options.Costs[column]
		}
	}
	if options.Evaluator != nil {
		var err error
		if c.resident, err = options.Evaluator.Load(ctx, kernels.Table{Bits: matrix}); err != nil {
			return nil, err
		}
	}
	if err := c.scoreAll(ctx); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (o Options) check(columns int) error {
	if o.Weights != nil && len(o.Weights) != columns || o.Costs != nil && len(o.Costs) != columns {
		return fmt.Errorf("%d weights and %d costs do not fit %d candidates", len(o.Weights), len(o.Costs), columns)
	}
	for column, weight := range o.Weights {
		if !(weight > 0) || math.IsInf(weight, 0) {
			return fmt.Errorf("candidate %d has weight %v, which is not a positive number", column, weight)
		}
	}
	return nil
}

// Close releases what the Evaluator holds. Without an Evaluator it need not be called.
func (c *Cover) Close() {
	if c.resident != nil {
		_ = c.resident.Close() // the picks are made, and no failure here can change them
		c.resident = nil
	}
}

// Next offers the best candidate that has not been offered yet. The caller accepts it with Take,
// or rejects it by calling Next again. ok is false once no such candidate covers an uncovered row.
func (c *Cover) Next(ctx context.Context) (pick Pick, ok bool, err error) {
	if err := ctx.Err(); err != nil {
		return Pick{}, false, err
	}
	for stale := 0; len(c.queue) > 0 && c.remaining > 0; stale++ {
		// Scoring a column and sifting it costs about as much as scoring eight in a row.
		if stale > 16+c.matrix.Columns()/8 {
			if err := c.scoreAll(ctx); err != nil {
				return Pick{}, false, err
			}
			stale = 0
			continue
		}
		top := &c.queue[0]
		gain := c.gain(top.column)
		if priority := c.priority(top.column, gain); gain == 0 {
			c.queue.pop()
		} else if priority < top.priority {
			top.priority = priority
			c.queue.sink(0)
		} else {
			pick = Pick{Column: top.column, Gain: gain}
			c.queue.pop()
			return pick, true, nil
		}
	}
	return Pick{}, false, nil
}

// Take covers the rows of a column, which need not have been offered.
func (c *Cover) Take(column int) {
	c.remaining -= c.gain(column)
	for i, word := range c.matrix.Column(column)[:len(c.uncovered)] {
		c.uncovered[i] &^= word
	}
}

func (c *Cover) gain(column int) int {
	gain := 0
	for i, word := range c.matrix.Column(column)[:len(c.uncovered)] {
		gain += bits.OnesCount64(word & c.uncovered[i])
	}
	return gain
}

func (c *Cover) priority(column, gain int) float64 {
	if c.options.Weights == nil {
		return float64(gain)
	}
	return float64(gain) / c.options.Weights[column]
}

// scoreAll makes every bound exact, and drops the candidates that have nothing left to cover.
func (c *Cover) scoreAll(ctx context.Context) error {
	gain := c.gain
	if c.resident != nil {
		gains, err := c.resident.Score(ctx, c.uncovered)
		if err != nil {
			return err
		}
		gain = func(column int) int { return gains[column] }
	}
	kept := c.queue[:0]
	for _, waiting := range c.queue {
		if gain := gain(waiting.column); gain > 0 {
			waiting.priority = c.priority(waiting.column, gain)
			kept = append(kept, waiting)
		}
	}
	c.queue = kept
	for i := len(kept)/2 - 1; i >= 0; i-- {
		c.queue.sink(i)
	}
	return ctx.Err()
}
