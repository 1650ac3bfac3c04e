package check

import (
	"context"
	"runtime"
	"runtime/metrics"
	"time"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// memoryInterval is the time between looks at the heap. No count of states would do, as one can be huge.
const memoryInterval = 10 * time.Millisecond

// withMemoryLimit returns a context that ends, with the refusal as its cause, when the heap passes limit
// and a collection does not free a fifth of it. With less room, the search would do little but collect.
func withMemoryLimit(parent context.Context, limit uint64) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		for ticks := time.Tick(memoryInterval); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
			if heapBytes() <= limit {
				continue
			}
			if runtime.GC(); readMetric("/gc/heap/live:bytes") > limit/5*4 {
				cancel(source.Errorf(source.Span{}, "the states do not fit in the memory limit of %d MiB (--max-memory)", limit>>20).
					WithHint("raise the limit, use smaller constants, or bound the variables with a CONSTRAINT"))
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

func heapBytes() uint64 { return readMetric("/memory/classes/heap/objects:bytes") }

func readMetric(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
