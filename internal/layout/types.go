package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A valueType is a set of values, perhaps infinite: the union of its parts, which may overlap.
// It is never changed once built. An operation that cannot be exact errs towards more values.
type valueType struct {
	// anything stands for every value that is not excluded. The other parts are then empty.
	anything bool
	excluded []value.Value

	strings bool
	// ranges holds all the integers, sorted and apart.
	ranges []interval
	// values is sorted, and holds no integer.
	values []value.Value
	// Each of sets stands for all the subsets of that type.
	sets      []*valueType
	functions []*functionType
}

// An interval includes its ends. The limits of int64 stand for no end.
type interval struct{ low, high int64 }

// A functionType holds the functions that map each of keys into its field. If it is open, they may
// also map any of otherKeys into otherFields.
type functionType struct {
	keys                   []value.Value
	fields                 []*valueType
	otherKeys, otherFields *valueType
	// sequence admits only domains of the form 1..n. Only an open type has it.
	sequence bool
}

const (
	// widestRange is the most integers that count as bounded: each takes a bit.
	widestRange = 1 << 14
	// mostParts keeps an intersection of unions from growing without limit.
	mostParts = 1 << 14
)

var (
	anything = &valueType{anything: true}
	nothing  = &valueType{}
)

func (r interval) bounded() bool { return uint64(r.high-r.low) < widestRange }

func integers(low, high int64) *valueType {
	if low > high {
		return nothing
	}
	return &valueType{ranges: []interval{{low, high}}}
}

func subsetsOf(members *valueType) *valueType { return &valueType{sets: []*valueType{members}} }

func sequencesOf(entries *valueType, longest int64) *valueType {
	return functionsOf(&functionType{otherKeys: integers(1, longest), otherFields: entries, sequence: true})
}

func functionsOf(f *functionType) *valueType {
	if f = f.tidy(); f == nil {
		return nothing
	}
	return &valueType{functions: []*functionType{f}}
}

// oneOf is the type that holds just the values.
func oneOf(values ...value.Value) *valueType {
	t := &valueType{}
	for _, v := range values {
		if v.IsInt() {
			t.ranges = append(t.ranges, interval{v.Int(), v.Int()})
		} else {
			t.values = append(t.values, v)
		}
	}
	t.ranges, t.values = mergeRanges(t.ranges), distinct(t.values)
	return t
}

func distinct(values []value.Value) []value.Value {
	if len(values) > 32 {
		var seen value.Table
		values = slices.DeleteFunc(values, func(v value.Value) bool { _, added := seen.Add(v); return !added })
	}
	slices.SortFunc(values, value.Compare)
	return slices.CompactFunc(values, value.Equal)
}

