package smt

// Reading the constants of a spec from a structure.

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A Model is a structure that calls for no further instance. It is likely to satisfy its query, but its
// quantifiers range over a few of the integers only, and it has no set that no term names.
type Model struct{ structure *structure }

// A reader gives values to data. Its atoms are named by the caller.
type reader struct {
	*translator
	structure *structure
	names     map[int64]value.Value
}

// Constants returns the values that a model gives to some constants, but none for one that it leaves open.
// An atom that is no literal is named by the first constant that holds it: name gets that constant and the
// atom's place in it, and returns the zero value if it has no name for it.
func (s *System) Constants(m *Model, defs []*ir.Def, name func(def *ir.Def, place int) value.Value) map[*ir.Def]value.Value {
	r := reader{s.translator, m.structure, map[int64]value.Value{}}
	m.structure.maxWork, m.structure.fresh = math.MaxInt, map[*Term]*int64{}
	for _, literal := range r.literalValues {
		if element := m.structure.evaluate(r.literal(literal)[0].scalar); element != unknownValue {
			r.names[element] = literal
		}
	}
	values := map[*ir.Def]value.Value{}
	for _, def := range defs {
		// A constant that cannot be read is left open.
		_ = r.translate(func() {
			place := 0
			values[def] = r.value(r.constant(def), func() value.Value {
				place++
				return name(def, place-1)
			})
		})
	}
	return values
}

func (r reader) element(t *Term) int64 {
	element := r.structure.evaluate(t)
	if element == unknownValue {
		panic(r.refusal("a value that the model leaves open"))
	}
	return element
}

func (r reader) value(d datum, newName func() value.Value) value.Value {
	at := slices.IndexFunc(d, func(p part) bool { return r.element(p.guard) == 1 })
	if at < 0 {
		panic(r.refusal("a value that the model leaves open"))
	}
	var keys, entries []value.Value
	switch p := d[at]; p.kind {
	case booleanKind:
		return value.Bool(r.element(p.scalar) == 1)
	case integerKind:
		return value.Int(r.element(p.scalar))
	case atomKind:
		return r.atom(r.element(p.scalar), newName)
	case setKind:
		r.eachMember(p.set, func(m datum) { keys = append(keys, r.value(m, newName)) })
		return value.Set(keys...)
	case recordKind:
		keys = slices.Clone(p.keys)
		for _, field := range p.fields {
			entries = append(entries, r.value(field, newName))
		}
	default:
		r.eachMember(p.mapping.domain, func(m datum) {
			if key := r.value(m, newName); !slices.ContainsFunc(keys, key.Equal) {
				keys, entries = append(keys, key), append(entries, r.value(p.mapping.at(m), newName))
			}
		})
	}
	return value.Function(keys, entries)
}

func (r reader) atom(element int64, newName func() value.Value) value.Value {
	for r.names[element].IsNone() {
		name := newName()
		if name.IsNone() {
			panic(r.refusal("an atom without a name"))
		}
		if !slices.ContainsFunc(slices.Collect(maps.Values(r.names)), name.Equal) {
			r.names[element] = name
		}
	}
	return r.names[element]
}

func (r reader) eachMember(s *set, visit func(datum)) {
	var assign func(m member, rest []*Term)
	assign = func(m member, rest []*Term) {
		if r.spend(); len(rest) == 0 {
			if r.structure.evaluate(m.guard) == 1 {
				visit(m.value)
			}
			return
		}
		for _, term := range r.structure.domain[rest[0].sort] {
			r.structure.fresh[rest[0]] = &term.value
			assign(m, rest[1:])
		}
	}
	for _, m := range r.members(s) {
		assign(m, m.variables)
	}
}

// Bounded returns the formula that a constant has a size between least and most, and the formula that it is
// the least. The constant is an integer, a set of atoms, or a set of integers that count up from first.
func (s *System) Bounded(def *ir.Def, least, most int, first int64) (bounded, isLeast *Term, err error) {
	t := s.translator
	err = t.translate(func() {
		value, size := t.constant(def), t.call(&theory{name: "size"}, "", intSort)
		switch {
		case !t.shapeOf(value).has(setKind):
			bounded = t.same(size, t.asInteger(value))
		case t.asSet(value).member.has(integerKind):
			bounded = t.isFirstOf(t.asSet(value), size, most, func(i int) *Term { return t.integer(first + int64(i)) })
		default:
			owner := &theory{name: "member"}
			bounded = t.isFirstOf(t.asSet(value), size, most, func(i int) *Term { return t.call(owner, strconv.Itoa(i), atomSort) })
		}
		low, high := t.integer(int64(least)), t.integer(int64(most))
		bounded, isLeast = t.and(bounded, t.atMost(low, size), t.atMost(size, high)), t.same(size, low)
	})
	return bounded, isLeast, err
}

// isFirstOf returns the formula that a set is the first size of some different scalars, which are count.
func (t *translator) isFirstOf(whole *set, size *Term, count int, scalar func(int) *Term) *Term {
	var different []*Term
	var members []member
	for i := range count {
		own := t.scalar(scalar(i))
		different = append(different, t.not(t.among(members, func(d datum) *Term { return t.equal(d, own) })))
		members = append(members, member{guard: t.less(t.integer(int64(i)), size), value: own})
	}
	return t.and(t.and(different...), t.equalSets(whole, t.image(whole.member, 0, func() []member { return members })))
}
