package prover

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/kernels"
)

// Infer finds an inductive invariant for the safety properties.
func Infer(ctx context.Context, m *model.Model, settings Settings) *report.Report {
	r := &inference{run: newRun(m, settings), work: &report.Work{}}
	err := r.within(ctx, r.infer)
	scope := r.report.Scope
	if r.finish(err); r.report.Proof == nil {
		return r.report
	}
	// What was certified stands, whatever stopped the run after that.
	if err != nil && scope != "" {
		scope = report.Instance
	}
	if r.report.ExitCode() == 3 {
		r.report.Scope = scope
	}
	return r.finish(r.publish(scope, errors.Is(err, context.Canceled)))
}

// An inference is a run of infer.
type inference struct {
	*run
	evaluator kernels.Evaluator
	// pooled holds the survivors of a sweep.
	pooled []string
	// explored holds the latest search of each model.
	explored []*explored
	// simulating says that a search must prove the refinements too.
	simulating bool
	// uncounted keeps out the derived laws that take the size of a set.
	uncounted bool
	// work counts all the searches so far, of every level and size.
	work *report.Work
	// timeOfProof is how long the proof of the run's own instance took.
	timeOfProof time.Duration
}

func (r *inference) infer(ctx context.Context) error {
	if refinements, _ := r.model.Refinements(); len(r.model.Safety)+len(refinements) == 0 {
		return source.Errorf(source.Span{}, "%s has no safety property to prove", r.model.Name).
			WithHint("name one with --safety, or as an INVARIANT in the configuration")
	}
	if err := errors.Join(r.checkScope(), r.claimOut(), r.readPool()); err != nil {
		return err
	}
	evaluator, err := backend.Open(ctx, r.Backend, r.Workers, func(line string) { r.Meter.Note("%s", line) })
	if err != nil {
		return err
	}
	defer func() {
		r.report.Backend, r.report.BackendReason = evaluator.Name(), evaluator.Reason()
		_ = evaluator.Close() // the results are in, and a worker that fails to stop cannot change them
	}()
	r.evaluator = evaluator
	r.Meter.Detail("back end %s: %s", evaluator.Name(), evaluator.Reason())
	options, err := r.startingPoint(ctx)
	if err != nil {
		return err
	}
	options.OnWave = r.checkpointer(ctx)
	started := time.Now()
	if err := r.proveAll(ctx, options); err != nil || r.report.Status != report.Proved {
		return err
	}
	r.timeOfProof = time.Since(started)
	return r.widen(ctx)
}

// search runs the engine on a model, which may be another size or level of the run's own.
func (r *inference) search(ctx context.Context, m *model.Model, options infer.Options) (*infer.Result, error) {
	in, err := instance.Build(ctx, m.Spec, r.goalOf(m), r.Options)
	if err != nil {
		return nil, err
	}
	options.Evaluator, options.Taken = r.evaluator, m.Declares
	options.Stages = func(ctx context.Context, in *instance.Instance) ([]infer.Stage, error) {
		all, err := breadth{r.MaxLiterals, r.Extend, r.uncounted}.stages(ctx, m, in)
		if err != nil || len(r.pooled) == 0 || m.Name != r.model.Name {
			return all, err
		}
		first, err := r.pooledStage(m)
		return slices.Insert(all, 0, first), err
	}
	if m.Grammar != nil && !r.Extend && options.MaxStages == 0 {
		// The user wrote the grammar for the property, and the bounds are lemmine's own.
		options.BoundStages = func(ctx context.Context, in *instance.Instance) ([]infer.Stage, error) {
			return breadth{r.MaxLiterals, true, r.uncounted}.stages(ctx, m, in)
		}
	}
	result, err := infer.Run(ctx, in, options)
	if result != nil {
		r.count(result.Statistics)
	}
	if err == nil && m.Name == r.model.Name {
		err = result.Instance.CheckBorder(ctx)
		r.explored = append(slices.DeleteFunc(r.explored, func(x *explored) bool { return x.model == m }), &explored{model: m, result: result})
	}
	return result, err
}

// prove searches the run's own model, certifies what it finds, and puts that in the report.
func (r *inference) prove(ctx context.Context, options infer.Options) error {
	result, err := r.search(ctx, r.model, options)
	if _, isViolation := errors.AsType[*instance.Violation](err); result == nil || isViolation {
		return err
	}
	r.record(ctx, result)
	if err != nil {
		return err
	}
	var invariant []*induct.Node
	if result.Outcome == infer.Inductive {
		if err := r.certify(ctx); err != nil {
			return err
		}
		for _, node := range nodesOf(result) {
			invariant = append(invariant, node.Node)
		}
		r.report.Status, r.report.Scope = report.Proved, report.Instance
		r.announce()
		r.warnOfChoices(result.Instance)
	} else {
		r.explainFailure(result)
	}
	never, unseen, err := result.Instance.NeverEnabled(ctx, invariant)
	r.neverEnabled(never, unseen)
	return err
}

