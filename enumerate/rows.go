package enumerate

import (
	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// A RowFormat describes a table that is stored by row, as a Miner reads it. A row is its planes end to
// end. Each plane has a bit for every literal, and is padded to whole words.
type RowFormat struct {
	Literals int
	Shape    kernels.Shape
}

// Planes returns the number of planes in a row.
func (f RowFormat) Planes() int {
	planes := 1
	for _, bindings := range f.Shape {
		planes *= bindings
	}
	return planes
}

// Words returns the number of words in a row.
func (f RowFormat) Words() int {
	return f.Planes() * bitset.WordsFor(f.Literals)
}

// Table returns the rows, which lie end to end, as columns.
func (f RowFormat) Table(rows []uint64) kernels.Table {
	planes, planeBits := f.Planes(), 64*bitset.WordsFor(f.Literals)
	if planes == 1 {
		return kernels.Table{Shape: f.Shape, Bits: bitset.FromRows(rows, len(rows)/f.Words(), f.Literals)}
	}
	columns := make([]int, 0, f.Literals*planes)
	for literal := range f.Literals {
		for plane := range planes {
			columns = append(columns, plane*planeBits+literal)
		}
	}
	padded := bitset.FromRows(rows, len(rows)/f.Words(), planes*planeBits)
	return kernels.Table{Shape: f.Shape, Bits: padded.Project(columns)}
}

// Holds reports whether a clause is true in a row.
func (f RowFormat) Holds(clause kernels.Clause, row []uint64) bool {
	return holdsFrom(f.Shape, 0, clause, row)
}

// HoldsInLanes is Holds for 64 rows at once. In place of each bit of a row, columns has a word.
func (f RowFormat) HoldsInLanes(clause kernels.Clause, columns []uint64) uint64 {
	return lanesFrom(f.Shape, 0, clause, columns)
}

func lanesFrom(shape kernels.Shape, level int, clause kernels.Clause, planes []uint64) (holds uint64) {
	if level == len(shape) {
		for _, literal := range clause {
			holds |= planes[literal]
		}
		return holds
	}
	some, all, size := uint64(0), ^uint64(0), len(planes)/shape[level]
	for start := 0; start < len(planes); start += size {
		holds = lanesFrom(shape, level+1, clause, planes[start:start+size])
		some, all = some|holds, all&holds
	}
	if level%2 == 1 {
		return some
	}
	return all
}

// holdsFrom evaluates a clause on the planes below one binding of the blocks before level.
func holdsFrom(shape kernels.Shape, level int, clause kernels.Clause, planes []uint64) bool {
	if level == len(shape) {
		for _, literal := range clause {
			if hasLiteral(planes, literal) {
				return true
			}
		}
		return false
	}
	exists, size := level%2 == 1, len(planes)/shape[level]
	for start := 0; start < len(planes); start += size {
		if holdsFrom(shape, level+1, clause, planes[start:start+size]) == exists {
			return exists
		}
	}
	return !exists
}

func hasLiteral(plane []uint64, literal kernels.Literal) bool {
	return plane[literal>>6]>>(literal&63)&1 != 0
}
