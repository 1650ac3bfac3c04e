package model

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/config"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
)

func (l *loader) findProperties() error {
	for _, name := range l.settings.Invariants {
		formula, err := formulaIn(l.configured, name)
		if err != nil {
			return err
		}
		if ir.Level(formula.Expr) > ir.StateLevel {
			invariants, rest := splitProperty(formula.Expr)
			if len(rest) > 0 {
				return wrongLevel(name, formula.Expr, ir.StateLevel, "a safety property")
			}
			formula.Expr = ir.And(invariants...)
		}
		l.addSafety(formula)
	}
	for _, name := range l.settings.Properties {
		formula, err := formulaIn(l.configured, name)
		if err != nil {
			return err
		}
		invariants, rest := splitProperty(formula.Expr)
		if len(invariants) > 0 {
			l.addSafety(ir.Formula{Name: formula.Name, Expr: ir.And(invariants...)})
		}
		if len(rest) > 0 {
			l.Properties = append(l.Properties, formula)
		}
	}
	return nil
}

func (l *loader) addSafety(formula ir.Formula) {
	if !l.isSafety(formula.Name) {
		l.Safety = append(l.Safety, formula)
	}
}

func (l *loader) isSafety(name string) bool {
	return slices.ContainsFunc(l.Safety, func(f ir.Formula) bool { return f.Name == name })
}

// splitProperty returns each state predicate P for which []P is a conjunct of e, and the other conjuncts.
func splitProperty(e *ir.Expr) (invariants, rest []*ir.Expr) {
	var levels ir.Levels
	for _, conjunct := range temporalConjuncts(e, &levels) {
		if isAlways(conjunct) && levels.Of(conjunct.Args[0]) <= ir.StateLevel {
			invariants = append(invariants, conjunct.Args[0])
		} else {
			rest = append(rest, conjunct)
		}
	}
	return invariants, rest
}

func (l *loader) findType() error {
	for _, name := range []config.Name{config.NameOf(source.New("--type", l.request.Type)), l.grammarFile.Type} {
		if name.Text == "" || l.Type != nil && !l.configured.Defines(name.Text) {
			continue
		}
		formula, err := l.formula(name, ir.StateLevel, "the type invariant")
		if err != nil {
			return err
		}
		l.offerType(formula)
	}
	for _, def := range l.typeCandidates() {
		if l.Type == nil && ir.Level(def.Body) == ir.StateLevel {
			l.offerType(ir.Formula{Name: def.Name, Expr: ir.Apply(def)})
		}
	}
	return nil
}

// offerType makes a formula the type invariant or, if it draws random values, the sampler, unless there
// is one already.
func (l *loader) offerType(formula ir.Formula) {
	place := &l.Type
	if ir.IsRandom(formula.Expr) {
		place = &l.TypeSampler
	}
	if *place == nil {
		*place = &formula
	}
}

var typeName = regexp.MustCompile(`(?i)^[a-z0-9_]*types?_?(ok|inv|invariant|correct|correctness)$`)

// typeCandidates returns the definitions that are named like a type invariant: first those that are listed
// as properties, then those with no prefix, then the latest, which may build on earlier ones.
func (l *loader) typeCandidates() []*ir.Def {
	var candidates []*ir.Def
	for _, def := range slices.Backward(l.Definitions) {
		if len(def.Params) == 0 && l.configured.Defines(def.Name) && typeName.MatchString(def.Name) {
			candidates = append(candidates, def)
		}
	}
	rank := func(def *ir.Def) (rank int) {
		if !l.isSafety(def.Name) {
			rank += 2
		}
		if !strings.HasPrefix(strings.ToLower(def.Name), "type") {
			rank++
		}
		return rank
	}
	slices.SortStableFunc(candidates, func(a, b *ir.Def) int { return cmp.Compare(rank(a), rank(b)) })
	return candidates
}

// findLimits reads the settings that limit a search.
func (l *loader) findLimits() (err error) {
	s := l.settings
	l.CheckDeadlock = s.CheckDeadlock
	if l.Constraints, err = l.formulas(s.Constraints, ir.StateLevel, "a CONSTRAINT"); err != nil {
		return err
	}
	if l.ActionConstraints, err = l.formulas(s.ActionConstraints, ir.ActionLevel, "an ACTION_CONSTRAINT"); err != nil {
		return err
	}
	if l.Symmetry, err = l.optional(s.Symmetry, ir.ConstantLevel, "a SYMMETRY"); err != nil {
		return err
	}
	l.View, err = l.optional(s.View, ir.StateLevel, "a VIEW")
	return err
}

func (l *loader) formulas(names []config.Name, highest ir.LevelKind, role string) ([]ir.Formula, error) {
	var formulas []ir.Formula
	for _, name := range names {
		formula, err := l.formula(name, highest, role)
		if err != nil {
			return nil, err
		}
		formulas = append(formulas, formula)
	}
	return formulas, nil
}

func (l *loader) optional(name config.Name, highest ir.LevelKind, role string) (*ir.Expr, error) {
	if name.Text == "" {
		return nil, nil
	}
	formula, err := l.formula(name, highest, role)
	return formula.Expr, err
}
