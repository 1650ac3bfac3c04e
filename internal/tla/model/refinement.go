package model

import (
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// Refinements returns the temporal properties that say that the spec refines one that it instantiates,
// and the other temporal properties.
func (m *Model) Refinements() (refinements []ir.Refinement, others []ir.Formula) {
	for i, property := range m.Properties {
		if slices.ContainsFunc(m.Properties[:i], func(earlier ir.Formula) bool { return earlier.Name == property.Name }) {
			continue
		}
		if refinement, ok := refinementOf(property); ok {
			refinements = append(refinements, refinement)
		} else {
			others = append(others, property)
		}
	}
	return refinements, others
}

func refinementOf(property ir.Formula) (ir.Refinement, bool) {
	var levels ir.Levels
	instantiated := false
	ir.WalkDefs(property.Expr, func(e *ir.Expr) bool {
		aboutSteps := levels.Of(e) >= ir.ActionLevel
		instantiated = instantiated || aboutSteps && e.Def != nil && strings.Contains(e.Def.Name, "!")
		return aboutSteps
	})
	// The conjuncts of the form []P are among the safety properties already.
	_, rest := splitProperty(property.Expr)
	parts, ok := splitBehaviour(rest, &levels)
	refinement := ir.Refinement{Name: property.Name, Init: ir.And(parts.initial...), Step: ir.And(parts.steps...), Fair: parts.fair}
	return refinement, ok && instantiated && len(parts.steps) > 0
}

type behaviourParts struct {
	initial, steps []*ir.Expr
	fair           bool
}

// splitBehaviour sorts the conjuncts of a specification, and reports whether it knows the form of each.
func splitBehaviour(conjuncts []*ir.Expr, levels *ir.Levels) (parts behaviourParts, ok bool) {
	varies := func(b ir.Bound) bool { return b.Domain == nil || levels.Of(b.Domain) > ir.ConstantLevel }
	for _, conjunct := range conjuncts {
		switch action, subscript := boxedAction(conjunct); {
		case levels.Of(conjunct) <= ir.StateLevel:
			parts.initial = append(parts.initial, conjunct)
		case action != nil:
			// Most steps of a refinement stutter, and the test for that is the cheaper one.
			parts.steps = append(parts.steps, ir.Or(ir.New(ir.OpUnchanged, subscript), action))
		case levels.Of(conjunct) == ir.TemporalLevel && conjunct.Op == ir.OpForAll && !slices.ContainsFunc(conjunct.Bounds, varies):
			inner, ok := splitBehaviour(temporalConjuncts(conjunct.Args[0], levels), levels)
			if !ok {
				return parts, false
			}
			for _, e := range inner.initial {
				parts.initial = append(parts.initial, conjunct.WithArgs(e))
			}
			for _, e := range inner.steps {
				parts.steps = append(parts.steps, conjunct.WithArgs(e))
			}
			parts.fair = parts.fair || inner.fair
		case levels.Of(conjunct) == ir.TemporalLevel && isOnlyFairness(conjunct, levels):
			parts.fair = true
		default:
			return parts, false
		}
	}
	return parts, true
}

// isOnlyFairness reports whether e joins WF and SF formulas and nothing else, so that to skip it is to
// skip no claim about safety.
func isOnlyFairness(e *ir.Expr, levels *ir.Levels) bool {
	return !slices.ContainsFunc(temporalConjuncts(e, levels), func(conjunct *ir.Expr) bool {
		return levels.Of(conjunct) != ir.TemporalLevel || !isFairness(conjunct)
	})
}
