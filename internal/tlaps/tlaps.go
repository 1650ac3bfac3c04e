// Package tlaps writes a proof graph as a module for TLAPS, the TLA+ proof system.
//
// The module has a theorem for each claim and a step for each action, proved BY the support of that
// obligation and the definitions that it mentions. It is an outline that TLAPS may not finish unaided.
package tlaps

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/unbounded"
)

// lineWidth is where a list of names is broken.
const lineWidth = 100

type exporter struct {
	strings.Builder
	model  *model.Model
	claims []unbounded.Claim
	// taken holds the names that the module has defined.
	taken []string
	// facts are the names of the assumptions, and factDefs the definitions that those use.
	facts, factDefs []string
	// claimNames and actionNames follow claims and the spec's actions.
	claimNames, actionNames []string
	// least is the name of the lemma that integers from a bound up have a least one, if a step needs it.
	invariant, least string
}

// Export returns the text of a proof module that extends the module called extends, which is the spec's
// root or extends it. The assumptions are TLA+, as in unbounded.Result.
//
// A claim whose Name is an identifier is cited by that name, which extends must define. Any other is
// written out from its Expr.
func Export(m *model.Model, moduleName, extends string, claims []unbounded.Claim, assumptions []string) string {
	x := &exporter{model: m, claims: claims}
	for _, claim := range claims {
		x.taken = append(x.taken, claim.Name)
	}
	fmt.Fprintf(x, "---- MODULE %s ----\n", moduleName)
	x.WriteString("\\* Written by lemmine. This proof has not been run through TLAPS, and a step may need more hints.\n")
	modules := slices.Concat([]string{extends}, x.imports(assumptions), []string{"TLAPS"})
	induction := slices.ContainsFunc(claims, func(claim unbounded.Claim) bool { return len(claim.Descents) > 0 })
	if induction {
		modules = append(modules, "NaturalsInduction")
	}
	fmt.Fprintf(x, "EXTENDS %s\n\n", strings.Join(modules, ", "))
	x.assume(assumptions)
	if x.define(); induction {
		x.leastLemma()
	}
	initially := x.initialTheorem()
	var kept []string
	for i := range claims {
		kept = append(kept, x.stepTheorem(i))
	}
	x.finalTheorem(initially, kept)
	x.WriteString("====\n")
	return x.String()
}

func (x *exporter) imports(assumptions []string) []string {
	var printed []*ir.Expr
	for _, text := range assumptions {
		if e, err := x.model.Expr(source.New("an assumption", text)); err == nil {
			printed, x.factDefs = append(printed, e), append(x.factDefs, x.definitions(e)...)
		}
	}
	for _, claim := range x.claims {
		printed = append(printed, claim.Expr)
	}
	for _, action := range x.model.Actions {
		printed = append(printed, action.Expr)
	}
	for _, own := range x.model.Assumptions {
		printed = append(printed, own.Expr)
	}
	return x.model.Imports(append(printed, x.model.Init)...)
}

func isIdentifier(name string) bool {
	isLetter := func(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
	return strings.ContainsFunc(name, isLetter) && !strings.ContainsFunc(name, func(r rune) bool { return !isLetter(r) && r != '_' && (r < '0' || r > '9') })
}

func (x *exporter) isTaken(name string) bool {
	return x.model.Declares(name) || slices.Contains(x.taken, name)
}

// fresh returns an unused name made of a prefix and, if it can be part of one, a hint.
func (x *exporter) fresh(prefix, hint string) string {
	if hint = strings.ReplaceAll(hint, "!", "_"); isIdentifier(hint) {
		prefix += "_" + hint
	}
	name := prefix
	for number := 2; x.isTaken(name); number++ {
		name = prefix + strconv.Itoa(number)
	}
	x.taken = append(x.taken, name)
	return name
}

func (x *exporter) print(e *ir.Expr) string { return ir.Printer{Taken: x.isTaken}.Print(e) }

// definitions returns the names that must be expanded to see into some formulas.
func (x *exporter) definitions(formulas ...*ir.Expr) []string {
	var names []string
	ir.WalkDefs(ir.And(formulas...), func(e *ir.Expr) bool {
		constant := slices.Contains(x.model.Constants, e.Def)
		if e.Def != nil && !constant && slices.Contains(x.model.Definitions, e.Def) {
			names = append(names, e.Def.Name)
		}
		return e.Def == nil || !e.Def.Configured
	})
	return names
}

// assume states the assumptions. The spec's own are repeated, as they may have no names.
func (x *exporter) assume(assumptions []string) {
	for _, text := range assumptions {
		name := x.fresh("Assumption", "")
		x.facts = append(x.facts, name)
		fmt.Fprintf(x, "ASSUME %s ==\n  %s\n\n", name, strings.ReplaceAll(text, "\n", "\n  "))
	}
	for _, own := range x.model.Assumptions {
		x.factDefs = append(x.factDefs, x.definitions(own.Expr)...)
		name := x.fresh("Given", "")
		x.facts = append(x.facts, name)
		fmt.Fprintf(x, "\\* An assumption of the spec.\nASSUME %s ==\n  %s\n\n", name, x.print(ir.Unfold(own.Expr)))
	}
}

func (x *exporter) define() {
	for _, claim := range x.claims {
		name := claim.Name
		if !isIdentifier(name) {
			name = x.fresh("Claim", name)
			fmt.Fprintf(x, "%s ==\n  %s\n\n", name, x.print(claim.Expr))
		}
		x.claimNames = append(x.claimNames, name)
	}
	for _, action := range x.model.Actions {
		name := x.fresh("Step", action.Name)
		x.actionNames = append(x.actionNames, name)
		fmt.Fprintf(x, "%s ==\n  %s\n\n", name, x.print(action.Expr))
	}
	x.invariant = x.fresh("AllClaims", "")
	fmt.Fprintf(x, "%s ==\n  /\\ %s\n\n", x.invariant, strings.Join(x.claimNames, "\n  /\\ "))
}

// by writes a leaf proof.
func (x *exporter) by(indent string, facts, defs []string) {
	line := indent + "BY"
	list := func(names []string) {
		var distinct []string
		for _, name := range names {
			if !slices.Contains(distinct, name) {
				distinct = append(distinct, name)
			}
		}
		for i, name := range distinct {
			if len(line)+len(name) > lineWidth {
				x.WriteString(line + "\n")
				line = indent + "  "
			}
			if line += " " + name; i < len(distinct)-1 {
				line += ","
			}
		}
	}
	list(facts)
	if len(defs) > 0 {
		line += " DEF"
		list(defs)
	}
	x.WriteString(line + "\n")
}

// claimDefs returns the names that must be expanded to see into some claims.
func (x *exporter) claimDefs(places ...int) []string {
	var names []string
	for _, i := range places {
		names = append(append(names, x.claimNames[i]), x.definitions(x.claims[i].Expr)...)
	}
	return names
}
