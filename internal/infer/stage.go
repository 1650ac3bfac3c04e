package infer

import (
	"context"
	"math"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/pool"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A Stage is a part of a grammar. The search moves to the next only when this one holds no proof: a
// long clause can exclude almost any CTI by accident, so growing late keeps lemmas short and true.
type Stage struct {
	Grammar *ir.Grammar
	pool.Range
}

// The effort of one aimed search, in rows visited. Only the last stage decides that there is no proof,
// so only it must finish.
const (
	usualEffort = 1 << 21
	finalEffort = 1 << 26
)

// StagesOf returns the stages that end by searching all of a grammar, up to a length.
func StagesOf(grammar *ir.Grammar, maxLiterals int) []Stage {
	var stages []Stage
	for length := min(3, maxLiterals); length <= maxLiterals; length++ {
		stages = append(stages, Stage{grammar, pool.Range{Length: length, Weight: 2*length + 2, Effort: usualEffort}})
	}
	return append(stages, Stage{grammar, pool.Range{Length: maxLiterals, Weight: math.MaxInt, Effort: finalEffort}})
}

// candidates returns the pool of the current stage. A spec that needs no lemma never pays for one.
func (s *search) candidates(ctx context.Context) (*pool.Pool, error) {
	if s.ranged {
		return s.pool, nil
	}
	defer s.meter.Enter(progress.Ground)()
	if s.stages == nil {
		var err error
		if s.stages, err = s.options.Stages(ctx, s.in); err != nil {
			return nil, err
		}
	}
	stage := s.stages[s.stage]
	if s.grammar != stage.Grammar {
		s.meter.Status("grounding %d atoms", len(stage.Grammar.Atoms))
		space, err := ground.New(ctx, s.in.Machine, stage.Grammar, ground.Spread(s.evidence.Explored(), circuit.BlockRows))
		if err != nil {
			return nil, err
		}
		for _, notice := range space.Notices {
			s.meter.Note("%s", notice)
		}
		s.grammar, s.pool = stage.Grammar, pool.New(space, s.evidence, s.options.Evaluator, &s.statistics.Statistics)
		s.statistics.Atoms = len(space.Atoms)
	}
	s.ranged = true
	return s.pool, s.pool.SetRange(ctx, stage.Range)
}
