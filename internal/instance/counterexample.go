package instance

import (
	"cmp"
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A Counterexample is a CTI that the interpreter has confirmed.
type Counterexample struct {
	// Node is what the step breaks. It is nil if the step only leaves the layout, or is an error.
	Node *induct.Node
	// Action is nil if there is no step, and Before itself breaks Node.
	Action *induct.Action
	// Before is nil for Init, and After if the step is an error.
	Before, After value.State
	// Err is the error of evaluating the step.
	Err   error
	Slice slicing.Set
}

// Confirm replays a CTI: the Frame and the hypotheses hold before it, and the action takes the step.
func (in *Instance) Confirm(ctx context.Context, cti *induct.CTI, hypotheses []*induct.Node) (*Counterexample, error) {
	o, interpreter := cti.Obligation, in.Interpreter(ctx)
	c := &Counterexample{Action: o.Action, Slice: cti.Slice}
	c.Before, c.After = in.States(cti)
	nodes := append([]*induct.Node{in.Frame}, hypotheses...)
	if o.Node.Refinement != nil {
		return in.confirmDeparture(ctx, c, o.Node, nodes)
	}
	agreed := o.Action.Initial || in.FirstBroken(ctx, c.Before, nodes) == nil
	var err error
	switch {
	case !agreed:
	case cti.Fault == induct.Fails:
		c.Err = in.StepError(ctx, o.Action, c.Before)
		if agreed = c.Err != nil; !agreed && in.Machine.CutShort() != nil {
			return nil, in.Machine.CutShort()
		}
	case o.Action.Initial:
		agreed, err = interpreter.IsInitial(c.After)
	default:
		agreed, err = interpreter.Allows(o.Action.Formula.Expr, c.Before, c.After)
	}
	switch {
	case !agreed || err != nil:
	case cti.Fault == induct.Falsifies:
		c.Node = in.FirstBroken(ctx, c.After, []*induct.Node{o.Node})
		agreed = c.Node != nil
	case cti.Fault == induct.Escapes:
		c.Node = in.FirstBroken(ctx, c.After, nodes)
	}
	if !agreed || err != nil || ctx.Err() != nil {
		return nil, cmp.Or(ctx.Err(), ErrDisagreement)
	}
	return c, nil
}

// FirstBroken returns the first node that is not true in a state, in the interpreter, or nil.
func (in *Instance) FirstBroken(ctx context.Context, state value.State, nodes []*induct.Node) *induct.Node {
	interpreter := in.Interpreter(ctx)
	for _, node := range nodes {
		if holds, err := interpreter.Holds(node.Expr, state, nil); !holds || err != nil {
			return node
		}
	}
	return nil
}

// Explain returns a small, confirmed CTI of an obligation, or nil if the hypotheses leave none.
func (in *Instance) Explain(ctx context.Context, o *induct.Obligation, hypotheses []*induct.Node) (*Counterexample, error) {
	base, err := in.InitialState(ctx)
	if err != nil {
		return nil, err
	}
	cti, err := in.Smallest(ctx, o, hypotheses, base)
	if cti == nil || err != nil {
		return nil, err
	}
	return in.Confirm(ctx, cti, hypotheses)
}

// Shrink returns a given CTI, confirmed, with what it can of it put back as in an initial state.
func (in *Instance) Shrink(ctx context.Context, cti *induct.CTI, hypotheses []*induct.Node) (*Counterexample, error) {
	base, err := in.InitialState(ctx)
	if err != nil {
		return nil, err
	}
	kept := slices.Clone(hypotheses)
	for bit, input := range in.Machine.State {
		if word, mask := bit/64, uint64(1)<<(bit%64); (cti.State[word]^base[word])&mask == 0 {
			if base[word]&mask == 0 {
				input = input.Not()
			}
			kept = append(kept, &induct.Node{Wire: input})
		}
	}
	smaller, err := in.Smallest(ctx, cti.Obligation, kept, base)
	if err != nil {
		return nil, err
	}
	return in.Confirm(ctx, cmp.Or(smaller, cti), []*induct.Node{cti.Obligation.Node})
}
