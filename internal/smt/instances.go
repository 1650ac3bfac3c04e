package smt

// Choosing the instances of quantifiers, by the models of those chosen so far.
//
// Z3 drowns in instances where lemmas alternate quantifiers over integers, as "each vote has a quorum with
// a last vote" does. So it is given no quantifier, only the terms of ground.go. From its model a small
// structure is made: the values and the literals on which the assertions rest, with every other predicate
// false. A quantifier that is wrong in that structure gets an instance or a witness, those nearest to the
// query first, and Z3 is asked again. Nothing here can make a proof wrong, as it only chooses terms.

import (
	"cmp"
	"math"
	"slices"
)

const (
	// unknownValue is that of a function where the structure does not give one.
	unknownValue = math.MinInt64
	// instancesPerRound is the most that one quantifier gets from one model.
	instancesPerRound = 32
	// maxRepairs is the most that it picks them from.
	maxRepairs = 512
)

// A structure is the part of a model that matters.
type structure struct {
	// table has the values of symbols and of quantifiers, by a hash of them and their arguments.
	table map[uint64]int64
	// domain has, for each value of a sort, the term that is nearest to the query. They are in that order.
	domain      map[sortName][]*ground
	quantifiers []*ground
	// facts are the true applications of each predicate.
	facts map[*symbol][]*ground
	// variables has the value of each bound one, by its slot.
	variables [levels * slotsPerLevel]int64
	// fresh has those of the variables that no quantifier binds, while a Model is read.
	fresh map[*Term]*int64
	// work counts the terms that were evaluated. Past maxWork, all is unknown.
	work, maxWork int
	round         int
	// reach is the greatest distance of a repair so far.
	reach  int
	stages map[*Term][]stage
}

