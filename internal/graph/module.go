package graph

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
	"github.com/lemmine/lemmine/internal/verify"
)

// Mark is in every module and configuration that lemmine writes, and so may replace.
const Mark = `\* Written by lemmine, which replaces this file on its next run.`

// A Module is a proof as TLA+.
type Module struct {
	// Name is the module's, and Invariant that of the conjunction which it defines.
	Name, Invariant string
	Text, Config    string

	proof *proof.Proof
	// conjuncts are the names that Invariant gathers, and lemmaOf the lemma of the proof behind each.
	conjuncts []string
	lemmaOf   map[string]string
	// bounds is the name of the conjunct that holds the derived bounds, if there is one.
	bounds string
}

// ModuleName returns the name of the module that holds the proofs of a spec.
func ModuleName(m *model.Model) string { return m.Name + "_Ind" }

// NewModule writes a module that extends the spec and defines the invariant of a proof.
func NewModule(m *model.Model, p *proof.Proof) *Module {
	module := &Module{Name: ModuleName(m), proof: p, lemmaOf: map[string]string{}}
	taken := func(name string) bool { return m.Declares(name) || p.Lemma(name) != nil || module.lemmaOf[name] != "" }
	var text strings.Builder
	fmt.Fprintf(&text, "---- MODULE %s ----\n%s\n%s", module.Name, Mark, theorem(p))
	fmt.Fprintf(&text, "EXTENDS %s\n", strings.Join(extended(m, p), ", "))
	definitions, config := m.InstanceConfig(p.ModelValues...)
	if definitions != "" {
		fmt.Fprintf(&text, "\n\\* The instance, for the configuration.\n%s\n", strings.TrimSpace(definitions))
	}
	define := func(name, body, lemma string) {
		if name != body {
			fmt.Fprintf(&text, "\n%s ==\n    %s\n", name, body)
		}
		module.conjuncts, module.lemmaOf[name] = append(module.conjuncts, name), lemma
	}
	for _, assumption := range p.Assumptions {
		fmt.Fprintf(&text, "\nASSUME %s\n", assumption)
	}
	for i, lemma := range p.Lemmas {
		if lemma.Role == proof.Refinement {
			continue
		}
		name := lemma.Name
		if name != lemma.TLA && (m.Declares(name) || !syntax.IsName(name)) {
			name = FreeName(definable(name), taken)
		}
		if lemma.TLA != "TRUE" || len(p.Lemmas) == 1+len(p.Refinements()) {
			define(name, lemma.TLA, lemma.Name)
		}
		if i == 0 && len(p.Bounds) > 0 {
			module.bounds = FreeName("IndBounds", taken)
			define(module.bounds, `/\ `+strings.Join(p.Bounds, "\n    /\\ "), lemma.Name)
		}
	}
	module.Invariant = FreeName("IndAuto", taken)
	fmt.Fprintf(&text, "\n%s ==\n    /\\ %s\n", module.Invariant, strings.Join(module.conjuncts, "\n    /\\ "))
	module.Config = Mark + "\n"
	initial, next := confined(m.InitText(), m.NextText(), config)
	for _, part := range [][3]string{{"INIT", initial, "IndInit"}, {"NEXT", next, "IndNext"}} {
		name := part[1]
		if !m.Declares(name) {
			name = FreeName(part[2], taken)
			fmt.Fprintf(&text, "\n%s ==\n    %s\n", name, part[1])
		}
		module.Config += part[0] + " " + name + "\n"
	}
	module.Text = text.String() + "====\n"
	module.Config += config + "INVARIANT " + module.Invariant + "\n"
	for _, name := range module.conjuncts {
		if p.Lemma(module.lemmaOf[name]).Role == proof.Property && syntax.IsName(name) {
			module.Config += "INVARIANT " + name + "\n"
		}
	}
	for _, name := range p.Refinements() {
		if m.Declares(name) {
			module.Config += "PROPERTY " + name + "\n"
		}
	}
	module.Config += "CHECK_DEADLOCK FALSE\n"
	return module
}

var punctuation = regexp.MustCompile(`\W+`)

// definable returns an identifier like the name of a lemma, which may be a selector or a whole formula.
func definable(name string) string {
	if name = punctuation.ReplaceAllString(name, "_"); !syntax.IsName(name) {
		return "Lemma_" + name
	}
	return name
}

