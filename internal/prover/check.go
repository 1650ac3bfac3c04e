package prover

import (
	"context"
	"strings"

	"github.com/lemmine/lemmine/internal/check"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// Check explores every reachable state.
func Check(ctx context.Context, m *model.Model, settings Settings) *report.Report {
	r := newRun(m, settings)
	r.skipProperties(m.Properties)
	defer r.Meter.Enter(progress.Explore)()
	result, err := check.Run(ctx, m.Spec, check.Options{
		Workers: r.Workers, MaxMemory: r.MaxMemory, MaxSetSize: r.MaxSetSize,
		Progress: func(p check.Progress) { r.Meter.Status("%d states, %d queued, depth %d", p.States, p.Queued, p.Depth) },
	})
	r.report.States, r.report.Depth = &result.States, result.Depth
	for _, warning := range result.Warnings {
		r.warn("%s", warning.Message)
	}
	switch {
	case err != nil:
		return r.finish(err)
	case result.Status == check.Violated:
		r.violated(&instance.Violation{Property: result.Property, Trace: result.Trace})
	case result.Status == check.Deadlock:
		r.report.Status, r.report.Message = report.Deadlock, "no action is enabled after "+plural(len(result.Trace)-1, "step")
		r.report.SetTrace(m.Spec, result.Trace)
	case len(m.Safety) == 0:
		r.report.Status, r.report.Message = report.OK, "all states were explored, with no safety property to check"
		r.neverEnabled(result.NeverEnabled, nil)
	default:
		r.report.Status, r.report.Message = report.OK, "no reachable state breaks "+strings.Join(r.report.Properties, " or ")
		r.neverEnabled(result.NeverEnabled, nil)
	}
	return r.report
}
