package check

import (
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A conjunction tests state formulas. Most conjuncts read a few variables, whose values recur from state
// to state, so each remembers fingerprints of the values on which it held.
type conjunction struct {
	in        *eval.Interpreter
	conjuncts []conjunct
}

type conjunct struct {
	formula   *ir.Formula
	expr      *ir.Expr
	variables []*ir.Variable
	// held is a direct-mapped cache. It is nil if the conjunct draws random values, or may read the level of the search.
	held *[1 << 12]uint64
}

func newConjunction(in *eval.Interpreter, formulas ...ir.Formula) *conjunction {
	all := &conjunction{in: in}
	for i, formula := range formulas {
		for _, e := range ir.Conjuncts(formula.Expr) {
			c := conjunct{formula: &formulas[i], expr: e, variables: ir.Variables(e)}
			if !ir.IsRandom(e) && ir.Find(e, ir.OpUnsupported) == nil {
				c.held = new([1 << 12]uint64)
			}
			all.conjuncts = append(all.conjuncts, c)
		}
	}
	return all
}

// firstFalse returns the first formula that is false in state or has an error there, or nil.
func (all *conjunction) firstFalse(state value.State) (*ir.Formula, error) {
	for i := range all.conjuncts {
		c := &all.conjuncts[i]
		key := uint64(len(c.variables) + 1)
		for _, variable := range c.variables {
			key = combine(key, state[variable.Index].Hash())
		}
		if c.held != nil && c.held[key%uint64(len(c.held))] == key {
			continue
		}
		if holds, err := all.in.Holds(c.expr, state, nil); !holds {
			return c.formula, err
		}
		if c.held != nil {
			c.held[key%uint64(len(c.held))] = key
		}
	}
	return nil, nil
}

// isInside reports whether state satisfies the constraints, and the step to it the action constraints.
// From is nil for an initial state.
func isInside(constraints *conjunction, actionConstraints []ir.Formula, from, state value.State) (bool, error) {
	if broken, err := constraints.firstFalse(state); broken != nil || from == nil {
		return broken == nil, err
	}
	for _, constraint := range actionConstraints {
		if allowed, err := constraints.in.Allows(constraint.Expr, from, state); !allowed {
			return false, err
		}
	}
	return true, nil
}
