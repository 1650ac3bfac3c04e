package bitset

// Transpose mirrors a square of bits in place: bit j of word i becomes bit i of word j.
func Transpose(square *[64]uint64) { transposeSquare(square) }
