package instance

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/trace"
)

// borderStates limits the states that are tested of Init, and of each action.
const borderStates = 1 << 12

// CheckBorder looks for a violation among the first states outside the constraints that do not fit the
// layout, which Explore cannot test. A proof claims nothing of them, but TLC tests them.
func (in *Instance) CheckBorder(ctx context.Context) error {
	interpreter := in.Interpreter(ctx)
	var bad value.State
	var left int
	visit := func(state value.State) bool {
		if in.Machine.Misfit(state) != nil && slices.ContainsFunc(in.goal.Properties, func(property ir.Formula) bool {
			holds, err := interpreter.Holds(property.Expr, state, nil)
			return !holds && err == nil
		}) {
			bad = slices.Clone(state)
		}
		left--
		return bad == nil && left > 0
	}
	beyond, err := in.StartsBeyond(ctx)
	if left = borderStates; beyond {
		err = interpreter.Initial(visit)
	}
	if err != nil {
		return err
	}
	if bad != nil {
		return in.Diagnose(ctx, trace.Trace{{Action: trace.InitAction, State: bad}})
	}
	for i, action := range in.Spec.Actions {
		left = borderStates
		for _, row := range in.Explorer.Exits(i) {
			if left <= 0 {
				break
			}
			if err := interpreter.Successors(action.Expr, in.Machine.Layout.Decode(in.Explorer.State(row)), visit); err != nil {
				return failed(ctx, err, in.TraceTo(row))
			}
			if bad != nil {
				return in.Diagnose(ctx, append(in.TraceTo(row), trace.Step{Action: action.Name, State: bad}))
			}
		}
	}
	return nil
}
