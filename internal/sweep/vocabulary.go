package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/derive"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/kernels"
)

// derivedVariables is the variables of each sort in a derived grammar, and its default weight.
const derivedVariables = 3

// A vocabulary is what the literals of a run mean. It is not stored: each worker makes it from the
// spec, and its hash shows that they agree.
type vocabulary struct {
	in        *instance.Instance
	space     *ground.Space
	templates []*ground.Template
	warnings  []string
	hash      string
}

func newVocabulary(ctx context.Context, m *model.Model, extent Extent, options instance.Options) (*vocabulary, error) {
	// What is true of a spec does not depend on what is claimed of it.
	spec := *m.Spec
	spec.Safety = nil
	in, err := instance.Build(ctx, &spec, instance.Goal{}, options)
	if err != nil {
		return nil, err
	}
	if in, err = in.Settle(ctx, extent.States); err != nil {
		return nil, err
	}
	spec.Safety = m.Safety // a derived grammar takes atoms from them
	if in.Explorer.Len() == 0 {
		return nil, fmt.Errorf("%s has no initial state, so every candidate would hold", m.Name)
	}
	defer options.Meter.Enter(progress.Ground)()
	grammar, added := cmp.Or(m.Grammar, &ir.Grammar{}), 0
	if m.Grammar == nil || extent.Extend {
		derivation, err := derive.New(ctx, in)
		if err != nil {
			return nil, err
		}
		derivation.Extend(grammar)
		extended := derivation.Grammar(derive.Plain, derivedVariables)
		// The costs are left behind, since a sweep prefers no atom to another.
		grammar, added = &ir.Grammar{Prefix: extended.Prefix, Atoms: extended.Atoms}, len(extended.Prefix)-len(grammar.Prefix)
	}
	options.Meter.Status("grounding %d atoms", len(grammar.Atoms))
	space, err := ground.New(ctx, in.Machine, grammar, ground.Spread(in.Explorer.States(), circuit.BlockRows))
	if err != nil {
		return nil, err
	}
	weight := max(space.Weight()-added, derivedVariables)
	if m.Grammar == nil {
		weight = derivedVariables
	}
	v := &vocabulary{in: in, space: space, warnings: slices.Concat(in.Warnings, space.Notices)}
	v.chooseTemplates(cmp.Or(extent.MaxWeight, weight), extent.MaxLiterals)
	var meanings []string
	for _, t := range v.templates {
		meanings = append(meanings, fmt.Sprint(t.Uses, t.Literals))
	}
	for _, atom := range space.Atoms {
		meanings = append(meanings, ir.Print(atom.Expr))
	}
	v.hash = hashOf(meanings...)
	return v, nil
}

func (v *vocabulary) chooseTemplates(weight, maxLiterals int) {
	mostUsed, tooWide := 0, 0
	for _, atom := range v.space.Atoms {
		mostUsed = max(mostUsed, atom.Uses.Len())
	}
	for _, t := range v.space.Templates(weight) {
		switch {
		case t.Uses.Len() > mostUsed*maxLiterals: // no candidate is long enough to use them all
		case t.TooWide:
			tooWide++
		default:
			v.templates = append(v.templates, t)
		}
	}
	if tooWide > 0 {
		v.warnings = append(v.warnings, fmt.Sprintf(
			"%d sets of quantifiers are not swept: a universal inside an existential has too many bindings", tooWide))
	}
}

// variablesOf names the state variables on which a candidate's atoms depend.
func (v *vocabulary) variablesOf(t *ground.Template, clause kernels.Clause) []string {
	var names []string
	for index, variable := range v.in.Spec.Variables {
		if slices.ContainsFunc(clause, func(literal kernels.Literal) bool { return t.Atom(literal).Reads.Has(index) }) {
			names = append(names, variable.Name)
		}
	}
	return names
}
