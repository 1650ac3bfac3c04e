package smt

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A set is given by its test of membership.
type set struct {
	member   shape
	finite   finiteness
	contains func(datum) *Term
	// list, if set, gives the members in a way that suits a solver better than all values that pass the test.
	list func() []member
	// upTo is n if the set is 1..n. It is never negative.
	upTo *Term
	// size is the number of members and isFinite says whether there is one, where a term for it is at hand.
	size, isFinite *Term
	handle         *Term
	// condition is set if this is a choice between two sets.
	condition       *Term
	then, otherwise *set
	// identity is equal for fixed sets that are written alike. See isFixed.
	identity *Term
	examined bool
}

// A member stands for a value under each assignment of its variables that satisfies its guard.
type member struct {
	variables []*Term
	guard     *Term
	value     datum
}

// members returns the members of s, with fresh variables. One may come more than once.
func (t *translator) members(s *set) []member {
	t.spend()
	if s.list != nil {
		return s.list()
	}
	return t.narrow(t.forms(s.member), s.contains)
}

func (t *translator) narrow(members []member, test func(datum) *Term) []member {
	var kept []member
	for _, m := range members {
		if m.guard = t.and(m.guard, test(m.value)); m.guard != t.no {
			kept = append(kept, m)
		}
	}
	return kept
}

func (t *translator) among(members []member, test func(datum) *Term) *Term {
	var cases []*Term
	for _, m := range t.narrow(members, test) {
		cases = append(cases, t.exists(m.variables, m.guard))
	}
	return t.or(cases...)
}

func (t *translator) some(s *set, test func(datum) *Term) *Term { return t.among(t.members(s), test) }

func (t *translator) all(s *set, test func(datum) *Term) *Term {
	return t.not(t.some(s, func(d datum) *Term { return t.not(test(d)) }))
}

func (t *translator) inhabited(s *set) *Term { return t.some(s, func(datum) *Term { return t.yes }) }

func (t *translator) subset(a, b *set) *Term {
	if a == b || a.identity != nil && a.identity == b.identity {
		return t.yes
	}
	return t.all(a, b.contains)
}

func (t *translator) equalSets(a, b *set) *Term {
	if a.upTo != nil && b.upTo != nil {
		return t.same(a.upTo, b.upTo)
	}
	return t.and(t.subset(a, b), t.subset(b, a))
}

// image returns the set of the members that list gives.
func (t *translator) image(members shape, finite finiteness, list func() []member) *set {
	return &set{member: members, finite: finite, list: list, contains: func(d datum) *Term {
		return t.among(list(), func(m datum) *Term { return t.equal(d, m) })
	}}
}

func (t *translator) listed(values []datum) *set {
	members, shapes := make([]member, len(values)), make([]shape, len(values))
	for i, d := range values {
		members[i], shapes[i] = member{guard: t.yes, value: d}, t.shapeOf(d)
	}
	s := t.image(join(shapes...), 0, func() []member { return members })
	if len(values) == 0 {
		s.upTo = t.integer(0)
	}
	return s
}

// scalars returns the values of a scalar shape that pass a test.
func (t *translator) scalars(s shape, finite finiteness, test func(*Term) *Term) *set {
	return &set{member: s, finite: finite, contains: func(d datum) *Term {
		return t.whereKind(s[0].kind, d, func(p part) *Term { return test(p.scalar) })
	}}
}

func (t *translator) interval(low, high *Term) *set {
	s := t.scalars(integers, 0, func(n *Term) *Term { return t.and(t.atMost(low, n), t.atMost(n, high)) })
	s.size = t.notNegative(t.plus(t.minus(high, low), t.integer(1)))
	if low == t.integer(1) {
		s.upTo = t.notNegative(high)
	}
	return s
}

// indices returns 1..length, for a length that is never negative.
func (t *translator) indices(length *Term) *set {
	s := t.interval(t.integer(1), length)
	s.upTo, s.size = length, length
	return s
}

