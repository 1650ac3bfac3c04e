package unbounded

// Properties, invariants and Next are taken apart before they come here, through whatever the configuration
// put in the place of a name. A proof of such parts says nothing of the spec as written.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/verify"
)

// wholeNext is the name of the one action of a next-state relation that is not split.
const wholeNext = "Next"

// withoutConfiguredActions returns the spec, with Next whole if its actions may come from the body of a
// constant operator.
func withoutConfiguredActions(spec *ir.Spec) *ir.Spec {
	defs, _ := mentioned(spec.Next)
	if !slices.ContainsFunc(defs, func(def *ir.Def) bool { return len(def.Params) > 0 }) {
		return spec
	}
	whole := *spec
	whole.Actions = []ir.Formula{{Name: wholeNext, Expr: spec.Next}}
	return &whole
}

// configuredOnly returns the names of the safety properties, and of the invariant if one is named, whose
// parts are not those of the spec as written.
func configuredOnly(m, written *model.Model, invariant string) (names []string, err error) {
	alike := func(a, b ir.Formula) bool { return a.Name == b.Name && ir.Print(a.Expr) == ir.Print(b.Expr) }
	for _, property := range m.Safety {
		if !slices.ContainsFunc(written.Safety, func(own ir.Formula) bool { return alike(own, property) }) {
			names = append(names, property.Name)
		}
	}
	if invariant == "" {
		return names, nil
	}
	configured, err := m.Formula(invariant)
	if err != nil {
		return nil, err
	}
	own, err := written.Formula(invariant)
	if err != nil {
		return nil, err
	}
	isSplitConstant := func(e *ir.Expr) bool { return ir.Unfold(e).Op == ir.OpAnd }
	if !slices.EqualFunc(verify.Conjuncts(configured), verify.Conjuncts(own), alike) || slices.ContainsFunc(conjuncts(own.Expr), isSplitConstant) {
		names = append(names, invariant)
	}
	return names, nil
}
