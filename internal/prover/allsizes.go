package prover

// The search for an invariant that Z3 can prove for all sizes. Where an obligation seems false, the lemmas
// are an accident of the instances so far. So another instance joins them, from a model of that obligation
// or else one size up, and the lemmas must converge on all. Z3 gets its full time only when nothing more
// is to be learned that way.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/unbounded"
)

// solverRounds is how often Z3 is asked in haste, each time after learning from other instances.
const solverRounds = 8

// A widening is the state of that search.
type widening struct {
	*inference
	// others are the instances on which the lemmas have converged.
	others []size
	// larger are those that are one size up from the run's, once they are needed.
	larger []size
	// tried holds the constants of each instance that Z3 has suggested, and seen the Instance of each that was used.
	tried, seen [][]string
	// setback says what went wrong on another instance, if anything did.
	setback string
	memory  unbounded.Memory
}

func (r *inference) widenToAll(ctx context.Context) error {
	w := &widening{inference: r, seen: [][]string{r.model.Instance()}}
	for round := 1; ; round++ {
		result, err := w.proveInHaste(ctx)
		if err != nil || result.Proved {
			return err
		}
		if round < solverRounds {
			if learned, err := w.learn(ctx, result.Instances); err != nil {
				return err
			} else if learned {
				continue
			}
		}
		if result.Hasty {
			if result, err = r.proveUnbounded(ctx, unbounded.Options{Memory: &w.memory}); err != nil || result.Proved {
				return err
			}
		}
		if r.leftOpen(result.Open); w.setback != "" {
			r.report.Hint = w.setback
		}
		return nil
	}
}

// proveInHaste asks Z3 about the lemmas, and if need be again with types from the derived bounds.
func (w *widening) proveInHaste(ctx context.Context) (*unbounded.Result, error) {
	if reworded, err := w.rewordRanges(ctx); err != nil {
		return nil, err
	} else if reworded {
		// The other instances have certified only the old wording.
		w.report.Scope, w.report.Sizes = report.Instance, nil
	}
	options := unbounded.Options{Hasty: true, Tried: w.tried, Memory: &w.memory}
	result, err := w.proveUnbounded(ctx, options)
	if err != nil || result.Proved {
		return result, err
	}
	leave := w.Meter.Enter(progress.SMT)
	added, err := w.addTypes(ctx)
	if leave(); err != nil || !added {
		return result, err
	}
	return w.proveUnbounded(ctx, options)
}

// learn reports whether the lemmas changed on the suggested instances, or else on the next larger ones.
func (w *widening) learn(ctx context.Context, suggested []unbounded.Instance) (bool, error) {
	before := textsOf(w.report.Proof.Lemmas)
	changed := func() bool { return !slices.Equal(before, textsOf(w.report.Proof.Lemmas)) }
	for _, instance := range suggested {
		m, err := w.model.WithConstants(instance.Constants)
		if w.tried = append(w.tried, instance.Constants); err == nil {
			err = w.add(ctx, size{m, instance.Description, !instance.Grown})
		}
		if err != nil || changed() {
			return true, err
		}
	}
	if w.larger == nil {
		var err error
		if w.larger, err = w.largerSizes(ctx); err != nil {
			return false, err
		}
	}
	for _, s := range w.larger {
		if err := w.add(ctx, s); err != nil || changed() {
			return true, err
		}
	}
	return false, nil
}

// add makes the lemmas converge on one more instance, or leaves them as they are if it cannot.
func (w *widening) add(ctx context.Context, s size) error {
	if slices.ContainsFunc(w.seen, func(constants []string) bool { return slices.Equal(constants, s.model.Instance()) }) {
		return nil
	}
	w.seen = append(w.seen, s.model.Instance())
	w.Meter.Detail("going on where %s", s.description)
	all := append([]size{s}, w.others...)
	reason, err := w.converge(ctx, all)
	if err != nil {
		return err
	}
	if reason != "" {
		w.setback = cmp.Or(w.setback, reason)
		return nil
	}
	w.others = all
	if grown := slices.DeleteFunc(slices.Clone(all), func(s size) bool { return s.unusual }); len(grown) > 0 {
		slices.Reverse(grown)
		w.reachedSizes(grown)
	}
	return nil
}

// failure says why an unusual instance gave no proof. Its author may never have meant the spec to have such
// constants, so even a violation there is not reported as one.
func (s size) failure(err error) string {
	if _, isViolation := errors.AsType[*instance.Violation](err); isViolation {
		return fmt.Sprintf("%v where %s; if the spec is not meant for those constants, say so in an ASSUME or with --assume", err, s.description)
	}
	if err != nil {
		return fmt.Sprintf("where %s: %v", s.description, err)
	}
	return "no proof was found where " + s.description
}
