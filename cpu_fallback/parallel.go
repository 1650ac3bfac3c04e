package cpufallback

import (
	"context"
	"sync"
	"sync/atomic"
)

// leastParallelWork is the number of blocks read, about 30 µs of work, below which waking another
// core costs more than it saves.
const leastParallelWork = 1 << 16

// A cut divides a range into pieces of one size, but for the last.
type cut struct {
	total, size     uint64
	pieces, workers int
}

// cut divides total units of work, each of which reads up to cost blocks, into pieces of at most
// largest units. Each worker gets several, because early exits make their cost uneven.
func (r *resident) cut(total uint64, cost int, largest uint64) cut {
	if total == 0 {
		return cut{}
	}
	pieces, workers := (total-1)/largest+1, 1
	if work := float64(total) * float64(cost); r.workers > 1 && work >= leastParallelWork {
		workers = int(min(float64(r.workers), 2*work/leastParallelWork))
		rounds := max(4, (pieces-1)/uint64(workers)+1)
		pieces = rounds * uint64(workers)
	}
	size := (total-1)/pieces + 1
	return cut{total: total, size: size, pieces: int((total-1)/size + 1), workers: workers}
}

func (c cut) bounds(piece int) (from, to uint64) {
	from = uint64(piece) * c.size
	return from, min(from+c.size, c.total)
}

// run calls work for each piece. If it returns an error, some pieces may be left undone.
func (c cut) run(ctx context.Context, work func(piece int)) error {
	if c.workers <= 1 {
		for piece := 0; piece < c.pieces && ctx.Err() == nil; piece++ {
			work(piece)
		}
		return ctx.Err()
	}
	// The caller works too, and waits for pieces rather than goroutines, so it never waits for a
	// core that was slow to wake.
	var next atomic.Int64
	var undone sync.WaitGroup
	undone.Add(c.pieces)
	drain := func() {
		for piece := int(next.Add(1) - 1); piece < c.pieces; piece = int(next.Add(1) - 1) {
			if ctx.Err() == nil {
				work(piece)
			}
			undone.Done()
		}
	}
	for range min(c.workers, c.pieces) - 1 {
		go drain()
	}
	drain()
	undone.Wait()
	return ctx.Err()
}
