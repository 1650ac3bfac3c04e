package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/prover"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// specFlags are the flags of a command that reads a spec.
type specFlags struct {
	model    model.Options
	settings prover.Settings
}

// maxWorkers is far above any machine's cores, and keeps a slip from exhausting memory.
const maxWorkers = 4096

// newSpecCommand returns a command that takes one spec, with the flags that say how to read it.
func newSpecCommand(use, short string) (*cobra.Command, *specFlags) {
	f := &specFlags{}
	cmd := &cobra.Command{Use: use + " SPEC.tla", Short: short, Args: oneFile, ValidArgsFunction: completeSpec}
	flags := cmd.Flags()
	flags.StringVar(&f.model.Config, "config", "", "a TLC configuration `file` (default SPEC.cfg)")
	flags.StringVar(&f.model.Grammar, "grammar", "", "an endive or Scimitar configuration `file` (default SPEC.config.json)")
	flags.BoolVar(&f.model.NoGrammar, "no-grammar", false, "ignore the atoms and prefix of that file, and derive them from the spec")
	flags.StringArrayVar(&f.model.Safety, "safety", nil, "the `name` of a property, in place of the configured ones; repeatable")
	flags.StringArrayVar(&f.model.Constants, "const", nil, "`NAME=EXPR` replaces a constant or a definition; repeatable")
	flags.StringVar(&f.model.Type, "type", "", "the `name` of the type invariant")
	flags.StringArrayVar(&f.model.Lib, "lib", nil, "a `folder` in which to look for modules; repeatable")
	flags.Uint64Var(&f.settings.Seed, "seed", 1, "the seed of every random choice")
	flags.IntVar(&f.settings.Workers, "workers", 0, "how many threads work at once (default one for each core)")
	flags.IntVar(&f.model.MaxFileSize, "max-file-size", int(source.MaxFileSize), "the most bytes in an input file")
	flags.IntVar(&f.model.MaxNesting, "max-nesting", syntax.MaxNesting, "the deepest nesting of an expression")
	flags.IntVar(&f.settings.MaxSetSize, "max-set-size", eval.DefaultMaxSetSize, "the most members of a set that must be listed")
	flags.IntVar(&f.settings.MaxBits, "max-bits", layout.DefaultMaxBits, "the most bits in a state")
	flags.IntVar(&f.settings.MaxGates, "max-gates", compile.DefaultMaxGates, "the most gates in a circuit")
	return cmd, f
}

// addMemoryFlag adds the flag of a command that limits its memory.
func (f *specFlags) addMemoryFlag(cmd *cobra.Command, byDefault int64) {
	f.settings.MaxMemory = byDefault
	cmd.Flags().Var((*byteSize)(&f.settings.MaxMemory), "max-memory", "the most memory to use, such as 500M or 16G")
}

// addSearchFlags adds the flags of a command that searches a grammar.
func (f *specFlags) addSearchFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVar(&f.settings.MaxLiterals, "max-literals", prover.DefaultMaxLiterals, "the longest clause")
	flags.BoolVar(&f.settings.Extend, "extend", false, "add derived atoms to the given grammar")
	flags.StringVar(&f.settings.Backend, "backend", "auto", "where candidates are evaluated: "+strings.Join(backend.Names(), ", "))
	_ = cmd.RegisterFlagCompletionFunc("backend", cobra.FixedCompletions(backend.Names(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

func oneFile(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("%s takes one .tla file, and was given %d: see `%s --help`", cmd.Name(), len(args), cmd.CommandPath())
	}
	return nil
}

func completeSpec(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"tla"}, cobra.ShellCompDirectiveFilterFileExt
}

// maxLiterals is the longest clause that can be asked for.
const maxLiterals = 16

// load checks the flags, reads the spec, and says which files configure it.
func (f *specFlags) load(a *app, cmd *cobra.Command, path string) (*model.Model, error) {
	defer a.meter.Enter(progress.Load)()
	s := &f.settings
	switch {
	case cmd.Flags().Changed("max-literals") && (s.MaxLiterals < 1 || s.MaxLiterals > maxLiterals):
		return nil, fmt.Errorf("--max-literals must be from 1 to %d", maxLiterals)
	case s.Workers < 0 || s.Workers > maxWorkers:
		return nil, fmt.Errorf("--workers must be from 0 to %d", maxWorkers)
	case min(f.model.MaxFileSize, f.model.MaxNesting, s.MaxSetSize, s.MaxBits, s.MaxGates) < 0:
		return nil, fmt.Errorf("a limit cannot be negative")
	}
	for _, assignment := range f.model.Constants {
		name, _, _ := strings.Cut(assignment, "=")
		s.Pinned = append(s.Pinned, strings.TrimSpace(name))
	}
	f.model.Path, s.Meter = path, a.meter
	m, err := model.Load(f.model)
	if err == nil && f.model.Config == "" && f.model.Grammar == "" {
		for _, used := range []string{m.ConfigPath, m.GrammarPath} {
			if used != "" {
				a.meter.Note("using %s", used)
			}
		}
	}
	return m, err
}
