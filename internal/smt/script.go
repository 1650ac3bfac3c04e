package smt

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	// maxScriptBytes is far above any script that a solver could decide.
	maxScriptBytes = 16 << 20
	// A closed term that is used twice gets a name if it has this many nodes.
	sharedSize    = 40
	maxNameLength = 40
)

// ErrTooLarge says that a query cannot be written out.
var ErrTooLarge = errors.New("the formula is too large for a solver")

// A Query asks whether some formulas can all be true.
type Query struct {
	// Comments head the script.
	Comments []string
	Formulas []*Term
	// Optional are further formulas. The answer to an unsatisfiable query says which of them it used.
	// One that is about an atom which the Formulas do not mention is left out.
	Optional []*Term
	// Thorough adds the axioms that are seldom needed, such as that sets with the same members are equal.
	Thorough bool
	Style    Style
}

// A Style is a way to write a query. A solver may end on only one of them.
type Style int

// The styles.
const (
	Plain       Style = iota
	Abbreviated       // each quantifier inside another is a defined predicate
	Guided            // as Abbreviated, and quantifiers are tried on the choices of the step and on witnesses
	Broad             // as Guided, and on any member of a sort
)

// symbolName returns a simple symbol of SMT-LIB that resembles hint. The number makes it unique, and
// keeps it from being a reserved word.
func symbolName(hint string, number int) string {
	words := strings.FieldsFunc(hint, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9')
	})
	name := strings.Join(words, "_")
	if name == "" || name[0] <= '9' {
		name = "x" + name
	}
	return name[:min(len(name), maxNameLength)] + "." + strconv.Itoa(number)
}

// A script gathers what a query mentions, and then writes it.
type script struct {
	strings.Builder
	uses map[*Term]int
	// order has each term after its parts.
	order   []*Term
	symbols []*symbol
	sorts   []sortName
	// theories holds those whose axioms are still to be gathered, from the place done.
	theories []*theory
	done     int
	axioms   []*Term
}

// gathered returns what the query mentions, and its optional formulas with nil for those left out.
func (q *Query) gathered() (s *script, optional []*Term) {
	s = &script{uses: map[*Term]int{}}
	for _, t := range q.Formulas {
		s.gather(t)
	}
	s.gatherAxioms(q.Thorough)
	optional = slices.Clone(q.Optional)
	for i, t := range optional {
		if s.hasStrangeAtom(t) {
			optional[i] = nil
		} else {
			s.gather(t)
		}
	}
	s.gatherAxioms(q.Thorough)
	return s, optional
}

func (q *Query) heading() (text string) {
	for _, comment := range q.Comments {
		text += "; " + strings.Trim(strconv.QuoteToASCII(comment), `"`) + "\n"
	}
	return text
}

// Script returns the query in SMT-LIB 2, up to its check-sat. It may be called from any goroutine.
func (q *Query) Script() (string, error) {
	commands, err := q.commands()
	return q.heading() + q.options() + commands, err
}

const coresOption, logic = "(set-option :produce-unsat-cores true)\n", "(set-logic ALL)\n"

func (q *Query) options() string {
	if len(q.Optional) > 0 {
		return coresOption + logic
	}
	return logic
}

// commands returns the script from its declarations on.
func (q *Query) commands() (string, error) {
	s, optional := q.gathered()
	s.WriteString(s.declarations())
	if q.Style >= Guided {
		s.WriteString(guidance(s.sorts, s.symbols, q.Style == Broad))
	}
	w := newWriter(q.Style)
	commands := s.commands(w, q, optional)
	for _, a := range w.abbreviations {
		s.WriteString(declaration(a.name, a.params, boolSort))
		commands = append(commands, a.axioms())
	}
	if w.written > maxScriptBytes {
		return "", ErrTooLarge
	}
	return s.String() + strings.Join(commands, "") + "(check-sat)\n", nil
}

// commands returns the definitions and the assertions. An optional formula that is left out is nil.
func (s *script) commands(w *writer, q *Query, optional []*Term) (commands []string) {
	assert := func(formulas []*Term) {
		for _, t := range formulas {
			w.mark(t, positive)
			commands = append(commands, "(assert "+w.text(t)+")\n")
		}
	}
	// The axioms have good triggers of their own.
	assert(s.axioms)
	w.guide = q.Style >= Guided
	for _, t := range s.order {
		if len(t.free) == 0 && s.uses[t] > 1 && t.size >= sharedSize {
			name := "shared_" + strconv.Itoa(len(w.names))
			commands = append(commands, fmt.Sprintf("(define-fun %s () %s %s)\n", name, t.sort, w.text(t)))
			w.names[t] = name
		}
	}
	assert(q.Formulas)
	for i, t := range optional {
		if t != nil {
			w.mark(t, positive)
			commands = append(commands, fmt.Sprintf("(assert (! %s :named %s%d))\n", w.text(t), optionalPrefix, i))
		}
	}
	return commands
}

// Unlike a symbolName, the script's own names hold no dot.
const optionalPrefix = "assumption_"

func (s *script) gather(t *Term) {
	if s.uses[t]++; s.uses[t] > 1 {
		return
	}
	for _, arg := range slices.Concat(t.bound, t.args) {
		s.gather(arg)
	}
	s.order = append(s.order, t)
	if t.sort.isUninterpreted() && !slices.Contains(s.sorts, t.sort) {
		s.sorts = append(s.sorts, t.sort)
	}
	if t.symbol != nil && !slices.Contains(s.symbols, t.symbol) {
		s.symbols = append(s.symbols, t.symbol)
		if !slices.Contains(s.theories, t.symbol.theory) {
			s.theories = append(s.theories, t.symbol.theory)
		}
	}
}

func (s *script) gatherAxioms(thorough bool) {
	for ; s.done < len(s.theories); s.done++ {
		own := s.theories[s.done].axioms
		if thorough {
			own = slices.Concat(own, s.theories[s.done].costly)
		}
		for _, axiom := range own {
			s.gather(axiom)
		}
		s.axioms = append(s.axioms, own...)
	}
}

// hasStrangeAtom reports whether t names an atom of which nothing else has spoken.
func (s *script) hasStrangeAtom(t *Term) bool {
	if s.uses[t] > 0 {
		return false
	}
	return t.symbol != nil && t.sort == atomSort && len(t.args) == 0 || slices.ContainsFunc(t.args, s.hasStrangeAtom)
}

func (s *script) declarations() string {
	var text strings.Builder
	for _, sort := range s.sorts {
		fmt.Fprintf(&text, "(declare-sort %s 0)\n", sort)
	}
	var literals []string
	for _, symbol := range s.symbols {
		text.WriteString(declaration(symbol.name, symbol.params, symbol.result))
		if symbol.literal {
			literals = append(literals, symbol.name)
		}
	}
	if len(literals) > 1 {
		fmt.Fprintf(&text, "(assert (distinct %s))\n", strings.Join(literals, " "))
	}
	return text.String()
}
