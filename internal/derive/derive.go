// Package derive makes a grammar from a spec, for a user who has written none.
//
// It infers which values flow together, and calls each such class a sort. The atoms come from what the
// variables can hold and from the spec's own text. They are first patterns, with a place for a variable
// of each sort that they mention, and then an atom for each choice of variables from the prefix.
// Existentials and quorums stand inside the atoms, so the prefix is universal.
package derive

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A Level is how much a derived grammar can say. Each includes the one before.
type Level int

// The levels.
const (
	// Plain has memberships, comparisons, the spec's own atoms, and each of those for some value of a
	// variable or for all of a quorum.
	Plain Level = iota
	// Compound adds the spec's larger formulas, and formulas for all values of a variable.
	Compound
	// Rich adds any two conditions under one existential or one quorum.
	Rich
)

// A Derivation is what was learnt of one spec.
type Derivation struct {
	derivation
	given *ir.Grammar
}

type derivation struct {
	reader *reader
	// counts says that the spec takes the size of a set, so that lemmas can too.
	counts bool
	// held are the kinds of which the state holds values, and sorts what lemmas make of them.
	held  []*kind
	sorts []*sort

	// parts are the sets and functions in the state, by kind.
	parts     map[*kind][]pattern
	sequences []sequence
	// terms have scalar values, sets are sets of a sort, and quorums are sets of such sets.
	terms, sets, quorums patterns
	// flags are the Boolean parts of the state, and messageSets its sets of records and tuples.
	flags, messageSets []pattern
	// The formulas, from the simplest on. projections pick out a message by some of its fields.
	basic, projections, quoted, comparisons, quantified, compound patterns
	// stable are the conditions on a quorum that never become true again.
	stable []pattern
	// phases say that a program counter is in some part of its program.
	phases []pattern
	// conserved are the sums that no step changes, and limited those that no step raises.
	conserved, limited []pattern
}

// New reads a spec, and what its variables can hold under the layout of an instance that has been explored.
func New(ctx context.Context, in *instance.Instance) (*Derivation, error) {
	spec, l := in.Spec, in.Machine.Layout
	changes := make([]bool, len(spec.Variables))
	for _, action := range in.Actions[1:] {
		for _, step := range action.Steps {
			for _, change := range step.Changes {
				changes[l.VariableOf(change.Bit)] = true
			}
		}
	}
	d := derivation{reader: newReader(spec, eval.New(ctx, spec, eval.Options{})), parts: map[*kind][]pattern{}}
	// The lemmas that a refinement needs are about the guards of the abstract spec.
	var abstractSteps []*ir.Expr
	for _, node := range in.Properties {
		if node.Refinement != nil {
			abstractSteps = append(abstractSteps, node.Refinement.Step)
		}
	}
	d.counts = ir.Find(spec.Next, ir.OpCardinality) != nil
	d.readSpec(spec, abstractSteps, func(v *ir.Variable) bool { return !changes[v.Index] })
	parts := make([]*possible, len(spec.Variables))
	for i := range spec.Variables {
		parts[i] = &possible{}
		parts[i].addShape(l.Shape(i))
		d.observe(d.reader.variables[i], parts[i])
	}
	for number, k := range d.held {
		k.sort = newSort(k, number)
		d.sorts = append(d.sorts, k.sort)
	}
	for i, variable := range spec.Variables {
		d.describe(pattern{expr: &ir.Expr{Op: ir.OpVariable, Variable: variable}}, d.reader.variables[i], parts[i])
	}
	d.useQuotes()
	d.compare()
	d.compareSequences()
	sample := sync.OnceValue(func() *steps { return sampleSteps(in) })
	if len(d.quorums.list) > 0 {
		d.stable = d.quorumForms(d.basic.list, sample().stablePairs)
	}
	d.findPhases(sample)
	d.findLaws(sample)
	return &Derivation{derivation: d}, ctx.Err()
}

// formulas returns the patterns of a level, in the order in which they are given room.
func (d *derivation) formulas(level Level) []pattern {
	var formulas []pattern
	add := func(cost int, lists ...[]pattern) {
		for _, p := range slices.Concat(lists...) {
			p.cost = cost
			formulas = append(formulas, p)
		}
	}
	fewestFirst := func(list []pattern) []pattern {
		slices.SortStableFunc(list, func(a, b pattern) int { return len(a.params) - len(b.params) })
		return list
	}
	// A fact says that a set has a member, or that a flag is set.
	isFact := func(p pattern) bool { return p.expr.Op != ir.OpEq && p.expr.Op != ir.OpLess }
	hasQuantifier := func(p pattern) bool { return ir.Find(p.expr, ir.OpForAll, ir.OpExists) != nil }
	facts, tests := split(d.basic.list, isFact)
	quantified, quoted := split(d.quoted.list, hasQuantifier)
	others := slices.Concat(quoted, d.comparisons.list)
	add(0, d.basic.list)
	add(-1, d.phases) // so that a lemma about a phase wins over the same about one of its labels
	add(1, d.projections.list, others, d.conserved)
	add(2, d.closures(facts, ir.Exists, false))
	add(3, quantified, d.quorumForms(d.basic.list, literals))
	add(4, d.stable, d.quantified.list, d.opened(d.quantified.list), d.quorumForms(slices.Concat(d.projections.list, others), literals))
	if level >= Compound {
		add(1, d.limited)
		add(3, d.sums(), d.generalised())
		add(5, d.compound.list, d.closures(slices.Concat(tests, others), ir.Exists, false), d.quorumForms(quantified, literals),
			d.closures(slices.Concat(d.basic.list, others), ir.ForAll, false))
	}
	if level >= Rich {
		pairs := d.quorumForms(slices.Concat(d.basic.list, d.projections.list), anyPairs)
		add(6, fewestFirst(slices.Concat(d.closures(d.basic.list, ir.Exists, true), pairs)))
	}
	return formulas
}

