// Package kerneltest checks a back end against the plain meaning of the kernels interface.
package kerneltest

import (
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// holds returns the truth of a clause in one word of rows, straight from the definition.
func holds(table kernels.Table, clause kernels.Clause, word, block, plane int) uint64 {
	var value uint64
	if block == len(table.Shape) {
		for _, literal := range clause {
			value |= table.Bits.Column(int(literal)*table.Shape.Planes() + plane)[word]
		}
		return value
	}
	for binding := range table.Shape[block] {
		inside := holds(table, clause, word, block+1, plane*table.Shape[block]+binding)
		if binding > 0 && block%2 == 0 {
			value &= inside
		} else {
			value |= inside
		}
	}
	return value
}

func falsified(table kernels.Table, clauses []kernels.Clause) *bitset.Matrix {
	result := bitset.New(table.Bits.Rows(), len(clauses))
	for i, clause := range clauses {
		for word := range bitset.WordsFor(result.Rows()) {
			result.Column(i)[word] = ^holds(table, clause, word, 0, 0)
		}
	}
	result.ClearPadding()
	return result
}

// Survivors returns the positions of the clauses that hold in every row.
func Survivors(table kernels.Table, clauses []kernels.Clause) []int {
	var positions []int
	matrix := falsified(table, clauses)
	for i := range clauses {
		if !slices.ContainsFunc(matrix.Column(i), func(word uint64) bool { return word != 0 }) {
			positions = append(positions, i)
		}
	}
	return positions
}

// Expand returns the candidates of a batch.
func Expand(batch []kernels.Run) []kernels.Clause {
	var clauses []kernels.Clause
	for _, run := range batch {
		for last := run.From; last < run.To; last++ {
			clauses = append(clauses, append(slices.Clone(run.Prefix), last))
		}
	}
	return clauses
}

// RandomTable is true but for a few scattered rows, the first and last among them, where it is
// random. So some candidates survive, and the others fail in any tile, often in one row only.
func RandomTable(random *rand.Rand, shape kernels.Shape, literals, rows int) kernels.Table {
	planes := shape.Planes()
	columns := bitset.New(rows, literals*planes)
	for column := range columns.Columns() {
		words := columns.Column(column)
		for i := range words {
			words[i] = ^uint64(0)
		}
	}
	columns.ClearPadding()
	for i := range min(rows, 16) {
		row := []int{0, rows - 1, random.IntN(rows)}[min(i, 2)]
		for literal := range literals {
			if random.IntN(2) == 0 {
				continue
			}
			for plane := range planes {
				columns.Set(row, literal*planes+plane, random.IntN(3) == 0)
			}
		}
	}
	return kernels.Table{Shape: shape, Bits: columns}
}

// RandomRuns returns runs with prefixes of up to four literals. Some runs are empty.
func RandomRuns(random *rand.Rand, literals, count int) []kernels.Run {
	batch := []kernels.Run{{To: kernels.Literal(literals)}}
	for len(batch) < count {
		from := random.IntN(literals + 1)
		run := kernels.Run{From: kernels.Literal(from), To: kernels.Literal(from + random.IntN(literals-from+1))}
		for _, literal := range random.Perm(literals)[:random.IntN(min(literals, 4)+1)] {
			run.Prefix = append(run.Prefix, kernels.Literal(literal))
		}
		slices.Sort(run.Prefix)
		batch = append(batch, run)
	}
	return batch
}
