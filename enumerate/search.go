package enumerate

// A Search decides each candidate from the table alone, and remembers nothing of other candidates. So
// a length can be cut anywhere, and the parts run in any order on any machines, in constant memory.
//
// Adding a literal never makes a clause false. So a clause that holds is minimal if it fails without
// each one of its literals. The Sieve settles that for most, and the table is asked about the rest.

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// A Search finds the minimal survivors in any part of a space. Many goroutines may use one at once.
type Search struct {
	Table kernels.Resident
	Space Space
	Sieve Sieve
	// Needs are planes, from each of which a survivor must have a literal. No renaming may change that.
	Needs [][]uint64
}

// A Visitor is given each survivor, which it must copy to keep. Its error ends the search.
type Visitor func(survivor kernels.Clause) error

// The limits of one batch of a Search.
const (
	searchRuns       = 1 << 15
	searchCandidates = 1 << 20
)

// Range visits, in order, the minimal survivors of one length whose ranks in lexical order are in
// [from, to), but for those that a renaming makes smaller. The ranks of the length must fit a uint64.
// It returns how many candidates the table evaluated. The others were pruned.
func (s *Search) Range(ctx context.Context, length int, from, to uint64, visit Visitor) (evaluated uint64, err error) {
	w := &rangeWalk{
		Search: s, ctx: ctx, length: length, from: from, to: to,
		mesh:   newMesh(&s.Sieve, s.Space.Literals, length),
		counts: binomials(s.Space.Literals, length),
		lowest: s.Space.lowestImages(),
		open:   make([]uint64, bitset.WordsFor(s.Space.Literals)),
		visit:  visit,
	}
	if err = w.extend(make(kernels.Clause, 0, length), 0, 0); err == nil {
		err = w.flush()
	}
	return w.evaluated, err
}

// binomials returns the number of ways to choose k of n, at [k][n]. One that overflows is never read.
func binomials(literals, length int) [][]uint64 {
	counts := [][]uint64{slices.Repeat([]uint64{1}, literals+1)}
	for k := 1; k < length; k++ {
		counts = append(counts, make([]uint64, literals+1))
		for n := 1; n <= literals; n++ {
			counts[k][n] = counts[k][n-1] + counts[k-1][n-1]
		}
	}
	return counts
}

type rangeWalk struct {
	*Search
	ctx      context.Context
	length   int
	from, to uint64
	visit    Visitor
	mesh     *mesh
	counts   [][]uint64
	lowest   []int
	open     []uint64

	batch             []kernels.Run
	prefixes, holding []kernels.Literal
	queued            int
	evaluated         uint64
}

// extend queues the candidates that add literals from first on to a prefix. The first has the given rank.
func (w *rangeWalk) extend(prefix kernels.Clause, first int, rank uint64) error {
	literals, left := w.Space.Literals, w.length-len(prefix)
	if left == 1 {
		return w.queue(prefix, first+int(max(w.from, rank)-rank), first+int(min(uint64(literals-first), w.to-rank)))
	}
	for literal := first; literal <= literals-left && rank < w.to; literal++ {
		start := rank
		rank += w.counts[left-1][literals-1-literal]
		if rank <= w.from || hasLiteral(w.mesh.closed[len(prefix)], kernels.Literal(literal)) ||
			len(prefix) == 0 && w.lowest[literal] < literal {
			continue
		}
		longer := append(prefix, kernels.Literal(literal))
		w.mesh.descend(longer)
		if len(prefix) == 0 {
			w.closeRenamed(literal)
		}
		if err := w.extend(longer, literal+1, start); err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

// closeRenamed closes the literals that a renaming takes below the first of the clause.
func (w *rangeWalk) closeRenamed(first int) {
	for literal, lowest := range w.lowest {
		if lowest < first {
			w.mesh.closed[1][literal>>6] |= 1 << (literal & 63)
		}
	}
}

// queue adds a run for each stretch of the last literals of [from, to) that are not pruned.
func (w *rangeWalk) queue(prefix kernels.Clause, from, to int) error {
	for i, closed := range w.mesh.closed[len(prefix)] {
		w.open[i] = ^closed
	}
	for _, need := range w.Needs {
		if !meets(prefix, need) {
			for i := range w.open {
				w.open[i] &= need[i]
			}
		}
	}
	if from = nextBit(w.open, from, 0); from >= to {
		return nil
	}
	w.prefixes = append(w.prefixes, prefix...)
	kept := w.prefixes[len(w.prefixes)-len(prefix):]
	for from < to {
		end := min(nextBit(w.open, from, ^uint64(0)), to)
		w.batch = append(w.batch, kernels.Run{Prefix: kept, From: kernels.Literal(from), To: kernels.Literal(end)})
		w.queued += end - from
		from = nextBit(w.open, end, 0)
	}
	if len(w.batch) < searchRuns && w.queued < searchCandidates {
		return nil
	}
	return w.flush()
}

func meets(clause kernels.Clause, plane []uint64) bool {
	for _, literal := range clause {
		if hasLiteral(plane, literal) {
			return true
		}
	}
	return false
}

// nextBit returns the first bit from one on that differs from those of flip, or one beyond the plane.
func nextBit(plane []uint64, from int, flip uint64) int {
	for ; from>>6 < len(plane); from = from&^63 + 64 {
		if rest := (plane[from>>6] ^ flip) >> (from & 63); rest != 0 {
			return from + bits.TrailingZeros64(rest)
		}
	}
	return from
}

func (w *rangeWalk) flush() error {
	if len(w.batch) == 0 {
		return nil
	}
	positions, err := w.Table.Sweep(w.ctx, w.batch)
	if err != nil {
		return err
	}
	runs, start := w.batch, 0
	for _, position := range positions {
		for position >= start+int(runs[0].To-runs[0].From) {
			start, runs = start+int(runs[0].To-runs[0].From), runs[1:]
		}
		at := len(w.holding)
		w.holding = append(append(w.holding, runs[0].Prefix...), runs[0].From+kernels.Literal(position-start))
		if clause := w.holding[at:]; !w.Space.Canonical(clause) || !slices.Equal(w.Space.leastRenaming(clause), clause) {
			w.holding = w.holding[:at]
		}
	}
	err = w.visitMinimal(w.ctx, w.holding, w.length, w.visit)
	w.evaluated += uint64(w.queued)
	w.batch, w.prefixes, w.holding, w.queued = w.batch[:0], w.prefixes[:0], w.holding[:0], 0
	return err
}

// visitMinimal visits those clauses of which no part holds. They lie end to end, and passed the sieve.
func (s *Search) visitMinimal(ctx context.Context, clauses []kernels.Literal, length int, visit Visitor) error {
	for group := range slices.Chunk(clauses, searchRuns/length*length) {
		// Part i is the clause of literal i without that literal.
		var holding []int
		if length-1 > s.Sieve.Length {
			parts, storage := make([]kernels.Run, len(group)), make([]kernels.Literal, 0, len(group)*(length-1))
			for i := range group {
				start := i - i%length
				storage = append(append(storage, group[start:i]...), group[i+1:start+length]...)
				last := len(storage) - 1
				parts[i] = kernels.Run{Prefix: storage[last-(length-2) : last], From: storage[last], To: storage[last] + 1}
			}
			var err error
			if holding, err = s.Table.Sweep(ctx, parts); err != nil {
				return err
			}
		}
		for start := 0; start < len(group); start += length {
			within, _ := slices.BinarySearch(holding, start+length)
			if holding = holding[within:]; within > 0 {
				continue
			}
			if err := visit(group[start : start+length]); err != nil {
				return err
			}
		}
	}
	return nil
}
