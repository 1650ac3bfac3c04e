//go:build cuda

package gpuworker

import "gorgonia.org/cu"

// These mirror kernels/cuda/arguments.h, which says what they mean.

const (
	vectorRows      = 128
	vectorWords     = 2
	vectorBytes     = 16
	groupBytes      = 16
	warpLanes       = 32
	blockThreads    = 256
	blockWarps      = blockThreads / warpLanes
	maxMiddleBlocks = 18
)

type shapeArgument struct {
	planes, some, every, middleBlocks int
	middle                            cu.DevicePtr
}

type slabArgument struct {
	bits                   cu.DevicePtr
	columns, rows, vectors int
}

type group struct {
	alive, position, prefixStart uint32
	prefixLength, first          uint16
}

type outputArgument struct {
	groups, count cu.DevicePtr
	capacity      int
}

type screenArgument struct {
	slab                   slabArgument
	shape                  shapeArgument
	vectors, staged, count int
	prefixes               cu.DevicePtr
	output                 outputArgument
}

type screenRunsArgument struct {
	screen screenArgument
	groups cu.DevicePtr
}

type screenSubsetsArgument struct {
	screen           screenArgument
	literals, length int
	from, seed       uint64
	binomials        cu.DevicePtr
}

type sweepArgument struct {
	slab                                             slabArgument
	shape                                            shapeArgument
	groups, prefixes                                 cu.DevicePtr
	count, groupsPerWarp, firstTile, endTile, staged int
}

type compactArgument struct {
	groups cu.DevicePtr
	count  int
	output outputArgument
}

type falsifyArgument struct {
	slab             slabArgument
	shape            shapeArgument
	starts, literals cu.DevicePtr
	firstItem, items int
	output           cu.DevicePtr
}

type scoreArgument struct {
	slab                slabArgument
	rows                cu.DevicePtr
	teamLanes, segments int
	scores              cu.DevicePtr
}
