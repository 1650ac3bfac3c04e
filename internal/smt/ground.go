package smt

// A query without quantifiers that follows from one with them.
//
// Each `exists` becomes a predicate of its free variables, and gets a function of them for each variable
// that it binds. Read the predicate as the formula, and the functions as a witness where there is one.
// Then these two are true for any terms, and nothing else is ever added to the query:
//
//	an instance:  body(args, terms) => predicate(args)
//	a witness:    predicate(args) => body(args, functions(args))
//
// So if the result is unsatisfiable, the query is. Which of them are added is up to instances.go.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A ground is a term without variables. Those that are written alike are one pointer.
type ground struct {
	// head is the operator, the symbol or the quantifier that is applied to args. For a witness it is
	// the quantifier, and bound is then the place of the variable, counted from 1.
	head  *Term
	bound int
	args  []*ground
	name  string
	sort  sortName
	// origins are the quantifiers whose witnesses it holds, and the applications of functions that the query
	// itself does not. The more there are, the further it is from the query.
	origins []*ground
	// fromAxiom marks a quantifier of an axiom, and witnessed one whose witness has been added.
	fromAxiom, witnessed bool

	// consequences are the instances and the witness of a quantifier.
	consequences []consequence

	// value is its value in the latest model, and visited the latest round in which that mattered.
	value   int64
	visited int
}

func (g *ground) isQuantifier() bool { return g.head.op == "exists" && g.bound == 0 }

// isUninterpreted reports whether a model is free to choose the value.
func (g *ground) isUninterpreted() bool { return g.head.symbol != nil || g.head.op == "exists" }

// A consequence is a formula that must have the value when if its quantifier has.
type consequence struct {
	when    int64
	formula *ground
}

type grounder struct {
	// Builder holds the commands so far.
	strings.Builder
	known map[string]*ground
	// all has each term after its parts.
	all         []*ground
	quantifiers []*Term
	// roots are the formulas of the query, and booleans the terms false and true.
	roots, booleans []*ground
	// optional holds, by place, the command that asserts an optional formula.
	optional map[int]string
	// asserted counts the consequences.
	asserted int
	// derived says that the query's own terms are all made. fromAxiom is given to those that are new.
	derived, fromAxiom bool
}

// grounded returns the query with no instance yet.
func (q *Query) grounded() *grounder {
	s, optional := q.gathered()
	g := &grounder{known: map[string]*ground{}, optional: map[int]string{}}
	g.WriteString(q.options() + s.declarations())
	for value, op := range []string{"false", "true"} {
		g.booleans = append(g.booleans, g.apply(&Term{op: op, sort: boolSort}, 0, nil))
		g.booleans[value].value = int64(value)
	}
	for _, t := range q.Formulas {
		g.assert(t)
	}
	for i, t := range optional {
		if t != nil {
			g.optional[i] = fmt.Sprintf("(assert (! %s :named %s%d))\n", g.root(t).name, optionalPrefix, i)
			g.WriteString(g.optional[i])
		}
	}
	g.fromAxiom = true
	for _, t := range s.axioms {
		g.assert(t)
	}
	g.derived = true
	return g
}

func quantifierName(t *Term, bound int) string {
	if bound == 0 {
		return "exists_" + strconv.Itoa(t.id)
	}
	return fmt.Sprintf("witness_%d_%d", t.id, bound)
}

func (g *grounder) apply(head *Term, bound int, args []*ground) *ground {
	text, sort := head.op, head.sort
	switch {
	case head.symbol != nil:
		text = head.symbol.name
	case head.op == opNumber:
		text = numeral(head.number)
	case head.op == "exists":
		g.declare(head)
		if text = quantifierName(head, bound); bound > 0 {
			sort = head.bound[bound-1].sort
		}
	}
	if len(args) > 0 {
		for _, arg := range args {
			text += " " + arg.name
		}
		text = "(" + text + ")"
	}
	if g.known[text] == nil {
		made := &ground{head: head, bound: bound, args: args, name: text, sort: sort, origins: originsOf(args), fromAxiom: g.fromAxiom}
		if len(args) > 0 {
			made.name = "t" + strconv.Itoa(len(g.all))
			// Z3 is much quicker to tell the value of a constant than that of an application.
			format := "(define-fun %s () %s %s)\n"
			if made.isUninterpreted() {
				format = "(declare-const %[1]s %[2]s)(assert (= %[1]s %[3]s))\n"
			}
			fmt.Fprintf(g, format, made.name, sort, text)
		}
		g.known[text], g.all = made, append(g.all, made)
		if bound > 0 && len(args) > 0 {
			made.origins = append(made.origins, g.apply(head, 0, args))
		} else if g.derived && len(args) > 0 && sort != boolSort && head.op != "ite" {
			made.origins = append(made.origins, made)
		}
	}
	return g.known[text]
}

