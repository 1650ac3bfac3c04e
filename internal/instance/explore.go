package instance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/check"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/reach"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/trace"
)

// A Violation is a behaviour, replayed in the interpreter, that ends by breaking a property.
type Violation struct {
	Property string
	Trace    trace.Trace
}

func (v *Violation) Error() string { return fmt.Sprintf("%s is violated", v.Property) }

// Mistyped says that a reachable state breaks a type invariant that is not among the properties.
type Mistyped struct{ message string }

func (m *Mistyped) Error() string { return m.message }

// Outgrown says that some states do not fit the layout.
type Outgrown struct {
	Variable *ir.Variable
	States   []value.State
}

func (o *Outgrown) Error() string { return fmt.Sprintf("`%s` outgrew its layout", o.Variable.Name) }

// ErrDisagreement says that the interpreter does not confirm what the circuit showed.
var ErrDisagreement = errors.New("internal error: the circuit and the interpreter disagree")

// Good is the wire that says that a state is of its type and has the properties.
func (in *Instance) Good() circuit.Wire {
	good := in.Frame.Wire
	for _, node := range in.Properties {
		good = in.Machine.Circuit.And(good, in.Upheld(node))
	}
	return good
}

// Explore brings the sample up to a number of states, if there are that many. What it meets on the way
// is a *Violation, a *check.Failure, or an error for Revise.
func (in *Instance) Explore(ctx context.Context, states int) error {
	defer in.Options.Meter.Enter(progress.Explore)()
	in.Options.Meter.Status("exploring up to %d states", states)
	if in.Explorer == nil {
		if err := in.checkAbstractInits(ctx); err != nil {
			return err
		}
		var actions []*compile.Action
		for _, action := range in.Actions[1:] {
			actions = append(actions, action.Action)
		}
		explorer, err := reach.New(ctx, in.Machine, in.Actions[0].Action, actions,
			reach.Options{Seed: in.Options.Seed, Workers: in.Options.Workers, Bad: in.Good().Not()})
		if err != nil {
			return err
		}
		in.Explorer = explorer
	}
	if err := in.Explorer.Grow(ctx, states-in.Explorer.Len()); err != nil {
		return err
	}
	stop := in.Explorer.Stop()
	if stop == nil {
		return nil
	}
	behaviour := in.TraceTo(stop.Row)
	switch stop.Kind {
	case reach.Fails:
		return in.failure(ctx, behaviour, stop.Action)
	case reach.Escapes:
		behaviour = append(behaviour, trace.Step{Action: in.Actions[stop.Action+1].Formula.Name, State: stop.Next})
	}
	if err := in.Diagnose(ctx, behaviour); err != nil {
		return err
	}
	if stop.Kind != reach.Escapes {
		return ErrDisagreement
	}
	escaped := []value.State{stop.Next}
	for _, state := range stop.Others {
		if in.Admits(ctx, state) {
			escaped = append(escaped, state)
		}
	}
	return in.Outgrow(escaped...)
}

// Outgrow returns the error by which Revise makes room for states, of which the first does not fit.
func (in *Instance) Outgrow(states ...value.State) error {
	variable := in.Machine.Misfit(states[0])
	if variable == nil {
		return ErrDisagreement
	}
	return &Outgrown{variable, states}
}

// Admits reports whether a state satisfies the type invariant and the goal's claims.
func (in *Instance) Admits(ctx context.Context, state value.State) bool {
	holds, err := in.Interpreter(ctx).Holds(ir.And(append([]*ir.Expr{in.Frame.Expr}, in.goal.Claims...)...), state, nil)
	return holds && err == nil
}

// TraceTo returns the behaviour by which the explorer reached a row.
func (in *Instance) TraceTo(row int) trace.Trace {
	return in.Decode(in.Explorer.Path(row))
}

// Decode returns states as a behaviour. The action that led to each is an index of the spec's, or -1.
func (in *Instance) Decode(states [][]uint64, actions []int) trace.Trace {
	var behaviour trace.Trace
	for i, state := range states {
		behaviour = append(behaviour, trace.Step{Action: in.Actions[actions[i]+1].Formula.Name, State: in.Machine.Layout.Decode(state)})
	}
	return behaviour
}

