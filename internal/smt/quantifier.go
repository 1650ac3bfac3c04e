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

func (t *Term) isFresh() bool { return t.number < 0 }

func (b *terms) forAll(variables []*Term, body *Term) *Term {
	return b.not(b.exists(variables, b.not(body)))
}

// triggeredBy says that for all values, the premises imply the conclusion. A solver is to try that where
// it meets the premises, which must apply symbols and hold every variable.
func (b *terms) triggeredBy(premises []*Term, conclusion *Term) *Term {
	body := b.and(b.and(premises...), b.not(conclusion))
	t := b.bindAll(body.free, body)
	return b.not(b.intern(Term{op: t.op, sort: t.sort, bound: t.bound, args: t.args, level: t.level, number: int64(len(premises))}))
}

func (t *Term) mentions(variables []*Term) bool {
	return slices.ContainsFunc(t.free, func(v *Term) bool { return slices.Contains(variables, v) })
}

// exists gives the quantifier as small a scope as it can, so that a solver makes fewer witnesses.
func (b *terms) exists(variables []*Term, body *Term) *Term {
	if v, value := pinned(variables, body); v != nil {
		return b.exists(variables, b.replace(body, v, value))
	}
	var inside, outside []*Term
	for _, part := range conjuncts(body) {
		if part.mentions(variables) {
			inside = append(inside, part)
		} else {
			outside = append(outside, part)
		}
	}
	if len(inside) == 0 {
		return body
	}
	// In `\E Q \in Quorum : leader[n] => P(Q)`, only a leader needs a quorum of its own.
	last := len(inside) - 1
	if without, with := b.splitDisjunction(inside[last], variables); without != b.no && last > 0 {
		guards := b.and(inside[:last]...)
		either := b.or(b.and(without, b.quantify(variables, guards)), b.and(b.not(without), b.quantify(variables, b.and(guards, with))))
		return b.and(append(outside, either)...)
	}
	return b.and(append(outside, b.quantify(variables, b.and(inside...)))...)
}

// pinned returns one of some variables that a conjunct of body equates to a plain term, and that term.
func pinned(variables []*Term, body *Term) (v, value *Term) {
	for _, part := range conjuncts(body) {
		for side := 0; part.op == "=" && side < 2; side++ {
			v, value = part.args[side], part.args[1-side]
			if slices.Contains(variables, v) && v != value && len(value.args) == 0 {
				return v, value
			}
		}
	}
	return nil, nil
}

// replace is substitute for one variable, and drops the conjuncts that then equate a term to itself.
func (b *terms) replace(body, v, value *Term) *Term {
	var parts []*Term
	for _, part := range conjuncts(b.substitute(body, map[*Term]*Term{v: value})) {
		if part.op == "=" {
			part = b.same(part.args[0], part.args[1])
		}
		parts = append(parts, part)
	}
	return b.and(parts...)
}

// splitDisjunction returns the disjuncts of a formula that do not mention a handle, and those that do.
func (b *terms) splitDisjunction(formula *Term, variables []*Term) (without, with *Term) {
	without, with = b.no, b.no
	if len(variables) > 1 || variables[0].sort == atomSort || !variables[0].sort.isUninterpreted() {
		return without, formula
	}
	disjuncts := formula.args
	if formula.op != "or" {
		disjuncts = nil
		for _, part := range conjuncts(b.not(formula)) {
			disjuncts = append(disjuncts, b.not(part))
		}
	}
	for _, part := range disjuncts {
		if part.mentions(variables) {
			with = b.or(with, part)
		} else {
			without = b.or(without, part)
		}
	}
	return without, with
}

// quantify merges a sole inner quantifier with the new one, as that gives a solver better triggers.
func (b *terms) quantify(variables []*Term, body *Term) *Term {
	whole := b.bindAll(variables, body)
	if whole == body {
		return body
	}
	parts := slices.Clone(conjuncts(whole.args[0]))
	last := parts[len(parts)-1]
	if last.op != "exists" || slices.ContainsFunc(parts[:len(parts)-1], func(part *Term) bool { return part.level > 0 }) {
		return whole
	}
	parts[len(parts)-1] = last.args[0]
	return b.intern(Term{op: "exists", sort: boolSort, bound: slices.Concat(whole.bound, last.bound), args: []*Term{b.and(parts...)}, level: whole.level})
}

// bindAll is the bare existential quantifier. It keeps the body and the order of the variables, so its
// result can identify a formula up to their names.
func (b *terms) bindAll(variables []*Term, body *Term) *Term {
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
	return b.intern(Term{op: "exists", sort: boolSort, bound: bound, args: []*Term{b.substitute(body, renamed)}, level: body.level + 1})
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
	return b.rewrite(t, func(part *Term) *Term {
		if !slices.ContainsFunc(part.free, func(v *Term) bool { return with[v] != nil }) {
			return part
		}
		return with[part]
	})
}

// rewrite asks replace once about each part of t, from the top. It looks inside those for which that says nil.
func (b *terms) rewrite(t *Term, replace func(*Term) *Term) *Term {
	done := map[*Term]*Term{}
	var visit func(t *Term) *Term
	visit = func(t *Term) *Term {
		if done[t] == nil {
			done[t] = replace(t)
		}
		if done[t] == nil {
			args := make([]*Term, len(t.args))
			for i, arg := range t.args {
				args[i] = visit(arg)
			}
			done[t] = b.intern(Term{op: t.op, sort: t.sort, symbol: t.symbol, number: t.number, bound: t.bound, args: args, level: t.level})
		}
		return done[t]
	}
	return visit(t)
}
