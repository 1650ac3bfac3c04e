package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An instructionSet has the size of a vector, and the blocks of 64 bytes in a wide tile. A flat
// sweep keeps one tile in registers, and the other kernels two or three.
type instructionSet struct {
	name                     string
	vectorBytes              int
	flatBlocks, nestedBlocks int
}

var (
	avx512 = instructionSet{name: "AVX512", vectorBytes: 64, flatBlocks: 4, nestedBlocks: 4}
	avx2   = instructionSet{name: "AVX2", vectorBytes: 32, flatBlocks: 4, nestedBlocks: 2}
)

// A tile is the registers that hold one tile of one column.
type tile []reg.VecVirtual

func (f *function) vector() reg.VecVirtual {
	if f.set == avx512 {
		return f.ZMM()
	}
	return f.YMM()
}

func (f *function) newTile() tile {
	vectors := make(tile, f.tileBytes/f.set.vectorBytes)
	for i := range vectors {
		vectors[i] = f.vector()
	}
	return vectors
}

// at addresses vector i of the tile that starts at memory.
func (f *function) at(memory operand.Mem, i int) operand.Mem {
	return memory.Offset(i * f.set.vectorBytes)
}

func (f *function) move(from, to operand.Op) {
	if f.set == avx512 {
		f.VMOVDQU64(from, to)
	} else {
		f.VMOVDQU(from, to)
	}
}

func (f *function) or(a, b, result operand.Op) {
	if f.set == avx512 {
		f.VPORQ(a, b, result)
	} else {
		f.VPOR(a, b, result)
	}
}

func (f *function) and(a, b, result operand.Op) {
	if f.set == avx512 {
		f.VPANDQ(a, b, result)
	} else {
		f.VPAND(a, b, result)
	}
}

func (f *function) xor(a, b, result operand.Op) {
	if f.set == avx512 {
		f.VPXORQ(a, b, result)
	} else {
		f.VPXOR(a, b, result)
	}
}

// andEither emits result &= a | b.
func (f *function) andEither(a, b, result operand.Op) {
	if f.set == avx512 {
		f.VPTERNLOGQ(operand.U8(0xf0&(0xcc|0xaa)), a, b, result)
		return
	}
	either := f.vector()
	f.VPOR(a, b, either)
	f.VPAND(either, result, result)
}

func (f *function) newOnes() reg.VecVirtual {
	ones, word, low := f.vector(), f.GP64(), f.XMM()
	f.MOVQ(operand.I32(-1), word)
	f.VMOVQ(word, low)
	f.VPBROADCASTQ(low, ones)
	return ones
}

// carryIfAllOnes sets the carry flag if every bit of value is set, and clears it otherwise.
func (f *function) carryIfAllOnes(value reg.VecVirtual) {
	if f.set == avx512 {
		equal := f.K()
		f.VPCMPEQD(f.ones, value, equal)
		f.KORTESTW(equal, equal)
	} else {
		f.VPTEST(f.ones, value)
	}
}

func (f *function) load(memory operand.Mem, target tile) {
	for i, vector := range target {
		f.move(f.at(memory, i), vector)
	}
}

func (f *function) store(source tile, memory operand.Mem) {
	for i, vector := range source {
		f.move(vector, f.at(memory, i))
	}
}

func (f *function) fill(target tile) {
	for _, vector := range target {
		f.move(f.ones, vector)
	}
}
