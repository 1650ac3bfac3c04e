package instance

import (
	"cmp"
	"context"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/trace"
)

// checkAbstractInits returns the fault of an initial state that a refinement does not allow, or nil.
func (in *Instance) checkAbstractInits(ctx context.Context) error {
	for _, node := range in.Properties {
		if node.Refinement == nil {
			continue
		}
		c, err := in.Explain(ctx, in.Obligations(node)[0], nil)
		if err != nil {
			return err
		}
		if c != nil {
			return cmp.Or(in.Diagnose(ctx, trace.Trace{{Action: trace.InitAction, State: c.After}}), ErrDisagreement)
		}
	}
	return nil
}

// diagnoseRefinements returns the fault of a behaviour that starts as a refinement forbids, or that can
// go on by a step that one forbids. That step then ends the trace.
func (in *Instance) diagnoseRefinements(ctx context.Context, behaviour trace.Trace) error {
	last := behaviour[len(behaviour)-1].State
	for _, refinement := range in.goal.Refinements {
		if holds, err := in.Interpreter(ctx).Holds(refinement.Init, behaviour[0].State, nil); err != nil {
			return failed(ctx, err, behaviour[:1])
		} else if !holds {
			return &Violation{refinement.Name, behaviour[:1]}
		}
		for _, action := range in.Spec.Actions {
			if next, err := in.departure(ctx, refinement, action, last); err != nil {
				return failed(ctx, err, behaviour)
			} else if next != nil {
				behaviour = append(behaviour, trace.Step{Action: action.Name, State: next})
				return cmp.Or[error](in.replay(ctx, behaviour), &Violation{refinement.Name, behaviour})
			}
		}
	}
	return nil
}

// departure returns a successor, by an action and inside the constraints, that a refinement forbids, or nil.
func (in *Instance) departure(ctx context.Context, refinement ir.Refinement, action ir.Formula, state value.State) (next value.State, err error) {
	interpreter := in.Interpreter(ctx)
	for _, constraint := range in.Spec.Constraints {
		if inside, err := interpreter.Holds(constraint.Expr, state, nil); !inside {
			return nil, err
		}
	}
	err = interpreter.Successors(refinement.Departure(in.Spec, action.Expr), state, func(found value.State) bool {
		next = append(next, found...)
		return false
	})
	return next, err
}

// confirmDeparture replays a CTI of a refinement.
func (in *Instance) confirmDeparture(ctx context.Context, c *Counterexample, node *induct.Node, hypotheses []*induct.Node) (*Counterexample, error) {
	c.Node = node
	agreed := false
	if c.Action.Initial {
		holds, err := in.Interpreter(ctx).Holds(node.Refinement.Init, c.After, nil)
		agreed = !holds || err != nil
	} else if in.FirstBroken(ctx, c.Before, hypotheses) == nil {
		c.After, c.Err = in.departure(ctx, *node.Refinement, c.Action.Formula, c.Before)
		agreed = c.After != nil || c.Err != nil
	}
	if !agreed || ctx.Err() != nil {
		return nil, cmp.Or(ctx.Err(), ErrDisagreement)
	}
	return c, nil
}
