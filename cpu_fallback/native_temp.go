//go:build amd64 || arm64

package cpufallback

func nativeKernels(string) (set kernelSet, present bool) { return kernelSet{}, false }
