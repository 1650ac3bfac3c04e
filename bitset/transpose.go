package bitset

// FromRows returns the matrix of the given rows, which lie end to end and have WordsFor(columns)
// words each.
func FromRows(words []uint64, rows, columns int) *Matrix {
	m := New(rows, columns)
	m.writeRows(0, words, rows)
	return m
}

// AppendRows adds rows that lie end to end and have WordsFor(Columns()) words each.
func (m *Matrix) AppendRows(words []uint64, rows int) {
	first := m.rows
	m.Grow(rows)
	m.writeRows(first, words, rows)
}

// writeRows fills rows that are still zero.
func (m *Matrix) writeRows(first int, words []uint64, rows int) {
	width := WordsFor(m.columns)
	var square [64]uint64
	for top := 0; top < rows; top += 64 {
		height := min(64, rows-top)
		for word := range width {
			for i := range height {
				square[i] = words[(top+i)*width+word]
			}
			clear(square[height:])
			transposeSquare(&square)
			for i := range min(64, m.columns-word*64) {
				orAt(m.words, (word*64+i)*m.stride*64+first+top, square[i])
			}
		}
	}
}

// ReadRows returns the rows of [from, to) end to end, WordsFor(Columns()) words each, in buffer if
// that is large enough.
func (m *Matrix) ReadRows(from, to int, buffer []uint64) []uint64 {
	if from < 0 || from > to || to > m.rows {
		panic("bitset: rows out of range")
	}
	width := WordsFor(m.columns)
	buffer = zeroed(buffer, (to-from)*width)
	var square [64]uint64
	for top := from &^ 63; top < to; top += 64 {
		for word := range width {
			breadth := min(64, m.columns-word*64)
			for i := range breadth {
				square[i] = m.words[(word*64+i)*m.stride+top>>6]
			}
			clear(square[breadth:])
			transposeSquare(&square)
			for row := max(top, from); row < min(top+64, to); row++ {
				buffer[(row-from)*width+word] = square[row&63]
			}
		}
	}
	return buffer
}

// transposeSquare exchanges the off-diagonal quarters of the square, then of each quarter, and so
// on down to single bits. Three levels at a time work on eight words held in registers.
func transposeSquare(s *[64]uint64) {
	for i := range 8 {
		a, b, c, d, e, f, g, h := s[i], s[i+8], s[i+16], s[i+24], s[i+32], s[i+40], s[i+48], s[i+56]
		const halves, quarters, bytes = 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff
		a, e = exchange(a, e, 32, halves)
		b, f = exchange(b, f, 32, halves)
		c, g = exchange(c, g, 32, halves)
		d, h = exchange(d, h, 32, halves)
		a, c = exchange(a, c, 16, quarters)
		b, d = exchange(b, d, 16, quarters)
		e, g = exchange(e, g, 16, quarters)
		f, h = exchange(f, h, 16, quarters)
		s[i], s[i+8] = exchange(a, b, 8, bytes)
		s[i+16], s[i+24] = exchange(c, d, 8, bytes)
		s[i+32], s[i+40] = exchange(e, f, 8, bytes)
		s[i+48], s[i+56] = exchange(g, h, 8, bytes)
	}
	for i := 0; i < 64; i += 8 {
		t := (*[8]uint64)(s[i:])
		a, b, c, d, e, f, g, h := t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7]
		const nibbles, pairs, bits = 0x0f0f0f0f0f0f0f0f, 0x3333333333333333, 0x5555555555555555
		a, e = exchange(a, e, 4, nibbles)
		b, f = exchange(b, f, 4, nibbles)
		c, g = exchange(c, g, 4, nibbles)
		d, h = exchange(d, h, 4, nibbles)
		a, c = exchange(a, c, 2, pairs)
		b, d = exchange(b, d, 2, pairs)
		e, g = exchange(e, g, 2, pairs)
		f, h = exchange(f, h, 2, pairs)
		t[0], t[1] = exchange(a, b, 1, bits)
		t[2], t[3] = exchange(c, d, 1, bits)
		t[4], t[5] = exchange(e, f, 1, bits)
		t[6], t[7] = exchange(g, h, 1, bits)
	}
}

func exchange(upper, lower uint64, shift uint, mask uint64) (uint64, uint64) {
	difference := (upper>>shift ^ lower) & mask
	return upper ^ difference<<shift, lower ^ difference
}
