// Package bitset stores tables of bits by column, so that one machine word answers a question
// about 64 rows.
//
// Wherever a row or a column is a []uint64, bit i is bit i%64 of word i/64.
package bitset

import (
	"fmt"
	"slices"
	"unsafe"
)

// BlockWords is the number of words in a block of 512 rows: one cache line, and the widest vector.
const BlockWords = 8

// WordsFor returns the number of words that hold the given number of bits.
func WordsFor(bits int) int { return (bits + 63) / 64 }

// A Matrix is a column-major table of bits. Every column starts on a 64-byte boundary and is padded
// with zeros to a whole number of blocks. Reading is safe from many goroutines, and so is writing
// to different words.
type Matrix struct {
	rows, columns int
	stride        int
	words         []uint64
}

// New returns a matrix of zeros.
func New(rows, columns int) *Matrix {
	if rows < 0 || columns < 0 {
		panic(fmt.Sprintf("bitset: negative size %d x %d", rows, columns))
	}
	stride := strideFor(rows)
	return &Matrix{rows: rows, columns: columns, stride: stride, words: alignedWords(stride * columns)}
}

func paddedWords(rows int) int { return (rows + 511) / 512 * BlockWords }

// strideFor makes the distance between long columns an odd number of cache lines. At a power of
// two, the same rows of every column would compete for one cache set.
func strideFor(rows int) int {
	blocks := paddedWords(rows) / BlockWords
	if blocks >= 8 {
		blocks |= 1
	}
	return blocks * BlockWords
}

func alignedWords(count int) []uint64 {
	if count == 0 {
		return nil
	}
	words := make([]uint64, count+BlockWords-1)
	skip := int(-uintptr(unsafe.Pointer(&words[0])) % 64 / 8)
	return words[skip : skip+count : skip+count]
}

// Rows returns the number of rows.
func (m *Matrix) Rows() int { return m.rows }

// Columns returns the number of columns.
func (m *Matrix) Columns() int { return m.columns }

// Column returns the words of a column, padding included, so their number is a multiple of
// BlockWords. They are the matrix's own until it grows. A caller that writes to them must leave
// the padding zero, or call ClearPadding afterwards.
func (m *Matrix) Column(column int) []uint64 {
	start := column * m.stride
	end := start + paddedWords(m.rows)
	return m.words[start:end:end]
}

// Storage returns all the words of the matrix. Column i starts at words[i*stride].
func (m *Matrix) Storage() (words []uint64, stride int) { return m.words, m.stride }

// ClearPadding zeroes the bits beyond the last row of every column.
func (m *Matrix) ClearPadding() {
	for column := range m.columns {
		clearFrom(m.Column(column), m.rows)
	}
}

func clearFrom(words []uint64, bit int) {
	if bit%64 != 0 {
		words[bit/64] &= 1<<(bit%64) - 1
	}
	clear(words[WordsFor(bit):])
}

// Get returns one bit.
func (m *Matrix) Get(row, column int) bool {
	m.checkRow(row)
	return m.words[column*m.stride+row>>6]>>(row&63)&1 != 0
}

// Set changes one bit.
func (m *Matrix) Set(row, column int, value bool) {
	m.checkRow(row)
	word := &m.words[column*m.stride+row>>6]
	if value {
		*word |= 1 << (row & 63)
	} else {
		*word &^= 1 << (row & 63)
	}
}

func (m *Matrix) checkRow(row int) {
	if uint(row) >= uint(m.rows) {
		panic("bitset: row out of range")
	}
}

// Row returns one row, in buffer if that is large enough. For many rows, ReadRows is much faster.
func (m *Matrix) Row(row int, buffer []uint64) []uint64 {
	m.checkRow(row)
	buffer = zeroed(buffer, WordsFor(m.columns))
	for column := range m.columns {
		buffer[column>>6] |= (m.words[column*m.stride+row>>6] >> (row & 63) & 1) << (column & 63)
	}
	return buffer
}

func zeroed(buffer []uint64, length int) []uint64 {
	buffer = slices.Grow(buffer[:0], length)[:length]
	clear(buffer)
	return buffer
}

// Grow adds rows of zeros, in amortised constant time for each bit.
func (m *Matrix) Grow(rows int) {
	if rows < 0 {
		panic("bitset: negative growth")
	}
	if paddedWords(m.rows+rows) > m.stride {
		stride := strideFor(max(m.rows+rows, m.rows+m.rows/2))
		words := alignedWords(stride * m.columns)
		for column := range m.columns {
			copy(words[column*stride:], m.Column(column))
		}
		m.words, m.stride = words, stride
	}
	m.rows += rows
}

// AppendRow adds one row of WordsFor(Columns()) words.
func (m *Matrix) AppendRow(row []uint64) {
	last := m.rows
	m.Grow(1)
	for column := range m.columns {
		m.words[column*m.stride+last>>6] |= (row[column>>6] >> (column & 63) & 1) << (last & 63)
	}
}

// Append adds the rows of another matrix with as many columns.
func (m *Matrix) Append(other *Matrix) {
	if other.columns != m.columns {
		panic(fmt.Sprintf("bitset: appending %d columns to %d", other.columns, m.columns))
	}
	if other == m {
		other = m.Clone()
	}
	first := m.rows
	m.Grow(other.rows)
	for column := range m.columns {
		target := m.Column(column)
		for i, word := range other.Column(column)[:WordsFor(other.rows)] {
			orAt(target, first+i*64, word)
		}
	}
}

// orAt sets the bits of word in target, starting at any bit. Only zeros may fall off the end.
func orAt(target []uint64, bit int, word uint64) {
	shift := uint(bit & 63)
	target[bit>>6] |= word << shift
	if spill := word >> (64 - shift); spill != 0 {
		target[bit>>6+1] |= spill
	}
}

// Project returns a new matrix of the given columns, in that order.
func (m *Matrix) Project(columns []int) *Matrix {
	result := New(m.rows, len(columns))
	for i, column := range columns {
		copy(result.Column(i), m.Column(column))
	}
	return result
}

// Clone returns a copy.
func (m *Matrix) Clone() *Matrix {
	result := New(m.rows, m.columns)
	for column := range m.columns {
		copy(result.Column(column), m.Column(column))
	}
	return result
}

// Equal reports whether two matrices have the same size and bits.
func (m *Matrix) Equal(other *Matrix) bool {
	if m.rows != other.rows || m.columns != other.columns {
		return false
	}
	for column := range m.columns {
		if !slices.Equal(m.Column(column), other.Column(column)) {
			return false
		}
	}
	return true
}
