package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/sweep"
)

// newRunCommand returns a command that reads a run directory.
func newRunCommand(use, short string, run func(cmd *cobra.Command, dir string) error) *cobra.Command {
	return &cobra.Command{
		Use: use + " [DIR]", Short: short, Args: cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE:              func(cmd *cobra.Command, args []string) error { return run(cmd, append(args, defaultSweepOut)[0]) },
	}
}

func sweepStatusCommand(a *app) *cobra.Command {
	return newRunCommand("status", "Check a sweep's folder, and show where the run stands", func(cmd *cobra.Command, dir string) error {
		status, err := sweep.Inspect(cmd.Context(), dir)
		if err != nil {
			return err
		}
		a.print(struct {
			Format int    `json:"format"`
			Result string `json:"status"`
			*sweep.Status
		}{report.Format, report.OK, status}, warningLines(status.Warnings)+describeStatus(status))
		return nil
	})
}

func describeStatus(s *sweep.Status) string {
	var text strings.Builder
	switch {
	case s.Spec == "":
		return s.State + ": the columns are being built\n"
	case s.Totals != nil:
		fmt.Fprintf(&text, "%s: %s\n", s.State, describeTotals(s.Outcome))
	default:
		fmt.Fprintf(&text, "%s: %s of %s candidates are swept, and %s survive so far\n",
			s.State, sweep.Count(s.Swept), sweep.Count(s.Candidates), sweep.Count(s.Found))
	}
	fmt.Fprintf(&text, "  spec        %s\n  pieces      %d of %d\n", s.Spec, s.Done, s.Pieces)
	if len(s.Damaged) > 0 {
		fmt.Fprintf(&text, "  damaged     pieces %s\n", sweep.Ranges(s.Damaged))
	}
	if len(s.Missing) > 0 {
		fmt.Fprintf(&text, "  unfinished  shards %s of %d\n", sweep.Ranges(s.Missing), s.Shards)
	}
	if len(s.Running) > 0 {
		fmt.Fprintf(&text, "  running     shards %s\n", sweep.Ranges(s.Running))
	}
	return text.String()
}

func sweepListCommand(a *app) *cobra.Command {
	var listing sweep.Listing
	cmd := newRunCommand("list", "Print the survivors of a sweep, shortest first", func(cmd *cobra.Command, dir string) error {
		switch {
		case listing.Limit < 0 || listing.MaxLiterals < 0:
			return errors.New("a limit cannot be negative")
		case a.json && cmd.Flags().Changed("format") && listing.Format != "json":
			return fmt.Errorf("--json and --format %s ask for different things", listing.Format)
		case a.json:
			listing.Format = "json"
		}
		result, err := sweep.Open(dir)
		if err != nil {
			return err
		}
		a.display.close()
		return result.List(cmd.Context(), os.Stdout, listing)
	})
	flags := cmd.Flags()
	flags.StringVar(&listing.Format, "format", sweep.ListFormats[0], "one of "+strings.Join(sweep.ListFormats, ", "))
	flags.StringSliceVar(&listing.Mentions, "variable", nil, "only survivors that read each of these `variables`; repeatable")
	flags.StringSliceVar(&listing.Only, "only", nil, "only survivors that read nothing but these `variables`; repeatable")
	flags.IntVar(&listing.MaxLiterals, "max-literals", 0, "the longest survivor to print")
	flags.IntVar(&listing.Limit, "limit", 0, "the most survivors to print")
	return cmd
}
