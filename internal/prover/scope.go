package prover

// Carrying a proof beyond its instance: to larger instances, and by Z3 to all of them.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/sizes"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/unbounded"
)

func (r *run) checkScope() error {
	switch {
	case !slices.Contains([]string{"", report.Instance, report.Sizes, report.Unbounded}, r.Scope):
		return fmt.Errorf("unknown scope %q: choose from instance, sizes, unbounded", r.Scope)
	case r.Out == "" && (r.Certificates || r.TLAPS || r.HTML):
		return errors.New("--certificates, --tlaps and --html need --out")
	}
	return nil
}

// A size is an instance other than the run's own.
type size struct {
	model       *model.Model
	description string
	// unusual says that its constants come from a model of Z3's, and did not just grow.
	unusual bool
}

// largerSizes returns the instances that each grow one sort or bound of the run's.
func (r *run) largerSizes(ctx context.Context) ([]size, error) {
	larger, skipped, err := sizes.Larger(ctx, r.model, sizes.Options{Pinned: r.Pinned, Assume: r.Assume})
	for _, instance := range skipped {
		r.notice("not checked: %s, as %s", instance.Description, instance.Skipped)
	}
	var all []size
	for _, instance := range larger {
		m, err := r.model.WithConstants(instance.Constants)
		if err != nil {
			return nil, err
		}
		all = append(all, size{model: m, description: instance.Description})
	}
	return all, err
}

// moveTo makes the report one about another instance, on which something went wrong.
func (r *run) moveTo(s size) {
	r.notice("this is about the instance in which %s", s.description)
	r.report.Instance, r.traced = s.model.Instance(), s.model.Spec
}

// reachedSizes records that the invariant was certified on other instances too.
func (r *run) reachedSizes(checked []size) {
	if len(checked) == 0 {
		r.fallShort("no sort or bound of the instance can be grown")
		return
	}
	r.report.Scope, r.report.Sizes = report.Sizes, nil
	for _, s := range checked {
		r.report.Sizes = append(r.report.Sizes, s.description)
	}
}

// fallShort says why the scope that was asked for was not reached. What was proved stands.
func (r *run) fallShort(reason string) {
	r.report.Status = report.Unknown
	r.report.Message = fmt.Sprintf("the proof holds on the instance, but the scope %s was not reached: %s", r.Scope, reason)
}

// solverOptions completes some options with the run's settings.
func (r *run) solverOptions(options unbounded.Options) unbounded.Options {
	options.Z3, options.Limit, options.Workers, options.Assume, options.Pinned = r.Z3, r.SolverLimit, r.Workers, r.Assume, r.Pinned
	return options
}

// proveUnbounded asks Z3 about the invariant of the report's proof, as it is printed. If the proof
// was made from a definition of the spec, options.Invariant names it.
func (r *run) proveUnbounded(ctx context.Context, options unbounded.Options) (*unbounded.Result, error) {
	defer r.Meter.Enter(progress.SMT)()
	r.Meter.Status("proving for all sizes with Z3")
	loaded, claims, err := graph.NewModule(r.model, r.report.Proof).Claims(r.model)
	if err != nil {
		return nil, err
	}
	options = r.solverOptions(options)
	result, err := r.withRefinements(options.Hasty, func(refinements supportsByProperty) (*unbounded.Result, error) {
		if options.Refinements = refinements; r.Certificates {
			options.KeepDir = r.path("_smt")
			if err := r.emptyFolder(options.KeepDir, ".smt2"); err != nil {
				return nil, err
			}
		}
		return unbounded.Prove(ctx, loaded, claims, options)
	})
	if err != nil || !result.Proved {
		return result, err
	}
	r.report.Scope, r.report.Constraints, r.report.Proof.Assumptions = report.Unbounded, nil, result.Assumptions
	r.report.Message += ", for all sizes"
	r.claims = result.Claims
	return result, nil
}

func (r *run) leftOpen(open []unbounded.Obligation) {
	var names []string
	for _, o := range open[:min(len(open), 3)] {
		names = append(names, fmt.Sprintf("%s under %s (%s)", o.Claim, o.Action, o.Reason))
	}
	if len(open) > len(names) {
		names = append(names, fmt.Sprintf("and %d more", len(open)-len(names)))
	}
	r.fallShort("Z3 left open " + strings.Join(names, ", "))
}

// emptyFolder makes a folder for certificates, and removes those of an earlier run.
func (r *run) emptyFolder(folder, extension string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if err == nil && strings.HasSuffix(entry.Name(), extension) {
			err = os.Remove(folder + string(os.PathSeparator) + entry.Name())
		}
	}
	if !slices.Contains(r.report.Written, folder) {
		r.report.Written = append(r.report.Written, folder)
	}
	return err
}
