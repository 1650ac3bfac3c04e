package smt

// A variable is fresh until a quantifier binds it. It then takes a name that depends only on the depth of
// the quantifiers below and on its place, so formulas that differ only in bound names are one Term.
// Only fresh variables are ever replaced, by terms whose free variables are fresh or newly bound, so
// nothing is captured.

import "slices"

// maxBound is more than the variables of any one quantifier.
const maxBound = 1 << 20

func (b *terms) variable(sort sortName) *Term {
	return b.intern(Term{op: opVariable, sort: sort, number: -int64(len(b.known))})
}

func (b *terms) forAll(variables []*Term, body *Term) *Term {
	return b.not(b.exists(variables, b.not(body)))
}

func (b *terms) exists(variables []*Term, body *Term) *Term {
	renamed := map[*Term]*Term{}
	var bound []*Term
	for _, v := range variables {
		if slices.Contains(body.free, v) {
			renamed[v] = b.intern(Term{op: opVariable, sort: v.sort, number: int64(body.level*maxBound + len(bound))})
			bound = append(bound, renamed[v])
		}
	}
	if len(bound) == 0 {
		return body
	}
	level := body.level + 1
	// One quantifier with many variables gives a solver better triggers than several nested ones.
	parts := slices.Clone(conjuncts(b.substitute(body, renamed)))
	if last := parts[len(parts)-1]; last.op == "exists" {
		bound, parts[len(parts)-1] = append(bound, last.bound...), last.args[0]
	}
	return b.intern(Term{op: "exists", sort: boolSort, bound: bound, args: []*Term{b.and(parts...)}, level: level})
}

func conjuncts(t *Term) []*Term {
	if t.op == "and" {
		return t.args
	}
	return []*Term{t}
}

// given simplifies a formula for the case that facts is true.
func (b *terms) given(facts, formula *Term) *Term {
	done := map[*Term]*Term{}
	for _, fact := range conjuncts(facts) {
		done[fact], done[b.not(fact)] = b.yes, b.no
	}
	var visit func(t *Term) *Term
	visit = func(t *Term) *Term {
		if done[t] != nil {
			return done[t]
		}
		if t.op != "and" && t.op != "or" && t.op != "not" && t.op != "exists" {
			return t
		}
		args := make([]*Term, len(t.args))
		for i, arg := range t.args {
			args[i] = visit(arg)
		}
		switch {
		case t.op == "and":
			done[t] = b.and(args...)
		case t.op == "or":
			done[t] = b.or(args...)
		case t.op == "not":
			done[t] = b.not(args[0])
		case args[0] == b.no:
			done[t] = b.no
		default:
			done[t] = b.intern(Term{op: t.op, sort: t.sort, bound: t.bound, args: args, level: t.level})
		}
		return done[t]
	}
	return visit(formula)
}

// substitute replaces fresh variables by terms that hold no quantifier.
func (b *terms) substitute(t *Term, with map[*Term]*Term) *Term {
	done := map[*Term]*Term{}
	var visit func(t *Term) *Term
	visit = func(t *Term) *Term {
		if !slices.ContainsFunc(t.free, func(v *Term) bool { return with[v] != nil }) {
			return t
		}
		if t.op == opVariable {
			return with[t]
		}
		if done[t] == nil {
			args := make([]*Term, len(t.args))
			for i, arg := range t.args {
				args[i] = visit(arg)
			}
			done[t] = b.intern(Term{op: t.op, sort: t.sort, symbol: t.symbol, bound: t.bound, args: args, level: t.level})
		}
		return done[t]
	}
	return visit(t)
}
