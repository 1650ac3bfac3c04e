package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/sweep"
)

func init() { commands = append(commands, sweepCommand) }

// defaultSweepOut is the run directory without --out.
const defaultSweepOut = "lemmine-sweep"

type sweepFlags struct {
	*specFlags
	sweep         sweep.Settings
	shard         string
	dryRun, merge bool
	cluster       slurmFlags
}

func sweepCommand(a *app) *cobra.Command {
	cmd, spec := newSpecCommand("sweep", "Mine every candidate up to a length into a folder; run again, it resumes")
	spec.addSearchFlags(cmd)
	spec.addMemoryFlag(cmd, sweep.DefaultMaxMemory)
	f := &sweepFlags{specFlags: spec}
	flags := cmd.Flags()
	flags.StringVar(&f.sweep.Out, "out", defaultSweepOut, "the run's `folder`")
	flags.IntVar(&f.sweep.States, "states", sweep.DefaultStates, "the most reachable states to explore")
	flags.IntVar(&f.sweep.MaxWeight, "max-weight", 0, "the most quantifiers in a candidate, where an existential counts 2 and a domain "+
		"that varies 2 more (default all of a given grammar, 3 of a derived one)")
	flags.Var((*largeCount)(&f.sweep.Sample), "sample", "draw this many of the longer candidates, such as 1e9, in place of them all")
	flags.IntVar(&f.sweep.ExhaustiveLiterals, "exhaustive-literals", sweep.DefaultExhaustiveLiterals, "with --sample, the longest clause that is still swept whole")
	flags.Var((*largeCount)(&f.sweep.PieceSize), "piece-size", "the candidates in a piece, which is the unit of checkpoints and shards (default up to 2^23)")
	flags.StringVar(&f.shard, "shard", "", "do only part `I/N`, with I from 1 to N")
	flags.BoolVar(&f.dryRun, "dry-run", false, "print the number of candidates and an estimate, and write nothing")
	flags.BoolVar(&f.merge, "merge", false, "merge the shards, or name those that are missing")
	f.cluster.add(flags)
	cmd.MarkFlagsMutuallyExclusive("shard", "merge", "slurm")
	cmd.MarkFlagsMutuallyExclusive("dry-run", "merge", "print-script")
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(a, cmd, args[0]) }
	cmd.AddCommand(sweepStatusCommand(a), sweepListCommand(a))
	return cmd
}

// A sweepReport is what --json prints.
type sweepReport struct {
	Format  int    `json:"format"`
	Status  string `json:"status"`
	Message string `json:"message,omitempty"`
	sweep.Outcome
	Jobs    []string         `json:"jobs,omitempty"`
	Phases  []progress.Phase `json:"phases,omitempty"`
	Backend string           `json:"backend"`
	Seconds float64          `json:"seconds"`
}

func (f *sweepFlags) run(a *app, cmd *cobra.Command, path string) error {
	settings, err := f.resolve(a, cmd)
	if err != nil {
		return err
	}
	m, err := f.load(a, cmd, path)
	if err != nil {
		return err
	}
	for _, notice := range m.Notices {
		a.meter.Note("%s", notice)
	}
	ctx, name := cmd.Context(), f.settings.Backend
	if f.cluster.printScript {
		return f.printScript(a, cmd, path)
	}
	if f.cluster.submit {
		if err := f.cluster.askLimit(ctx, f.dryRun); err != nil {
			return err
		}
		name = "auto" // the machine that submits need not have what the tasks have
	}
	evaluator, err := backend.Open(ctx, name, 1, func(line string) { a.meter.Note("%s", line) })
	if err != nil {
		return err
	}
	defer func() { _ = evaluator.Close() }() // the results are on disk
	a.meter.Note("back end %s: %s", evaluator.Name(), evaluator.Reason())
	settings.Evaluator = evaluator

	result := sweepReport{Format: report.Format, Status: report.OK}
	result.Outcome, err = sweep.Run(ctx, m, settings)
	if err == nil && settings.Task == sweep.Prepare {
		result.Jobs, err = f.submit(cmd, path, result.Missing)
	}
	switch {
	case err == nil:
		result.Message = f.describe(result, settings)
	case ctx.Err() != nil && errors.Is(err, ctx.Err()):
		stopped := report.New().Fail(ctx.Err())
		result.Status, result.Message, a.exitCode = stopped.Status, stopped.Message, stopped.ExitCode()
		if result.Pieces > 0 && !f.dryRun {
			result.Message += fmt.Sprintf("; %d of %d pieces are kept, and the same command resumes the sweep", result.Done, result.Pieces)
		}
	default:
		return err
	}
	result.Backend, result.Phases, result.Seconds = evaluator.Name(), a.meter.Phases(), time.Since(a.started).Seconds()
	a.print(result, warningLines(result.Warnings)+result.Status+": "+result.Message+"\n")
	return nil
}

