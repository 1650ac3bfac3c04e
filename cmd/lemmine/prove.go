package main

import (
	"bytes"
	"errors"

	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/atomicfile"
	"github.com/lemmine/lemmine/internal/check"
	"github.com/lemmine/lemmine/internal/prover"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/unbounded"
)

func init() { commands = append(commands, inferCommand, verifyCommand, checkCommand) }

// defaultOut is where infer writes without --out.
const defaultOut = "lemmine-out"

func inferCommand(a *app) *cobra.Command {
	cmd, f := newSpecCommand("infer", "Find an inductive invariant for the safety properties")
	f.addSearchFlags(cmd)
	f.addScopeFlags(cmd)
	f.addMemoryFlag(cmd, prover.DefaultMaxMemory)
	flags := cmd.Flags()
	flags.StringVar(&f.settings.Out, "out", defaultOut, "the `folder` for the invariant, the proof and its pictures")
	flags.StringArrayVar(&f.settings.Lemmas, "lemma", nil, "the `name` of a lemma of your own, to prove and to use; repeatable")
	flags.StringVar(&f.settings.Pool, "pool", "", "the `folder` of a sweep, whose survivors are tried first")
	flags.BoolVar(&f.settings.NoInherit, "no-inherit", false, "do not prove the specs that this one instantiates, or use their lemmas")
	flags.StringVar(&f.settings.From, "from", "", "a proof `file` to continue from")
	f.answer(a, cmd, func(m *model.Model) *report.Report { return prover.Infer(cmd.Context(), m, f.settings) })
	return cmd
}

func verifyCommand(a *app) *cobra.Command {
	cmd, f := newSpecCommand("verify", "Decide whether an invariant is inductive and implies the safety properties")
	f.addScopeFlags(cmd)
	f.addMemoryFlag(cmd, prover.DefaultMaxMemory)
	invariant := cmd.Flags().String("invariant", "", "the `name` of the invariant")
	cmd.Flags().StringVar(&f.settings.Out, "out", "", "a `folder` for the proof graph and its pictures")
	f.answer(a, cmd, func(m *model.Model) *report.Report {
		if *invariant == "" {
			return report.New().Fail(errors.New("verify needs --invariant NAME"))
		}
		return prover.Verify(cmd.Context(), m, *invariant, f.settings)
	})
	return cmd
}

func checkCommand(a *app) *cobra.Command {
	cmd, f := newSpecCommand("check", "Explore every reachable state")
	f.addMemoryFlag(cmd, check.DefaultMaxMemory)
	f.answer(a, cmd, func(m *model.Model) *report.Report { return prover.Check(cmd.Context(), m, f.settings) })
	return cmd
}

func (f *specFlags) addScopeFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.settings.Scope, "scope", report.Instance, "how far to carry the proof: instance, sizes or unbounded")
	flags.StringVar(&f.settings.Z3, "z3", "", "the Z3 `program` (default z3 on PATH)")
	flags.DurationVar(&f.settings.SolverLimit, "z3-timeout", unbounded.DefaultLimit, "the time limit of one query of Z3")
	flags.StringArrayVar(&f.settings.Assume, "assume", nil, "a `formula` about the constants, as a condition of an unbounded proof; repeatable")
	flags.BoolVar(&f.settings.TLAPS, "tlaps", false, "write a proof module for TLAPS under --out")
	flags.BoolVar(&f.settings.HTML, "html", false, "write the proof as one web page under --out")
	flags.BoolVar(&f.settings.Certificates, "certificates", false, "keep the queries as DIMACS and SMT-LIB files under --out")
}

// answer makes a command load its spec, run, and show the report.
func (f *specFlags) answer(a *app, cmd *cobra.Command, run func(*model.Model) *report.Report) {
	itf := cmd.Flags().String("itf", "", "write a trace, if there is one, to this `file` as ITF JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		m, err := f.load(a, cmd, args[0])
		if err != nil {
			return err
		}
		r := run(m)
		if *itf != "" && r.Trace != nil {
			var text bytes.Buffer
			if err = r.WriteITF(&text); err == nil {
				err = atomicfile.Write(*itf, text.Bytes())
			}
			if err != nil {
				r.Fail(err)
			} else {
				r.Written = append(r.Written, *itf)
			}
		}
		a.show(r)
		return nil
	}
}
