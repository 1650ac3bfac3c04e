package smt

// Induction over the integers, as the choice of a least one.
//
// A lemma such as "a vote follows an earlier vote for the same value" leads from one integer to another.
// A finite instance unrolls the chain, and a solver follows it without end. What ends it is that integers
// from some bound up have a least one. For any formula P and any integer L, some function least satisfies
//
//	for all x and ys:  L <= x /\ P(x, ys)  =>  L <= least(ys) <= x /\ P(least(ys), ys)
//
// namely the least x >= L with P(x, ys), where there is one. So this may be added to any query, for a new
// symbol least. No set is assumed to be well-founded: the bound is part of the formula, and the solver must
// show that the chain stays above it. All of it is about the state before the step, so the goal is never
// assumed, and no lemma's proof leans on another's.
//
// P is the premise of a hypothesis P => C whose conclusion says that some integer exists, and L is each
// integer of the counterexample that the query asks for. Beside P(least(ys), ys) goes C(least(ys), ys), which
// follows from the hypothesis. That is all that an induction needs of it, so the query can leave it out, and
// the chain with it.

import "slices"

// maxBounds is the most integers of a counterexample that are tried as L.
const maxBounds = 4

// A Descent is a part of a lemma that leads from one integer to another. The lemma implies that premise and
// broken are never both true.
type Descent struct {
	premise, broken *Term
	// integer and others are the free variables of the premise.
	integer *Term
	others  []*Term
}

// opened returns the variables of a quantifier, made fresh, and its body.
func (b *terms) opened(quantifier *Term) (variables []*Term, body *Term) {
	fresh := map[*Term]*Term{}
	for _, v := range quantifier.bound {
		fresh[v] = b.variable(v.sort)
		variables = append(variables, fresh[v])
	}
	return variables, b.substitute(quantifier.args[0], fresh)
}

// Descents returns those of a lemma.
func (s *System) Descents(lemma *Term) []Descent {
	return s.translator.descents(s.translator.not(lemma), nil, nil)
}

// descents looks into a way to break a lemma: it is false if, for any values of the variables, the premises
// and broken are true.
func (b *terms) descents(broken *Term, variables, premises []*Term) (found []Descent) {
	switch {
	case broken.op == "exists":
		inner, body := b.opened(broken)
		return b.descents(body, slices.Concat(variables, inner), premises)
	case broken.op == "or":
		for _, part := range broken.args {
			found = append(found, b.descents(part, variables, premises)...)
		}
		return found
	case broken.op == "not" && broken.args[0].op == "and" && len(premises) == 0:
		for _, part := range broken.args[0].args {
			found = append(found, b.descents(b.not(part), variables, premises)...)
		}
		return found
	}
	var conclusions []*Term
	premises = slices.Clone(premises)
	for _, part := range conjuncts(broken) {
		if yieldsInteger(part, negative, map[*Term]polarity{}) {
			conclusions = append(conclusions, part)
		} else {
			premises = append(premises, part)
		}
	}
	if len(conclusions) == 1 && conclusions[0].op == "exists" {
		return b.descents(conclusions[0], variables, premises)
	}
	// The next link of the chain may have other values for what the conclusion does not mention.
	conclusion := b.and(conclusions...)
	loose := slices.DeleteFunc(slices.Clone(variables), func(v *Term) bool { return slices.Contains(conclusion.free, v) })
	premise := b.exists(loose, b.and(premises...))
	for i, v := range premise.free {
		if v.sort == intSort && premise.varies {
			found = append(found, Descent{premise, conclusion, v, slices.Delete(slices.Clone(premise.free), i, i+1)})
		}
	}
	return found
}

// yieldsInteger reports whether a formula of some polarity says that an integer exists.
func yieldsInteger(t *Term, p polarity, seen map[*Term]polarity) bool {
	if p &^= seen[t]; p == 0 || t.level == 0 {
		return false
	}
	seen[t] |= p
	if p&positive != 0 && slices.ContainsFunc(t.bound, func(v *Term) bool { return v.sort == intSort }) {
		return true
	}
	return slices.ContainsFunc(t.args, func(arg *Term) bool { return yieldsInteger(arg, p.below(t), seen) })
}

// Witnessed returns a formula that is satisfiable with whatever a closed one is. Its outermost existential
// variables are new constants.
func (s *System) Witnessed(formula *Term) *Term {
	t := s.translator
	done := map[*Term]*Term{}
	var visit func(*Term) *Term
	each := func(parts []*Term, change func(*Term) *Term) []*Term {
		changed := make([]*Term, len(parts))
		for i, part := range parts {
			changed[i] = visit(change(part))
		}
		return changed
	}
	same := func(part *Term) *Term { return part }
	visit = func(part *Term) *Term {
		switch {
		case part.level == 0:
			return part
		case done[part] != nil:
		case part.op == "exists":
			constants := map[*Term]*Term{}
			for _, v := range part.bound {
				constants[v] = t.call(&theory{name: "witness"}, "", v.sort)
			}
			done[part] = visit(t.substitute(part.args[0], constants))
		case part.op == "and":
			done[part] = t.and(each(part.args, same)...)
		case part.op == "or":
			done[part] = t.or(each(part.args, same)...)
		case part.op == "not" && part.args[0].op == "and":
			done[part] = t.or(each(part.args[0].args, t.not)...)
		case part.op == "not" && part.args[0].op == "or":
			done[part] = t.and(each(part.args[0].args, t.not)...)
		default:
			return part
		}
		return done[part]
	}
	return visit(formula)
}

// boundsIn returns the unknown integers of a counterexample, its witnesses first, or else zero.
func (b *terms) boundsIn(witnessed *Term) []*Term {
	var bounds []*Term
	b.rewrite(witnessed, func(part *Term) *Term {
		if part.sort == intSort && part.varies && len(part.args) == 0 {
			bounds = append(bounds, part)
		}
		return nil
	})
	if len(bounds) == 0 {
		return []*Term{b.integer(0)}
	}
	slices.SortFunc(bounds, func(x, y *Term) int { return y.id - x.id })
	return bounds[:min(len(bounds), maxBounds)]
}

// Least returns formulas that give each descent a least integer from each integer of a counterexample
// up. They may stand in for the lemma.
func (s *System) Least(descents []Descent, witnessed *Term) (formulas []*Term) {
	t := s.translator
	for _, d := range descents {
		for _, bound := range t.boundsIn(witnessed) {
			least := t.call(&theory{name: "least"}, "", intSort, d.others...)
			atLeast := t.substitute(t.and(d.premise, t.not(t.exists(d.rest(), d.broken))), map[*Term]*Term{d.integer: least})
			chosen := t.and(t.atMost(bound, least), t.atMost(least, d.integer), atLeast)
			formulas = append(formulas, t.not(t.exists(d.premise.free, t.and(d.premise, t.atMost(bound, d.integer), t.not(chosen)))))
		}
	}
	return formulas
}

// rest returns the variables that only the conclusion mentions.
func (d Descent) rest() []*Term {
	return slices.DeleteFunc(slices.Clone(d.broken.free), func(v *Term) bool { return slices.Contains(d.premise.free, v) })
}
