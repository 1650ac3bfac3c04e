package cpufallback

import (
	"fmt"
	"sync"

	"github.com/lemmine/lemmine/kernels"
)

// A group is up to 64 candidates that share a prefix. The assembly knows its size.
type group struct {
	// alive has bit i set while the candidate that ends in literal first+i has held in every row.
	alive uint64
	// The prefix is pass.literals[start:end].
	start, end uint32
	first      uint32
	// position is that of bit 0 within the piece.
	position uint32
}

// A pass is the arguments of a kernel: the groups of one piece, and one tile of the table.
// Strides count words.
type pass struct {
	// tile starts at the tile's first word in the first column.
	tile                       []uint64
	literalStride, planeStride int
	// padding has a bit set for each place in the tile that is beyond the last row.
	padding []uint64
	// shape has an odd length. outer, some and every are its first three blocks, or 1.
	shape              kernels.Shape
	outer, some, every int
	groups             []group
	literals           []kernels.Literal
	// scratch has room for a tile of each plane below the outer block.
	scratch []uint64
	// output starts at the tile's first word in the first clause's column of the result.
	output       []uint64
	outputStride int
}

// A kernel handles a tile of one block in narrow, and of wideBlocks in wide.
//
// A sweep kernel handles one binding of the outer block. It updates the groups, moves those that
// are still alive to the front, and returns their number. A falsify kernel takes the prefix of
// each group as a whole clause, handles every plane, and writes the output.
type kernel struct {
	narrow, wide func(*pass) int
	wideBlocks   int
}

const maxWideBlocks = 4

// A kernelSet is the code for one instruction set. flat sweeps shapes of one block. nested and
// falsify go up to three blocks; deeper shapes always use the portable set.
type kernelSet struct {
	flat, nested, falsify, loadOnly kernel
}

type tier struct {
	name string
	kernelSet
	// usable returns why the tier must not run, if there is a reason.
	usable func() error
}

var tiers = []*tier{
	simdTier("avx512", "AVX-512"),
	simdTier("avx2", "AVX2"),
	simdTier("neon", "NEON"),
	portableTier,
}

var portableTier = &tier{name: "portable", kernelSet: portableKernels, usable: func() error { return nil }}

func simdTier(name, instructions string) *tier {
	set, present := nativeKernels(name)
	t := &tier{name: name, kernelSet: set}
	t.usable = sync.OnceValue(func() error {
		if !present {
			return fmt.Errorf("this CPU has no %s", instructions)
		}
		if err := selfTest(t); err != nil {
			return fmt.Errorf("the %s tier failed its self-test: %w", instructions, err)
		}
		return nil
	})
	return t
}
