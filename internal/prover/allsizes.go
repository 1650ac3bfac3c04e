package prover

// The search for an invariant that Z3 can prove for all sizes. Where an obligation seems false, the lemmas
// are an accident of the instances so far. So another instance joins them, from a model of that obligation
// or else one size up, and the lemmas must converge on all. Lemmas that count may be inductive by a
// pigeonhole argument, which Z3 cannot make, so others are sought in their place. Z3 gets its full time
// only when nothing more is to be learned in either way.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/unbounded"
)

const (
	// solverRounds is how often Z3 is asked in haste, each time after learning from other instances.
	solverRounds = 8
	// Another instance may take this many times as long as the run's own, or else leastPatience. After one
	// that takes longer, no more are tried.
	patience      = 10
	leastPatience = time.Minute
)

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
	// limit is the time that another instance may take, or zero once one has taken longer.
	limit  time.Duration
	memory unbounded.Memory
}

func (r *inference) widenToAll(ctx context.Context) error {
	own := r.report.Proof.Lemmas[0].Name
	err := r.seekForAllSizes(ctx)
	if p := r.report.Proof; r.report.Scope == report.Unbounded && r.model.Type != nil && own == r.model.Type.Name && p.Lemma(own) == nil {
		r.warn("%s is proved only on the instance; for all sizes, %s stands in its place", own, p.Lemmas[0].Name)
	}
	return err
}

func (r *inference) seekForAllSizes(ctx context.Context) error {
	w := r.newWidening()
	result, err := w.proveAndLearn(ctx)
	if err != nil || result.Proved {
		return err
	}
	if proved, err := r.proveWithoutCounting(ctx); err != nil || proved {
		return err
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

func (r *inference) newWidening() *widening {
	return &widening{inference: r, seen: [][]string{r.model.Instance()}, limit: max(patience*r.timeOfProof, leastPatience)}
}

// proveAndLearn asks Z3 in haste until it proves the lemmas or no instance changes them.
func (w *widening) proveAndLearn(ctx context.Context) (*unbounded.Result, error) {
	for round := 1; ; round++ {
		result, err := w.proveInHaste(ctx)
		if err != nil || result.Proved || round == solverRounds {
			return result, err
		}
		if learned, err := w.learn(ctx, result.Instances); err != nil || !learned {
			return result, err
		}
	}
}

// proveWithoutCounting replaces the lemmas that count, if Z3 then proves the invariant.
func (r *inference) proveWithoutCounting(ctx context.Context) (proved bool, err error) {
	counts := func(l proof.Lemma) bool { return l.Role == proof.Mined && countsBeyondSpec(r.model, l.TLA) }
	others := slices.DeleteFunc(slices.Clone(r.report.Proof.Lemmas), counts)
	if len(others) == len(r.report.Proof.Lemmas) || r.model.Grammar != nil && !r.Extend {
		return false, nil
	}
	w, before := r.newWidening(), *r.report
	r.uncounted = true
	defer func() { r.uncounted = false }()
	var p *proof.Proof
	inTime, err := w.withinLimit(ctx, func(ctx context.Context) (err error) {
		p, err = r.proveSize(ctx, r.model, others, false)
		return err
	})
	if err != nil || !inTime || p == nil {
		return false, err
	}
	r.report.Proof, r.report.Scope, r.report.Sizes = p, report.Instance, nil
	r.announce()
	result, err := w.proveAndLearn(ctx)
	if proved = err == nil && result.Proved; !proved {
		r.report.Proof, r.report.Scope, r.report.Sizes, r.report.Message = before.Proof, before.Scope, before.Sizes, before.Message
	}
	if err != nil {
		return false, err
	}
	return proved, r.keepCertificates(ctx)
}

// countsBeyondSpec reports whether a lemma takes the size of a set, although the spec's steps take none.
func countsBeyondSpec(m *model.Model, text string) bool {
	e, err := m.Expr(source.New("lemma", text))
	return err == nil && ir.Find(e, ir.OpCardinality) != nil && ir.Find(m.Next, ir.OpCardinality) == nil
}

// withinLimit runs a search, and stops it at the time limit. The context of one that ends in time stays
// open, as its circuit is asked about later lemmas.
func (w *widening) withinLimit(ctx context.Context, search func(context.Context) error) (inTime bool, err error) {
	limited, cancel := context.WithCancel(ctx)
	timer, explored := time.AfterFunc(w.limit, cancel), slices.Clone(w.explored)
	if err = search(limited); timer.Stop() {
		return true, err
	}
	w.explored = explored
	return false, ctx.Err()
}

// proveInHaste asks Z3 about the lemmas, and if need be again with types from the derived bounds.
func (w *widening) proveInHaste(ctx context.Context) (*unbounded.Result, error) {
	if err := w.rewordRanges(ctx); err != nil {
		return nil, err
	}
	options := unbounded.Options{Hasty: true, Tried: w.tried, Memory: &w.memory}
	result, err := w.proveUnbounded(ctx, options)
	if err != nil || result.Proved {
		return result, err
	}
	leave := w.Meter.Enter(progress.SMT)
	added, err := w.addTypes(ctx, result.Open)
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
	if w.limit == 0 || slices.ContainsFunc(w.seen, func(constants []string) bool { return slices.Equal(constants, s.model.Instance()) }) {
		return nil
	}
	w.seen = append(w.seen, s.model.Instance())
	w.Meter.Detail("going on where %s", s.description)
	all := append([]size{s}, w.others...)
	var reason string
	before := *w.report
	inTime, err := w.withinLimit(ctx, func(ctx context.Context) (err error) {
		reason, err = w.converge(ctx, all)
		return err
	})
	if err != nil {
		return err
	}
	if !inTime {
		*w.report, w.traced = before, w.model.Spec
		reason, w.limit = fmt.Sprintf("no proof was found within %s where %s", w.limit.Round(time.Second), s.description), 0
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
	return w.keepCertificates(ctx)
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
