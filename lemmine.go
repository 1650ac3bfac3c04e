// Package lemmine proves TLA+ protocols safe by finding their inductive invariants.
//
// Load a spec, and then Check, Verify or Infer. The command lemmine does the same, and more.
package lemmine

import (
	"context"
	"errors"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/prover"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// A Config chooses the instance of a spec, and what to show of it. With neither File nor Grammar, SPEC.cfg
// and SPEC.config.json beside the spec are read.
type Config struct {
	// File is a TLC configuration, and Grammar an endive or Scimitar one.
	File, Grammar string
	// NoGrammar ignores the atoms and the prefix of the grammar, and derives them from the spec.
	NoGrammar bool
	// Safety replaces the configured properties, and Type names the type invariant.
	Safety []string
	Type   string
	// Constants are assignments NAME=EXPR, in which unknown names are model values.
	Constants []string
	// Lib are further folders in which modules are sought.
	Lib []string
}

// A Model is a spec with its constants bound. Its methods may be called concurrently.
type Model struct{ model *model.Model }

// Load reads a spec and its configuration. A fault in them is an *Error.
func Load(path string, config Config) (*Model, error) {
	m, err := model.Load(model.Options{
		Path: path, Config: config.File, Grammar: config.Grammar, NoGrammar: config.NoGrammar,
		Safety: config.Safety, Type: config.Type, Constants: config.Constants, Lib: config.Lib,
	})
	if err != nil {
		return nil, errorOf(report.New().Fail(err))
	}
	return &Model{m}, nil
}

// Options tune a run. The zero value is usable, and is what the command does with no flags.
type Options struct {
	// Seed decides every random choice. Zero is the same as one.
	Seed uint64
	// Workers limits the threads. Zero is one for each core.
	Workers int
	// MaxLiterals is the longest clause that Infer tries. Zero is six.
	MaxLiterals int
	// Scope is how far Verify and Infer carry a proof. Empty is Instance.
	Scope Scope
	// Progress, if not nil, is told what the run is doing.
	Progress func(line string)
}

func (o Options) settings() prover.Settings {
	return prover.Settings{
		Options:     instance.Options{Seed: max(o.Seed, 1), Workers: o.Workers, Meter: &progress.Meter{OnStatus: o.Progress, OnNote: o.Progress}},
		MaxLiterals: o.MaxLiterals, Scope: string(o.Scope),
	}
}

// Check explores every reachable state.
//
// Like Verify and Infer, it returns an error only for bad input. When ctx ends it returns what it has
// found, with the status Timeout or Unknown.
func (m *Model) Check(ctx context.Context, options Options) (*Result, error) {
	return resultOf(prover.Check(ctx, m.model, options.settings()))
}

// Verify decides whether the named definition, with the type invariant, is inductive and implies the
// safety properties.
func (m *Model) Verify(ctx context.Context, invariant string, options Options) (*Result, error) {
	if invariant == "" {
		return nil, errorOf(report.New().Fail(errors.New("no invariant is named")))
	}
	return resultOf(prover.Verify(ctx, m.model, invariant, options.settings()))
}

// Infer finds an inductive invariant for the safety properties. It writes no file.
func (m *Model) Infer(ctx context.Context, options Options) (*Result, error) {
	return resultOf(prover.Infer(ctx, m.model, options.settings()))
}
