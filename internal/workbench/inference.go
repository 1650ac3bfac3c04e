package workbench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// showEvery is the least time between two views of a running search.
const showEvery = 250 * time.Millisecond

// An inference is a run of the engine, on an instance of its own. What it finds is handed in as text, and
// checked like anything that the user types.
type inference struct {
	// target is the obligation to close, or is empty for all of them.
	target key
	model  *model.Model
	spec   *ir.Spec
	// base is the document from which it started.
	base    *document
	goal    instance.Goal
	options infer.Options
	cancel  context.CancelFunc
	// names holds those of the new lemmas, by their text, so that they last from one view to the next.
	names map[string]string
}

func (b *Bench) infer(_ context.Context, r request) (any, error) {
	if b.takeFile(); b.inference != nil {
		return nil, errInferring
	}
	run := &inference{target: r.key, model: b.model, spec: b.model.Spec, base: b.doc.clone(), names: map[string]string{}}
	if run.target == (key{}) {
		run.goal.Properties = b.model.Safety
		run.goal.Refinements, _ = b.model.Refinements()
	} else if t, err := b.taskOf(run.target); err != nil {
		return nil, err
	} else if t.Node.Refinement != nil {
		run.spec, run.goal.Refinements = b.checker.in.Spec, []ir.Refinement{*t.Node.Refinement}
	} else if t.Node != b.checker.in.Frame {
		// Only a proof of the type invariant may choose other bounds.
		run.spec, run.goal.Properties = b.checker.in.Spec, []ir.Formula{{Name: r.Lemma, Expr: t.Node.Expr}}
	}
	run.offer()
	b.beginEdit()
	ctx, cancel := context.WithCancel(b.ctx)
	b.inference, run.cancel = run, cancel
	b.jobs.Go(func() {
		defer cancel()
		result, err := b.search(ctx, run)
		b.handIn(run, result, run.outcome(result, err))
	})
	return nil, nil
}

// offer gives the engine the lemmas and the support that the document has.
func (run *inference) offer() {
	run.options = infer.Options{Taken: run.model.Declares, Supports: map[[2]string][]string{}}
	for _, lemma := range run.base.lemmas[1:] {
		e, err := run.model.Expr(source.New(lemmaFile, lemma.TLA))
		if err == nil && lemma.Role != proof.Refinement && !slices.Contains(run.base.barred[run.target], lemma.Name) {
			pinned := run.target == key{} && lemma.Role == proof.Given
			run.options.Known = append(run.options.Known, infer.Known{Name: lemma.Name, Text: lemma.TLA, Expr: e, Pinned: pinned})
		}
	}
	for k, support := range run.base.support {
		run.options.Supports[[2]string{k.Lemma, k.Action}] = support
	}
}

// isSetAside reports whether an obligation of a root is not the one that was asked for.
func (run *inference) isSetAside(k key) bool {
	return run.target != key{} && k != run.target && (k.Lemma == run.target.Lemma || k.Lemma == run.base.lemmas[0].Name)
}

// rootsOf names the roots of an instance as the document does.
func (run *inference) rootsOf(in *instance.Instance) map[*induct.Node]string {
	names := map[*induct.Node]string{in.Frame: run.base.lemmas[0].Name}
	for _, node := range in.Properties {
		names[node] = node.Name
		for _, lemma := range run.base.lemmas {
			if node.Refinement != nil && lemma.Role == proof.Refinement && lemma.TLA == node.Name {
				names[node] = lemma.Name
			}
		}
	}
	return names
}

