// Package workload makes the tables and batches on which back ends are timed and tested.
package workload

import (
	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// Triples returns every clause of three literals.
func Triples(literals int) (batch []kernels.Run, candidates int) {
	for a := range kernels.Literal(literals) {
		for b := a + 1; int(b) < literals-1; b++ {
			batch = append(batch, kernels.Run{Prefix: kernels.Clause{a, b}, From: b + 1, To: kernels.Literal(literals)})
			candidates += literals - int(b) - 1
		}
	}
	return batch, candidates
}

// Filled returns a table whose words come from a function.
func Filled(shape kernels.Shape, literals, rows int, word func() uint64) kernels.Table {
	table := kernels.Table{Shape: shape, Bits: bitset.New(rows, literals*shape.Planes())}
	words, _ := table.Bits.Storage()
	for i := range words {
		words[i] = word()
	}
	table.Bits.ClearPadding()
	return table
}

// Ones returns a table of one plane in which no candidate fails.
func Ones(literals, rows int) kernels.Table {
	return Filled(nil, literals, rows, func() uint64 { return ^uint64(0) })
}
