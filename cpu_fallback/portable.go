package cpufallback

import (
	"math/bits"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

const portableWideBlocks = 4

var portableKernels = kernelSet{
	flat:     portableKernel(sweepFlatPortable),
	nested:   portableKernel(sweepNestedPortable),
	falsify:  portableKernel(falsifyPortable),
	loadOnly: portableKernel(loadOnlyPortable),
}

func portableKernel(run func(p *pass, words int) int) kernel {
	return kernel{
		narrow:     func(p *pass) int { return run(p, bitset.BlockWords) },
		wide:       func(p *pass) int { return run(p, portableWideBlocks*bitset.BlockWords) },
		wideBlocks: portableWideBlocks,
	}
}

type block = [bitset.BlockWords]uint64

// disjoin sets value to the padding or any of the literals, in one plane.
func (p *pass) disjoin(value []uint64, literals []kernels.Literal, plane int) {
	copy(value, p.padding)
	for _, literal := range literals {
		column := p.tile[int(literal)*p.literalStride+plane*p.planeStride:]
		for i := 0; i < len(value); i += bitset.BlockWords {
			v, c := (*block)(value[i:]), (*block)(column[i:])
			v[0], v[1], v[2], v[3] = v[0]|c[0], v[1]|c[1], v[2]|c[2], v[3]|c[3]
			v[4], v[5], v[6], v[7] = v[4]|c[4], v[5]|c[5], v[6]|c[6], v[7]|c[7]
		}
	}
}

func sweepFlatPortable(p *pass, words int) int {
	prefix := p.scratch[:words]
	kept := 0
	for _, g := range p.groups {
		p.disjoin(prefix, p.literals[g.start:g.end], 0)
		for left := g.alive; left != 0; left &= left - 1 {
			column := p.tile[(int(g.first)+bits.TrailingZeros64(left))*p.literalStride:][:words]
			holds := ^uint64(0)
			for i := 0; i+bitset.BlockWords <= len(prefix); i += bitset.BlockWords {
				v, c := (*block)(prefix[i:]), (*block)(column[i:])
				holds &= (v[0] | c[0]) & (v[1] | c[1]) & (v[2] | c[2]) & (v[3] | c[3]) &
					(v[4] | c[4]) & (v[5] | c[5]) & (v[6] | c[6]) & (v[7] | c[7])
			}
			if holds != ^uint64(0) {
				g.alive ^= left & -left
			}
		}
		if g.alive != 0 {
			p.groups[kept] = g
			kept++
		}
	}
	return kept
}

func sweepNestedPortable(p *pass, words int) int {
	inner := p.shape[1:]
	planes := inner.Planes()
	kept := 0
	for _, g := range p.groups {
		for plane := range planes {
			p.disjoin(p.scratch[plane*words:][:words], p.literals[g.start:g.end], plane)
		}
		for left := g.alive; left != 0; left &= left - 1 {
			column := p.tile[(int(g.first)+bits.TrailingZeros64(left))*p.literalStride:]
			for i := 0; i < words; i += bitset.BlockWords {
				v := reduce(inner, false, 0, p.scratch[i:], words, column[i:], p.planeStride)
				if v[0]&v[1]&v[2]&v[3]&v[4]&v[5]&v[6]&v[7] != ^uint64(0) {
					g.alive ^= left & -left
					break
				}
			}
		}
		if g.alive != 0 {
			p.groups[kept] = g
			kept++
		}
	}
	return kept
}

// reduce returns the truth of a or b, in one block of rows, under the quantifiers of shape.
// binding numbers the bindings of the quantifiers outside them. The innermost is universal.
func reduce(shape kernels.Shape, universal bool, binding int, a []uint64, aStride int, b []uint64, bStride int) block {
	var v block
	if universal {
		v = block(allOnes)
	}
	for i := binding * shape[0]; i < (binding+1)*shape[0]; i++ {
		if len(shape) == 1 {
			x, y := (*block)(a[i*aStride:]), (*block)(b[i*bStride:])
			v[0], v[1], v[2], v[3] = v[0]&(x[0]|y[0]), v[1]&(x[1]|y[1]), v[2]&(x[2]|y[2]), v[3]&(x[3]|y[3])
			v[4], v[5], v[6], v[7] = v[4]&(x[4]|y[4]), v[5]&(x[5]|y[5]), v[6]&(x[6]|y[6]), v[7]&(x[7]|y[7])
			continue
		}
		for word, inside := range reduce(shape[1:], !universal, i, a, aStride, b, bStride) {
			if universal {
				v[word] &= inside
			} else {
				v[word] |= inside
			}
		}
	}
	return v
}

var allOnes = []uint64{1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1, 1<<64 - 1}

func falsifyPortable(p *pass, words int) int {
	inner := p.shape[1:]
	planes := inner.Planes()
	for clause, g := range p.groups {
		output := p.output[clause*p.outputStride:][:words]
		for outer := range p.outer {
			for plane := range planes {
				p.disjoin(p.scratch[plane*words:][:words], p.literals[g.start:g.end], outer*planes+plane)
			}
			for i := 0; i < words; i += bitset.BlockWords {
				holds := block(p.scratch[i:])
				if len(inner) > 0 {
					holds = reduce(inner, false, 0, p.scratch[i:], words, p.padding[i:], 0)
				}
				for word, value := range holds {
					output[i+word] |= ^value
				}
			}
		}
	}
	return len(p.groups)
}

// loadOnlyPortable must combine the words it loads, or the compiler would drop the loads.
func loadOnlyPortable(p *pass, words int) int {
	var sum uint64
	for _, g := range p.groups {
		p.disjoin(p.scratch[:words], p.literals[g.start:g.end], 0)
		for left := g.alive; left != 0; left &= left - 1 {
			column := p.tile[(int(g.first)+bits.TrailingZeros64(left))*p.literalStride:][:words]
			for i := 0; i+bitset.BlockWords <= len(column); i += bitset.BlockWords {
				c := (*block)(column[i:])
				sum |= c[0] | c[1] | c[2] | c[3] | c[4] | c[5] | c[6] | c[7]
			}
		}
	}
	p.scratch[0] = sum
	return len(p.groups)
}