func split(all []pattern, test func(pattern) bool) (passing, failing []pattern) {
	for _, p := range all {
		if test(p) {
			passing = append(passing, p)
		} else {
			failing = append(failing, p)
		}
	}
	return passing, failing
}

const (
	// maxVariables limits the variables that a derivation adds to a prefix.
	maxVariables = 40
	// maxBindings limits the values of the variables of one atom.
	maxBindings = 1 << 12
)

// maxAtoms is the room for the atoms of each level.
var maxAtoms = [...]int{Plain: 4000, Compound: 6000, Rich: 10000}

// Extend makes each later Grammar a given one with the derived atoms added.
func (d *Derivation) Extend(given *ir.Grammar) { d.given = given }

// Grammar returns the grammar of a level, with a number of variables of each sort.
func (d *Derivation) Grammar(level Level, variables int) *ir.Grammar {
	grammar := &ir.Grammar{Closed: d.given == nil}
	choices, names := map[*sort][]*ir.Expr{}, map[string]int{}
	for _, s := range d.sorts {
		if s.domain == nil {
			continue
		}
		// The given variables of the sort serve first, so that a lemma can join both kinds of atom.
		for _, q := range cmp.Or(d.given, &ir.Grammar{}).Prefix {
			if !q.Exists && len(choices[s]) < variables && ir.Print(q.Domain) == ir.Print(s.domain) {
				choices[s] = append(choices[s], ir.Use(q.Local))
			}
		}
		for len(choices[s]) < min(variables, s.members.Len()) && len(grammar.Prefix) < maxVariables {
			names[s.letter()]++
			local := &ir.Local{Name: fmt.Sprint("VAR", strings.ToUpper(s.letter()), names[s.letter()])}
			grammar.Prefix = append(grammar.Prefix, ir.Quantifier{Local: local, Domain: s.domain})
			choices[s] = append(choices[s], ir.Use(local))
		}
	}
	if d.given != nil {
		grammar.Prefix = append(grammar.Prefix, d.given.Prefix...)
		grammar.Atoms, grammar.Costs = slices.Clone(d.given.Atoms), make([]int, len(d.given.Atoms))
	}
	fixed := d.fixedTerms()
	for _, p := range d.formulas(level) {
		bindings := 1
		for _, param := range p.params {
			bindings *= param.sort.members.Len()
		}
		if bindings > maxBindings {
			continue
		}
		plain, naming := instances(p, choices, fixed)
		if len(grammar.Atoms)+len(plain)+len(naming) <= maxAtoms[level] {
			grammar.Atoms = slices.Concat(grammar.Atoms, plain, naming)
			// A lemma that names a value is more often true by an accident of the instance.
			grammar.Costs = slices.Concat(grammar.Costs, slices.Repeat([]int{p.cost}, len(plain)), slices.Repeat([]int{p.cost + 2}, len(naming)))
		}
	}
	return grammar
}

// fixedTerms returns, by sort, what can stand for a variable: a constant, or a variable of the spec.
func (d *derivation) fixedTerms() map[*sort][]*ir.Expr {
	fixed := map[*sort][]*ir.Expr{}
	for _, term := range d.terms.list {
		if term.expr.Op == ir.OpVariable {
			fixed[term.sort] = append(fixed[term.sort], term.expr)
		}
	}
	for _, s := range d.sorts {
		for _, constant := range s.constants {
			if s.domain != nil && s.members.Contains(constant.value) {
				fixed[s] = append(fixed[s], constant.expr)
			}
		}
	}
	return fixed
}

// instances returns the atoms of a pattern. In a small one, a fixed term may take the place of one
// variable, and those atoms are returned apart.
func instances(p pattern, choices, fixed map[*sort][]*ir.Expr) (plain, naming []*ir.Expr) {
	small := len(p.params) <= 2 && sizeOf(p.expr) <= smallPattern
	var choose func(with []*ir.Expr, into *[]*ir.Expr)
	choose = func(with []*ir.Expr, into *[]*ir.Expr) {
		if len(with) == len(p.params) {
			atom := *p.substitute(with, nil).expr
			if atom.Op == ir.OpEq && ir.Print(atom.Args[0]) == ir.Print(atom.Args[1]) {
				return
			}
			atom.Span.File = nil // the user did not write this, and is not told if it cannot be used
			*into = append(*into, &atom)
			return
		}
		s := p.params[len(with)].sort
		for _, variable := range choices[s] {
			choose(append(with, variable), into)
		}
		for _, term := range fixed[s] {
			if small && into == &plain {
				choose(append(with, term), &naming)
			}
		}
	}
	choose(nil, &plain)
	return plain, naming
}

// smallPattern is the most nodes in a pattern in which fixed terms are tried.
const smallPattern = 8

// letter returns the usual name for a variable of the sort.
func (s *sort) letter() string {
	name := ir.Print(s.domain)
	if letter := unicode.ToLower(rune(name[strings.LastIndexByte(name, '!')+1])); 'a' <= letter && letter <= 'z' {
		return string(letter)
	}
	return "i"
}
