package reach

import (
	"iter"
	"math/bits"

	"github.com/lemmine/lemmine/internal/circuit"
)

// A lane is one of the states that a program works on at once, and lanes is a set of them.
type lanes circuit.Block

func (l *lanes) empty() bool { return l[0]|l[1]|l[2]|l[3]|l[4]|l[5]|l[6]|l[7] == 0 }

func (l *lanes) first() int { return firstBit(l[:]) }

func (l *lanes) count() (n int) {
	for _, word := range l {
		n += bits.OnesCount64(word)
	}
	return n
}

func (l *lanes) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range l {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func firstBit(words []uint64) int {
	for i, word := range words {
		if word != 0 {
			return i*64 + bits.TrailingZeros64(word)
		}
	}
	return none
}

func hasBit(words []uint64, bit int) bool { return words[bit>>6]>>(bit&63)&1 != 0 }

func putBit(words []uint64, bit int, set bool) {
	if words[bit>>6] &^= 1 << (bit & 63); set {
		words[bit>>6] |= 1 << (bit & 63)
	}
}
