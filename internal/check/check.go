// Package check explores the reachable states of a spec in the interpreter, as TLC does for invariants.
//
// Like TLC, it remembers a state by a 64-bit fingerprint. Among n states, two share one with a chance of
// about n²/2⁶⁵, and then a part of the graph may go unseen. So an OK is strong evidence and no proof.
// A trace is always real: it is computed again from the spec.
package check

import (
	"cmp"
	"context"
	"errors"
	"runtime"

	"github.com/lemmine/lemmine/internal/memory"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/trace"
)

// DefaultMaxMemory is the limit on the heap, in bytes, where Options give none.
const DefaultMaxMemory = 4 << 30

// Options are the settings of Run. The zero value is usable.
type Options struct {
	// Workers is the number of goroutines that expand states. Zero is one for each processor.
	Workers int
	// MaxMemory limits the heap of the process, in bytes. Zero is the default.
	MaxMemory int64
	// MaxSetSize is the interpreter's limit on a listed set. Zero is its default.
	MaxSetSize int
	// Progress, if set, is called every few thousand states, on the goroutine that called Run.
	Progress func(Progress)
}

// Progress is how far a search has come. The counts are those of Result.
type Progress struct {
	States, Generated, Depth int
	// Queued is how many of the States have not been expanded yet.
	Queued int
}

// A Status is the outcome of a search.
type Status uint8

// The outcomes.
const (
	OK       Status = iota // no fault was met
	Violated               // a reachable state breaks a safety property
	Deadlock               // a reachable state has no successor
)

// A Result is what a search found. No part of it depends on the number of workers.
type Result struct {
	Status Status
	// States counts the distinct states inside the constraints, up to SYMMETRY and VIEW. Generated counts
	// every initial state and successor that was computed.
	States, Generated int
	// Depth is the number of states on the longest of the shortest traces, which is how TLC counts.
	Depth int
	// Property names the safety property that is Violated.
	Property string
	// Trace is a shortest one to a violation or to a deadlock.
	Trace trace.Trace
	// NeverEnabled names the actions that no reachable state enables. Only a complete search sets it.
	NeverEnabled []string
	Warnings     []Warning
}

// A Warning tells of a type invariant that is not a safety property and does not hold.
type Warning struct {
	Message string
	// Trace ends in the state that breaks it.
	Trace trace.Trace
}

// A Failure is an error of evaluation, met in the last state of Trace or in a step from it. The Trace is
// empty if the error lies in Init.
type Failure struct {
	Err   error
	Trace trace.Trace
}

func (f *Failure) Error() string { return f.Err.Error() }

// Unwrap returns Err.
func (f *Failure) Unwrap() error { return f.Err }

// Run checks the assumptions of spec, and then searches its states breadth first until it meets a fault.
//
// The Result is never nil. With an error it holds the counts so far, and its Status means nothing. The
// error is that of ctx, or a *Failure, or says that an assumption is false, that there is no initial
// state, or that the memory limit was reached.
func Run(ctx context.Context, spec *ir.Spec, options Options) (*Result, error) {
	if options.Workers <= 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	if options.MaxMemory <= 0 {
		options.MaxMemory = DefaultMaxMemory
	}
	limited, stop := memory.Limit(ctx, uint64(options.MaxMemory))
	defer stop()
	s := &search{spec: spec, options: options, in: eval.New(limited, spec, eval.Options{MaxSetSize: options.MaxSetSize})}
	err := s.run()
	if ended := limited.Err(); ended != nil && errors.Is(err, ended) {
		err = cmp.Or(ctx.Err(), context.Cause(limited))
	}
	result := s.result
	return &result, err
}
