package cpufallback

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// selfTest compares every kernel of a tier with the portable one, because the machines that test
// a release need not have every instruction set.
func selfTest(t *tier) error {
	const literals = 8
	var runs []kernels.Run
	var clauses []kernels.Clause
	for first := range kernels.Literal(literals) {
		clauses = append(clauses, kernels.Clause{first / 2, first})
		runs = append(runs, kernels.Run{Prefix: clauses[first][:first%3], To: literals})
	}
	ctx := context.Background()
	for _, shape := range []kernels.Shape{{}, {1, 2, 2}} {
		table := selfTestTable(shape, literals, (max(t.flat.wideBlocks, t.nested.wideBlocks)+1)*512+77)
		var survivors [2][]int
		var falsified [2]*bitset.Matrix
		for i, tested := range []*tier{portableTier, t} {
			loaded, err := (&Evaluator{tier: tested, workers: 1}).load(table)
			if err != nil {
				return err
			}
			if survivors[i], err = loaded.Sweep(ctx, runs); err != nil {
				return err
			}
			if falsified[i], err = loaded.Falsified(ctx, clauses); err != nil {
				return err
			}
		}
		if !slices.Equal(survivors[0], survivors[1]) {
			return fmt.Errorf("wrong survivors for shape %v", shape)
		}
		if !falsified[0].Equal(falsified[1]) {
			return fmt.Errorf("wrong CTI matrix for shape %v", shape)
		}
	}
	return nil
}

// selfTestTable has each pair of neighbouring literals false together in one row, and spreads
// those rows over the table, so that each kind of tile is the only one to refute some candidate.
func selfTestTable(shape kernels.Shape, literals, rows int) kernels.Table {
	planes := shape.Planes()
	columns := bitset.New(rows, literals*planes)
	random := rand.NewPCG(1, 1)
	for column := range columns.Columns() {
		words := columns.Column(column)
		for i := range words {
			words[i] = ^uint64(0)
			if column < planes {
				words[i] = random.Uint64()
			}
		}
	}
	columns.ClearPadding()
	for literal := range literals - 1 {
		for plane := range 2 * planes {
			columns.Set(literal*(rows-1)/(literals-2), literal*planes+plane, false)
		}
	}
	return kernels.Table{Shape: shape, Bits: columns}
}
