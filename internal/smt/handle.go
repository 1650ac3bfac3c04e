package smt

import "slices"

// A handleSort is the sort whose elements stand for the sets, or the mappings, of one variant.
type handleSort struct {
	name sortName
	// content holds the symbols that give the members or the entries. The others are made on first use.
	content                       *theory
	choice, cardinality, majority *theory
}

func (t *translator) handleSort(v variant) *handleSort {
	signature := shape{v}.signature(false)
	if known := t.handleSorts[signature]; known != nil {
		return known
	}
	sort := &handleSort{name: sortName(symbolName(v.tag(), len(t.handleSorts)) + ".sort"), content: &theory{name: "of", rigid: true}}
	t.handleSorts[signature] = sort
	a, b := t.variable(sort.name), t.variable(sort.name)
	alike := t.equalParts(t.behind(v, a), t.behind(v, b))
	sort.content.costly = append(sort.content.costly, t.forAll([]*Term{a, b}, t.implies(alike, t.same(a, b))))
	return sort
}

// behind returns the value that a handle stands for.
func (t *translator) behind(v variant, handle *Term) part {
	p := t.unknownPart(shape{v}.withoutDomains()[0], t.handleSort(v).content, "", []*Term{handle})
	if p.handle = handle; p.kind == setKind {
		p.set.handle = handle
	}
	return p
}

// handleOf returns a handle that stands for p wherever fits says that p is of the variant.
func (t *translator) handleOf(p part, v variant) (handle, fits *Term) {
	sort := t.handleSort(v)
	if p.kind == setKind {
		return t.setHandle(p.set, v)
	}
	if p.handle != nil && p.handle.sort == sort.name {
		return p.handle, t.yes
	}
	f := t.mappingOf(p)
	fits = t.and(t.fitsMembers(f.domain, v), t.all(f.domain, func(key datum) *Term { return t.fits(f.at(key), v.entry) }))
	if v.sequence && f.domain.upTo == nil {
		if p.kind == recordKind {
			return t.call(sort.content, "none", sort.name), t.no
		}
		panic(t.refusal("a function as a sequence, unless its domain is written 1..n"))
	}
	handle = t.variable(sort.name)
	g := t.behind(v, handle).mapping
	// The entries are compared by their keys, which some handle satisfies even where f is undefined.
	entries := t.all(g.domain, func(at datum) *Term {
		cases := []*Term{t.not(t.fits(f.at(at), v.entry))}
		for _, a := range t.keys(f.at(at), v.entry) {
			for _, b := range t.keys(g.at(at), v.entry) {
				cases = append(cases, t.equalKeys(a, b))
			}
		}
		return t.or(cases...)
	})
	domains := t.agree(v.member, g.domain, f.domain)
	if v.sequence {
		domains = t.same(g.domain.upTo, f.domain.upTo)
	}
	return t.define(handle, t.implies(fits, t.and(domains, entries))), fits
}

func (t *translator) equalKeys(a, b key) *Term {
	if a.form != b.form {
		return t.no
	}
	conditions := []*Term{a.guard, b.guard}
	for i := range a.terms {
		conditions = append(conditions, t.same(a.terms[i], b.terms[i]))
	}
	return t.and(conditions...)
}

func (t *translator) setHandle(s *set, v variant) (handle, fits *Term) {
	sort := t.handleSort(v)
	if s.handle != nil && s.handle.sort == sort.name {
		return s.handle, t.yes
	}
	if s.condition != nil {
		a, aFits := t.setHandle(s.then, v)
		b, bFits := t.setHandle(s.otherwise, v)
		return t.ite(s.condition, a, b), t.ite(s.condition, aFits, bFits)
	}
	handle = t.variable(sort.name)
	return t.define(handle, t.describesSet(v, handle, s)), t.fitsMembers(s, v)
}

// fitsMembers says that s can be the members of a set variant, or the keys of a mapping variant.
func (t *translator) fitsMembers(s *set, v variant) *Term {
	if s.finite&^v.finite&maybeInfinite != 0 {
		panic(t.refusal("a set that may be infinite in the place of a finite one"))
	}
	if join(s.member, v.member).signature(false) == v.member.signature(false) {
		return t.yes
	}
	return t.all(s, func(d datum) *Term { return t.fits(d, v.member) })
}

func (t *translator) describesSet(v variant, handle *Term, s *set) *Term {
	return t.agree(v.member, t.behind(v, handle).set, s)
}

// agree says that two sets have the same members of a shape.
func (t *translator) agree(members shape, a, b *set) *Term {
	var cases []*Term
	for _, m := range t.forms(members) {
		cases = append(cases, t.forAll(m.variables, t.same(a.contains(m.value), b.contains(m.value))))
	}
	return t.and(cases...)
}

// define returns a term that satisfies definition in the place of the variable handle. It is a function of
// the other variables, atoms and handles in the definition, so that S[x] and S[y] get one symbol. Some
// handle must satisfy the definition whatever those are.
func (t *translator) define(handle, definition *Term) *Term {
	var args, params []*Term
	general := t.rewrite(definition, func(part *Term) *Term {
		open := slices.ContainsFunc(part.free, func(v *Term) bool { return v == handle || !v.isFresh() })
		switch {
		case len(part.free) == 0 && !part.varies:
			return part
		case open || part.op != opVariable && !part.sort.isUninterpreted():
			return nil
		}
		args, params = append(args, part), append(params, t.variable(part.sort))
		return params[len(params)-1]
	})
	identity := definitionKey{handle.sort, t.bindAll(append([]*Term{handle}, params...), general)}
	owner := t.definitions[identity]
	if owner == nil {
		owner = &theory{name: "the", rigid: !general.varies}
		t.definitions[identity] = owner
		named := t.substitute(general, map[*Term]*Term{handle: t.call(owner, "", handle.sort, params...)})
		owner.axioms = append(owner.axioms, t.forAll(params, named))
	}
	return t.call(owner, "", handle.sort, args...)
}

type definitionKey struct {
	sort    sortName
	formula *Term
}

// chosen is CHOOSE: some member of s that depends on nothing but s.
func (t *translator) chosen(s *set) datum {
	t.require(t.inhabited(s))
	v := setVariant(s)
	sort, members := t.handleSort(v), s.member.withoutDomains()
	if sort.choice == nil {
		sort.choice = &theory{name: "choice", rigid: true}
		h := t.variable(sort.name)
		each := t.behind(v, h).set
		axiom := t.forAll([]*Term{h}, t.implies(t.inhabited(each), each.contains(t.unknown(members, sort.choice, "", h))))
		sort.choice.axioms = append(sort.choice.axioms, axiom)
	}
	handle, _ := t.setHandle(s, v)
	return t.unknown(members, sort.choice, "", handle)
}