func (r *inference) announce() {
	r.report.Message = fmt.Sprintf("%s, by an inductive invariant with %s",
		strings.Join(r.report.Properties, ", "), plural(len(textsOf(r.report.Proof.Lemmas)), "lemma"))
}

func (r *inference) explainFailure(result *infer.Result) {
	if result.Unbounded != nil {
		r.finish(result.Instance.Machine.Layout.Unbounded(result.Unbounded))
		return
	}
	stuck := result.Stuck[0].Obligation
	at := slices.IndexFunc(r.report.Proof.Obligations, func(o proof.Obligation) bool {
		return o.Status == proof.Open && o.CTI != nil && o.Action == stuck.Action.Formula.Name
	})
	step := "a step of " + stuck.Action.Formula.Name
	if at >= 0 {
		step += " that breaks " + r.report.Proof.Obligations[at].Lemma
	}
	if result.Outcome == infer.Insufficient {
		r.report.Status = report.Insufficient
		r.report.Message = fmt.Sprintf("the grammar holds no proof with clauses of up to %s: none excludes %s", plural(result.Length, "literal"), step)
	} else {
		r.report.Status = report.Unknown
		r.report.Message = fmt.Sprintf("no lemma of up to %s was found that excludes %s, and the grammar is too large to search whole",
			plural(result.Length, "literal"), step)
	}
	if explorer := result.Instance.Explorer; explorer.Complete() {
		r.report.Hint = fmt.Sprintf("all %d reachable states have the properties, so the grammar lacks an atom or a longer clause", explorer.Len())
	}
}

func nodesOf(result *infer.Result) []graph.Node {
	var nodes []graph.Node
	for _, node := range result.Instance.Properties {
		if node.Refinement != nil {
			nodes = append(nodes, graph.Node{Node: node, Role: proof.Refinement, Text: node.Name})
		} else {
			nodes = append(nodes, graph.Node{Node: node, Role: proof.Property})
		}
	}
	for _, lemma := range result.Lemmas {
		role := proof.Mined
		if lemma.Pinned {
			role = proof.Given
		}
		nodes = append(nodes, graph.Node{Node: lemma.Node, Role: role, Origin: lemma.Origin, Text: lemma.Text})
	}
	return nodes
}

// record puts the result of a search, finished or not, in the report.
func (r *inference) record(ctx context.Context, result *infer.Result) {
	ctx, cancel := lingering(ctx)
	defer cancel()
	in := result.Instance
	r.report.Proof = graph.Describe(ctx, r.model, in, nodesOf(result), result.Stuck)
	r.report.Warnings = slices.Clone(in.Warnings)
	for _, name := range result.False {
		r.warn("the lemma %s is false in a reachable state, and is left out", name)
	}
	for _, name := range result.Unproved {
		r.warn("no proof of the lemma %s was found, and it is left out", name)
	}
	for _, broken := range result.Broken {
		r.report.Broken = append(r.report.Broken, report.Broken{Lemma: broken[0], Action: broken[1]})
	}
	r.report.Work = r.work
	r.work.States, r.work.AllStates = in.Explorer.Len(), in.Explorer.Complete()
	if s := result.Statistics; s.SliceAtoms > 0 {
		r.work.SliceAtoms, r.work.SliceRows = s.SliceAtoms, s.SliceRows
	}
}

func (r *inference) count(s infer.Statistics) {
	r.work.Atoms = max(r.work.Atoms, s.Atoms)
	r.work.Candidates += s.Swept
	r.work.CTIs += s.CTIs
	r.work.DeadEnds += s.DeadEnds
}

// publish fills the report from its proof, and writes the files.
func (r *inference) publish(scope string, wasInterrupted bool) error {
	p := r.report.Proof
	if p.Status, p.Scope, p.Inputs = r.report.Status, scope, r.inputs(); wasInterrupted {
		p.Status = interrupted
	}
	r.report.Lemmas, r.report.Bounds = []report.Lemma{}, append([]string{}, p.Bounds...)
	r.report.Assumptions, r.report.Graph = append([]string{}, p.Assumptions...), &report.Graph{Obligations: p.Obligations}
	for _, lemma := range p.Lemmas {
		if lemma.Role == proof.Mined || lemma.Role == proof.Given {
			r.report.Lemmas = append(r.report.Lemmas, report.Lemma{Name: lemma.Name, TLA: lemma.TLA, Origin: lemma.Origin, Status: lemma.Status})
		}
	}
	module := graph.NewModule(r.model, p)
	if r.report.Module = module.Text; r.Out == "" {
		return nil
	}
	return r.writeProof(module)
}