// resolve checks the flags that only a sweep has, and returns its settings but for the back end.
func (f *sweepFlags) resolve(a *app, cmd *cobra.Command) (settings sweep.Settings, err error) {
	settings = f.sweep
	settings.MaxLiterals, settings.Extend, settings.Seed = f.settings.MaxLiterals, f.settings.Extend, f.settings.Seed
	settings.Limits, settings.MaxMemory, settings.Meter = f.settings.Options, f.settings.MaxMemory, a.meter
	allotted, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK")) // outside Slurm there is no number
	settings.Workers = cmp.Or(f.settings.Workers, min(max(allotted, 0), maxWorkers))
	if err := f.cluster.check(cmd.Flags(), f.settings.Backend); err != nil {
		return settings, err
	}
	switch given := cmd.Flags().Changed("exhaustive-literals"); {
	case settings.Out == "":
		return settings, errors.New("--out needs a folder")
	case given && settings.Sample == 0:
		return settings, errors.New("--exhaustive-literals needs --sample")
	case !given:
		settings.ExhaustiveLiterals = min(settings.ExhaustiveLiterals, settings.MaxLiterals-1)
	}
	switch {
	case f.dryRun:
		settings.Task = sweep.DryRun
	case f.merge:
		settings.Task = sweep.Merge
	case f.cluster.submit:
		settings.Task, settings.Shard.Count = sweep.Prepare, f.cluster.shards
	}
	if cmd.Flags().Changed("shard") {
		settings.Shard, err = sweep.ParseShard(f.shard)
	}
	return settings, cmp.Or(err, settings.Check())
}

func (f *sweepFlags) describe(r sweepReport, settings sweep.Settings) string {
	switch {
	case r.Totals != nil:
		return describeTotals(r.Outcome) + fmt.Sprintf("\nList them with `lemmine sweep list %s`.", settings.Out)
	case settings.Task == sweep.Prepare:
		return fmt.Sprintf("%d of %d shards and their merge are submitted, as jobs %s\nWatch them with `lemmine sweep status %s`.",
			len(r.Missing), settings.Shard.Count, strings.Join(r.Jobs, ", "), settings.Out)
	case settings.Task == sweep.Sweep:
		return fmt.Sprintf("shard %s is done; when all are, run this command with --merge in place of --shard", settings.Shard)
	case r.Estimate == nil:
		return fmt.Sprintf("%s candidates, and none is left to sweep", sweep.Count(r.Candidates))
	}
	return fmt.Sprintf("%s candidates on %s\n%s are left, in %s: about %s, %s of memory and %s of disk",
		sweep.Count(r.Candidates), r.Evidence(), sweep.Count(r.Estimate.Candidates), english.Plural(r.Pieces-r.Done, "piece", ""),
		sweep.Duration(r.Estimate.Seconds), humanize.IBytes(r.Estimate.Memory), humanize.IBytes(r.Estimate.Disk))
}

func describeTotals(o sweep.Outcome) string {
	return fmt.Sprintf("%s survivors hold on %s\n  candidates  %s: %s evaluated, %s pruned\n  digest      %s",
		sweep.Count(o.Survivors), o.Evidence(), sweep.Count(o.Candidates), sweep.Count(o.Evaluated), sweep.Count(o.Pruned), o.Digest)
}

func warningLines(warnings []string) string {
	var lines strings.Builder
	for _, warning := range warnings {
		fmt.Fprintf(&lines, "Warning: %s.\n", warning)
	}
	return lines.String()
}

// A largeCount is a flag such as 5000 or 1e11.
type largeCount uint64

func (c *largeCount) String() string { return strconv.FormatUint(uint64(*c), 10) }

func (c *largeCount) Type() string { return "number" }

func (c *largeCount) Set(text string) error {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || !(number >= 1 && number <= 1e15) || number != math.Trunc(number) {
		return errors.New("give a whole number from 1 to 1e15, such as 5000 or 1e11")
	}
	*c = largeCount(number)
	return nil
}
