package cpufallback

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

const (
	// pieceCandidates is enough candidates to repay bringing each tile into the cache.
	pieceCandidates = 1 << 15
	// roundCandidates bounds the pieces that exist at once, for a range of any size.
	roundCandidates = 1 << 30
)

func (r *resident) Sweep(ctx context.Context, batch []kernels.Run) ([]int, error) {
	candidates, err := r.table.CheckRuns(batch)
	if err != nil {
		return nil, err
	}
	cut := r.cut(uint64(candidates), r.cost(), pieceCandidates)
	starts := locatePieces(batch, cut)
	found := make([][]int, cut.pieces)
	err = cut.run(ctx, func(piece int) {
		from, to := cut.bounds(piece)
		p := r.newPass(r.sweep)
		defer p.release()
		size, skip := int(to-from), starts[piece].skip
		for run, position := starts[piece].run, 0; position < size; run++ {
			first := int(batch[run].From) + skip
			count := min(int(batch[run].To)-first, size-position)
			p.addRun(batch[run].Prefix, first, count, position)
			position += count
			skip = 0
		}
		r.sweepTiles(ctx, p)
		found[piece] = survivors(p.groups, int(from))
	})
	if err != nil {
		return nil, err
	}
	if len(found) == 1 {
		return found[0], nil
	}
	return slices.Concat(found...), nil
}

// A pieceStart is a run of a batch, and how many of its candidates belong to earlier pieces.
type pieceStart struct{ run, skip int }

func locatePieces(batch []kernels.Run, cut cut) []pieceStart {
	starts := make([]pieceStart, cut.pieces)
	run, position := 0, 0
	for piece := 1; piece < cut.pieces; piece++ {
		from := piece * int(cut.size)
		for position+int(batch[run].To-batch[run].From) <= from {
			position += int(batch[run].To - batch[run].From)
			run++
		}
		starts[piece] = pieceStart{run, from - position}
	}
	return starts
}

func (r *resident) SweepSubsets(ctx context.Context, batch kernels.Subsets) ([]uint64, error) {
	if err := r.table.CheckSubsets(batch); err != nil {
		return nil, err
	}
	var result []uint64
	for start := batch.From; start < batch.To; {
		cut := r.cut(min(batch.To-start, roundCandidates), r.cost(), pieceCandidates)
		found := make([][]uint64, cut.pieces)
		err := cut.run(ctx, func(piece int) {
			from, to := cut.bounds(piece)
			p := r.newPass(r.sweep)
			defer p.release()
			if batch.Sampled {
				p.addDrawn(batch, start+from, int(to-from))
			} else {
				p.addRanked(batch, start+from, int(to-from))
			}
			r.sweepTiles(ctx, p)
			found[piece] = survivors(p.groups, start+from)
		})
		if err != nil {
			return nil, err
		}
		for _, indices := range found {
			result = append(result, indices...)
		}
		start += cut.total
	}
	return result, ctx.Err()
}

// addRun adds count candidates, whose last literals start at first.
func (p *pass) addRun(prefix kernels.Clause, first, count, position int) {
	literals := p.literals
	start := len(literals)
	for _, literal := range prefix { // a call to memmove would cost more than these few literals
		literals = append(literals, literal)
	}
	p.literals = literals
	for done := 0; done < count; done += 64 {
		p.groups = append(p.groups, group{})
		g := &p.groups[len(p.groups)-1]
		g.alive = ^uint64(0) >> (64 - min(64, count-done))
		g.start, g.end = uint32(start), uint32(len(literals))
		g.first, g.position = uint32(first+done), uint32(position+done)
	}
}

func (p *pass) addRanked(batch kernels.Subsets, rank uint64, size int) {
	var buffer [kernels.MaxSubsetLength]kernels.Literal
	clause := batch.AppendClause(buffer[:0], rank)
	last := len(clause) - 1
	for position := 0; ; {
		count := min(batch.Literals-int(clause[last]), size-position)
		p.addRun(clause[:last], int(clause[last]), count, position)
		if position += count; position == size {
			return
		}
		place := last - 1
		for int(clause[place]) == batch.Literals-len(clause)+place {
			place--
		}
		for clause[place]++; place < last; place++ {
			clause[place+1] = clause[place] + 1
		}
	}
}

func (p *pass) addDrawn(batch kernels.Subsets, counter uint64, size int) {
	for position := range size {
		start := len(p.literals)
		p.literals = batch.AppendClause(p.literals, counter+uint64(position))
		last := len(p.literals) - 1
		p.groups = append(p.groups, group{
			alive: 1, start: uint32(start), end: uint32(last), first: uint32(p.literals[last]), position: uint32(position),
		})
	}
}

// sweepTiles leaves the groups that have survivors. The first tile is narrow, because most
// candidates fail in any 512 rows. It stops early, with a meaningless result, if ctx ends.
func (r *resident) sweepTiles(ctx context.Context, p *pass) {
	words, stride := r.bits.Storage()
	outerStride := r.shape[1:].Planes() * stride
	for start, tile := 0, 1; start < r.blocks; {
		run, blocks := r.nextTile(p, r.sweep, start, start == 0)
		for outer := range p.outer {
			if len(p.groups) == 0 || tile%tilesPerPoll == 0 && ctx.Err() != nil {
				return
			}
			p.tile = words[outer*outerStride+start*bitset.BlockWords:]
			p.groups = p.groups[:run(p)]
			tile++
		}
		start += blocks
	}
}

func survivors[Index int | uint64](groups []group, offset Index) []Index {
	count := 0
	for i := range groups {
		count += bits.OnesCount64(groups[i].alive)
	}
	if count == 0 {
		return nil
	}
	result := make([]Index, 0, count)
	for _, g := range groups {
		for left := g.alive; left != 0; left &= left - 1 {
			result = append(result, offset+Index(g.position)+Index(bits.TrailingZeros64(left)))
		}
	}
	return result
}
