// Package instance makes a spec ready for proof: a layout, a circuit, and a sample of reachable states.
//
// The layout and the type invariant are guesses until they are proved. When a reachable state shows
// that one is wrong, the instance is built again without the mistake.
package instance

import (
	"context"
	"errors"
	"slices"

	"github.com/lemmine/lemmine/internal/check"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/reach"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// Options are the settings of a run. A limit of zero is the default.
type Options struct {
	Seed                          uint64
	Workers                       int
	MaxBits, MaxGates, MaxSetSize int
	Meter                         *progress.Meter
}

// A Goal is what an instance is built to show.
type Goal struct {
	// Properties must hold in every state that is explored.
	Properties []ir.Formula
	// Refinements must hold of every step from those states.
	Refinements []ir.Refinement
	// Claims are formulas that the caller will prove, and from which the layout may so take its bounds.
	Claims []*ir.Expr
	// Stated forbids a layout that the type invariant, the claims and the constraints do not state.
	Stated bool
}

// An Instance is a spec as a circuit.
type Instance struct {
	*induct.System
	Spec    *ir.Spec
	Options Options
	// Type is the spec's type invariant, or nil if there is none or it is false.
	Type *ir.Formula
	// Properties has a node for each of the goal's, and then for each of its refinements.
	Properties []*induct.Node
	// Explorer is nil until Explore is called.
	Explorer *reach.Explorer
	Warnings []string
	// Widenings counts the layouts before this one.
	Widenings int

	goal Goal
}

// layoutSample is how many states the interpreter finds for a layout that must be guessed.
const layoutSample = 3000

// Build compiles a spec. It explores nothing.
func Build(ctx context.Context, spec *ir.Spec, goal Goal, options Options) (*Instance, error) {
	defer options.Meter.Enter(progress.Compile)()
	if spec.Init == nil || spec.Next == nil {
		return nil, source.Errorf(source.Span{}, "the configuration of %s names no behaviour", spec.Name).
			WithHint("give INIT and NEXT, or SPECIFICATION")
	}
	in := &Instance{Spec: spec, Options: options, Type: spec.Type, goal: goal}
	if err := in.Interpreter(ctx).CheckAssumptions(); err != nil {
		return nil, err
	}
	return in.withDerivedLayout(ctx)
}

// Interpreter returns a new interpreter of the spec.
func (in *Instance) Interpreter(ctx context.Context) *eval.Interpreter {
	return eval.New(ctx, in.Spec, eval.Options{MaxSetSize: in.Options.MaxSetSize, Seed: in.Options.Seed})
}

func (in *Instance) withDerivedLayout(ctx context.Context) (*Instance, error) {
	sources := layout.Sources{Claims: slices.Clone(in.goal.Claims), MaxBits: in.Options.MaxBits}
	if in.Type != nil {
		sources.Claims = slices.Insert(sources.Claims, 0, in.Type.Expr)
	}
	l, err := layout.Derive(ctx, in.Spec, sources)
	if err != nil && ctx.Err() == nil && !in.goal.Stated {
		in.Options.Meter.Status("sampling states for a layout")
		if sources.Samples, err = check.Sample(ctx, in.Spec, check.SampleOptions{States: layoutSample, Seed: in.Options.Seed}); err != nil {
			return nil, err
		}
		if len(sources.Samples) == 0 {
			return nil, in.whyNoSample(ctx)
		}
		if in.Spec.TypeSampler != nil {
			sources.Sampler = in.Spec.TypeSampler.Expr
		}
		l, err = deriveFromSamples(ctx, in.Spec, sources)
	}
	if err != nil {
		return nil, err
	}
	return in.withLayout(ctx, l)
}

// deriveFromSamples does without the deeper samples if they make a state too large. Nothing can be proved
// of such an instance, but its obligations can be checked within the bounds, and a shallow fault found.
// If even one sample is too large, sets get room for just the members that were seen.
func deriveFromSamples(ctx context.Context, spec *ir.Spec, sources layout.Sources) (*layout.Layout, error) {
	l, whole := layout.Derive(ctx, spec, sources)
	shallow := sources
	for err := whole; err != nil; l, err = layout.Derive(ctx, spec, shallow) {
		if shallow.Samples = shallow.Samples[:len(shallow.Samples)/4]; len(shallow.Samples) > 0 && ctx.Err() == nil {
			continue
		}
		sources.ListMembers = true
		if l, err = layout.Derive(ctx, spec, sources); err != nil {
			return nil, whole
		}
		break
	}
	return l, nil
}

// whyNoSample explains that the interpreter found no state to start from.
func (in *Instance) whyNoSample(ctx context.Context) error {
	found := false
	if err := in.Interpreter(ctx).Initial(func(value.State) bool { found = true; return false }); err != nil {
		return err
	}
	if err := in.StepError(ctx, &induct.Action{Initial: true}, nil); err != nil {
		return err
	}
	return in.noInitialState(found)
}

func (in *Instance) noInitialState(outside bool) error {
	if outside {
		return source.Errorf(ir.Unfold(in.Spec.Init).Span, "there is no initial state that meets the constraints")
	}
	return source.Errorf(ir.Unfold(in.Spec.Init).Span, "there is no initial state").
		WithHint("no state satisfies this with these constants, so there is nothing to prove")
}

// withLayout returns a copy of the instance that is compiled under another layout.
func (in *Instance) withLayout(ctx context.Context, l *layout.Layout) (*Instance, error) {
	defer in.Options.Meter.Enter(progress.Compile)()
	in.Options.Meter.Status("compiling, %d bits a state", l.Bits())
	machine, err := compile.New(ctx, in.Spec, l, compile.Options{MaxGates: in.Options.MaxGates, MaxSetSize: in.Options.MaxSetSize})
	if err != nil {
		return nil, err
	}
	built := *in
	built.Properties, built.Explorer = nil, nil
	frame := ir.Formula{Expr: ir.And()}
	if in.Type != nil {
		frame = *in.Type
	}
	if built.System, err = induct.NewSystem(machine, in.Spec.Actions, frame, in.Options.Workers); err != nil {
		return nil, err
	}
	for _, property := range in.goal.Properties {
		node, err := built.Compile(property)
		if err != nil {
			return nil, err
		}
		built.Properties = append(built.Properties, node)
	}
	for _, refinement := range in.goal.Refinements {
		node, err := built.CompileRefinement(refinement)
		if err != nil {
			return nil, err
		}
		built.Properties = append(built.Properties, node)
	}
	return &built, built.requireInitialState(ctx)
}

// requireInitialState refuses a spec that cannot start. An Init that fails is left to those who can
// show where.
func (in *Instance) requireInitialState(ctx context.Context) error {
	enabled, inside, err := in.Starts(ctx)
	if err != nil || inside {
		return err
	}
	return in.noInitialState(enabled)
}

// maxWidenings is how often a layout grows before a variable is called unbounded.
const maxWidenings = 12

// Revise returns the instance built again without the mistake that err describes. Any other error is
// returned as it is.
func (in *Instance) Revise(ctx context.Context, err error) (*Instance, error) {
	if mistyped, ok := errors.AsType[*Mistyped](err); ok {
		untyped := *in
		untyped.Type, untyped.Warnings = nil, append(slices.Clone(in.Warnings), mistyped.Error())
		return untyped.withDerivedLayout(ctx)
	}
	outgrown, ok := errors.AsType[*Outgrown](err)
	if !ok {
		return nil, err
	}
	if in.Widenings == maxWidenings || in.goal.Stated {
		return nil, in.Machine.Layout.Unbounded(outgrown.Variable)
	}
	l, err := layout.Widen(ctx, in.Machine.Layout, outgrown.States...)
	if err != nil {
		return nil, err
	}
	wider := *in
	wider.Widenings++
	return wider.withLayout(ctx, l)
}

// Settle explores up to a number of states, and revises the instance until they all fit it.
func (in *Instance) Settle(ctx context.Context, states int) (*Instance, error) {
	for {
		err := in.Explore(ctx, states)
		if err == nil {
			return in, nil
		}
		if in, err = in.Revise(ctx, err); err != nil {
			return nil, err
		}
	}
}
