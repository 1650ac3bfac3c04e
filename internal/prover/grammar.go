package prover

import (
	"cmp"
	"context"

	"github.com/lemmine/lemmine/internal/derive"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// Stages returns what gives the grammars that a search of a model goes through: the given one, or the
// derived ones, or with Extend the given one and then its unions with those.
func Stages(settings Settings) func(context.Context, *model.Model, *instance.Instance) ([]infer.Stage, error) {
	return func(ctx context.Context, m *model.Model, in *instance.Instance) ([]infer.Stage, error) {
		return breadth{maxLiterals: cmp.Or(settings.MaxLiterals, DefaultMaxLiterals), extend: settings.Extend}.stages(ctx, m, in)
	}
}

// A breadth says which candidates a search may use.
type breadth struct {
	maxLiterals int
	// extend adds derived atoms to a given grammar, and uncounted leaves out the laws that count.
	extend, uncounted bool
}

func (r breadth) stages(ctx context.Context, m *model.Model, in *instance.Instance) ([]infer.Stage, error) {
	if m.Grammar != nil && !r.extend {
		return infer.StagesOf(m.Grammar, r.maxLiterals), nil
	}
	d, err := derive.New(ctx, in)
	if err != nil {
		return nil, err
	}
	if r.uncounted {
		d.DropCountingLaws()
	}
	if m.Grammar == nil {
		return infer.DerivedStages(d, r.maxLiterals), nil
	}
	d.Extend(m.Grammar)
	return append(infer.StagesOf(m.Grammar, r.maxLiterals)[:1], infer.DerivedStages(d, r.maxLiterals)...), nil
}

// grammarSample is how many states are explored to settle the layout from which a grammar is derived.
const grammarSample = 1 << 12

// Grammar returns the derived grammar of a level as an endive configuration.
func Grammar(ctx context.Context, m *model.Model, level derive.Level, variables int, settings Settings) ([]byte, error) {
	in, err := instance.Build(ctx, m.Spec, instance.Goal{}, settings.Options)
	if err == nil {
		in, err = in.Settle(ctx, grammarSample)
	}
	if err != nil {
		return nil, err
	}
	d, err := derive.New(ctx, in)
	if err != nil {
		return nil, err
	}
	if settings.Extend && m.Grammar != nil {
		d.Extend(m.Grammar)
	}
	return derive.Export(ctx, m, in, d.Grammar(level, variables))
}
