package main

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lemmine/lemmine/internal/memory"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
)

// An app is one invocation: the flags that every command has, and how it ends.
type app struct {
	json, quiet, verbose bool
	timeout              time.Duration
	profile              string

	started  time.Time
	meter    *progress.Meter
	display  *display
	exitCode int
	cleanups []func()
}

// commands holds what makes each subcommand. A command's file adds it.
var commands []func(*app) *cobra.Command

// execute runs a command line and returns the exit code. A command returns an error, or calls show.
func execute(ctx context.Context, args []string) (exitCode int) {
	a := &app{started: time.Now(), meter: &progress.Meter{}}
	fail := func(err error) {
		// A mistake in the flags may keep --json from being read as one.
		a.json = a.json || slices.Contains(args, "--json")
		a.show(report.New().Fail(err))
	}
	defer func() {
		if fault := recover(); fault != nil {
			fail(fmt.Errorf("internal error: %v\n%s", fault, debug.Stack()))
		}
		for _, cleanup := range a.cleanups {
			cleanup()
		}
		exitCode = a.exitCode
	}()
	root := &cobra.Command{
		Use:               "lemmine",
		Short:             "Prove TLA+ protocols safe by finding their inductive invariants",
		Version:           currentVersion(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error { return a.begin(cmd) },
	}
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print one JSON object on standard output")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print no progress")
	flags.BoolVarP(&a.verbose, "verbose", "v", false, "print each lemma that is tried, and each dead end")
	flags.DurationVar(&a.timeout, "timeout", 0, "stop after this long, such as 90s or 2h, and write what was found")
	flags.StringVar(&a.profile, "cpu-profile", "", "write a Go CPU profile to this `file`")
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	root.SetArgs(args)
	if err := root.ExecuteContext(ctx); err != nil {
		fail(err)
	}
	return a.exitCode
}

func (a *app) begin(cmd *cobra.Command) error {
	if a.timeout < 0 {
		return fmt.Errorf("--timeout cannot be negative")
	}
	if a.timeout > 0 {
		ctx, cancel := context.WithTimeout(cmd.Context(), a.timeout)
		cmd.SetContext(ctx)
		a.cleanups = append(a.cleanups, cancel)
	}
	if !a.quiet {
		a.display = newDisplay(os.Stderr, term.IsTerminal(int(os.Stderr.Fd())))
		a.meter.OnStatus, a.meter.OnNote = a.display.status, a.display.note
		if a.verbose {
			a.meter.OnDetail = func(line string) { a.display.note(fmt.Sprintf("%7.2f %s", time.Since(a.started).Seconds(), line)) }
		}
	}
	memory.CollectRarely()
	if a.profile == "" {
		return nil
	}
	file, err := os.Create(a.profile)
	if err != nil {
		return err
	}
	a.cleanups = append(a.cleanups, func() { pprof.StopCPUProfile(); _ = file.Close() })
	return pprof.StartCPUProfile(file)
}

// show prints a report, and takes the exit code from it.
func (a *app) show(r *report.Report) {
	r.Seconds, r.Phases, a.exitCode = time.Since(a.started).Seconds(), a.meter.Phases(), r.ExitCode()
	if r.Status == report.Error && !a.json {
		a.display.close()
		fmt.Fprint(os.Stderr, r.Text(false))
		return
	}
	a.print(r, r.Text(term.IsTerminal(int(os.Stdout.Fd())) && os.Getenv("NO_COLOR") == ""))
}

// print ends the progress, and prints a result as JSON or else as the text.
func (a *app) print(result any, text string) {
	a.display.close()
	var err error
	if a.json {
		err = report.WriteJSON(os.Stdout, result)
	} else {
		_, err = fmt.Print(text)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "lemmine: cannot print the result:", err)
		a.exitCode = 2
	}
}