// Diagnose replays a behaviour, and returns what is wrong with its last state, or nil.
func (in *Instance) Diagnose(ctx context.Context, behaviour trace.Trace) error {
	if err := in.replay(ctx, behaviour); err != nil {
		return err
	}
	interpreter, last := in.Interpreter(ctx), behaviour[len(behaviour)-1].State
	for _, property := range in.goal.Properties {
		if holds, err := interpreter.Holds(property.Expr, last, nil); err != nil {
			return failed(ctx, err, behaviour)
		} else if !holds {
			return &Violation{property.Name, behaviour}
		}
	}
	if err := in.diagnoseRefinements(ctx, behaviour); err != nil {
		return err
	}
	if in.Type == nil {
		return nil
	}
	if holds, err := interpreter.Holds(in.Type.Expr, last, nil); holds || ctx.Err() != nil {
		return failed(ctx, err, behaviour)
	}
	if slices.ContainsFunc(in.Spec.Safety, func(p ir.Formula) bool { return ir.Unfold(p.Expr) == ir.Unfold(in.Type.Expr) }) {
		return &Violation{in.Type.Name, behaviour}
	}
	var state []string
	for i, variable := range in.Spec.Variables {
		state = append(state, variable.Name+" = "+last[i].String())
	}
	return &Mistyped{fmt.Sprintf("the type invariant %s is not used, as it is false in this reachable state: %s",
		in.Type.Name, strings.Join(state, ` /\ `))}
}

func (in *Instance) replay(ctx context.Context, behaviour trace.Trace) error {
	if len(behaviour) == 0 {
		return nil
	}
	if err := trace.Replay(ctx, in.Spec, behaviour); err != nil && ctx.Err() == nil {
		return fmt.Errorf("%w: %w", ErrDisagreement, err)
	}
	return ctx.Err()
}

// failure returns the error of evaluating an action, or Init, at the end of a behaviour.
func (in *Instance) failure(ctx context.Context, behaviour trace.Trace, action int) error {
	if err := in.replay(ctx, behaviour); err != nil {
		return err
	}
	var last value.State
	if len(behaviour) > 0 {
		last = behaviour[len(behaviour)-1].State
	}
	if err := in.StepError(ctx, in.Actions[action+1], last); err != nil {
		return failed(ctx, err, behaviour)
	}
	return cmp.Or(in.Machine.CutShort(), ErrDisagreement)
}

// maxReplayed limits the successors in which an error is sought.
const maxReplayed = 1 << 20

// StepError returns the interpreter's error on the steps of an action from a state, and on the
// constraints of those steps, or nil.
func (in *Instance) StepError(ctx context.Context, action *induct.Action, state value.State) error {
	interpreter, visited := in.Interpreter(ctx), 0
	var constraintErr error
	visit := func(next value.State) bool {
		inside := true
		for _, constraint := range in.Spec.Constraints {
			if inside {
				inside, constraintErr = interpreter.Holds(constraint.Expr, next, nil)
			}
		}
		for _, constraint := range in.Spec.ActionConstraints {
			if inside && !action.Initial {
				inside, constraintErr = interpreter.Allows(constraint.Expr, state, next)
			}
		}
		visited++
		return constraintErr == nil && visited < maxReplayed
	}
	var err error
	if action.Initial {
		err = interpreter.Initial(visit)
	} else {
		err = interpreter.Successors(action.Formula.Expr, state, visit)
	}
	if err != nil {
		return err
	}
	return constraintErr
}

func failed(ctx context.Context, err error, behaviour trace.Trace) error {
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return &check.Failure{Err: err, Trace: behaviour}
}

// NeverEnabled names the actions that no reachable state enables, given nodes that hold in them all.
// Unseen are the others that no explored state enables.
func (in *Instance) NeverEnabled(ctx context.Context, invariant []*induct.Node) (never, unseen []string, err error) {
	for i, action := range in.Actions[1:] {
		if in.Explorer != nil && in.Explorer.Enabled()[i] {
			continue
		}
		possible := in.Explorer == nil || !in.Explorer.Complete()
		if possible && invariant != nil {
			if possible, err = in.Enabled(ctx, action, invariant); err != nil {
				return nil, nil, err
			}
		}
		if !possible {
			never = append(never, action.Formula.Name)
		} else if in.Explorer != nil {
			unseen = append(unseen, action.Formula.Name)
		}
	}
	return never, unseen, nil
}