func (b *Bench) search(ctx context.Context, run *inference) (*infer.Result, error) {
	settings := b.config.Options
	settings.Meter = b.meter(ctx)
	in, err := settled(ctx, run.spec, run.goal, settings)
	if err != nil {
		return nil, err
	}
	// The engine passes over what is closed. These marks stay in its instance, and prove nothing here.
	roots := run.rootsOf(in)
	for _, node := range append([]*induct.Node{in.Frame}, in.Properties...) {
		for _, o := range in.Obligations(node) {
			o.Closed = o.Closed || run.isSetAside(key{roots[node], o.Action.Formula.Name})
		}
	}
	evaluator, err := backend.Open(ctx, b.config.Backend, settings.Workers, nil)
	if err != nil {
		return nil, err
	}
	options, shown := run.options, time.Now()
	options.Evaluator = evaluator
	options.Stages = func(ctx context.Context, in *instance.Instance) ([]infer.Stage, error) {
		return b.config.Stages(ctx, run.model, in)
	}
	options.OnWave = func(soFar func() *infer.Result) {
		if time.Since(shown) >= showEvery {
			b.handIn(run, soFar(), "")
			shown = time.Now()
		}
	}
	result, err := infer.Run(ctx, in, options)
	return result, errors.Join(err, evaluator.Close())
}

func (run *inference) outcome(result *infer.Result, err error) string {
	switch violation, violated := errors.AsType[*instance.Violation](err); {
	case violated:
		return fmt.Sprintf("Inference found that %s is false in a reachable state, after %d steps.", violation.Property, len(violation.Trace)-1)
	case errors.Is(err, context.Canceled):
		return "Inference was stopped. What it had found is kept; Undo takes it out."
	case err != nil:
		return "Inference failed: " + render(err)
	case result.Outcome == infer.Inductive:
		return "Inference finished."
	}
	return "Inference found no proof in the grammar. What it had found is kept; Undo takes it out."
}

// handIn puts a result, which may be nil, in the document. An outcome ends the run.
func (b *Bench) handIn(run *inference, result *infer.Result, outcome string) {
	if b.acquire(b.ctx) != nil {
		return
	}
	defer b.release()
	if b.inference != run {
		return
	}
	if outcome != "" {
		b.inference, b.outcome = nil, outcome
	}
	if result != nil {
		d := run.merge(result)
		if l := result.Instance.Machine.Layout; outcome != "" && run.spec == run.model.Spec && result.Outcome == infer.Inductive &&
			(b.checker == nil || !slices.Equal(l.Bounds, b.checker.bounds)) {
			d.bounds, d.modelValues, d.modules = l.Bounds, l.ModelValues, l.Modules
		}
		b.replace(d)
		b.save()
	}
}

// merge returns the base with the lemmas and the support of a result.
func (run *inference) merge(result *infer.Result) *document {
	d, names := run.base.clone(), run.rootsOf(result.Instance)
	used := map[string]bool{}
	for _, name := range run.names {
		used[name] = true
	}
	needed := map[string]bool{}
	for _, lemma := range result.Lemmas {
		name := lemma.Known.Name
		if run.base.index(name) < 0 {
			if run.names[lemma.Text] == "" {
				run.names[lemma.Text] = freshName(run.model, func(name string) bool { return used[name] || d.index(name) >= 0 })
			}
			if name = run.names[lemma.Text]; d.index(name) < 0 {
				d.lemmas = append(d.lemmas, proof.Lemma{Name: name, Role: proof.Mined, TLA: lemma.Text, Origin: lemma.Origin})
			}
		}
		names[lemma.Node], needed[name] = name, true
	}
	for node, name := range names {
		if !node.Expanded() {
			continue
		}
		for _, o := range result.Instance.Obligations(node) {
			if k := (key{name, o.Action.Formula.Name}); o.Closed && !run.isSetAside(k) {
				delete(d.support, k)
				for _, supporter := range o.Support {
					d.link(k, names[supporter])
				}
			}
		}
	}
	for _, lemma := range run.base.lemmas {
		if run.target == (key{}) && result.Outcome == infer.Inductive && lemma.Role == proof.Mined && !needed[lemma.Name] {
			d.remove(lemma.Name)
		}
	}
	return d
}

// cancel stops inference, which still hands in what it has.
func (b *Bench) cancel(context.Context, request) (any, error) {
	if b.inference != nil {
		b.inference.cancel()
	}
	return nil, nil
}

// stopInference drops a run whose spec or document has been replaced.
func (b *Bench) stopInference() {
	if b.inference != nil {
		b.inference.cancel()
		b.inference = nil
	}
}
