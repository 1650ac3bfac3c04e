package memory

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// floor is the size of heap below which collecting garbage costs more time than it saves memory.
	floor = 64 << 20
	// runtimeFloor is Go's own, at a GOGC of 100.
	runtimeFloor = 4 << 20
)

// CollectRarely keeps the collector of this process from running while the heap is small, unless the user
// has set GOGC. Most runs then end before it ever does.
func CollectRarely() {
	if os.Getenv("GOGC") == "" {
		pace(0)
	}
}

// pace sets the collector's next goal, and arranges to be called again after it has run.
func pace(live uint64) {
	debug.SetGCPercent(int(max(100*floor/max(live, runtimeFloor), 100)))
	runtime.AddCleanup(new([32]byte), func(struct{}) { pace(readMetric("/gc/heap/live:bytes")) }, struct{}{})
}
