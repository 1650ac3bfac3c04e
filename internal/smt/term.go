package smt

import (
	"slices"
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A sortName is the name of an SMT-LIB sort.
type sortName string

const (
	boolSort sortName = "Bool"
	intSort  sortName = "Int"
	atomSort sortName = "Atom"
)

// The operators of a Term that SMT-LIB does not spell.
const (
	opNumber   = "number"
	opVariable = "variable"
	opSymbol   = "symbol"
)

// A Term is a first-order term or formula. Terms that are written alike are one pointer.
type Term struct {
	id     int
	op     string
	sort   sortName
	args   []*Term
	symbol *symbol
	// number is a numeral, the name of a variable, or how many conjuncts of a quantifier are its trigger.
	number int64
	// bound holds the variables of a quantifier, and free those that occur unbound, in order of occurrence.
	bound, free []*Term
	// level is the deepest nesting of quantifiers, and size the number of nodes when written out.
	level, size int
	// varies says that some symbol stands for more than the constants of the spec.
	varies bool
}

// A symbol is an uninterpreted function.
type symbol struct {
	id     int
	name   string
	params []sortName
	result sortName
	theory *theory
	// literal marks a string or a model value, which differs from every other literal.
	literal bool
}

// A theory is a family of symbols with the axioms that come with any of them.
type theory struct {
	// name is a hint for the reader of a script, and has no meaning.
	name  string
	rigid bool
	// costly axioms are seldom needed, and can keep a solver from ending.
	axioms, costly []*Term
	symbols        map[string]*symbol
}

// maxTermSize caps the size that a term records.
const maxTermSize = 1 << 30

// terms builds terms, simplifying as it goes.
type terms struct {
	known       map[string]*Term
	symbolCount int
	// effort counts the parts of the terms that were asked for.
	effort  int
	yes, no *Term
}

func newTerms() *terms {
	b := &terms{known: map[string]*Term{}}
	b.yes, b.no = b.node("true", boolSort), b.node("false", boolSort)
	return b
}

func (b *terms) intern(t Term) *Term {
	b.effort += 1 + len(t.args)
	key := append([]byte(t.op), t.sort...)
	key = strconv.AppendInt(append(key, ' '), t.number, 36)
	if t.symbol != nil {
		key = strconv.AppendInt(append(key, '#'), int64(t.symbol.id), 36)
	}
	for _, part := range slices.Concat(t.bound, t.args) {
		key = strconv.AppendInt(append(key, ' '), int64(part.id), 36)
	}
	if known := b.known[string(key)]; known != nil {
		return known
	}
	t.id, t.size, t.varies = len(b.known), 1, t.symbol != nil && !t.symbol.theory.rigid
	for _, arg := range t.args {
		t.level, t.size, t.varies = max(t.level, arg.level), min(t.size+arg.size, maxTermSize), t.varies || arg.varies
		for _, v := range arg.free {
			if !slices.Contains(t.free, v) && !slices.Contains(t.bound, v) {
				t.free = append(t.free, v)
			}
		}
	}
	if t.op == opVariable {
		t.free = []*Term{&t}
	}
	b.known[string(key)] = &t
	return &t
}

func (b *terms) node(op string, sort sortName, args ...*Term) *Term {
	return b.intern(Term{op: op, sort: sort, args: args})
}

// call applies the symbol that key names in a theory. A key must always come with the same sorts.
func (b *terms) call(owner *theory, key string, result sortName, args ...*Term) *Term {
	s := owner.symbols[key]
	if s == nil {
		b.symbolCount++
		s = &symbol{id: b.symbolCount, name: symbolName(owner.name+key, b.symbolCount), result: result, theory: owner}
		for _, arg := range args {
			s.params = append(s.params, arg.sort)
		}
		if owner.symbols == nil {
			owner.symbols = map[string]*symbol{}
		}
		owner.symbols[key] = s
	}
	return b.intern(Term{op: opSymbol, sort: result, symbol: s, args: args})
}

func (b *terms) boolean(truth bool) *Term {
	if truth {
		return b.yes
	}
	return b.no
}

func (b *terms) integer(n int64) *Term { return b.intern(Term{op: opNumber, sort: intSort, number: n}) }

func (b *terms) not(x *Term) *Term {
	switch {
	case x == b.yes || x == b.no:
		return b.boolean(x == b.no)
	case x.op == "not":
		return x.args[0]
	}
	return b.node("not", boolSort, x)
}

func (b *terms) and(args ...*Term) *Term { return b.junction("and", b.yes, args) }

func (b *terms) or(args ...*Term) *Term { return b.junction("or", b.no, args) }

func (b *terms) implies(premise, conclusion *Term) *Term { return b.or(b.not(premise), conclusion) }

func (b *terms) junction(op string, neutral *Term, args []*Term) *Term {
	var kept []*Term
	positive := map[*Term]bool{}
	for _, arg := range args {
		parts := []*Term{arg}
		if arg.op == op {
			parts = arg.args
		}
		for _, part := range parts {
			core, sign := part, true
			if part.op == "not" {
				core, sign = part.args[0], false
			}
			earlier, seen := positive[core]
			if part == b.not(neutral) || seen && earlier != sign {
				return b.not(neutral)
			}
			if !seen && part != neutral {
				positive[core], kept = sign, append(kept, part)
			}
		}
	}
	switch len(kept) {
	case 0:
		return neutral
	case 1:
		return kept[0]
	}
	return b.node(op, boolSort, kept...)
}

func (b *terms) ite(condition, then, otherwise *Term) *Term {
	switch {
	case condition == b.yes || then == otherwise:
		return then
	case condition == b.no:
		return otherwise
	case then == b.yes:
		return b.or(condition, otherwise)
	case then == b.no:
		return b.and(b.not(condition), otherwise)
	case otherwise == b.yes:
		return b.implies(condition, then)
	case otherwise == b.no:
		return b.and(condition, then)
	}
	return b.node("ite", then.sort, condition, then, otherwise)
}

func (t *Term) isLiteral() bool { return t.op == opNumber || t.symbol != nil && t.symbol.literal }

// same is equality of two terms of one sort.
func (b *terms) same(x, y *Term) *Term {
	switch {
	case x == y:
		return b.yes
	case x.isLiteral() && y.isLiteral():
		return b.no
	case x == b.yes || x == b.no:
		return b.ite(x, y, b.not(y))
	case y == b.yes || y == b.no:
		return b.ite(y, x, b.not(x))
	}
	return b.node("=", boolSort, x, y)
}

func (b *terms) less(x, y *Term) *Term {
	if x == y || x.op == opNumber && y.op == opNumber {
		return b.boolean(x.number < y.number)
	}
	// The bounds of a range such as i + 1..n - 1 should not be terms of their own, for a solver to try.
	switch one := b.integer(1); {
	case x.op == "-" && x.args[1] == one:
		return b.atMost(x.args[0], y)
	case y.op == "+" && y.args[1] == one:
		return b.atMost(x, y.args[0])
	}
	return b.node("<", boolSort, x, y)
}

func (b *terms) atMost(x, y *Term) *Term { return b.not(b.less(y, x)) }

var folds = map[string]func(x, y int64) (int64, error){
	"+": value.Add, "-": value.Sub, "*": value.Mul, "div": value.Div, "mod": value.Mod,
}

// arithmetic applies one of folds. SMT-LIB's div and mod are TLA+'s where the divisor is positive.
func (b *terms) arithmetic(op string, x, y *Term) *Term {
	if x.op == opNumber && y.op == opNumber && (y.number > 0 || op != "div") {
		if n, err := folds[op](x.number, y.number); err == nil {
			return b.integer(n)
		}
	}
	return b.node(op, intSort, x, y)
}

func (b *terms) plus(x, y *Term) *Term { return b.arithmetic("+", x, y) }

func (b *terms) minus(x, y *Term) *Term { return b.arithmetic("-", x, y) }

// notNegative returns the greater of x and zero.
func (b *terms) notNegative(x *Term) *Term { return b.ite(b.less(x, b.integer(0)), b.integer(0), x) }
