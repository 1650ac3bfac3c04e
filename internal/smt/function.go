package smt

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// table returns the function that maps each of some different keys to its entry.
func (t *translator) table(keys, entries []datum) *mapping {
	shapes := make([]shape, len(entries))
	for i, entry := range entries {
		shapes[i] = t.shapeOf(entry)
	}
	return &mapping{domain: t.listed(keys), entry: join(shapes...), at: func(key datum) datum {
		cases := make([]datum, len(keys))
		for i := range keys {
			cases[i] = t.when(t.equal(key, keys[i]), entries[i])
		}
		return t.either(cases...)
	}}
}

func (t *translator) keyData(keys []value.Value) []datum {
	data := make([]datum, len(keys))
	for i, key := range keys {
		data[i] = t.literal(key)
	}
	return data
}

// mappingOf returns a part that is a function as a mapping.
func (t *translator) mappingOf(p part) *mapping {
	if p.kind == mappingKind {
		return p.mapping
	}
	f := t.table(t.keyData(p.keys), p.fields)
	if isTuple(p.keys) {
		f.domain.upTo = t.integer(int64(len(p.keys)))
	}
	return f
}

// fieldsOf returns the entries of a function at some keys, and the formula that those are its domain.
func (t *translator) fieldsOf(p part, keys []value.Value) (fields []datum, fits *Term) {
	if p.kind == recordKind {
		if slices.EqualFunc(p.keys, keys, value.Equal) {
			return p.fields, t.yes
		}
		return nil, t.no
	}
	for _, key := range t.keyData(keys) {
		fields = append(fields, p.mapping.at(key))
	}
	return fields, t.equalSets(p.mapping.domain, t.mappingOf(t.record(keys, fields)[0]).domain)
}

// hasFields says that a function has exactly these keys, and that each entry passes a test.
func (t *translator) hasFields(p part, keys []value.Value, test func(i int, field datum) *Term) *Term {
	fields, fits := t.fieldsOf(p, keys)
	conditions := []*Term{fits}
	for i, field := range fields {
		conditions = append(conditions, test(i, field))
	}
	return t.and(conditions...)
}

func (t *translator) chooseMapping(condition *Term, f, g *mapping) *mapping {
	if f == g {
		return f
	}
	t.isFixed(f.domain)
	t.isFixed(g.domain)
	return &mapping{
		domain: t.chooseSet(condition, f.domain, g.domain), entry: join(f.entry, g.entry),
		at: func(key datum) datum { return t.choose(condition, f.at(key), g.at(key)) },
	}
}

// functionParts returns the parts of d that are functions. Elsewhere the result is undefined.
func (t *translator) functionParts(d datum) datum {
	t.require(t.whereKind(mappingKind, d, func(part) *Term { return t.yes }))
	return slices.DeleteFunc(slices.Clone(d), func(p part) bool { return !p.kind.isFunction() })
}

// asMapping merges the parts of d that are functions and pass a test.
func (t *translator) asMapping(d datum, accept func(part) bool) *mapping {
	var accepted []datum
	for _, p := range d {
		if p.kind.isFunction() && accept(p) {
			accepted = append(accepted, t.when(p.guard, t.ofMapping(t.mappingOf(p))))
		}
	}
	if p, found := t.only(mappingKind, t.either(accepted...)); found {
		return p.mapping
	}
	return t.table(nil, nil)
}

func (t *translator) asFunction(d datum) *mapping {
	return t.asMapping(d, func(part) bool { return true })
}

// lookUp returns f[key], and the formula that key is in the domain.
func (t *translator) lookUp(f, key datum) (entry datum, inside *Term) {
	var entries []datum
	var cases []*Term
	for _, p := range t.functionParts(f) {
		if p.kind == mappingKind {
			cases = append(cases, t.and(p.guard, p.mapping.domain.contains(key)))
			entries = append(entries, t.when(p.guard, p.mapping.at(key)))
		}
		for i, own := range t.keyData(p.keys) {
			hit := t.and(p.guard, t.equal(key, own))
			cases, entries = append(cases, hit), append(entries, t.when(hit, p.fields[i]))
		}
	}
	return t.either(entries...), t.or(cases...)
}

// except replaces the entry at the end of a path. A key outside the domain changes nothing.
func (t *translator) except(f datum, path []datum, replace func(old datum) datum) datum {
	if len(path) == 0 {
		return replace(f)
	}
	key := path[0]
	old, inside := t.lookUp(f, key)
	var entry datum
	t.provided(inside, func() { entry = t.except(old, path[1:], replace) })
	result := t.functionParts(f)
	for i := range result {
		p := &result[i]
		p.handle, p.fields = nil, slices.Clone(p.fields)
		for k, own := range t.keyData(p.keys) {
			p.fields[k] = t.choose(t.equal(key, own), entry, p.fields[k])
		}
		if before := p.mapping; before != nil {
			p.mapping = &mapping{domain: before.domain, entry: join(before.entry, t.shapeOf(entry)), at: func(at datum) datum {
				return t.choose(t.equal(at, key), entry, before.at(at))
			}}
		}
	}
	return result
}

// merged is f @@ g.
func (t *translator) merged(f, g *mapping) *mapping {
	return &mapping{domain: t.union(f.domain, g.domain), entry: join(f.entry, g.entry), at: func(key datum) datum {
		return t.choose(f.domain.contains(key), f.at(key), g.at(key))
	}}
}
