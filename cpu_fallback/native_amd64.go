package cpufallback

import "github.com/klauspost/cpuid/v2"

//go:generate go run -C _gen . ../kernels_amd64.s

func nativeKernels(name string) (set kernelSet, present bool) {
	switch name {
	case "avx512":
		return kernelSet{
			flat:     kernel{sweepFlatAVX512x1, sweepFlatAVX512x4, 4},
			nested:   kernel{sweepNestedAVX512x1, sweepNestedAVX512x4, 4},
			falsify:  kernel{falsifyAVX512x1, falsifyAVX512x4, 4},
			loadOnly: kernel{loadOnlyAVX512x1, loadOnlyAVX512x4, 4},
		}, cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512VL, cpuid.AVX2, cpuid.BMI1)
	case "avx2":
		return kernelSet{
			flat:     kernel{sweepFlatAVX2x1, sweepFlatAVX2x4, 4},
			nested:   kernel{sweepNestedAVX2x1, sweepNestedAVX2x2, 2},
			falsify:  kernel{falsifyAVX2x1, falsifyAVX2x2, 2},
			loadOnly: kernel{loadOnlyAVX2x1, loadOnlyAVX2x4, 4},
		}, cpuid.CPU.Supports(cpuid.AVX2, cpuid.BMI1)
	}
	return kernelSet{}, false
}

// A name ends in the number of blocks in its tile.

func sweepFlatAVX512x1(p *pass) int
func sweepFlatAVX512x4(p *pass) int
func sweepNestedAVX512x1(p *pass) int
func sweepNestedAVX512x4(p *pass) int
func falsifyAVX512x1(p *pass) int
func falsifyAVX512x4(p *pass) int
func loadOnlyAVX512x1(p *pass) int
func loadOnlyAVX512x4(p *pass) int

func sweepFlatAVX2x1(p *pass) int
func sweepFlatAVX2x4(p *pass) int
func sweepNestedAVX2x1(p *pass) int
func sweepNestedAVX2x2(p *pass) int
func falsifyAVX2x1(p *pass) int
func falsifyAVX2x2(p *pass) int
func loadOnlyAVX2x1(p *pass) int
func loadOnlyAVX2x4(p *pass) int