func mergeRanges(ranges []interval) []interval {
	slices.SortFunc(ranges, func(a, b interval) int { return cmp.Compare(a.low, b.low) })
	var merged []interval
	for _, r := range ranges {
		if last := len(merged) - 1; last >= 0 && (r.low <= merged[last].high || r.low-1 == merged[last].high) {
			merged[last].high = max(merged[last].high, r.high)
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

func search(sorted []value.Value, v value.Value) (int, bool) {
	return slices.BinarySearchFunc(sorted, v, value.Compare)
}

func (t *valueType) empty() bool {
	return !t.anything && !t.strings && len(t.ranges)+len(t.values)+len(t.sets)+len(t.functions) == 0
}

// bounded reports whether t is finite, and has no range too wide to lay out.
func (t *valueType) bounded() bool {
	return !t.anything && !t.strings && all(t.ranges, interval.bounded) &&
		all(t.sets, (*valueType).bounded) && all(t.functions, (*functionType).bounded)
}

func all[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !test(x) })
}

func (t *valueType) contains(v value.Value) bool {
	if t.anything {
		_, excluded := search(t.excluded, v)
		return !excluded
	}
	if v.IsInt() {
		return slices.ContainsFunc(t.ranges, func(r interval) bool { return r.low <= v.Int() && v.Int() <= r.high })
	}
	if _, listed := search(t.values, v); listed {
		return true
	}
	switch v.Kind() {
	case value.KindString:
		return t.strings
	case value.KindSet:
		return slices.ContainsFunc(t.sets, func(members *valueType) bool { return all(v.Members(), members.contains) })
	case value.KindFunction:
		return slices.ContainsFunc(t.functions, func(f *functionType) bool { return f.contains(v) })
	}
	return false
}

// join is the union of types.
func join(types ...*valueType) *valueType {
	if len(types) > 0 && all(types, func(t *valueType) bool { return t == types[0] }) {
		return types[0]
	}
	union := &valueType{}
	seen := map[*valueType]bool{}
	for _, t := range types {
		if t.anything {
			return &valueType{anything: true, excluded: slices.DeleteFunc(slices.Clone(t.excluded), func(v value.Value) bool {
				return slices.ContainsFunc(types, func(other *valueType) bool { return other.contains(v) })
			})}
		}
		union.strings = union.strings || t.strings
		union.ranges = append(union.ranges, t.ranges...)
		union.values = append(union.values, t.values...)
		if len(t.sets)+len(t.functions) > 0 && !seen[t] {
			seen[t] = true
			union.sets = append(union.sets, t.sets...)
			union.functions = append(union.functions, t.functions...)
		}
	}
	union.ranges, union.values = mergeRanges(union.ranges), distinct(union.values)
	return union
}

// meet is the intersection of two types.
func meet(a, b *valueType) *valueType {
	switch {
	case a == b:
		return a
	case b.anything:
		return a.without(b.excluded)
	case a.anything:
		return b.without(a.excluded)
	}
	both := &valueType{strings: a.strings && b.strings}
	for _, r := range a.ranges {
		for _, s := range b.ranges {
			if low, high := max(r.low, s.low), min(r.high, s.high); low <= high {
				both.ranges = append(both.ranges, interval{low, high})
			}
		}
	}
	both.values = distinct(slices.DeleteFunc(slices.Concat(a.values, b.values), func(v value.Value) bool {
		return !a.contains(v) || !b.contains(v)
	}))
	both.sets = meetParts(a.sets, b.sets, meet)
	both.functions = meetParts(a.functions, b.functions, meetFunctions)
	return both
}

func meetParts[T any](a, b []*T, meet func(a, b *T) *T) []*T {
	if len(a) > 1 && len(b) > 1 && len(a)*len(b) > mostParts {
		return b
	}
	var parts []*T
	for _, x := range a {
		for _, y := range b {
			if part := meet(x, y); part != nil {
				parts = append(parts, part)
			}
		}
	}
	return parts
}

// without removes those of the sorted values that t lists, or holds in a range.
func (t *valueType) without(values []value.Value) *valueType {
	if len(values) == 0 {
		return t
	}
	if t.anything {
		return &valueType{anything: true, excluded: distinct(slices.Concat(t.excluded, values))}
	}
	rest := *t
	rest.values = slices.DeleteFunc(slices.Clone(t.values), func(v value.Value) bool { _, found := search(values, v); return found })
	for _, v := range values {
		if !v.IsInt() {
			continue
		}
		var ranges []interval
		for _, r := range rest.ranges {
			if r.low < v.Int() {
				ranges = append(ranges, interval{r.low, min(r.high, v.Int()-1)})
			}
			if r.high > v.Int() {
				ranges = append(ranges, interval{max(r.low, v.Int()+1), r.high})
			}
		}
		rest.ranges = ranges
	}
	return &rest
}

// exploded restates the sets and functions that t lists as parts, so that only scalars stay listed.
func (t *valueType) exploded() *valueType {
	result := *t
	result.values, result.sets, result.functions = nil, slices.Clone(t.sets), slices.Clone(t.functions)
	var members []value.Value
	hasSet := false
	for _, v := range t.values {
		switch v.Kind() {
		case value.KindSet:
			members, hasSet = append(members, v.Members()...), true
		case value.KindFunction:
			f := &functionType{keys: v.Keys()}
			for _, entry := range v.Entries() {
				f.fields = append(f.fields, oneOf(entry))
			}
			result.functions = append(result.functions, f)
		default:
			result.values = append(result.values, v)
		}
	}
	if hasSet {
		result.sets = append(result.sets, oneOf(members...))
	}
	return &result
}

// members is the type of the members of the sets in t.
func (t *valueType) members() *valueType {
	if t.anything {
		return anything
	}
	return join(t.exploded().sets...)
}

// at is the type of f[key] for the functions f in t.
func (t *valueType) at(key value.Value) *valueType {
	if t.anything {
		return anything
	}
	return fieldAt(t.exploded().functions, key)
}

func fieldAt(functions []*functionType, key value.Value) *valueType {
	fields := make([]*valueType, len(functions))
	for i, f := range functions {
		fields[i] = f.at(key)
	}
	return join(fields...)
}

// keysAndFields joins all the keys of the functions, and all that they map to.
func keysAndFields(functions []*functionType) (keys, fields *valueType) {
	var listed []value.Value
	var keyTypes, fieldTypes []*valueType
	for _, f := range functions {
		listed, fieldTypes = append(listed, f.keys...), append(fieldTypes, f.fields...)
		if f.open() {
			keyTypes, fieldTypes = append(keyTypes, f.otherKeys), append(fieldTypes, f.otherFields)
		}
	}
	return join(append(keyTypes, oneOf(listed...))...), join(fieldTypes...)
}

func (f *functionType) open() bool { return f.otherKeys != nil }

func (f *functionType) bounded() bool {
	return all(f.fields, (*valueType).bounded) && (!f.open() || f.otherKeys.bounded() && f.otherFields.bounded())
}

func (f *functionType) at(key value.Value) *valueType {
	if i, found := search(f.keys, key); found {
		return f.fields[i]
	}
	if f.open() && f.otherKeys.contains(key) {
		return f.otherFields
	}
	return nothing
}

func (f *functionType) contains(v value.Value) bool {
	if f.sequence && !v.IsSequence() || !all(f.keys, func(key value.Value) bool { return v.KeyIndex(key) >= 0 }) {
		return false
	}
	for i, entry := range v.Entries() {
		if !f.at(v.Key(i)).contains(entry) {
			return false
		}
	}
	return true
}

// holdsOnlySequences reports whether every domain is of the form 1..n.
func (f *functionType) holdsOnlySequences() bool { return f.sequence || !f.open() && countsUp(f.keys) }

func countsUp(keys []value.Value) bool {
	for i, key := range keys {
		if !key.IsInt() || key.Int() != int64(i+1) {
			return false
		}
	}
	return true
}

// longest is the greatest length of the sequences with these possible keys.
func longest(keys *valueType) int64 {
	if keys.anything {
		return math.MaxInt64
	}
	for _, r := range keys.ranges {
		if r.low <= 1 && 1 <= r.high {
			return r.high
		}
	}
	return 0
}

// tidy closes a type that has no room for other keys. It returns nil for one that holds no function.
func (f *functionType) tidy() *functionType {
	if slices.ContainsFunc(f.fields, (*valueType).empty) {
		return nil
	}
	if f.sequence && !all(f.keys, func(key value.Value) bool { return key.IsInt() && key.Int() >= 1 }) {
		return nil
	}
	if f.open() && !f.otherKeys.empty() && !f.otherFields.empty() {
		return f
	}
	if f.sequence && !countsUp(f.keys) {
		return nil
	}
	return &functionType{keys: f.keys, fields: f.fields}
}

func meetFunctions(f, g *functionType) *functionType {
	both := &functionType{keys: distinct(slices.Concat(f.keys, g.keys)), sequence: f.sequence || g.sequence}
	for _, key := range both.keys {
		field := meet(f.at(key), g.at(key))
		if field.empty() {
			return nil
		}
		both.fields = append(both.fields, field)
	}
	if f.open() && g.open() {
		both.otherKeys, both.otherFields = meet(f.otherKeys, g.otherKeys), meet(f.otherFields, g.otherFields)
	}
	return both.tidy()
}
