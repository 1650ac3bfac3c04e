// Package trace holds behaviours of a spec: it checks them in the interpreter, and prints them.
package trace

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// InitAction is the Action of the first step.
const InitAction = "Init"

// A Step is a state and the name of the action that led to it.
type Step struct {
	Action string
	State  value.State
}

// A Trace is a sequence of steps, of which the first holds an initial state.
type Trace []Step

// Replay returns an error unless the first state of t is initial and each further step is taken by the
// action that it names. It lists neither the initial states nor the successors of a state.
func Replay(ctx context.Context, spec *ir.Spec, t Trace) error {
	if len(t) == 0 {
		return errors.New("the trace is empty")
	}
	in := eval.New(ctx, spec, eval.Options{})
	for i, step := range t {
		if len(step.State) != len(spec.Variables) || slices.ContainsFunc(step.State, value.Value.IsNone) {
			return fmt.Errorf("state %d of the trace does not give each variable one value", i+1)
		}
		var err error
		if i == 0 {
			err = replayFirst(in, step)
		} else {
			err = replayStep(in, spec, t[i-1].State, step)
		}
		if err != nil {
			return fmt.Errorf("state %d of the trace: %w", i+1, err)
		}
	}
	return nil
}

func replayFirst(in *eval.Interpreter, step Step) error {
	if step.Action != InitAction {
		return fmt.Errorf("its action is `%s`, not `%s`", step.Action, InitAction)
	}
	initial, err := in.IsInitial(step.State)
	if err == nil && !initial {
		return errors.New("it is not an initial state")
	}
	return err
}

func replayStep(in *eval.Interpreter, spec *ir.Spec, from value.State, step Step) error {
	i := slices.IndexFunc(spec.Actions, func(action ir.Formula) bool { return action.Name == step.Action })
	if i < 0 {
		return fmt.Errorf("the spec has no action `%s`", step.Action)
	}
	allowed, err := in.Allows(spec.Actions[i].Expr, from, step.State)
	if err == nil && !allowed {
		return fmt.Errorf("`%s` does not lead to it from the state before", step.Action)
	}
	return err
}
