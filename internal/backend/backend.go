// Package backend chooses where candidates are evaluated, and says why.
package backend

import (
	"context"
	"fmt"
	"slices"
	"strings"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/gpu"
	"github.com/lemmine/lemmine/kernels"
)

// Names returns what Open accepts.
func Names() []string { return append([]string{"auto", "cuda"}, cpufallback.Tiers()...) }

// A Backend is the chosen kernels.Evaluator.
type Backend struct {
	kernels.Evaluator
	// gpus is the Evaluator if there are GPUs to use. Otherwise reason is set.
	gpus   *gpu.Evaluator
	auto   bool
	reason string
}

// Open returns the named back end, or an error if it is absent. "auto" takes the best there is.
// workers limits the CPU's goroutines; 0 means one for each core. log, which may be nil, is told
// when a GPU joins or leaves the work.
func Open(ctx context.Context, name string, workers int, log func(string)) (*Backend, error) {
	switch {
	case name == "auto" || name == "":
		cpu := cpufallback.Best(workers)
		gpus, err := gpu.New(ctx, gpu.Find(ctx), cpu, gpu.WhenWorthwhile, log)
		if err != nil {
			return &Backend{Evaluator: cpu, reason: withoutGPU(err)}, nil
		}
		return &Backend{Evaluator: gpus, gpus: gpus, auto: true}, nil
	case name == "cuda":
		gpus, err := gpu.New(ctx, gpu.Find(ctx), cpufallback.Best(workers), gpu.Always, log)
		if err != nil {
			return nil, fmt.Errorf("back end cuda is not available: %w", err)
		}
		return &Backend{Evaluator: gpus, gpus: gpus}, nil
	case !slices.Contains(Names(), name):
		return nil, fmt.Errorf("unknown back end %q: choose from %s", name, strings.Join(Names(), ", "))
	}
	cpu, err := cpufallback.New(name, workers)
	if err != nil {
		return nil, fmt.Errorf("back end %s is not available: %w", name, err)
	}
	return &Backend{Evaluator: cpu, reason: "asked for by name"}, nil
}

func withoutGPU(cause error) string { return "the fastest tier of this CPU; no GPU: " + cause.Error() }

// Reason says why the back end that Name returns was chosen. With "auto" and a GPU, both change
// when the GPU first does some of the work, so a report should ask at the end.
func (b *Backend) Reason() string {
	if b.gpus == nil {
		return b.reason
	}
	labels, err := b.gpus.Usable()
	usable := strings.Join(labels, ", ")
	switch working := b.Name() == "cuda"; {
	case err != nil && working:
		return "the CPU took over from " + err.Error()
	case err != nil:
		return withoutGPU(err)
	case !b.auto:
		return "asked for by name; " + usable + " beside the CPU"
	case working:
		return "a batch was worth the transfer to " + usable
	}
	return "the fastest tier of this CPU, until a batch is worth the transfer to " + usable
}

// Close stops the GPU workers, if any were started.
func (b *Backend) Close() error {
	if b.gpus != nil {
		b.gpus.Close()
	}
	return nil
}
