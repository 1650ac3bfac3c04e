// Package tables has the work on a table that every back end does on the CPU.
package tables

import (
	"math/bits"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// Fold returns a table in which the same clauses hold in the same rows, and whose shape is reduced
// and has an odd number of blocks. It shares the bits unless the innermost block is existential.
// That block distributes over the literals of every clause, so it is folded into new columns.
func Fold(table kernels.Table) kernels.Table {
	shape := table.Shape.Reduced()
	last := len(shape) - 1
	if last%2 == 0 {
		return kernels.Table{Shape: shape, Bits: table.Bits}
	}
	folded := bitset.New(table.Bits.Rows(), table.Bits.Columns()/shape[last])
	for column := range table.Bits.Columns() {
		target := folded.Column(column / shape[last])
		for i, word := range table.Bits.Column(column) {
			target[i] |= word
		}
	}
	return kernels.Table{Shape: shape[:last], Bits: folded}
}

// Score sets scores[i] to the number of the given rows that have their bit set in column first+i.
func Score(columns *bitset.Matrix, rows []uint64, first int, scores []int) {
	rows = rows[:bitset.WordsFor(columns.Rows())]
	for column := range scores {
		score := 0
		for i, word := range columns.Column(first + column)[:len(rows)] {
			score += bits.OnesCount64(word & rows[i])
		}
		scores[column] = score
	}
}
