package workbench

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// Actions returns the TLA+ of Init and of each action, by name, as the spec writes it. It also has the
// definitions of the type invariant and the properties.
func Actions(m *model.Model) map[string]string {
	texts := map[string]string{induct.InitName: cmp.Or(definitionOf(m, m.InitText()), m.InitText())}
	formulas := slices.Concat(m.Safety, m.Actions)
	if m.Type != nil {
		formulas = append(formulas, *m.Type)
	}
	for _, formula := range formulas {
		if texts[formula.Name] = definitionOf(m, formula.Name); texts[formula.Name] == "" {
			texts[formula.Name] = ir.Print(formula.Expr)
		}
	}
	return texts
}

// maxDefinitions limits those that are shown together.
const maxDefinitions = 8

// definitionOf returns a definition as it is written, or "" if the spec has none of that name. The actions
// that it applies follow it, since an action is often only a quantifier around another.
func definitionOf(m *model.Model, name string) string {
	at := slices.IndexFunc(m.Definitions, func(d *ir.Def) bool { return d.Name == name })
	if at < 0 || m.Definitions[at].Body == nil {
		return ""
	}
	defs := []*ir.Def{m.Definitions[at]}
	var gather func(e *ir.Expr)
	gather = func(e *ir.Expr) {
		if e.Op == ir.OpApply && !e.Def.Nested && len(defs) < maxDefinitions && !slices.Contains(defs, e.Def) &&
			e.Def.Body != nil && ir.Level(e.Def.Body) == ir.ActionLevel {
			defs = append(defs, e.Def)
		}
		for child := range e.Children() {
			gather(child)
		}
	}
	var texts []string
	for i := 0; i < len(defs); i++ {
		gather(defs[i].Body)
		if span := defs[i].Span.To(defs[i].Body.Span); span.File != nil {
			// The first line keeps its indentation, by which the bullets of the others are aligned.
			before := span.File.Text[:span.Start]
			texts = append(texts, strings.Repeat(" ", len(before)-strings.LastIndexByte(before, '\n')-1)+span.Text())
		}
	}
	return strings.Join(texts, "\n\n")
}