func (t *translator) strings() *set {
	return t.scalars(atoms, maybeInfinite, func(atom *Term) *Term {
		for text, s := range t.literals.symbols {
			if s == atom.symbol {
				return t.boolean(text[0] == '"')
			}
		}
		return t.call(t.builtIn, "STRING", boolSort, atom)
	})
}

func (t *translator) filter(s *set, test func(datum) *Term) *set {
	return &set{
		member: s.member, finite: s.finite,
		contains: func(d datum) *Term {
			t.spend()
			if inside := s.contains(d); inside != t.no {
				return t.and(inside, test(d))
			}
			return t.no
		},
		list: func() []member { return t.narrow(t.members(s), test) },
	}
}

func (t *translator) intersection(a, b *set) *set {
	if a.finite > b.finite {
		a, b = b, a
	}
	return t.filter(a, b.contains)
}

func (t *translator) union(a, b *set) *set {
	return &set{
		member: join(a.member, b.member), finite: a.finite | b.finite,
		contains: func(d datum) *Term { t.spend(); return t.or(a.contains(d), b.contains(d)) },
		list:     func() []member { return slices.Concat(t.members(a), t.members(b)) },
	}
}

func (t *translator) chooseSet(condition *Term, a, b *set) *set {
	if a == b || a.identity != nil && a.identity == b.identity {
		return a
	}
	s := &set{
		member: join(a.member, b.member), finite: a.finite | b.finite, condition: condition, then: a, otherwise: b,
		contains: func(d datum) *Term { t.spend(); return t.ite(condition, a.contains(d), b.contains(d)) },
	}
	if a.upTo != nil && b.upTo != nil {
		s.upTo = t.ite(condition, a.upTo, b.upTo)
	}
	return s
}

func (t *translator) powerSet(s *set) *set {
	return &set{member: shape{setVariant(s)}, finite: s.finite, contains: func(d datum) *Term {
		return t.whereKind(setKind, d, func(p part) *Term { return t.subset(p.set, s) })
	}}
}

// flatten is UNION.
func (t *translator) flatten(sets *set) *set {
	t.require(t.all(sets, func(d datum) *Term { return t.whereKind(setKind, d, func(part) *Term { return t.yes }) }))
	s := &set{finite: sets.finite, contains: func(d datum) *Term {
		return t.some(sets, func(m datum) *Term {
			return t.whereKind(setKind, m, func(p part) *Term { return p.set.contains(d) })
		})
	}}
	for _, v := range sets.member {
		if v.kind == setKind {
			s.member, s.finite = v.member, s.finite|v.finite
		}
	}
	return s
}

// product returns the records, or the tuples, whose fields are in the given sets.
func (t *translator) product(keys []value.Value, factors []*set) *set {
	v := variant{kind: recordKind, keys: keys}
	s := &set{contains: func(d datum) *Term {
		return t.whereKind(recordKind, d, func(p part) *Term {
			return t.hasFields(p, keys, func(i int, field datum) *Term { return factors[i].contains(field) })
		})
	}}
	for _, factor := range factors {
		v.fields, s.finite = append(v.fields, factor.member), s.finite|factor.finite
	}
	s.member = shape{v}
	return s
}

// functionsInto returns the functions of a variant whose domain passes a test, with entries in a set.
func (t *translator) functionsInto(entries *set, v variant, finite finiteness, test func(domain *set) *Term) *set {
	return &set{member: shape{v}, finite: finite, contains: func(d datum) *Term {
		return t.whereKind(mappingKind, d, func(p part) *Term {
			f := t.mappingOf(p)
			return t.and(test(f.domain), t.all(f.domain, func(key datum) *Term { return entries.contains(f.at(key)) }))
		})
	}}
}

func (t *translator) functionSet(domain, entries *set) *set {
	return t.functionsInto(entries, t.mappingVariant(domain, entries.member), domain.finite|entries.finite,
		func(other *set) *Term { return t.equalSets(other, domain) })
}
