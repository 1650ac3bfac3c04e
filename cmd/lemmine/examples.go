package main

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/examples"
	"github.com/lemmine/lemmine/internal/report"
)

func init() { commands = append(commands, examplesCommand) }

type examplesReport struct {
	Format   int      `json:"format"`
	Status   string   `json:"status"`
	Examples []string `json:"examples"`
	Written  []string `json:"written,omitempty"`
	// Kept lists the files that were there already, and differ from the examples.
	Kept []string `json:"kept,omitempty"`
}

func examplesCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "examples [FOLDER]",
		Short: "List the built-in examples, or write them to a folder without replacing any file",
		Args:  cobra.MaximumNArgs(1), ValidArgsFunction: completeFolder,
		RunE: func(_ *cobra.Command, args []string) (err error) {
			r := examplesReport{Format: report.Format, Status: report.OK}
			if r.Examples, err = fs.Glob(examples.Files, "*/*.tla"); err != nil {
				return err
			}
			if len(args) == 0 {
				a.print(r, strings.Join(r.Examples, "\n")+"\n\n`lemmine examples FOLDER` writes them out.\n")
				return nil
			}
			if err := r.write(args[0]); err != nil {
				return fmt.Errorf("cannot write the examples: %w", err)
			}
			text := strings.Join(r.Examples, "\n") + "\n\n"
			for _, path := range r.Kept {
				text += "kept your own " + path + "\n"
			}
			a.print(r, fmt.Sprintf("%sNew files in %s: %d. Give one of the specs to `lemmine infer`.\n", text, args[0], len(r.Written)))
			return nil
		},
	}
}

func completeFolder(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return nil, cobra.ShellCompDirectiveFilterDirs
}

func (r *examplesReport) write(folder string) error {
	for i, spec := range r.Examples {
		r.Examples[i] = filepath.Join(folder, spec)
	}
	return fs.WalkDir(examples.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		path := filepath.Join(folder, name)
		if entry.IsDir() {
			return os.MkdirAll(path, 0o777)
		}
		data, err := examples.Files.ReadFile(name)
		if err != nil {
			return err
		}
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			if present, err := os.ReadFile(path); err != nil || !bytes.Equal(present, data) {
				r.Kept = append(r.Kept, path)
			}
			return nil
		} else if err != nil {
			return err
		}
		_, err = file.Write(data)
		if err = errors.Join(err, file.Close()); err != nil {
			// Half a file would be kept as the user's own the next time.
			return errors.Join(err, os.Remove(path))
		}
		r.Written = append(r.Written, path)
		return nil
	})
}
