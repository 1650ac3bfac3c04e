package main

import (
	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

func init() { commands = append(commands, parseCommand) }

func parseCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use: "parse FILE.tla", Short: "Check the syntax of a module", Args: oneFile, ValidArgsFunction: completeSpec,
		RunE: func(_ *cobra.Command, args []string) error {
			file, err := source.Read(args[0])
			if err != nil {
				return err
			}
			if _, err := syntax.ParseFile(file); err != nil {
				return err
			}
			r := report.New()
			r.Status = report.OK
			a.print(r, "OK: "+args[0]+" is TLA+.\n")
			return nil
		},
	}
}
