package ground

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/kernels"
)

// Formula returns a candidate as a person would write it: its negative literals are the premise of an
// implication.
func (t *Template) Formula(clause kernels.Clause) *ir.Expr {
	var premises, conclusions []*ir.Expr
	for _, literal := range clause {
		e := t.Atom(literal).Expr
		if literal&1 != 0 {
			e = ir.Not(e)
		}
		if e.Op == ir.OpNot && e.Args[0].Op == ir.OpForAll {
			conclusions = append(conclusions, negation(e.Args[0]))
		} else if e.Op == ir.OpNot || e.Op == ir.OpNotEq || e.Op == ir.OpNotIn {
			premises = append(premises, ir.Not(e))
		} else {
			conclusions = append(conclusions, e)
		}
	}
	body := t.implication(premises, conclusions)
	for _, index := range slices.Backward(t.Uses.list()) {
		if q := t.space.quantifiers[index]; q.Exists {
			body = ir.Exists(q.Local, q.Domain, body)
		} else {
			body = ir.ForAll(q.Local, q.Domain, body)
		}
	}
	return body
}

// implication joins formulas that are never an error, each by itself. A conjunct may guard those after it
// in its formula, so it stays before them, but is written only once.
func (t *Template) implication(premises, conclusions []*ir.Expr) *ir.Expr {
	printer := ir.Printer{Names: t.names(func(string) bool { return false })}
	var conjuncts []*ir.Expr
	isGuard := map[string]bool{} // of each of the conjuncts, by its text
	for _, premise := range premises {
		parts := flattened(ir.OpAnd, []*ir.Expr{premise})
		for i, part := range parts {
			text := printer.Print(part)
			guards, known := isGuard[text]
			if isGuard[text] = guards || i < len(parts)-1; !known {
				conjuncts = append(conjuncts, part)
			}
		}
	}
	isPremise := func(e *ir.Expr) bool { _, known := isGuard[printer.Print(e)]; return known }
	for i, conclusion := range conclusions {
		if conclusion.Op == ir.OpAnd {
			conclusions[i] = ir.And(slices.DeleteFunc(slices.Clone(conclusion.Args), isPremise)...)
		}
	}
	if len(conclusions) == 0 {
		// The conclusion is the last comparison, since that reads well when negated, or else the last premise.
		last := len(conjuncts) - 1
		for i, conjunct := range conjuncts {
			if _, isOrder := opposites[conjunct.Op]; (isOrder || conjunct.Op == ir.OpEq) && !isGuard[printer.Print(conjunct)] {
				last = i
			}
		}
		conclusions = []*ir.Expr{negation(conjuncts[last])}
		conjuncts = slices.Delete(conjuncts, last, last+1)
	}
	body := ir.Or(flattened(ir.OpOr, conclusions)...)
	if len(conjuncts) == 0 {
		return body
	}
	return ir.Implies(ir.And(conjuncts...), body)
}

var opposites = map[ir.Op]ir.Op{ir.OpLess: ir.OpGreaterEq, ir.OpLessEq: ir.OpGreater, ir.OpGreater: ir.OpLessEq, ir.OpGreaterEq: ir.OpLess}

// negation negates a formula without a `~` in front, where it can.
func negation(e *ir.Expr) *ir.Expr {
	if opposite, isOrder := opposites[e.Op]; isOrder {
		return ir.New(opposite, e.Args...)
	}
	if e.Op != ir.OpForAll {
		return ir.Not(e)
	}
	exists, body := *e, e.Args[0]
	switch exists.Op, exists.Args = ir.OpExists, []*ir.Expr{negation(body)}; body.Op {
	case ir.OpImplies:
		exists.Args[0] = ir.And(body.Args[0], negation(body.Args[1]))
	case ir.OpAnd, ir.OpOr:
		exists.Args[0] = ir.New(ir.OpAnd + ir.OpOr - body.Op)
		for _, arg := range body.Args {
			exists.Args[0].Args = append(exists.Args[0].Args, negation(arg))
		}
	}
	return &exists
}

func flattened(op ir.Op, args []*ir.Expr) []*ir.Expr {
	var flat []*ir.Expr
	for _, arg := range args {
		if arg.Op == op && len(arg.Args) > 0 {
			flat = append(flat, arg.Args...)
		} else {
			flat = append(flat, arg)
		}
	}
	return flat
}

// Text returns a candidate as one line of TLA+, with short names, none of them taken, for its variables.
func (t *Template) Text(clause kernels.Clause, taken func(name string) bool) string {
	return ir.Printer{Taken: taken, Names: t.names(taken)}.Print(t.Formula(clause))
}

// names gives each variable of the template a different one.
func (t *Template) names(taken func(name string) bool) map[*ir.Local]string {
	names, used := map[*ir.Local]string{}, map[string]bool{}
	for _, index := range t.Uses.list() {
		q := t.space.quantifiers[index]
		name := freeName(q.initial(), func(name string) bool { return used[name] || taken(name) })
		names[q.Local], used[name] = name, true
	}
	return names
}

// initial returns the letter by which a quantifier's members are usually known.
func (q *quantifier) initial() rune {
	if len(q.members) > 0 {
		switch member := q.members[0]; {
		case member.Kind() == value.KindSet:
			return 'Q'
		case member.IsRecord():
			return 'm'
		}
	}
	if q.Domain.Op == ir.OpApply {
		name := q.Domain.Def.Name
		if letter := unicode.ToLower(rune(name[strings.LastIndexByte(name, '!')+1])); 'a' <= letter && letter <= 'z' && letter != 'l' {
			return letter
		}
	}
	return 'i'
}

// freeName returns the first letter from initial on that is not taken and is not like a digit.
func freeName(initial rune, taken func(string) bool) string {
	first := 'a'
	if unicode.IsUpper(initial) {
		first = 'A'
	}
	for step := range rune(26) {
		if name := string(first + (initial-first+step)%26); !strings.ContainsAny(name, "loIO") && !taken(name) {
			return name
		}
	}
	for number := 1; ; number++ {
		if name := fmt.Sprintf("%c_%d", initial, number); !taken(name) {
			return name
		}
	}
}
