package bitset

import (
	"math/bits"
	"slices"
)

// A RowSet is an exact set of rows of one width, numbered in the order of their arrival. Many
// goroutines may read it while none adds to it.
type RowSet struct {
	columns, width int
	count          int
	words          []uint64
	// slots is an open-addressed table. A slot has the top half of a row's hash above the row's
	// index plus one, so that probing and growing rarely touch the rows themselves.
	slots []uint64
	shift uint
}

// NewRowSet returns an empty set of rows with the given number of bits. Each row has
// WordsFor(columns) words, and its spare bits must be zero.
func NewRowSet(columns int) *RowSet {
	const initialSlotBits = 4
	return &RowSet{
		columns: columns,
		width:   WordsFor(columns),
		slots:   make([]uint64, 1<<initialSlotBits),
		shift:   64 - initialSlotBits,
	}
}

// Len returns the number of rows.
func (s *RowSet) Len() int { return s.count }

// Row returns a row, which the caller must not change.
func (s *RowSet) Row(index int) []uint64 {
	return s.words[index*s.width : (index+1)*s.width : (index+1)*s.width]
}

// Find returns the index of a row, if the set has it.
func (s *RowSet) Find(row []uint64) (index int, found bool) {
	_, index = s.probe(row, hashRow(row))
	return index, index >= 0
}

// Add copies a row into the set, unless it is there already, and returns its index.
func (s *RowSet) Add(row []uint64) (index int, added bool) {
	hash := hashRow(row)
	slot, index := s.probe(row, hash)
	if index >= 0 {
		return index, false
	}
	if len(s.words)+s.width > cap(s.words) {
		s.words = slices.Grow(s.words, len(s.words)/2+16*s.width)
	}
	s.words = append(s.words, row...)
	s.count++
	s.slots[slot] = hash | uint64(s.count)
	if s.count*3 > len(s.slots)*2 {
		s.grow()
	}
	return s.count - 1, true
}

// addMatrix adds every row of a matrix with as many columns as the set, in order.
func (s *RowSet) addMatrix(m *Matrix) {
	if m.columns != s.columns {
		panic("bitset: matrix and set differ in their columns")
	}
	var buffer []uint64
	for from := 0; from < m.rows; from += 512 {
		to := min(from+512, m.rows)
		buffer = m.ReadRows(from, to, buffer)
		for i := range to - from {
			s.Add(buffer[i*s.width : (i+1)*s.width])
		}
	}
}

// Matrix returns the rows as a new matrix.
func (s *RowSet) Matrix() *Matrix { return s.Slice(0, s.count) }

// Slice returns the rows of [from, to) as a new matrix.
func (s *RowSet) Slice(from, to int) *Matrix {
	return FromRows(s.words[from*s.width:to*s.width], to-from, s.columns)
}

// probe returns the slot and index of a row, or else a free slot and -1.
func (s *RowSet) probe(row []uint64, hash uint64) (slot, index int) {
	if len(row) != s.width {
		panic("bitset: row of the wrong width")
	}
	for slot = int(hash >> s.shift); ; slot = (slot + 1) & (len(s.slots) - 1) {
		entry := s.slots[slot]
		if entry == 0 {
			return slot, -1
		}
		if index = int(uint32(entry)) - 1; entry>>32 == hash>>32 && slices.Equal(s.Row(index), row) {
			return slot, index
		}
	}
}

func (s *RowSet) grow() {
	if s.shift == 32 {
		panic("bitset: too many rows for a set")
	}
	slots := make([]uint64, 2*len(s.slots))
	s.shift--
	for _, entry := range s.slots {
		if entry == 0 {
			continue
		}
		slot := int(entry >> s.shift)
		for slots[slot] != 0 {
			slot = (slot + 1) & (len(slots) - 1)
		}
		slots[slot] = entry
	}
	s.slots = slots
}

// hashRow returns 32 bits of hash in the top half of a word. Most rows are a word or two, where
// one inlined multiplication for each beats a call to a general hash function.
func hashRow(row []uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	hash := uint64(golden)
	for _, word := range row {
		high, low := bits.Mul64(hash^word, 0xd6e8feb86659fd93)
		hash = high ^ low
	}
	return hash * golden >> 32 << 32
}

// Deduplicate returns a new matrix with the first occurrence of each row, in order.
func (m *Matrix) Deduplicate() *Matrix {
	set := NewRowSet(m.columns)
	set.addMatrix(m)
	return set.Matrix()
}
