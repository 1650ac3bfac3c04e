// Package infer finds the lemmas that make safety properties inductive.
//
// The proof is a graph. Its roots are the properties. Each node has an obligation for each action, and
// an obligation that is closed points to the lemmas that support it. A lemma is part of the proof for
// as long as a root leads to it, so one that supported only a false lemma leaves with it.
package infer

import (
	"context"
	"errors"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/kernels"
)

// A Known is a lemma from outside the search. It is a candidate like any other, and never assumed.
type Known struct {
	// Name is empty for a lemma that is still to be named.
	Name, Text string
	Expr       *ir.Expr
	// Origin says where it came from, for the report.
	Origin string
	// Pinned asks for it to be proved even if no property needs it.
	Pinned bool
	// Kept asks the same of a lemma that is not the user's.
	Kept bool
}

// Options configure a search.
type Options struct {
	// Stages returns the grammars to search, in order, for an instance that has been explored.
	Stages func(context.Context, *instance.Instance) ([]Stage, error)
	// BoundStages, if not nil, take over where the Stages cannot prove the derived bounds.
	BoundStages func(context.Context, *instance.Instance) ([]Stage, error)
	Known       []Known
	// Supports gives, by the names of a node and an action, the lemmas that closed that obligation in an
	// earlier proof. They are tried first.
	Supports map[[2]string][]string
	// Veto, if not nil, reports whether a candidate is known to be false on some other instance.
	Veto func(text string) bool
	// MaxStages, unless zero, gives up when that many stages hold no proof. It is for a search that only
	// prepares another.
	MaxStages int
	// Taken reports whether a lemma may not bind a name.
	Taken     func(name string) bool
	Evaluator kernels.Evaluator
	// OnWave, if not nil, is called whenever the proof has grown, and may then ask for it.
	OnWave func(soFar func() *Result)
}

// An Outcome is how a search ended.
type Outcome int

// The outcomes.
const (
	Unfinished   Outcome = iota // it was stopped, or it gave up without searching all of the grammar
	Inductive                   // every obligation is closed
	Insufficient                // the last grammar holds no proof
)

// A Lemma is a node of the proof other than the Frame and the properties.
type Lemma struct {
	*induct.Node
	Known
}

// A Result is the proof as far as it got.
type Result struct {
	Outcome  Outcome
	Instance *instance.Instance
	Lemmas   []Lemma
	// Stuck holds the CTIs that no candidate excludes, the first found first, and Length the most
	// literals that those candidates had.
	Stuck  []*induct.CTI
	Length int
	// Unbounded is the variable whose derived bound the first of Stuck leaves, or nil.
	Unbounded *ir.Variable
	// Broken lists the obligations that their Supports no longer close.
	Broken [][2]string
	// False and Unproved are the named Known lemmas that a reachable state breaks, and the pinned ones
	// that were given up.
	False, Unproved []string
	Statistics      Statistics
}

// Statistics count the work of a search.
type Statistics struct {
	pool.Statistics
	Atoms, CTIs, DeadEnds int
	// SliceAtoms and SliceRows are the median shares of the atoms, and of the distinct states of a
	// sample, that the slice of an obligation with support keeps.
	SliceAtoms, SliceRows float64
}

// Run searches for a proof of the instance's properties. With an error it returns the proof so far, if
// it has begun one. The error of a real fault is an *instance.Violation or a *check.Failure.
func Run(ctx context.Context, in *instance.Instance, options Options) (*Result, error) {
	var before *search
	for sample := firstSample; ; {
		var err error
		if in, err = in.Settle(ctx, sample); err != nil {
			return before.result(Unfinished), err
		}
		s, err := newSearch(ctx, in, options, before)
		if err != nil {
			return before.result(Unfinished), err
		}
		outcome, err := s.run(ctx)
		_, outgrown := errors.AsType[*instance.Outgrown](err)
		if _, mistyped := errors.AsType[*instance.Mistyped](err); !outgrown && !mistyped {
			return s.result(outcome), err
		}
		before, sample = s, max(sample, in.Explorer.Len())
		if in, err = in.Revise(ctx, err); err != nil {
			return s.result(Unfinished), err
		}
	}
}
