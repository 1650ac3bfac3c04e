package smt

// Guidance for quantifier instantiation.
//
// A solver instantiates a quantifier where a term matches its trigger, and a lemma over several nodes and
// quorums seldom has a trigger that the goal holds. So each sort gets a predicate that is asserted of the
// constants and the witnesses, and such a quantifier is triggered by it: it is tried on all that are known.
// In the intended model the predicate is true of everything, so `unsat` means what it did.

import (
	"fmt"
	"slices"
	"strings"
)

func knownName(sort sortName) string { return "known_" + string(sort) }

func (s sortName) isUninterpreted() bool { return s != boolSort && s != intSort }

// wantsGuidance reports whether a quantifier is better tried on all known values than by its own terms.
func wantsGuidance(t *Term) bool {
	if slices.ContainsFunc(t.bound, func(v *Term) bool { return !v.sort.isUninterpreted() }) {
		return false
	}
	if slices.ContainsFunc(t.bound, func(v *Term) bool { return v.sort != atomSort }) {
		return true
	}
	return len(t.bound) > 1 && !slices.ContainsFunc(conjuncts(t.args[0]), func(guard *Term) bool {
		return guard.symbol != nil && !slices.ContainsFunc(t.bound, func(v *Term) bool { return !slices.Contains(guard.args, v) })
	})
}

// guidance returns the commands that say what is known: the choices of a step, every handle, and if
// broad whatever is tested for membership in a constant.
func guidance(sorts []sortName, symbols []*symbol, broad bool) string {
	var text strings.Builder
	for _, sort := range sorts {
		fmt.Fprintf(&text, "(declare-fun %s (%s) Bool)\n", knownName(sort), sort)
	}
	for _, s := range symbols {
		params, use := parameters(s.name, s.params)
		var known string
		switch {
		case broad && s.result == boolSort && s.theory.rigid && len(s.params) == 1 && s.params[0].isUninterpreted():
			known = fmt.Sprintf("(=> %s (%s %s))", use, knownName(s.params[0]), paramName(0))
		case s.result.isUninterpreted() && (s.result != atomSort || len(s.params) == 0 && !s.theory.rigid):
			known = fmt.Sprintf("(%s %s)", knownName(s.result), use)
		default:
			continue
		}
		text.WriteString(triggered(params, known, use))
	}
	return text.String()
}

// parameters returns the variables of an axiom about a symbol, and the symbol applied to them.
func parameters(name string, sorts []sortName) (params, use string) {
	if len(sorts) == 0 {
		return "", name
	}
	use = "(" + name
	for i, sort := range sorts {
		params, use = params+"("+paramName(i)+" "+string(sort)+")", use+" "+paramName(i)
	}
	return params, use + ")"
}

// triggered asserts a formula for all values of params, to be instantiated wherever trigger occurs.
func triggered(params, formula, trigger string) string {
	if params == "" {
		return "(assert " + formula + ")\n"
	}
	return fmt.Sprintf("(assert (forall (%s) (! %s :pattern (%s))))\n", params, formula, trigger)
}

func declaration(name string, params []sortName, result sortName) string {
	words := make([]string, len(params))
	for i, sort := range params {
		words[i] = string(sort)
	}
	return fmt.Sprintf("(declare-fun %s (%s) %s)\n", name, strings.Join(words, " "), result)
}
