package smt

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/value"
)

type kind uint8

const (
	booleanKind kind = iota
	integerKind
	atomKind // a string, a model value, or a member of a sort
	setKind
	recordKind  // a function whose keys are known: a record or a tuple
	mappingKind // any other function
)

var scalarSorts = [...]sortName{booleanKind: boolSort, integerKind: intSort, atomKind: atomSort}

// A finiteness has a bit for each sort that must be finite for a set to be known finite.
type finiteness uint64

// maybeInfinite is the bit of a set that no assumption makes finite.
const maybeInfinite finiteness = 1 << 63

// A shape is a set of values, as a union of variants that share no value. They are sorted by tag.
type shape []variant

// A variant is the values of one kind.
type variant struct {
	kind kind
	// member and finite describe the members of a set, or the keys of a mapping.
	member shape
	finite finiteness
	// entry, sequence and domain describe a mapping. Only a domain that never changes is recorded.
	entry    shape
	sequence bool
	domain   *set
	// keys and fields describe a record. The keys are sorted, and are strings or else 1..n.
	keys   []value.Value
	fields []shape
}

var (
	booleans = shape{{kind: booleanKind}}
	integers = shape{{kind: integerKind}}
	atoms    = shape{{kind: atomKind}}
)

// tag is equal for two variants, or two parts of a datum, that can be merged into one.
func tag(k kind, keys []value.Value) string {
	name := [...]string{"bool", "int", "atom", "set", "record", "map"}[k]
	for _, key := range keys {
		name += " " + strconv.Quote(key.String())
	}
	return name
}

func (v variant) tag() string { return tag(v.kind, v.keys) }

func isTuple(keys []value.Value) bool { return len(keys) == 0 || keys[0].IsInt() }

// signature is equal for shapes that have one encoding. If exact, it is equal only for equal shapes.
func (s shape) signature(exact bool) string {
	var text strings.Builder
	for _, v := range s {
		text.WriteString(v.tag() + "(" + v.member.signature(exact) + "," + v.entry.signature(exact))
		for _, field := range v.fields {
			text.WriteString("," + field.signature(exact))
		}
		if v.sequence {
			text.WriteString(" sequence")
		}
		if v.finite&maybeInfinite != 0 {
			text.WriteString(" any")
		}
		if exact {
			text.WriteString(" " + strconv.FormatUint(uint64(v.finite), 16))
			if v.domain != nil {
				text.WriteString(" on " + strconv.Itoa(v.domain.identity.id))
			}
		}
		text.WriteString(")")
	}
	return text.String()
}

// rewritten returns a copy of s in which change has been applied to every variant, at every depth.
func (s shape) rewritten(change func(*variant)) shape {
	result := slices.Clone(s)
	for i := range result {
		v := &result[i]
		v.member, v.entry, v.fields = v.member.rewritten(change), v.entry.rewritten(change), slices.Clone(v.fields)
		for k, field := range v.fields {
			v.fields[k] = field.rewritten(change)
		}
		change(v)
	}
	return result
}

func (s shape) withoutDomains() shape { return s.rewritten(func(v *variant) { v.domain = nil }) }

func (s shape) has(k kind) bool {
	return slices.ContainsFunc(s, func(v variant) bool { return v.kind == k })
}

// join returns a shape that holds the values of all the given ones.
func join(shapes ...shape) shape {
	var result shape
	for _, v := range slices.Concat(shapes...) {
		at, found := slices.BinarySearchFunc(result, v.tag(), func(v variant, tag string) int { return strings.Compare(v.tag(), tag) })
		if found {
			result[at] = joinVariants(result[at], v)
		} else {
			result = slices.Insert(result, at, v)
		}
	}
	// A record that the mapping could equal must have one encoding, so it becomes a mapping too.
	mapping := slices.IndexFunc(result, func(v variant) bool { return v.kind == mappingKind })
	for i, v := range result {
		if mapping >= 0 && v.kind == recordKind && (isTuple(v.keys) || result[mapping].member.has(atomKind)) {
			result[i] = variant{kind: mappingKind, member: keyShape(v.keys), entry: join(v.fields...), sequence: isTuple(v.keys)}
			return join(result)
		}
	}
	return result
}

func keyShape(keys []value.Value) shape {
	switch {
	case len(keys) == 0:
		return nil
	case isTuple(keys):
		return integers
	}
	return atoms
}

func joinVariants(a, b variant) variant {
	a.member, a.entry = join(a.member, b.member), join(a.entry, b.entry)
	a.finite, a.sequence = a.finite|b.finite, a.sequence && b.sequence
	if a.domain != nil && (b.domain == nil || a.domain.identity != b.domain.identity) {
		a.domain = nil
	}
	a.fields = slices.Clone(a.fields)
	for i, field := range b.fields {
		a.fields[i] = join(a.fields[i], field)
	}
	return a
}

func (t *translator) shapeOf(d datum) shape {
	var variants shape
	for _, p := range d {
		variants = append(variants, t.variantOf(p))
	}
	return join(variants)
}

func (t *translator) variantOf(p part) variant {
	switch p.kind {
	case setKind:
		return setVariant(p.set)
	case mappingKind:
		return t.mappingVariant(p.mapping.domain, p.mapping.entry)
	}
	v := variant{kind: p.kind, keys: p.keys}
	for _, field := range p.fields {
		v.fields = append(v.fields, t.shapeOf(field))
	}
	return v
}

func setVariant(s *set) variant { return variant{kind: setKind, member: s.member, finite: s.finite} }

func (t *translator) mappingVariant(domain *set, entry shape) variant {
	v := variant{kind: mappingKind, member: domain.member, finite: domain.finite, entry: entry, sequence: domain.upTo != nil}
	if t.isFixed(domain) {
		v.domain = domain
	}
	return v
}

// isFixed reports whether a set depends on nothing but the constants, and if so gives it its identity.
func (t *translator) isFixed(s *set) bool {
	if !s.examined {
		s.examined = true
		v := setVariant(s)
		handle := t.variable(t.handleSort(v).name)
		if formula := t.bindAll([]*Term{handle}, t.describesSet(v, handle, s)); len(formula.free) == 0 && !formula.varies {
			s.identity = formula
		}
	}
	return s.identity != nil
}
