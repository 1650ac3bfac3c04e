package smt

// Writing terms.
//
// A quantifier inside another can be written in place, or as a predicate of its free variables that an
// axiom defines. A solver then sees that two occurrences are one formula, and makes a witness depend on
// those variables alone. Only the directions of the definition that some occurrence needs are asserted.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A polarity says whether a formula occurs where it must be true, false, or either.
type polarity uint8

const (
	positive polarity = 1 << iota
	negative
)

// below returns the polarity of the operands of a term of this polarity.
func (p polarity) below(t *Term) polarity {
	switch t.op {
	case "and", "or", "exists":
		return p
	case "not":
		return p&positive<<1 | p&negative>>1
	}
	return positive | negative
}

// An abbreviation is a predicate that stands for a quantified formula.
type abbreviation struct {
	name, formula string
	params        []sortName
	needed        polarity
}

type writer struct {
	// names holds the closed terms that have been defined.
	names map[*Term]string
	// written counts bytes, in all the texts of one script.
	written int

	abbreviate, guide bool
	abbreviations     []*abbreviation
	byTerm            map[*Term]*abbreviation
	args              map[*Term][]*Term
	byText            map[string]*abbreviation
	marked            map[*Term]polarity
}

func newWriter(style Style) *writer {
	return &writer{
		names: map[*Term]string{}, args: map[*Term][]*Term{}, abbreviate: style >= Abbreviated,
		byTerm: map[*Term]*abbreviation{}, byText: map[string]*abbreviation{}, marked: map[*Term]polarity{},
	}
}

func (w *writer) abbreviates(t *Term) bool {
	return w.abbreviate && t.op == "exists" && len(t.free) > 0
}

// mark records in which directions the abbreviations in a formula are needed.
func (w *writer) mark(t *Term, p polarity) {
	if p &^= w.marked[t]; p == 0 {
		return
	}
	w.marked[t] |= p
	if w.abbreviates(t) {
		w.abbreviation(t).needed |= p
	}
	for _, arg := range t.args {
		w.mark(arg, p.below(t))
	}
}

// argsOf returns the free variables of t and the choices of a step in it, in order of occurrence. With the
// choices as arguments too, a guard and a lemma can share an abbreviation.
func (w *writer) argsOf(t *Term) []*Term {
	args, known := w.args[t]
	if known {
		return args
	}
	if t.op == opVariable || t.varies && len(t.args) == 0 && t.sort.isUninterpreted() {
		args = []*Term{t}
	}
	for _, part := range t.args {
		for _, arg := range w.argsOf(part) {
			if !slices.Contains(args, arg) && !slices.Contains(t.bound, arg) {
				args = append(args, arg)
			}
		}
	}
	w.args[t] = args
	return args
}

func paramName(i int) string { return "p" + strconv.Itoa(i) }

func (w *writer) abbreviation(t *Term) *abbreviation {
	if known := w.byTerm[t]; known != nil {
		return known
	}
	renamed, sorts := map[*Term]string{}, make([]sortName, len(w.argsOf(t)))
	for i, v := range w.argsOf(t) {
		renamed[v], sorts[i] = paramName(i), v.sort
	}
	var text strings.Builder
	w.quantifier(&text, "exists", t, renamed)
	key := fmt.Sprint(sorts, text.String())
	a := w.byText[key]
	if a == nil {
		a = &abbreviation{name: "formula_" + strconv.Itoa(len(w.abbreviations)), formula: text.String(), params: sorts}
		w.byText[key], w.abbreviations = a, append(w.abbreviations, a)
	}
	w.byTerm[t] = a
	return a
}

// axioms returns the commands that define an abbreviation.
func (a *abbreviation) axioms() (commands string) {
	params, use := parameters(a.name, a.params)
	if a.needed&positive != 0 {
		commands += triggered(params, "(=> "+use+" "+a.formula+")", use)
	}
	if a.needed&negative != 0 {
		commands += triggered(params, "(=> "+a.formula+" "+use+")", use)
	}
	return commands
}

func (w *writer) text(t *Term) string {
	var out strings.Builder
	w.write(&out, t, nil)
	return out.String()
}

func (w *writer) put(out *strings.Builder, text string) {
	w.written += len(text)
	out.WriteString(text)
}

// write spells a term. Renamed gives the names of the parameters of the abbreviation that it is part of.
func (w *writer) write(out *strings.Builder, t *Term, renamed map[*Term]string) {
	if len(t.free) == 0 && t.level > 0 {
		renamed = nil
	}
	switch {
	case w.written > maxScriptBytes:
	case w.names[t] != "":
		w.put(out, w.names[t])
	case renamed[t] != "":
		w.put(out, renamed[t])
	case t.op == opNumber:
		w.put(out, numeral(t.number))
	case t.op == opVariable:
		w.put(out, fmt.Sprintf("v%d_%d", t.number/maxBound, t.number%maxBound))
	case w.abbreviates(t):
		w.application(out, w.abbreviation(t).name, w.argsOf(t), renamed)
	case t.op == "exists":
		w.quantifier(out, "exists", t, renamed)
	case t.op == "not" && t.args[0].op == "exists" && w.names[t.args[0]] == "" && !w.abbreviates(t.args[0]):
		w.quantifier(out, "forall", t.args[0], renamed)
	case t.symbol != nil:
		w.application(out, t.symbol.name, t.args, renamed)
	default:
		w.application(out, t.op, t.args, renamed)
	}
}

func numeral(n int64) string {
	if n < 0 {
		return "(- " + strconv.FormatInt(n, 10)[1:] + ")"
	}
	return strconv.FormatInt(n, 10)
}

func (w *writer) application(out *strings.Builder, head string, args []*Term, renamed map[*Term]string) {
	if len(args) == 0 {
		w.put(out, head)
		return
	}
	w.put(out, "("+head)
	for _, arg := range args {
		w.put(out, " ")
		w.write(out, arg, renamed)
	}
	w.put(out, ")")
}

// quantifier writes an existential formula, or with "forall" its negation.
func (w *writer) quantifier(out *strings.Builder, word string, t *Term, renamed map[*Term]string) {
	w.put(out, "("+word+" (")
	for _, v := range t.bound {
		w.put(out, "("+w.text(v)+" "+string(v.sort)+")")
	}
	var trigger, before, after string
	for _, premise := range conjuncts(t.args[0])[:t.number] {
		trigger += " " + w.text(premise)
	}
	if trigger == "" && w.guide && wantsGuidance(t) {
		for _, v := range t.bound {
			trigger += " (" + knownName(v.sort) + " " + w.text(v) + ")"
		}
		before, after = map[string]string{"exists": "(and", "forall": "(=>"}[word]+trigger+" ", ")"
	}
	if trigger != "" {
		before, after = "(! "+before, after+" :pattern ("+trigger[1:]+"))"
	}
	w.put(out, ") "+before)
	switch body := t.args[0]; {
	case word == "exists":
		w.write(out, body, renamed)
	case body.op == "not":
		w.write(out, body.args[0], renamed)
	default:
		w.application(out, "not", t.args, renamed)
	}
	w.put(out, after+")")
}
