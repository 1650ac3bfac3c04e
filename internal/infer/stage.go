package infer

import (
	"context"
	"math"
	"sync"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/derive"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A Stage is a part of a grammar. The search moves to the next only when this one holds no proof: a
// long clause can exclude almost any CTI by accident, so growing late keeps lemmas short and true.
type Stage struct {
	// Grammar returns the same grammar each time.
	Grammar func() *ir.Grammar
	pool.Range
}

// The effort of the aimed searches of one cost, in rows visited. Only the last stage decides that there is no proof,
// so only it must finish.
const (
	usualEffort = 1 << 27
	finalEffort = math.MaxInt32
)

// The heaviest templates that are swept: of a given grammar, and of a derived one, which has far more atoms.
const sweptWeight, sweptVariables = 8, 2

// StagesOf returns the stages that end by searching all of a grammar, up to a length.
func StagesOf(given *ir.Grammar, maxLiterals int) []Stage {
	grammar := func() *ir.Grammar { return given }
	var stages []Stage
	for length := min(3, maxLiterals); length <= maxLiterals; length++ {
		stages = append(stages, Stage{grammar, pool.Range{Length: length, Weight: 2*length + 2, Swept: sweptWeight, Effort: usualEffort}})
	}
	return append(stages, Stage{grammar, pool.Range{Length: maxLiterals, Weight: math.MaxInt, Swept: sweptWeight, Effort: finalEffort}})
}

// StageOfLemmas returns a stage whose candidates are some closed formulas.
func StageOfLemmas(lemmas []*ir.Expr) Stage {
	grammar := &ir.Grammar{Atoms: lemmas}
	return Stage{func() *ir.Grammar { return grammar }, pool.Range{Length: 1, Effort: usualEffort}}
}

// DerivedStages returns the stages of a derived grammar. They grow in turn the clauses, the number of
// variables, and the atoms.
func DerivedStages(d *derive.Derivation, maxLiterals int) []Stage {
	grammar := func(level derive.Level, variables int) func() *ir.Grammar {
		return sync.OnceValue(func() *ir.Grammar { return d.Grammar(level, variables) })
	}
	within := func(length, variables int) pool.Range {
		return pool.Range{Length: min(length, maxLiterals), Weight: variables, Swept: sweptVariables, Effort: usualEffort}
	}
	plain, compound, rich := grammar(derive.Plain, 3), grammar(derive.Compound, 4), grammar(derive.Rich, 4)
	stretched := within(4, 4)
	stretched.Stretch = min(5, maxLiterals) - stretched.Length
	return []Stage{
		{plain, within(4, 4)}, {compound, stretched}, {compound, within(5, 5)}, {rich, within(4, 4)}, {rich, within(maxLiterals, 6)},
	}
}

// firstStamina is the effort that one wave may take in the first stage.
const firstStamina = 1 << 29

// patience is how many dead ends a stage may learn from before the next one is tried. Each may be the
// sign of a good lemma whose support lies beyond the stage.
const patience = 3

// candidates returns the pool of the current stage. A spec that needs no lemma never pays for one.
func (s *search) candidates(ctx context.Context) (*pool.Pool, error) {
	if s.ranged {
		return s.pool, nil
	}
	defer s.meter.Enter(progress.Ground)()
	if s.stages == nil {
		var err error
		stages := s.options.Stages
		if s.extended {
			stages = s.options.BoundStages
		}
		if s.stages, err = stages(ctx, s.in); err != nil {
			return nil, err
		}
	}
	stage := s.stages[s.stage]
	if s.grammar != stage.Grammar() {
		s.meter.Status("grounding %d atoms", len(stage.Grammar().Atoms))
		space, err := ground.New(ctx, s.in.Machine, stage.Grammar(), ground.Spread(s.evidence.Explored(), circuit.BlockRows))
		if err != nil {
			return nil, err
		}
		for _, notice := range space.Notices {
			s.meter.Note("%s", notice)
		}
		s.grammar, s.pool = stage.Grammar(), pool.New(space, s.evidence, s.options.Evaluator, s.in.Workers, &s.statistics.Statistics)
		if veto := s.options.Veto; veto != nil {
			s.pool.Veto = func(l *pool.Lemma) bool { return veto(l.Template.Text(l.Clause, s.options.Taken)) }
		}
		s.statistics.Atoms = len(space.Atoms)
	}
	s.ranged, s.patience = true, patience
	s.meter.Detail("stage %d: clauses of up to %d literals over %d atoms", s.stage+1, stage.Length, s.statistics.Atoms)
	if s.stage < len(s.stages)-1 {
		stage.Stamina = firstStamina * (s.stage + 1)
	}
	return s.pool, s.pool.SetRange(ctx, stage.Range)
}
