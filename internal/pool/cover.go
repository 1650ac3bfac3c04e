package pool

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	selection "github.com/lemmine/lemmine/select"
)

// A DeadEnd is a target that no candidate within range excludes.
type DeadEnd struct {
	Target int
	// Certain says that no limit on effort cut the search short.
	Certain bool
	// Spent says that the hunt had no stamina left to look.
	Spent bool
}

// maxDeadEnds stops a cover early: what the first dead ends teach often settles the rest.
const maxDeadEnds = 2

// Cover returns few and simple lemmas that exclude the wanted targets. It starts afresh each time, so
// a lemma that explains many targets replaces those that explained a few by accident. If there are dead
// ends, other targets may be left too.
func (h *Hunt) Cover(ctx context.Context) ([]*Lemma, []DeadEnd, error) {
	lemmas, left, err := h.greedy(ctx)
	if err != nil {
		return nil, nil, err
	}
	var deadEnds []DeadEnd
	aimed := false
	for number := len(left) - 1; number >= 0; number-- {
		for left[number] != 0 && len(deadEnds) < maxDeadEnds {
			lane := bits.TrailingZeros64(left[number])
			if stamina := h.pool.within.Stamina; stamina > 0 && h.spent > stamina {
				return nil, append(deadEnds, DeadEnd{Target: number*BatchSize + lane, Spent: true}), nil
			}
			e, certain, err := h.aim(ctx, number, lane, left)
			left[number] &^= 1 << lane
			switch {
			case err != nil:
				return nil, nil, err
			case e == nil:
				deadEnds = append(deadEnds, DeadEnd{Target: number*BatchSize + lane, Certain: certain})
				continue
			}
			aimed = true
			for i := range left {
				left[i] &^= h.credit(e, i)
			}
		}
	}
	if aimed {
		lemmas, _, err = h.greedy(ctx)
	}
	return lemmas, deadEnds, err
}

// greedy covers what the entries can, and returns the targets that are left, by batch.
func (h *Hunt) greedy(ctx context.Context) (lemmas []*Lemma, left []uint64, err error) {
	for _, b := range h.batches {
		left = append(left, b.wanted)
	}
	cover, columns, err := h.newCover(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer cover.Close()
	for {
		pick, ok, err := cover.Next(ctx)
		if err != nil || !ok {
			return lemmas, left, err
		}
		e := columns[pick.Column]
		if lemma := h.confirm(e); lemma != nil {
			cover.Take(pick.Column)
			lemmas = append(lemmas, lemma)
			for i := range left {
				left[i] &^= h.credit(e, i)
			}
		}
	}
}

// Suggest returns up to count lemmas, each with the number of wanted targets that it excludes, the best
// first. Call it after Cover, which mines the long ones.
func (h *Hunt) Suggest(ctx context.Context, count int) (lemmas []*Lemma, excluded []int, err error) {
	cover, columns, err := h.newCover(ctx)
	if err != nil {
		return nil, nil, err
	}
	defer cover.Close()
	for len(lemmas) < count {
		pick, ok, err := cover.Next(ctx)
		if err != nil || !ok {
			return lemmas, excluded, err
		}
		lemma := h.confirm(columns[pick.Column])
		if lemma != nil && !slices.ContainsFunc(lemmas, func(l *Lemma) bool { return l.Wire == lemma.Wire }) {
			lemmas, excluded = append(lemmas, lemma), append(excluded, pick.Gain)
		}
	}
	return lemmas, excluded, nil
}

// newCover starts a set cover over the entries that exclude a wanted target.
func (h *Hunt) newCover(ctx context.Context) (*selection.Cover, []*entry, error) {
	h.entries = slices.DeleteFunc(h.entries, func(e *entry) bool { return e.refuted })
	var columns []*entry
	for _, e := range h.entries {
		for number := range e.excludes {
			if h.credit(e, number) != 0 {
				columns = append(columns, e)
				break
			}
		}
	}
	matrix := bitset.New(BatchSize*len(h.batches), len(columns))
	options := selection.Options{Weights: make([]float64, len(columns)), Costs: make([]int, len(columns)), Evaluator: h.pool.evaluator}
	for at, e := range columns {
		column := matrix.Column(at)
		for number := range e.excludes {
			column[number] = h.credit(e, number)
		}
		options.Weights[at], options.Costs[at] = h.weight(e), h.size(e)
	}
	cover, err := selection.New(ctx, matrix, options)
	return cover, columns, err
}

// weight divides an entry's gain: a costly lemma must exclude more to be preferred.
func (h *Hunt) weight(e *entry) float64 {
	return 1 + float64(costOf(h.pool.active[e.table].Template, e.clause))
}

// size is the number of nodes in an entry's atoms.
func (h *Hunt) size(e *entry) int {
	size := 0
	for _, literal := range e.clause {
		size += h.pool.active[e.table].Atom(literal).Size
	}
	return size
}
