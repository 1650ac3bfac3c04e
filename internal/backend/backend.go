// Package backend chooses where candidates are evaluated, and says why.
package backend

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/kernels"
)

// Names returns what Open accepts.
func Names() []string { return append([]string{"auto", "cuda"}, cpufallback.Tiers()...) }

// A Backend is the chosen kernels.Evaluator.
type Backend struct {
	kernels.Evaluator
	reason string
}

// Open returns the named back end, or an error if it is absent. "auto" takes the best there is.
// workers limits the CPU's goroutines; 0 means one for each core. log, which may be nil, is told
// when a GPU joins or leaves the work.
func Open(ctx context.Context, name string, workers int, log func(string)) (*Backend, error) {
	switch {
	case name == "auto" || name == "":
		return &Backend{cpufallback.Best(workers), "the fastest tier of this CPU"}, nil
	case name == "cuda":
		return nil, errors.New("back end cuda is not available")
	case !slices.Contains(Names(), name):
		return nil, fmt.Errorf("unknown back end %q: choose from %s", name, strings.Join(Names(), ", "))
	}
	cpu, err := cpufallback.New(name, workers)
	if err != nil {
		return nil, fmt.Errorf("back end %s is not available: %w", name, err)
	}
	return &Backend{cpu, "asked for by name"}, nil
}

// Reason says why the back end that Name returns was chosen.
func (b *Backend) Reason() string { return b.reason }

// Close stops the GPU workers, if any were started.
func (b *Backend) Close() error { return nil }
