package layout

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A generaliser guesses the type that some values were drawn from. Nothing rests on the guess: it is
// printed as bounds, and those are proved.
type generaliser struct {
	// sorts are the spec's constant sets of names, the smaller first.
	sorts []value.Value
	// listsMembers keeps the members of a set as they were seen.
	listsMembers bool
}

// widestGap is the most unseen integers in a row that are taken to belong to a range.
const widestGap = 16

// of returns a bounded type that includes the bounded type t, and lists only scalars, and perhaps members. An
// element is part
// of a set or a sequence. There a tuple is taken for a message, and elsewhere for an array.
func (g *generaliser) of(t *valueType, element bool) *valueType {
	t = t.exploded()
	scalars := &valueType{values: slices.Clone(t.values)}
	for _, r := range t.ranges {
		if last := len(scalars.ranges) - 1; last >= 0 && uint64(r.low-scalars.ranges[last].high) <= widestGap+1 {
			scalars.ranges[last].high = r.high
		} else {
			scalars.ranges = append(scalars.ranges, r)
		}
	}
	for _, v := range t.values {
		if v.IsBool() {
			scalars.values = append(scalars.values, value.False, value.True)
		} else if sort, found := g.sortOf(v); found {
			scalars.values = append(scalars.values, sort.Members()...)
		}
	}
	scalars.values = distinct(scalars.values)
	parts := append(g.functions(t.functions, element), scalars)
	if len(t.sets) > 0 && g.listsMembers {
		parts = append(parts, subsetsOf(join(t.sets...)))
	} else if len(t.sets) > 0 {
		parts = append(parts, subsetsOf(g.of(join(t.sets...), true)))
	}
	return join(parts...)
}

func (g *generaliser) sortOf(v value.Value) (value.Value, bool) {
	for _, sort := range g.sorts {
		if sort.Contains(v) {
			return sort, true
		}
	}
	return value.Value{}, false
}

// isLabel reports whether v is a name that stands for itself, as a field's or a message kind's does.
func (g *generaliser) isLabel(v value.Value) bool {
	_, sorted := g.sortOf(v)
	return isName(v) && !sorted
}

func isName(v value.Value) bool { return v.Kind() == value.KindString || v.Kind() == value.KindModel }

func (g *generaliser) functions(functions []*functionType, element bool) []*valueType {
	var records, sequences, others []*functionType
	isField := func(key value.Value) bool { return key.Kind() == value.KindString && g.isLabel(key) }
	for _, f := range functions {
		switch {
		case f.holdsOnlySequences():
			sequences = append(sequences, f)
		case !f.open() && all(f.keys, isField):
			records = append(records, f)
		default:
			others = append(others, f)
		}
	}
	var parts []*valueType
	for _, group := range byDomain(records) {
		parts = append(parts, g.products(group, element)...)
	}
	varies := func(f *functionType) bool { return f.open() || len(f.keys) == 0 }
	switch {
	case len(others) > 0 && (len(sequences) > 0 || slices.ContainsFunc(others, varies) || len(byDomain(others)) > 1):
		keys, fields := keysAndFields(append(others, sequences...))
		return append(parts, functionsOf(&functionType{otherKeys: g.of(keys, true), otherFields: g.of(fields, element)}))
	case len(others) > 0:
		return append(parts, g.array(others, element))
	case slices.ContainsFunc(sequences, varies) || !element && len(byDomain(sequences)) > 1:
		return append(parts, openType(sequences, true, func(t *valueType) *valueType { return g.of(t, true) }))
	}
	for _, group := range byDomain(sequences) {
		if element {
			parts = append(parts, g.products(group, true)...)
		} else {
			parts = append(parts, g.array(group, false))
		}
	}
	return parts
}

// array gives all keys one type, if their values are of the same kinds.
func (g *generaliser) array(group []*functionType, element bool) *valueType {
	f := closedType(group, func(t *valueType) *valueType { return g.of(t, element) })
	kinds := 0
	for _, field := range f.fields {
		kinds |= field.kinds()
	}
	if all(f.fields, func(field *valueType) bool { return field.kinds() == kinds || field.kinds() == 0 }) {
		_, fields := keysAndFields(group)
		f.fields = slices.Repeat([]*valueType{g.of(fields, element)}, len(f.keys))
	}
	return functionsOf(f)
}

// kinds has a bit per kind of value in t, model values aside: they mix with any kind.
func (t *valueType) kinds() int {
	kinds := min(len(t.ranges), 1)<<value.KindInt | min(len(t.sets), 1)<<value.KindSet | min(len(t.functions), 1)<<value.KindFunction
	for _, v := range t.values {
		kinds |= 1 << v.Kind()
	}
	return kinds &^ (1 << value.KindModel)
}

// products covers records or tuples of one domain by a product of their fields. Elements with a field of
// labels get a product per label, because the label tells what the other fields hold.
func (g *generaliser) products(group []*functionType, element bool) []*valueType {
	groups := [][]*functionType{group}
	for k := 0; element && k < len(group[0].keys); k++ {
		if all(group, func(f *functionType) bool { return g.holdsOnlyLabels(f.fields[k]) }) {
			groups = groupBy(splitAt(group, k), func(f *functionType) value.Value { return f.fields[k].values[0] })
			break
		}
	}
	var parts []*valueType
	for _, group := range groups {
		parts = append(parts, functionsOf(closedType(group, func(t *valueType) *valueType { return g.of(t, element) })))
	}
	return parts
}

func (g *generaliser) holdsOnlyLabels(t *valueType) bool {
	return len(t.ranges)+len(t.sets)+len(t.functions) == 0 && all(t.values, g.isLabel)
}

// splitAt restates the types so that field k of each holds one value.
func splitAt(group []*functionType, k int) []*functionType {
	var split []*functionType
	for _, f := range group {
		for _, label := range f.fields[k].values {
			one := &functionType{keys: f.keys, fields: slices.Clone(f.fields)}
			one.fields[k] = oneOf(label)
			split = append(split, one)
		}
	}
	return split
}

// fill keeps what is bounded in known, and takes the rest from the bounded and exploded type hint.
// The result holds every value that is in both.
func fill(known, hint *valueType) *valueType {
	switch {
	case known.bounded():
		return known
	case known.anything:
		return hint
	}
	parts := []*valueType{{values: known.values}, meet(&valueType{strings: known.strings}, hint)}
	for _, r := range known.ranges {
		if part := integers(r.low, r.high); r.bounded() {
			parts = append(parts, part)
		} else {
			parts = append(parts, meet(part, hint))
		}
	}
	for _, members := range known.sets {
		parts = append(parts, subsetsOf(fill(members, hint.members())))
	}
	for _, f := range known.functions {
		parts = append(parts, fillFunction(f, hint))
	}
	return join(parts...)
}

func fillFunction(f *functionType, hint *valueType) *valueType {
	both := meet(&valueType{functions: []*functionType{f}}, hint)
	if f.open() && f.otherKeys.anything {
		return both
	}
	filled := &functionType{keys: f.keys, sequence: f.sequence}
	for i, key := range f.keys {
		filled.fields = append(filled.fields, fill(f.fields[i], fieldAt(both.functions, key)))
	}
	if f.open() {
		keys, fields := keysAndFields(both.functions)
		filled.otherKeys, filled.otherFields = fill(f.otherKeys, keys), fill(f.otherFields, fields)
	}
	return functionsOf(filled)
}
