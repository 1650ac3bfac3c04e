package smt

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A datum is a symbolic value of TLA+. Where it is defined, the guard of exactly one part is true.
type datum []part

// A part is a datum of one kind. The field that the kind names is set.
type part struct {
	guard   *Term
	kind    kind
	scalar  *Term
	set     *set
	mapping *mapping
	keys    []value.Value
	fields  []datum
	// handle is a term that already stands for the set or the mapping, or nil.
	handle *Term
}

// A mapping is a function. What at returns outside the domain has no meaning.
type mapping struct {
	domain *set
	entry  shape
	at     func(key datum) datum
}

func (t *translator) scalar(term *Term) datum {
	return datum{{guard: t.yes, kind: kind(slices.Index(scalarSorts[:], term.sort)), scalar: term}}
}

func (t *translator) ofSet(s *set) datum { return datum{{guard: t.yes, kind: setKind, set: s}} }

func (t *translator) ofMapping(m *mapping) datum {
	return datum{{guard: t.yes, kind: mappingKind, mapping: m}}
}

// record takes its keys in sorted order.
func (t *translator) record(keys []value.Value, fields []datum) datum {
	return datum{{guard: t.yes, kind: recordKind, keys: keys, fields: fields}}
}

func tupleKeys(length int) []value.Value { return value.Range(1, int64(length)).Members() }

func (t *translator) tuple(fields []datum) datum { return t.record(tupleKeys(len(fields)), fields) }

// literal returns a value that is known outright.
func (t *translator) literal(v value.Value) datum {
	all := func(values []value.Value) []datum {
		data := make([]datum, len(values))
		for i, v := range values {
			data[i] = t.literal(v)
		}
		return data
	}
	switch v.Kind() {
	case value.KindBool:
		return t.scalar(t.boolean(v.Bool()))
	case value.KindInt:
		return t.scalar(t.integer(v.Int()))
	case value.KindString, value.KindModel:
		term := t.call(t.literals, v.String(), atomSort)
		if !term.symbol.literal {
			term.symbol.literal, t.literalValues = true, append(t.literalValues, v)
		}
		return t.scalar(term)
	case value.KindSet:
		return t.ofSet(t.listed(all(v.Members())))
	case value.KindFunction:
		if v.IsSequence() || v.IsRecord() {
			return t.record(v.Keys(), all(v.Entries()))
		}
		return t.ofMapping(t.table(all(v.Keys()), all(v.Entries())))
	}
	panic(t.refusal("the value %s", v.Brief()))
}

// when returns d with its guards narrowed to a condition.
func (t *translator) when(condition *Term, d datum) datum {
	var result datum
	for _, p := range d {
		if p.guard = t.and(condition, p.guard); p.guard != t.no {
			result = append(result, p)
		}
	}
	return result
}

// either joins data whose guards exclude each other.
func (t *translator) either(data ...datum) datum {
	var result datum
	for _, p := range slices.Concat(data...) {
		at := slices.IndexFunc(result, func(q part) bool { return q.kind == p.kind && slices.EqualFunc(q.keys, p.keys, value.Equal) })
		if at < 0 {
			result = append(result, p)
		} else {
			result[at] = t.mergeParts(result[at], p)
		}
	}
	return result
}

func (t *translator) choose(condition *Term, then, otherwise datum) datum {
	if len(then) > 0 && len(then) == len(otherwise) && &then[0] == &otherwise[0] {
		return then
	}
	return t.either(t.when(condition, then), t.when(t.not(condition), otherwise))
}

func (t *translator) mergeParts(a, b part) part {
	t.spend()
	merged := part{guard: t.or(a.guard, b.guard), kind: a.kind, keys: a.keys}
	if a.handle != nil && b.handle != nil && a.handle.sort == b.handle.sort {
		merged.handle = t.ite(a.guard, a.handle, b.handle)
	}
	switch a.kind {
	case setKind:
		merged.set = t.chooseSet(a.guard, a.set, b.set)
	case mappingKind:
		merged.mapping = t.chooseMapping(a.guard, a.mapping, b.mapping)
	case recordKind:
		for i := range a.fields {
			merged.fields = append(merged.fields, t.choose(a.guard, a.fields[i], b.fields[i]))
		}
	default:
		merged.scalar = t.ite(a.guard, a.scalar, b.scalar)
	}
	return merged
}

// only returns the part of d that is of a kind, other than a record. Elsewhere the result is undefined.
func (t *translator) only(k kind, d datum) (part, bool) {
	for _, p := range d {
		if p.kind == k {
			t.require(p.guard)
			return p, true
		}
	}
	t.require(t.no)
	return part{}, false
}

func (t *translator) asFormula(d datum) *Term {
	if p, found := t.only(booleanKind, d); found {
		return p.scalar
	}
	return t.no
}

func (t *translator) asInteger(d datum) *Term {
	if p, found := t.only(integerKind, d); found {
		return p.scalar
	}
	return t.integer(0)
}

func (t *translator) asSet(d datum) *set {
	if p, found := t.only(setKind, d); found {
		return p.set
	}
	return t.listed(nil)
}

func (k kind) isFunction() bool { return k == recordKind || k == mappingKind }

// comparable reports whether a part can equal a value of another kind, and notes what it took to say no.
func (t *translator) comparable(p part, other kind) bool {
	if p.kind == atomKind && other < atomKind && !p.scalar.isLiteral() {
		t.apart[other] = true
	}
	return p.kind == other || p.kind.isFunction() && other.isFunction()
}

// whereKind is the disjunction of test over the parts of d that can be of a kind.
func (t *translator) whereKind(k kind, d datum, test func(part) *Term) *Term {
	var cases []*Term
	for _, p := range d {
		if t.comparable(p, k) {
			cases = append(cases, t.and(p.guard, test(p)))
		}
	}
	return t.or(cases...)
}

func (t *translator) equal(a, b datum) *Term {
	t.spend()
	var cases []*Term
	for _, p := range a {
		cases = append(cases, t.and(p.guard, t.whereKind(p.kind, b, func(q part) *Term { return t.equalParts(p, q) })))
		for _, q := range b {
			t.comparable(p, q.kind)
		}
	}
	return t.or(cases...)
}

func (t *translator) equalParts(a, b part) *Term {
	switch {
	case a.kind == setKind:
		return t.equalSets(a.set, b.set)
	case a.kind == recordKind && b.kind == recordKind:
		return t.hasFields(b, a.keys, func(i int, field datum) *Term { return t.equal(a.fields[i], field) })
	case b.kind == recordKind:
		return t.equalParts(b, a)
	case a.kind.isFunction():
		f, g := t.mappingOf(a), b.mapping
		if f == g {
			return t.yes
		}
		return t.and(t.equalSets(f.domain, g.domain), t.all(f.domain, func(key datum) *Term { return t.equal(f.at(key), g.at(key)) }))
	case t.counted[a.scalar] != nil && isSmall(b.scalar), t.counted[b.scalar] != nil && isSmall(a.scalar):
		return t.and(t.not(t.below(a.scalar, b.scalar)), t.not(t.below(b.scalar, a.scalar)))
	}
	return t.same(a.scalar, b.scalar)
}