func originsOf(terms []*ground) (all []*ground) {
	for _, t := range terms {
		for _, origin := range t.origins {
			if !slices.Contains(all, origin) {
				all = append(all, origin)
			}
		}
	}
	return all
}

func (g *grounder) declare(quantifier *Term) {
	if slices.Contains(g.quantifiers, quantifier) {
		return
	}
	g.quantifiers = append(g.quantifiers, quantifier)
	var params []sortName
	for _, v := range quantifier.free {
		params = append(params, v.sort)
	}
	g.WriteString(declaration(quantifierName(quantifier, 0), params, boolSort))
	for i, v := range quantifier.bound {
		g.WriteString(declaration(quantifierName(quantifier, i+1), params, v.sort))
	}
}

// term returns t with the terms in done for its free variables, and adds its parts to done.
func (g *grounder) term(t *Term, done map[*Term]*ground) *ground {
	if done[t] == nil {
		parts := t.args
		if t.op == "exists" {
			parts = t.free
		}
		args := make([]*ground, len(parts))
		for i, part := range parts {
			args[i] = g.term(part, done)
		}
		done[t] = g.apply(t, 0, args)
	}
	return done[t]
}

// body returns the body of a quantifier, with some terms for the variables that it binds.
func (g *grounder) body(quantifier *ground, terms []*ground) *ground {
	done := map[*Term]*ground{}
	all := slices.Concat(quantifier.args, terms)
	for i, v := range slices.Concat(quantifier.head.free, quantifier.head.bound) {
		done[v] = all[i]
	}
	g.fromAxiom = quantifier.fromAxiom
	return g.term(quantifier.head.args[0], done)
}

// root returns a formula of the query.
func (g *grounder) root(t *Term) *ground {
	formula := g.term(t, map[*Term]*ground{})
	g.roots = append(g.roots, formula)
	return formula
}

func (g *grounder) assert(t *Term) { fmt.Fprintf(g, "(assert %s)\n", g.root(t).name) }

// assuming returns the commands so far, with only those optional formulas whose places are given.
func (g *grounder) assuming(used []int) string {
	commands := g.String()
	for place, command := range g.optional {
		if !slices.Contains(used, place) {
			commands = strings.Replace(commands, command, "", 1)
		}
	}
	return commands
}

func (g *grounder) addInstance(quantifier *ground, terms []*ground) {
	body := g.body(quantifier, terms)
	if c := (consequence{0, body}); !slices.Contains(quantifier.consequences, c) {
		quantifier.consequences, g.asserted = append(quantifier.consequences, c), g.asserted+1
		fmt.Fprintf(g, "(assert (=> %s %s))\n", body.name, quantifier.name)
	}
}

func (g *grounder) addWitness(quantifier *ground) {
	terms := make([]*ground, len(quantifier.head.bound))
	for i := range terms {
		terms[i] = g.apply(quantifier.head, i+1, quantifier.args)
	}
	body := g.body(quantifier, terms)
	quantifier.consequences, quantifier.witnessed, g.asserted = append(quantifier.consequences, consequence{1, body}), true, g.asserted+1
	fmt.Fprintf(g, "(assert (=> %s %s))\n", quantifier.name, body.name)
}

// legend returns comments that say what each predicate stands for.
func (g *grounder) legend() string {
	var text strings.Builder
	text.WriteString("; Each quantifier is a predicate here. After the obligation come instances and witnesses of them.\n")
	w := newWriter(Plain)
	for _, t := range g.quantifiers {
		text.WriteString("; ")
		w.application(&text, quantifierName(t, 0), t.free, nil)
		text.WriteString(" stands for ")
		w.quantifier(&text, "exists", t, nil)
		text.WriteString("\n")
	}
	return text.String()
}