func mix(hash uint64, value int64) uint64 {
	hash = (hash ^ uint64(value)) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// compute applies an operator that SMT-LIB interprets, other than `and` and `or`.
func compute(t *Term, arg func(int) int64) int64 {
	switch t.op {
	case opNumber:
		return t.number
	case "true", "false":
		return truth(t.op == "true")
	}
	x := arg(0)
	switch {
	case x == unknownValue:
		return x
	case t.op == "not":
		return 1 - x
	case t.op == "ite":
		return arg(2 - int(x))
	}
	switch y := arg(1); {
	case y == unknownValue:
	case t.op == "=":
		return truth(x == y)
	case t.op == "<":
		return truth(x < y)
	default:
		if n, err := folds[t.op](x, y); err == nil {
			return n
		}
	}
	return unknownValue
}

func valueOf(t *Term, arg func(int) int64) int64 {
	if t.op != "and" && t.op != "or" {
		return compute(t, arg)
	}
	result := truth(t.op == "and")
	for i := range t.args {
		switch value := arg(i); value {
		case truth(t.op == "or"):
			return value
		case unknownValue:
			result = value
		}
	}
	return result
}

// read makes the structure from the values that a model gave to the uninterpreted terms.
func (s *structure) read(g *grounder) {
	s.round++
	s.table, s.domain, s.quantifiers = map[uint64]int64{}, map[sortName][]*ground{}, nil
	s.facts = map[*symbol][]*ground{}
	for _, t := range g.all {
		if !t.isUninterpreted() {
			t.value = valueOf(t.head, func(i int) int64 { return t.args[i].value })
		}
	}
	for _, root := range g.roots {
		s.visit(root)
	}
	s.work += len(g.all)
}

// visit takes in a term, and the parts on which its value rests.
func (s *structure) visit(t *ground) {
	if t.visited == s.round {
		return
	}
	t.visited = s.round
	args := t.args
	switch op := t.head.op; {
	case op == "ite" && args[0].value != unknownValue:
		args = []*ground{args[0], args[2-args[0].value]}
	case (op == "and" || op == "or") && t.value == truth(op == "or"):
		args = []*ground{s.reason(t)}
	}
	for _, arg := range args {
		s.visit(arg)
	}
	if symbol := t.head.symbol; symbol != nil {
		if t.sort == boolSort && t.value == 1 && s.table[t.hash()] == 0 {
			s.facts[symbol] = append(s.facts[symbol], t)
		}
		s.table[t.hash()] = t.value
	}
	if t.isQuantifier() {
		s.quantifiers = append(s.quantifiers, t)
		for _, a := range t.consequences {
			if a.when == t.value {
				s.visit(a.formula)
			}
		}
	}
	if t.sort == boolSort || t.value == unknownValue || t.head.op == "ite" {
		return
	}
	domain := s.domain[t.sort]
	if at := slices.IndexFunc(domain, func(other *ground) bool { return other.value == t.value }); at < 0 {
		s.domain[t.sort] = append(domain, t)
	} else if nearestFirst(t, domain[at]) < 0 {
		domain[at] = t
	}
}

func (t *ground) hash() uint64 {
	hash := seed(t.head)
	for _, arg := range t.args {
		hash = mix(hash, arg.value)
	}
	return hash
}

func seed(t *Term) uint64 {
	if t.symbol != nil {
		return mix(1<<40, int64(t.symbol.id))
	}
	return mix(1<<50, int64(t.id))
}

// reason returns an operand that decides an `and` or an `or`, if possible one that adds nothing.
func (s *structure) reason(t *ground) *ground {
	var best *ground
	cost := func(arg *ground) int {
		for arg.head.op == "not" {
			arg = arg.args[0]
		}
		switch {
		case arg.visited == s.round:
			return 0
		case arg.head.level > 0:
			return 3
		case arg.head.symbol != nil && arg.value == 1:
			return 2
		}
		return 1
	}
	for _, arg := range t.args {
		if arg.value == t.value && (best == nil || cost(arg) < cost(best)) {
			best = arg
		}
	}
	return best
}

// These are more than the nested quantifiers, and the variables of one, that a search could get through.
const levels, slotsPerLevel = 64, 32

func (s *structure) slot(v *Term) *int64 {
	if v.isFresh() {
		return s.fresh[v]
	}
	return &s.variables[v.number/maxBound%levels*slotsPerLevel+v.number%slotsPerLevel]
}

func (s *structure) evaluate(t *Term) int64 {
	if s.work++; s.work > s.maxWork {
		return unknownValue
	}
	switch t.op {
	case opVariable:
		return *s.slot(t)
	case opSymbol:
		hash := seed(t)
		for _, arg := range t.args {
			value := s.evaluate(arg)
			if value == unknownValue {
				return value
			}
			hash = mix(hash, value)
		}
		if value, known := s.table[hash]; known || t.sort == boolSort {
			return value
		}
		return unknownValue
	case "exists":
		hash := seed(t)
		for _, v := range t.free {
			hash = mix(hash, *s.slot(v))
		}
		result, known := s.table[hash]
		if !known {
			s.search(t, nil, func(_ []*ground, value int64) bool {
				result = value
				return value != 1
			})
			s.table[hash] = result
		}
		return result
	}
	return valueOf(t, func(i int) int64 { return s.evaluate(t.args[i]) })
}

// A stage is what can be tested of a quantifier's body once one more of its variables has a value.
type stage struct {
	// decided are the conjuncts that need no later variable.
	decided []*Term
	// guard, if set, is a conjunct that applies a predicate to the variable. settled are the places of its
	// arguments that are variables with a value.
	guard   *Term
	settled []int
}

func stagesOf(quantifier *Term) []stage {
	stages := make([]stage, len(quantifier.bound))
	for i, v := range quantifier.bound {
		own, later := &stages[i], quantifier.bound[i+1:]
		for _, part := range conjuncts(quantifier.args[0]) {
			if len(later) == 0 || !part.mentions(later) && slices.Contains(part.free, v) {
				own.decided = append(own.decided, part)
			}
			if part.symbol != nil && slices.Contains(part.args, v) && (own.guard == nil || len(part.args) > len(own.guard.args)) {
				own.guard = part
			}
		}
		slices.SortStableFunc(own.decided, func(a, b *Term) int { return cmp.Compare(a.level, b.level) })
		for place := 0; own.guard != nil && place < len(own.guard.args); place++ {
			if arg := own.guard.args[place]; arg.op == opVariable && !slices.Contains(quantifier.bound[i:], arg) {
				own.settled = append(own.settled, place)
			}
		}
	}
	return stages
}

// candidates returns the terms of the domain that a variable's guard allows.
func (s *structure) candidates(v *Term, at stage) []*ground {
	if at.guard == nil {
		return s.domain[v.sort]
	}
	var values []int64
	own := slices.Index(at.guard.args, v)
	for _, fact := range s.facts[at.guard.symbol] {
		if !slices.ContainsFunc(at.settled, func(place int) bool { return fact.args[place].value != *s.slot(at.guard.args[place]) }) {
			values = append(values, fact.args[own].value)
		}
	}
	var terms []*ground
	for _, term := range s.domain[v.sort] {
		if slices.Contains(values, term.value) {
			terms = append(terms, term)
		}
	}
	s.work += (len(s.facts[at.guard.symbol]) + len(s.domain[v.sort])) / 4
	return terms
}

// search gives found the terms for which the body of a quantifier is not false, with its value, until that
// returns false. The first of them are those chosen.
func (s *structure) search(quantifier *Term, chosen []*ground, found func([]*ground, int64) bool) bool {
	if s.stages[quantifier] == nil {
		s.stages[quantifier] = stagesOf(quantifier)
	}
	v, at, last := quantifier.bound[len(chosen)], s.stages[quantifier][len(chosen)], len(chosen)+1 == len(quantifier.bound)
	for _, term := range s.candidates(v, at) {
		if s.work++; s.work > s.maxWork {
			return false
		}
		*s.slot(v) = term.value
		value := int64(1)
		for i := 0; i < len(at.decided) && value != 0; i++ {
			if own := s.evaluate(at.decided[i]); own != 1 {
				value = own
			}
		}
		switch {
		case value == 0:
		case last && !found(append(chosen, term), value), !last && !s.search(quantifier, append(chosen, term), found):
			return false
		}
	}
	return true
}

// A repair is an instance of a quantifier, or if it has no terms its witness.
type repair struct {
	quantifier *ground
	terms      []*ground
	// distance is how far from the query the terms are that it makes.
	distance int
}

// repairs returns those that a quantifier needs to be right in the structure.
func (s *structure) repairs(q *ground) (all []repair) {
	for i, v := range q.head.free {
		*s.slot(v) = q.args[i].value
	}
	if q.value == 1 {
		if q.witnessed || s.evaluate(q.head) == 1 {
			return nil
		}
		return []repair{{q, nil, len(q.origins) + 1}}
	}
	s.search(q.head, nil, func(terms []*ground, value int64) bool {
		r := repair{quantifier: q, terms: slices.Clone(terms)}
		switch {
		case value == 1:
			// It needs no new value, and may refute the model at once.
			r.distance = len(slices.MaxFunc(terms, nearestFirst).origins) - 1
		case q.fromAxiom:
			// An axiom is about the terms that there are, and is no reason to make others.
			return true
		default:
			r.distance = len(originsOf(slices.Concat(q.args, terms))) + 1
		}
		all = append(all, r)
		return len(all) < maxRepairs
	})
	return all
}

func nearestFirst(a, b *ground) int { return cmp.Compare(len(a.origins), len(b.origins)) }

// refine adds the nearest of the repairs that the model calls for, and reports whether there was any.
func (s *structure) refine(g *grounder) bool {
	s.read(g)
	slices.SortStableFunc(s.quantifiers, nearestFirst)
	for _, terms := range s.domain {
		slices.SortStableFunc(terms, nearestFirst)
	}
	s.domain[boolSort] = g.booleans
	var all []repair
	seen := map[uint64]bool{}
	for _, q := range s.quantifiers {
		if !seen[q.hash()] {
			seen[q.hash()], all = true, append(all, s.repairs(q)...)
		}
	}
	slices.SortStableFunc(all, func(a, b repair) int { return cmp.Compare(a.distance, b.distance) })
	before, added := g.asserted, map[*ground]int{}
	for _, r := range all {
		if g.asserted == before {
			s.reach = max(s.reach, r.distance)
		}
		if r.distance > s.reach {
			break
		}
		switch earlier := g.asserted; {
		case r.terms == nil:
			g.addWitness(r.quantifier)
		case added[r.quantifier] < instancesPerRound:
			g.addInstance(r.quantifier, r.terms)
			added[r.quantifier] += g.asserted - earlier
		}
	}
	return g.asserted > before
}
