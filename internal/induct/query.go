package induct

// A hypothesis that a proof does not need still slows it: the solver must propagate it, and uses it, so
// that the proof is done again for each one taken away. So a query that is not easy starts anew from no
// hypothesis, and takes one only when a model falsifies it. Such models cost far less than a proof.

import (
	"context"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
)

// easyConflicts is how long a query is tried with all its hypotheses.
const easyConflicts = 200

// breaks asks the action's solver for a violation under the hypotheses and some further conditions, and
// leaves the model or the core in it.
func (s *System) breaks(ctx context.Context, o *Obligation, hypotheses []circuit.Wire, conditions ...circuit.Wire) (bool, error) {
	if len(o.violations) == 0 {
		return false, nil
	}
	solver := s.solverOf(o.Action)
	if o.Action.Initial {
		return satisfiable(ctx, solver.SolveWithClause(ctx, o.violations))
	}
	conditions = append(slices.Clip(conditions), o.Node.Wire)
	solver.SetBudget(easyConflicts)
	result := solver.SolveWithClause(ctx, o.violations, slices.Concat(hypotheses, conditions)...)
	if solver.SetBudget(-1); result == sat.Unknown {
		result = solver.SolveLazily(ctx, o.violations, hypotheses, conditions)
	}
	return satisfiable(ctx, result)
}
