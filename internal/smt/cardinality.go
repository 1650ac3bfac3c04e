package smt

// Cardinality is defined only for a set that is finite if certain sorts are.
//
// Two uses of it stay clear of arithmetic. A comparison with a small number counts different members. A
// comparison of twice one size with another is the relation "majority". Its axioms need no guard: for an
// infinite whole, let a majority be any set that holds one chosen member of it. Every other use is a
// function on handles. Its axioms are guarded by the finiteness of all sorts, under which the handles of
// a variant that is not maybeInfinite can be taken to be the finite sets alone.

import "slices"

// smallCount is the largest number with which a size is compared by counting, and the most members that
// a set may list to be counted outright is its square.
const smallCount = 4

// finiteIf says that the sorts of a finiteness are finite.
func (t *translator) finiteIf(f finiteness) *Term {
	var conditions []*Term
	for i, isFinite := range t.finiteSorts {
		if f>>i&1 != 0 {
			conditions = append(conditions, isFinite)
		}
	}
	return t.and(conditions...)
}

func (t *translator) requireFinite(s *set) {
	if s.finite&maybeInfinite != 0 {
		panic(t.refusal("the size of a set that may be infinite"))
	}
	t.require(t.finiteIf(s.finite))
}

func (t *translator) isFiniteSet(s *set) *Term {
	if s.isFinite != nil {
		return s.isFinite
	}
	t.requireFinite(s)
	return t.yes
}

func (t *translator) cardinality(s *set) *Term {
	t.requireFinite(s)
	if s.size != nil && s.size.op == opNumber {
		return s.size
	}
	members := t.members(s)
	if len(members) <= smallCount*smallCount && !slices.ContainsFunc(members, func(m member) bool { return len(m.variables) > 0 }) {
		size := t.integer(0)
		for i, m := range members {
			repeated := t.among(members[:i], func(d datum) *Term { return t.equal(d, m.value) })
			size = t.plus(size, t.ite(t.and(m.guard, t.not(repeated)), t.integer(1), t.integer(0)))
		}
		return size
	}
	if s.size != nil {
		return s.size
	}
	v := setVariant(s)
	handle, _ := t.setHandle(s, v)
	size := t.sizeOf(v, handle)
	t.counted[size] = s
	return size
}

// threeSets returns variables for an axiom about sets of a variant.
func (t *translator) threeSets(v variant) (a, b, whole *set) {
	fresh := func() *set { return t.behind(v, t.variable(t.handleSort(v).name)).set }
	return fresh(), fresh(), fresh()
}

func (t *translator) closed(axioms ...*Term) []*Term {
	for i, axiom := range axioms {
		axioms[i] = t.forAll(axiom.free, axiom)
	}
	return axioms
}

func (t *translator) sizeOf(v variant, handle *Term) *Term {
	sort := t.handleSort(v)
	if sort.cardinality == nil {
		sort.cardinality = &theory{name: "cardinality", rigid: true}
		a, b, whole := t.threeSets(v)
		size := func(s *set) *Term { return t.sizeOf(v, s.handle) }
		zero, one := t.integer(0), t.integer(1)
		added := t.intersection(b, t.complement(a))
		axioms := t.closed(
			t.atMost(zero, size(a)),
			t.same(t.less(zero, size(a)), t.inhabited(a)),
			t.same(t.less(one, size(a)), t.atLeast(a, 2)),
			t.implies(t.subset(a, b), t.atMost(size(a), size(b))),
			t.implies(t.and(t.subset(a, b), t.inhabited(added)), t.less(size(a), size(b))),
			t.or(t.atLeast(added, 2), t.atMost(size(b), t.plus(size(a), one))),
			t.implies(t.and(t.subset(a, whole), t.subset(b, whole), t.less(size(whole), t.plus(size(a), size(b)))), t.some(a, b.contains)),
		)
		sort.cardinality.axioms = []*Term{t.implies(t.everySortFinite, t.and(axioms...))}
	}
	return t.call(sort.cardinality, "", intSort, handle)
}

func (t *translator) complement(s *set) *set {
	return &set{finite: ^finiteness(0), contains: func(d datum) *Term { return t.not(s.contains(d)) }}
}

// atLeast says that s has count members or more.
func (t *translator) atLeast(s *set, count int64) *Term {
	if count <= 0 {
		return t.yes
	}
	return t.some(s, func(first datum) *Term {
		return t.atLeast(t.filter(s, func(d datum) *Term { return t.not(t.equal(d, first)) }), count-1)
	})
}

// majority says that twice the size of some is more than the size of whole. It is nil if the two sets
// are of different variants.
func (t *translator) majority(some, whole *set) *Term {
	v := setVariant(whole)
	sort := t.handleSort(v)
	if sort != t.handleSort(setVariant(some)) {
		return nil
	}
	most := func(a, whole *set) *Term {
		x, _ := t.setHandle(a, v)
		y, _ := t.setHandle(whole, v)
		return t.call(sort.majority, "", boolSort, x, y)
	}
	if sort.majority == nil {
		sort.majority = &theory{name: "majority", rigid: true}
		a, b, all := t.threeSets(v)
		// Of all pairs of handles, it pays to ask only of wholes whether they are equal.
		isWhole := func(s *set) *Term { return t.call(sort.majority, " whole", boolSort, s.handle) }
		sort.majority.axioms = t.closed(
			t.implies(most(a, all), isWhole(all)),
			t.triggeredBy([]*Term{isWhole(a), isWhole(b)}, t.implies(t.equalSets(a, b), t.same(a.handle, b.handle))),
			t.implies(t.and(most(a, all), most(b, all), t.subset(a, all), t.subset(b, all)), t.some(a, b.contains)),
			t.implies(t.and(most(a, all), t.subset(a, b)), most(b, all)),
			t.implies(most(a, all), t.inhabited(a)),
			t.implies(t.inhabited(all), most(all, all)),
		)
		doubled := t.arithmetic("*", t.integer(2), t.sizeOf(v, a.handle))
		sort.majority.costly = t.closed(t.implies(t.everySortFinite, t.same(most(a, all), t.less(t.sizeOf(v, all.handle), doubled))))
	}
	return most(some, whole)
}

func isSmall(n *Term) bool { return n.op == opNumber && n.number < smallCount }

// below is x < y, for integers that may be sizes.
func (t *translator) below(x, y *Term) *Term {
	one := t.integer(1)
	switch {
	case t.counted[y] != nil && isSmall(x):
		return t.atLeast(t.counted[y], x.number+1)
	case t.counted[x] != nil && isSmall(y):
		return t.not(t.atLeast(t.counted[x], y.number))
	case t.counted[x] != nil && y.op == "+" && y.args[1] == one && y.args[0].op == "div":
		return t.not(t.below(y.args[0], x))
	}
	// Both n < 2 * k and n \div 2 < k say that k is a majority of n.
	some, whole := t.counted[t.halved(y)], t.counted[x]
	if x.op == "div" && x.args[1] == t.integer(2) {
		some, whole = t.counted[y], t.counted[x.args[0]]
	}
	if some != nil && whole != nil {
		if formula := t.majority(some, whole); formula != nil {
			return formula
		}
	}
	return t.less(x, y)
}

// halved returns k if n is written as twice k, and else nil.
func (t *translator) halved(n *Term) *Term {
	switch two := t.integer(2); {
	case n.op == "*" && n.args[0] == two, n.op == "+" && n.args[0] == n.args[1]:
		return n.args[1]
	case n.op == "*" && n.args[1] == two:
		return n.args[0]
	}
	return nil
}
