package main

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/derive"
	"github.com/lemmine/lemmine/internal/prover"
	"github.com/lemmine/lemmine/internal/report"
)

func init() { commands = append(commands, grammarCommand) }

// levels are the names of derive's levels, in order.
var levels = []string{"plain", "compound", "rich"}

const maxGrammarVariables = 6

func grammarCommand(a *app) *cobra.Command {
	cmd, f := newSpecCommand("grammar", "Derive a grammar from a spec, as an endive configuration to edit")
	flags := cmd.Flags()
	flags.BoolVar(&f.settings.Extend, "extend", false, "add the derived atoms to the given grammar")
	level := flags.String("level", levels[0], "which atoms to derive: "+strings.Join(levels, ", "))
	variables := flags.Int("variables", 3, "the most variables of each sort")
	out := flags.String("out", "", "a new `file` for the grammar (default standard output)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !slices.Contains(levels, *level) {
			return fmt.Errorf("unknown level %q: choose from %s", *level, strings.Join(levels, ", "))
		}
		if *variables < 1 || *variables > maxGrammarVariables {
			return fmt.Errorf("--variables must be from 1 to %d", maxGrammarVariables)
		}
		m, err := f.load(a, cmd, args[0])
		if err != nil {
			return err
		}
		grammar, err := prover.Grammar(cmd.Context(), m, derive.Level(slices.Index(levels, *level)), *variables, f.settings)
		if err != nil {
			return err
		}
		text := string(grammar)
		if *out != "" {
			if err := create(*out, grammar); err != nil {
				return err
			}
			text = "wrote " + *out + "\n"
		}
		a.print(map[string]any{"format": report.Format, "status": report.OK, "config": json.RawMessage(grammar)}, text)
		return nil
	}
	return cmd
}

// create writes a file that must not exist yet: a grammar is for editing, and edits must not be lost.
func create(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return err
}
