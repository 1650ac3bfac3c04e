// Package prover runs the commands that answer for a spec: check, verify and infer. Each ends in a
// report, whatever happens.
package prover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/lemmine/lemmine/internal/check"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/memory"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/unbounded"
	"github.com/lemmine/lemmine/internal/verify"
)

// DefaultMaxLiterals is the longest clause where Settings give no length.
const DefaultMaxLiterals = 6

// Settings are the flags of a command. The zero value is usable.
type Settings struct {
	instance.Options
	MaxMemory int64
	// Out is the folder for the files of a proof. If it is empty, none is written.
	Out string

	Backend     string
	MaxLiterals int
	// Extend adds derived atoms to a given grammar.
	Extend bool
	// NoInherit leaves the specs that the model instantiates unproved, and their lemmas unused.
	NoInherit bool
	// Lemmas name definitions to prove with the rest.
	Lemmas []string
	// From is a proof file to continue from, and Pool the directory of a sweep whose survivors come first.
	From, Pool string

	Scope string
	// Pinned names the constants that the user fixed, which other sizes leave alone.
	Pinned []string
	Z3     string
	Assume []string
	// SolverLimit limits one query of Z3.
	SolverLimit time.Duration
	// Certificates keeps the SMT-LIB and DIMACS files of a proof in Out.
	Certificates bool
	// TLAPS and HTML write the proof in those forms too.
	TLAPS, HTML bool
}

// A run is one command on one model.
type run struct {
	Settings
	model  *model.Model
	report *report.Report
	// traced is the spec to which a trace belongs: the model's, unless the fault is at another size.
	traced *ir.Spec
	// claims are the conjuncts of an unbounded proof, with the support that Z3 needed.
	claims []unbounded.Claim
}

func newRun(m *model.Model, settings Settings) *run {
	if settings.Workers <= 0 {
		settings.Workers = runtime.GOMAXPROCS(0)
	}
	if settings.MaxLiterals <= 0 {
		settings.MaxLiterals = DefaultMaxLiterals
	}
	r := report.New()
	r.Spec, r.Config, r.Grammar = m.Name, m.ConfigPath, m.GrammarPath
	r.Instance, r.Properties = m.Instance(), namesOf(m.Safety)
	r.Constraints = append(namesOf(m.Constraints), namesOf(m.ActionConstraints)...)
	run := &run{Settings: settings, model: m, report: r, traced: m.Spec}
	for _, notice := range m.Notices {
		run.notice("%s", notice)
	}
	return run
}

func namesOf(formulas []ir.Formula) []string {
	var names []string
	for _, formula := range formulas {
		names = append(names, formula.Name)
	}
	return names
}

func (r *run) notice(format string, args ...any) {
	r.report.Notices = append(r.report.Notices, fmt.Sprintf(format, args...))
	r.Meter.Note(format, args...)
}

func (r *run) warn(format string, args ...any) {
	r.report.Warnings = append(r.report.Warnings, fmt.Sprintf(format, args...))
}

func (r *run) skipProperties(properties []ir.Formula) {
	for _, property := range properties {
		r.notice("the temporal property %s is skipped", property.Name)
	}
}

func (r *run) neverEnabled(never, unseen []string) {
	r.report.NeverEnabled = append([]string{}, never...)
	for _, name := range never {
		r.warn("the action %s is never enabled", name)
	}
	for _, name := range unseen {
		r.warn("the action %s is enabled in none of the sampled states", name)
	}
}

// DefaultMaxMemory limits the heap of verify and infer.
const DefaultMaxMemory = 8 << 30

// within runs work under the memory limit.
func (r *run) within(ctx context.Context, work func(context.Context) error) error {
	ctx, stop := memory.Limit(ctx, uint64(cmp.Or(r.MaxMemory, DefaultMaxMemory)))
	defer stop()
	err := work(ctx)
	if errors.Is(err, context.Canceled) && ctx.Err() != nil {
		if refusal, ok := errors.AsType[*source.Error](context.Cause(ctx)); ok {
			return refusal
		}
	}
	return err
}

// finish gives the report the status that an error calls for, if there is one.
func (r *run) finish(err error) *report.Report {
	if err == nil {
		return r.report
	}
	r.report.Fail(err)
	r.report.Sizes = nil
	_, isUnbounded := errors.AsType[*layout.UnboundedError](err)
	if isUnbounded || errors.Is(err, instance.ErrDisagreement) || errors.Is(err, verify.ErrNotCertified) {
		r.report.Status = report.Unknown
	}
	if violation, ok := errors.AsType[*instance.Violation](err); ok {
		r.violated(violation)
	}
	if failure, ok := errors.AsType[*check.Failure](err); ok {
		r.report.SetTrace(r.traced, failure.Trace)
	}
	return r.report
}

func (r *run) violated(violation *instance.Violation) {
	r.report.Status = report.Violated
	r.report.Message = fmt.Sprintf("%s is false after %s", violation.Property, plural(len(violation.Trace)-1, "step"))
	r.report.SetTrace(r.traced, violation.Trace)
}

func plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// grace is how long a run that was stopped may take to describe what it had found.
const grace = 2 * time.Second

// lingering returns ctx, or if that has ended, a context that lasts a moment.
func lingering(ctx context.Context) (context.Context, context.CancelFunc) {
	if ctx.Err() == nil {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(context.WithoutCancel(ctx), grace)
}
