// Package memory stops a run before it exhausts the machine.
package memory

import (
	"context"
	"runtime"
	"runtime/metrics"
	"time"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// interval is the time between looks at the heap. No count of states would do, as one can be huge.
const interval = 10 * time.Millisecond

// Limit returns a context that ends, with the refusal as its cause, when the heap passes limit
// and a collection does not free a fifth of it. With less room, the search would do little but collect.
func Limit(parent context.Context, limit uint64) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(parent)
	go func() {
		for ticks := time.Tick(interval); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
			if Heap() <= limit {
				continue
			}
			if runtime.GC(); readMetric("/gc/heap/live:bytes") > limit/5*4 {
				cancel(source.Errorf(source.Span{}, "the run does not fit in the memory limit of %d MiB (--max-memory)", limit>>20).
					WithHint("raise the limit, use smaller constants, or bound the variables with a CONSTRAINT"))
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

// Heap returns the bytes of the objects on the heap, dead ones included.
func Heap() uint64 { return readMetric("/memory/classes/heap/objects:bytes") }

func readMetric(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
