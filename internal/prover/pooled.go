package prover

import (
	"fmt"

	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/sweep"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// maxPooled is the most survivors of a sweep that become candidates. Each is compiled as a whole.
const maxPooled = 1 << 13

// readPool reads the shortest survivors of the sweep that --pool names.
func (r *inference) readPool() error {
	if r.Pool == "" {
		return nil
	}
	return sweep.Lemmas(r.Pool, func(text string) bool {
		if len(r.pooled) == maxPooled {
			r.notice("only the %d shortest survivors of %s are used", maxPooled, r.Pool)
			return false
		}
		r.pooled = append(r.pooled, text)
		return true
	})
}

// pooledStage returns the stage whose candidates are the survivors of the sweep.
func (r *inference) pooledStage(m *model.Model) (infer.Stage, error) {
	var lemmas []*ir.Expr
	for i, text := range r.pooled {
		e, err := m.Expr(source.New(fmt.Sprintf("survivor %d of %s", i+1, r.Pool), text))
		if err != nil {
			return infer.Stage{}, err
		}
		lemmas = append(lemmas, e)
	}
	return infer.StageOfLemmas(lemmas), nil
}
