package main

import (
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/examples"
	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/bench"
	"github.com/lemmine/lemmine/internal/report"
)

func init() { commands = append(commands, benchCommand) }

func benchCommand(a *app) *cobra.Command {
	o := bench.Options{Meter: a.meter}
	cmd := &cobra.Command{
		Use:   "bench [FOLDER] [-- FLAGS OF infer]",
		Short: "Time a folder of benchmarks, alone, beside endive, or against an earlier run",
		Long: `Time a folder of benchmarks in endive's format: NAME.tla with NAME.config.json, or NAME_x.config.json.
The default is the built-in examples or, with --endive, the benchmarks of that checkout.`,
		ValidArgsFunction: completeFolder,
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&o.Only, "only", nil, "run only the cases with these `names`, in which * is any text")
	flags.StringSliceVar(&o.Skip, "skip", nil, "leave out the cases with these `names`")
	flags.IntVar(&o.Seeds, "seeds", 5, "how many runs of each case, with the seeds from 1")
	flags.DurationVar(&o.Limit, "limit", time.Minute, "the time limit of one run")
	flags.StringVar(&o.Out, "out", "", "a `folder` for the table, JSON, CSV and plot")
	flags.StringVar(&o.Baseline, "baseline", "", "the JSON `file` of an earlier run to compare with")
	flags.Float64Var(&o.Margin, "margin", 0.1, "the `fraction` by which a time may differ from the baseline's")
	flags.StringVar(&o.Endive.Checkout, "endive", "", "the `folder` of a checkout of endive, to run on the same cases")
	flags.DurationVar(&o.Endive.Limit, "endive-limit", 10*time.Minute, "the time limit of one run of endive")
	flags.StringVar(&o.Endive.Python, "python", "python3", "the Python `program` for endive, with pyeda")
	flags.StringVar(&o.Endive.Java, "java", "java -Xss4M -Xmx2g", "the Java `command` for endive, which runs four at once")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if dash := cmd.ArgsLenAtDash(); dash >= 0 {
			args, o.Arguments = args[:dash], args[dash:]
		}
		switch {
		case len(args) > 1:
			return fmt.Errorf("bench takes one folder, and was given %d: see `%s --help`", len(args), cmd.CommandPath())
		case len(args) == 1:
			o.Folder = args[0]
		case o.Endive.Checkout != "":
			o.Folder = filepath.Join(o.Endive.Checkout, "benchmarks")
		default:
			if o.Folder, err = os.MkdirTemp("", "lemmine-examples"); err != nil {
				return err
			}
			defer func() { _ = os.RemoveAll(o.Folder) }()
			if err := os.CopyFS(o.Folder, examples.Files); err != nil {
				return err
			}
		}
		return runBench(a, cmd, o)
	}
	cmd.AddCommand(benchKernelsCommand(a))
	return cmd
}

func runBench(a *app, cmd *cobra.Command, o bench.Options) (err error) {
	if o.Program, err = os.Executable(); err != nil {
		return err
	}
	o.Version = currentVersion()
	ctx := cmd.Context()
	if !signal.Ignored(syscall.SIGHUP) {
		// The runs have process groups of their own, which a closing terminal would leave behind.
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer stop()
	}
	result, err := bench.Run(ctx, o)
	if err != nil {
		return err
	}
	a.exitCode = result.ExitCode()
	a.print(result, result.Text())
	return nil
}

func benchKernelsCommand(a *app) *cobra.Command {
	var o backend.BenchOptions
	cmd := &cobra.Command{
		Use:   "kernels",
		Short: "Time each back end against a loop that only loads the same memory",
		Args:  cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
	}
	cmd.Flags().IntVar(&o.Workers, "workers", 0, "the most cores to use (default all)")
	cmd.Flags().IntVar(&o.Rows, "rows", 0, "the rows of the table (default 2^19)")
	cmd.Flags().DurationVar(&o.Time, "time", time.Second, "how long to repeat each measurement")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if o.Workers < 0 || o.Workers > maxWorkers || o.Time <= 0 {
			return fmt.Errorf("--workers must be from 0 to %d, and --time above zero", maxWorkers)
		}
		a.meter.Status("timing the back ends")
		result, err := backend.BenchKernels(cmd.Context(), o)
		if err != nil {
			return err
		}
		machine := bench.ThisMachine()
		a.print(struct {
			Format  int           `json:"format"`
			Status  string        `json:"status"`
			Version string        `json:"version"`
			Machine bench.Machine `json:"machine"`
			backend.KernelBench
		}{report.Format, report.OK, currentVersion(), machine, result}, describeKernels(result)+"Machine: "+machine.String()+".\n")
		return nil
	}
	return cmd
}

func describeKernels(result backend.KernelBench) string {
	rows, missing := [][]string{{"back end", "workers", "rows", "sweep", "ceiling", "of ceiling"}}, ""
	for _, rate := range result.Rates {
		if rate.Missing != "" {
			missing += fmt.Sprintf("%s was not measured: %s\n", rate.Backend, rate.Missing)
			continue
		}
		rows = append(rows, []string{
			rate.Backend, strconv.Itoa(rate.Workers), strconv.Itoa(rate.Rows),
			fmt.Sprintf("%.1f", rate.Sweep/1e9), fmt.Sprintf("%.1f", rate.Ceiling/1e9), fmt.Sprintf("%.0f%%", 100*rate.OfCeiling),
		})
	}
	return fmt.Sprintf("%s\n%sRates are in billions of clause-rows a second, for %d candidates over %d columns.\n",
		bench.Align(rows), missing, result.Candidates, result.Columns)
}