// confined returns Init and Next with the constraints of a configuration as conjuncts. TLC tests the first
// state outside a constraint too, of which a proof claims nothing, and in which derived bounds are false.
func confined(initial, next, config string) (string, string) {
	var ofInit, ofNext string
	for line := range strings.Lines(config) {
		switch section, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " "); section {
		case "CONSTRAINT":
			ofInit, ofNext = ofInit+` /\ `+name, ofNext+` /\ `+name+"'"
		case "ACTION_CONSTRAINT":
			ofNext += ` /\ ` + name
		}
	}
	if ofInit != "" {
		initial = "(" + initial + ")" + ofInit
	}
	if ofNext != "" {
		next = "(" + next + ")" + ofNext
	}
	return initial, next
}

// extended returns the spec, and the standard modules that the text of a proof needs beyond it.
func extended(m *model.Model, p *proof.Proof) []string {
	texts := slices.Concat(p.Bounds, p.Assumptions)
	for _, lemma := range p.Lemmas {
		texts = append(texts, lemma.TLA)
	}
	var exprs []*ir.Expr
	for _, text := range texts {
		// A text that does not read is reported when the module is loaded.
		if e, err := m.Expr(source.New("lemma", text)); err == nil {
			exprs = append(exprs, e)
		}
	}
	modules := slices.Concat(p.Modules, m.Imports(exprs...))
	slices.Sort(modules)
	return append([]string{m.Root()}, slices.Compact(modules)...)
}

// theorem says, in comments, what the module claims.
func theorem(p *proof.Proof) string {
	var open []string
	for _, lemma := range p.Lemmas {
		if lemma.Status != proof.Proved {
			open = append(open, lemma.Name)
		}
	}
	text := "The invariant is inductive on the instance that the configuration gives."
	switch {
	case open != nil:
		text = "UNFINISHED. These conjuncts are not proved: " + strings.Join(open, ", ") + "."
	case p.Scope == "":
		text = "UNFINISHED. The invariant has not been certified."
	case p.Scope == "unbounded":
		text = "The invariant, but for any derived bounds, is inductive for all values of the constants that meet the ASSUMEs."
	case len(p.Constraints) > 0:
		text += "\nThat is for the behaviours that stay inside " + strings.Join(p.Constraints, " and ") + "."
	}
	return `\* ` + strings.ReplaceAll(text, "\n", "\n\\* ") + "\n"
}

// Load reads the module afresh, with the spec, and returns the conjuncts of its invariant.
func (module *Module) Load(m *model.Model) (*model.Model, []ir.Formula, error) {
	loaded, err := m.Extend(module.Name, module.Text, module.proof.ModelValues)
	if err != nil {
		return nil, nil, err
	}
	invariant, err := loaded.Formula(module.Invariant)
	if err != nil {
		return nil, nil, err
	}
	parts := []*ir.Expr{invariant.Expr.Def.Body}
	if parts[0].Op == ir.OpAnd {
		parts = parts[0].Args
	}
	if len(parts) != len(module.conjuncts) {
		return nil, nil, fmt.Errorf("%s has %d conjuncts, and %d were written", module.Invariant, len(parts), len(module.conjuncts))
	}
	conjuncts := make([]ir.Formula, len(parts))
	for i, part := range parts {
		conjuncts[i] = ir.Formula{Name: module.conjuncts[i], Expr: part}
	}
	return loaded, conjuncts, nil
}

// Certify returns nil only if the text of the module defines an invariant that is inductive and
// implies the safety properties and the proof's refinements. Keep, if not nil, is given each query.
func (module *Module) Certify(ctx context.Context, m *model.Model, options instance.Options, keep verify.Keeper) error {
	loaded, conjuncts, err := module.Load(m)
	if err != nil {
		return fmt.Errorf("%w: %w", verify.ErrNotCertified, err)
	}
	supports, hints := module.proof.Supports(), map[string][]string{}
	for _, name := range module.conjuncts {
		hints[name] = slices.DeleteFunc(slices.Clone(module.conjuncts), func(other string) bool {
			lemma := module.lemmaOf[other]
			return lemma != module.proof.Lemmas[0].Name && !slices.Contains(supports[module.lemmaOf[name]], lemma)
		})
	}
	claimed := module.proof.Refinements()
	refinements, _ := loaded.Refinements()
	refinements = slices.DeleteFunc(refinements, func(r ir.Refinement) bool { return !slices.Contains(claimed, r.Name) })
	if len(refinements) != len(claimed) {
		return fmt.Errorf("%w: the configuration does not have the refinements %s", verify.ErrNotCertified, strings.Join(claimed, ", "))
	}
	return verify.Certify(ctx, loaded.Spec, conjuncts, refinements, hints, options, keep)
}
