package cpufallback

import (
	"context"
	"sync"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/tables"
	"github.com/lemmine/lemmine/kernels"
)

type resident struct {
	table   kernels.Table
	workers int
	// shape and bits are those of the table, reduced, and without an innermost existential.
	shape          kernels.Shape
	bits           *bitset.Matrix
	sweep, falsify kernel
	blocks         int
	// lastPadding is the padding of the last blocks. A tile at the end takes as many as it needs.
	lastPadding [maxWideBlocks * bitset.BlockWords]uint64
}

func (e *Evaluator) load(table kernels.Table) (*resident, error) {
	if err := table.Check(); err != nil {
		return nil, err
	}
	folded := tables.Fold(table)
	r := &resident{table: table, workers: e.workers, shape: folded.Shape, bits: folded.Bits}
	switch len(r.shape) {
	case 1:
		r.sweep, r.falsify = e.tier.flat, e.tier.falsify
	case 3:
		r.sweep, r.falsify = e.tier.nested, e.tier.falsify
	default:
		r.sweep, r.falsify = portableKernels.nested, portableKernels.falsify
	}
	rows := table.Bits.Rows()
	r.blocks = (rows + 511) / 512
	for word := range r.lastPadding {
		r.lastPadding[word] = ^uint64(0) << max(0, rows-(r.blocks-maxWideBlocks)*512-word*64)
	}
	return r, nil
}

func (r *resident) Close() error { return nil }

// cost is the most blocks that one candidate can read. It is never zero.
func (r *resident) cost() int { return max(1, r.blocks) * r.shape.Planes() }

var (
	passes    = sync.Pool{New: func() any { return new(pass) }}
	noPadding = bitset.New(maxWideBlocks*512, 1).Column(0)
)

// newPass returns a pass with no groups, which the caller must release.
func (r *resident) newPass(k kernel) *pass {
	p := passes.Get().(*pass)
	_, p.planeStride = r.bits.Storage()
	p.literalStride = p.planeStride * r.shape.Planes()
	p.shape, p.outer, p.some, p.every = r.shape, r.shape[0], 1, 1
	if len(r.shape) >= 3 {
		p.some, p.every = r.shape[1], r.shape[2]
	}
	if words := r.shape[1:].Planes() * k.wideBlocks * bitset.BlockWords; len(p.scratch) < words {
		p.scratch = bitset.New(words*64, 1).Column(0)
	}
	p.groups, p.literals = p.groups[:0], p.literals[:0]
	return p
}

func (p *pass) release() {
	p.tile, p.output, p.padding = nil, nil, nil
	passes.Put(p)
}

// nextTile sets the padding for the tile that starts at a block, and returns its code and size.
func (r *resident) nextTile(p *pass, k kernel, start int, narrow bool) (run func(*pass) int, blocks int) {
	run, blocks = k.wide, k.wideBlocks
	if narrow || start+blocks > r.blocks {
		run, blocks = k.narrow, 1
	}
	p.padding = noPadding
	if start+blocks == r.blocks {
		p.padding = r.lastPadding[(maxWideBlocks-blocks)*bitset.BlockWords:]
	}
	return run, blocks
}

// tilesPerPoll is how often a loop over tiles looks at its context.
const tilesPerPoll = 16

func (r *resident) Falsified(ctx context.Context, clauses []kernels.Clause) (*bitset.Matrix, error) {
	if err := r.table.CheckClauses(clauses); err != nil {
		return nil, err
	}
	result := bitset.New(r.bits.Rows(), len(clauses))
	output, outputStride := result.Storage()
	words, _ := r.bits.Storage()
	if len(words) == 0 {
		// With no rows or no literals, there is at most the empty clause, which is false everywhere.
		for i := range output {
			output[i] = ^uint64(0)
		}
		result.ClearPadding()
		return result, ctx.Err()
	}
	// A clause reads several columns and writes one. Small pieces keep their output in the cache.
	cut := r.cut(uint64(len(clauses)), 4*r.cost(), 512)
	err := cut.run(ctx, func(piece int) {
		from, to := cut.bounds(piece)
		p := r.newPass(r.falsify)
		defer p.release()
		for _, clause := range clauses[from:to] {
			start := len(p.literals)
			p.literals = append(p.literals, clause...)
			p.groups = append(p.groups, group{start: uint32(start), end: uint32(len(p.literals))})
		}
		p.outputStride = outputStride
		for start, tile := 0, 1; start < r.blocks && (tile%tilesPerPoll != 0 || ctx.Err() == nil); tile++ {
			run, blocks := r.nextTile(p, r.falsify, start, false)
			p.tile = words[start*bitset.BlockWords:]
			p.output = output[int(from)*outputStride+start*bitset.BlockWords:]
			run(p)
			start += blocks
		}
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

func (r *resident) Score(ctx context.Context, rows []uint64) ([]int, error) {
	if err := r.table.CheckRows(rows); err != nil {
		return nil, err
	}
	columns := r.table.Bits
	rows = rows[:bitset.WordsFor(columns.Rows())]
	scores := make([]int, columns.Columns())
	cut := r.cut(uint64(len(scores)), max(1, len(rows)/2), 4096)
	err := cut.run(ctx, func(piece int) {
		from, to := cut.bounds(piece)
		tables.Score(columns, rows, int(from), scores[from:to])
	})
	if err != nil {
		return nil, err
	}
	return scores, nil
}
