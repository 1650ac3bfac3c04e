package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/prover"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/workbench"
)

func init() { commands = append(commands, exploreCommand) }

func exploreCommand(a *app) *cobra.Command {
	cmd, f := newSpecCommand("explore", "Work on a proof in the browser")
	f.addSearchFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.settings.From, "from", "", "the proof `file` to open and to save to (default OUT/SPEC_Ind.proof.json)")
	flags.StringVar(&f.settings.Out, "out", defaultOut, "the `folder` of the proof file, without --from")
	invariant := flags.String("invariant", "", "the `name` of a definition whose conjuncts join the proof")
	port := flags.Uint16("port", 0, "the `port` on 127.0.0.1 (default any free one)")
	noOpen := flags.Bool("no-open", false, "print the address, and start no browser")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		m, err := f.load(a, cmd, args[0])
		if err != nil {
			return err
		}
		config, err := f.benchConfig(cmd, m)
		if err != nil {
			return err
		}
		config.Invariant = *invariant
		bench, err := workbench.Open(cmd.Context(), config)
		if err != nil {
			return err
		}
		server, err := workbench.Listen(bench, *port)
		if err == nil {
			a.meter.Note("edits are saved to %s; Ctrl-C ends the server", config.Path)
			a.print(map[string]string{"url": server.URL(), "proof": config.Path}, server.URL()+"\n")
			if !*noOpen {
				go openBrowser(server.URL())
			}
			err = server.Serve()
		}
		return errors.Join(err, bench.Close())
	}
	return cmd
}

// benchConfig also refuses, before the page is up, what would fail only once it is used.
func (f *specFlags) benchConfig(cmd *cobra.Command, m *model.Model) (workbench.Config, error) {
	settings := f.settings
	if settings.Workers == 0 {
		settings.Workers = runtime.GOMAXPROCS(0)
	}
	config := workbench.Config{
		Model: m, Reload: func() (*model.Model, error) { return withProperty(model.Load(f.model)) },
		Path: settings.From, Options: settings.Options, Backend: settings.Backend, Stages: prover.Stages(settings),
	}
	if settings.From == "" {
		config.Path = filepath.Join(settings.Out, graph.ModuleName(m)+".proof.json")
	} else if _, err := source.Read(settings.From); err != nil {
		return config, err
	}
	if _, err := withProperty(m, nil); err != nil {
		return config, err
	}
	evaluator, err := backend.Open(cmd.Context(), settings.Backend, settings.Workers, nil)
	if err != nil {
		return config, err
	}
	return config, evaluator.Close()
}

// withProperty refuses a model of which any proof would be complete.
func withProperty(m *model.Model, err error) (*model.Model, error) {
	if err != nil {
		return nil, err
	}
	if refinements, _ := m.Refinements(); len(m.Safety)+len(refinements) == 0 {
		return nil, source.Errorf(source.Span{}, "%s has no safety property to work on", m.Name).
			WithHint("name one with --safety, or as an INVARIANT in the configuration")
	}
	return m, nil
}

func openBrowser(url string) {
	browser.Stdout = os.Stderr
	if err := browser.OpenURL(url); err != nil {
		fmt.Fprintln(os.Stderr, "lemmine: cannot start a browser, so open that address yourself:", err)
	}
}
