package cpufallback

// NEON is part of every arm64 CPU that Go runs on.
func nativeKernels(name string) (set kernelSet, present bool) {
	return kernelSet{
		flat:     kernel{sweepFlatNEONx1, sweepFlatNEONx4, 4},
		nested:   kernel{sweepNestedNEONx1, sweepNestedNEONx1, 1},
		falsify:  kernel{falsifyNEONx1, falsifyNEONx1, 1},
		loadOnly: kernel{loadOnlyNEONx1, loadOnlyNEONx4, 4},
	}, name == "neon"
}

// A name ends in the number of blocks in its tile.

func sweepFlatNEONx1(p *pass) int
func sweepFlatNEONx4(p *pass) int
func sweepNestedNEONx1(p *pass) int
func falsifyNEONx1(p *pass) int
func loadOnlyNEONx1(p *pass) int
func loadOnlyNEONx4(p *pass) int
