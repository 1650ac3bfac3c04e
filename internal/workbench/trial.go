package workbench

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"unicode/utf16"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/trace"
	"github.com/lemmine/lemmine/kernels"
)

// A trial is what can be said of a formula before it joins the proof.
type trial struct {
	Text    string   `json:"text"`
	Mistake *mistake `json:"mistake,omitempty"`
	// Trace ends in a state in which the formula is false, or Undefined for the reason given.
	Trace     []stepView `json:"trace,omitempty"`
	Undefined string     `json:"undefined,omitempty"`
	// States is the size of the sample, and AllStates says that no other state is reachable.
	States    int  `json:"states"`
	AllStates bool `json:"allStates"`
	// Excludes holds the indices of CTIs. Closes says that the obligation has no others.
	Excludes []int `json:"excludes"`
	Closes   bool  `json:"closes"`
}

// A mistake is an error in a formula. Its place is in UTF-16 units, as JavaScript counts, or -1.
type mistake struct {
	Message string `json:"message"`
	Start   int    `json:"start"`
	End     int    `json:"end"`
}

type stepView struct {
	Action string    `json:"action"`
	Rows   []rowView `json:"rows"`
}

func mistakeOf(err error, text string) *mistake {
	located, ok := errors.AsType[*source.Error](err)
	if !ok || located.Span.File == nil || located.Span.File.Name != lemmaFile {
		return &mistake{render(err), -1, -1}
	}
	units := func(offset int32) int { return len(utf16.Encode([]rune(text[:min(int(offset), len(text))]))) }
	m := &mistake{located.Message, units(located.Span.Start), units(located.Span.End)}
	if located.Hint != "" {
		m.Message += ": " + located.Hint
	}
	return m
}

// try tests a formula on the sample, and on the CTIs of a drawing, which may be empty.
func (c *checker) try(ctx context.Context, text string, d drawing) (*trial, error) {
	t := &trial{Text: text, States: c.in.Explorer.Len(), AllStates: c.in.Explorer.Complete(), Excludes: []int{}}
	claim := c.claimOf(text)
	if claim.err != nil {
		t.Mistake = mistakeOf(claim.err, text)
		return t, nil
	}
	if claim.refutedAt >= 0 {
		return t, c.refute(ctx, claim, t)
	}
	nodes := []*induct.Node{claim.node}
	for i, cti := range d.confirmed {
		if cti.Before != nil && c.in.FirstBroken(ctx, cti.Before, nodes) != nil {
			t.Excludes = append(t.Excludes, i)
		}
	}
	err := ctx.Err()
	if len(t.Excludes) > 0 && len(t.Excludes) == len(d.ctis) {
		t.Closes, _, err = c.in.Holds(ctx, d.of.Obligation, append(nodes, d.of.usable...))
	}
	return t, err
}

// refute gives a trial the behaviour that breaks its claim, replayed in the interpreter.
func (c *checker) refute(ctx context.Context, claim *claim, t *trial) error {
	behaviour := c.in.TraceTo(claim.refutedAt)
	holds, err := c.in.Interpreter(ctx).Holds(claim.node.Expr, behaviour[len(behaviour)-1].State, nil)
	if err != nil {
		t.Undefined = mistakeOf(err, t.Text).Message
	} else if holds || trace.Replay(ctx, c.in.Spec, behaviour) != nil {
		return cmp.Or(ctx.Err(), instance.ErrDisagreement)
	}
	var before value.State
	for _, step := range behaviour {
		t.Trace, before = append(t.Trace, stepView{step.Action, compare(c.in.Spec, before, step.State, slicing.All)}), step.State
	}
	return ctx.Err()
}

// suggestions is the most lemmas that are suggested at once.
const suggestions = 6

// suggest mines the first stage that has lemmas against the CTIs of a drawing, and ranks them.
func (c *checker) suggest(ctx context.Context, d drawing, stages []infer.Stage, evaluator kernels.Evaluator) ([]*trial, error) {
	var targets []pool.Target
	for _, cti := range d.ctis {
		targets = append(targets, pool.Target{State: cti.State, Slice: cti.Slice})
	}
	trials, states := []*trial{}, c.in.Explorer.States()
	for _, stage := range stages {
		space, err := ground.New(ctx, c.in.Machine, stage.Grammar(), ground.Spread(states, circuit.BlockRows))
		if err != nil {
			return nil, err
		}
		lemmas, err := mine(ctx, pool.New(space, pool.NewEvidence(c.in.Machine, states), evaluator, c.in.Options.Workers, &pool.Statistics{}), stage.Range, targets)
		if err != nil {
			return nil, err
		}
		for _, lemma := range lemmas {
			t, err := c.try(ctx, lemma.Template.Text(lemma.Clause, c.model.Declares), d)
			if err != nil {
				return nil, err
			}
			if len(t.Excludes) > 0 {
				trials = append(trials, t)
			}
		}
		if len(trials) > 0 {
			break
		}
	}
	score := func(t *trial) int {
		if t.Closes {
			return len(t.Excludes) + 1
		}
		return len(t.Excludes)
	}
	slices.SortStableFunc(trials, func(a, b *trial) int { return score(b) - score(a) })
	return trials, nil
}

func mine(ctx context.Context, candidates *pool.Pool, limits pool.Range, targets []pool.Target) ([]*pool.Lemma, error) {
	if err := candidates.SetRange(ctx, limits); err != nil {
		return nil, err
	}
	hunt, err := candidates.NewHunt(ctx)
	if err != nil {
		return nil, err
	}
	if _, err := hunt.Add(ctx, targets); err != nil {
		return nil, err
	}
	if _, _, err := hunt.Cover(ctx); err != nil {
		return nil, err
	}
	lemmas, _, err := hunt.Suggest(ctx, suggestions)
	return lemmas, err
}
