package check

import (
	"runtime"
	"runtime/metrics"
	"sync"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// A memoryGauge holds the heap to a limit. It is safe for concurrent use.
type memoryGauge struct {
	limit uint64
	lock  sync.Mutex
	err   error
}

// check returns an error if the heap is at the limit and a collection does not free a fifth of it. With
// less room than that, the search would do little but collect.
func (g *memoryGauge) check() error {
	g.lock.Lock()
	defer g.lock.Unlock()
	if g.err == nil && heapBytes() > g.limit {
		if runtime.GC(); heapBytes() > g.limit/5*4 {
			g.err = source.Errorf(source.Span{}, "the states do not fit in the memory limit of %d MiB (--max-memory)", g.limit>>20).
				WithHint("raise the limit, use smaller constants, or bound the variables with a CONSTRAINT")
		}
	}
	return g.err
}

func heapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
