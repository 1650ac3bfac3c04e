package layout

import (
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// mostDomains is how many fixed domains a value may choose among before each key gets a presence bit.
const mostDomains = 16

// normal widens a bounded type until its parts are disjoint and each has a Shape: scalars, one set type,
// and functions that are either closed with distinct domains, or open with no required key.
func (t *valueType) normal() *valueType {
	t = t.exploded()
	result := &valueType{ranges: t.ranges, values: t.values}
	if len(t.sets) > 0 {
		result.sets = []*valueType{join(t.sets...).relaxed()}
	}
	var sequences, others []*functionType
	for _, f := range t.functions {
		if f.holdsOnlySequences() {
			sequences = append(sequences, f)
		} else {
			others = append(others, f)
		}
	}
	if slices.ContainsFunc(others, (*functionType).open) || len(byDomain(others)) > mostDomains {
		return join(result, openType(t.functions, false, (*valueType).normal))
	}
	if slices.ContainsFunc(sequences, (*functionType).open) || len(byDomain(sequences)) > 1 {
		result, sequences = join(result, openType(sequences, true, (*valueType).normal)), nil
	}
	for _, group := range byDomain(append(sequences, others...)) {
		result = join(result, functionsOf(closedType(group, (*valueType).normal)))
	}
	return result
}

// relaxed drops the required keys of open function types, which no set expression states briefly.
func (t *valueType) relaxed() *valueType {
	parts := []*valueType{{ranges: t.ranges, values: t.values}}
	for _, members := range t.sets {
		parts = append(parts, subsetsOf(members.relaxed()))
	}
	for _, f := range t.functions {
		if group := []*functionType{f}; f.open() {
			parts = append(parts, openType(group, f.sequence, (*valueType).relaxed))
		} else {
			parts = append(parts, functionsOf(closedType(group, (*valueType).relaxed)))
		}
	}
	return join(parts...)
}

// openType covers the functions by one type that requires no key.
func openType(functions []*functionType, sequence bool, finish func(*valueType) *valueType) *valueType {
	keys, fields := keysAndFields(functions)
	if sequence {
		return sequencesOf(finish(fields), longest(keys))
	}
	return functionsOf(&functionType{otherKeys: keys.relaxed(), otherFields: finish(fields)})
}

// closedType covers closed types that share a domain by one.
func closedType(group []*functionType, finish func(*valueType) *valueType) *functionType {
	merged := &functionType{keys: group[0].keys}
	column := make([]*valueType, len(group))
	for k := range merged.keys {
		for i, f := range group {
			column[i] = f.fields[k]
		}
		merged.fields = append(merged.fields, finish(join(column...)))
	}
	return merged
}

// byDomain groups closed types, in the order of their domains.
func byDomain(functions []*functionType) [][]*functionType {
	return groupBy(functions, func(f *functionType) value.Value { return value.SortedSet(f.keys) })
}

func groupBy(functions []*functionType, key func(*functionType) value.Value) [][]*functionType {
	var keys value.Table
	var groups [][]*functionType
	for _, f := range functions {
		number, added := keys.Add(key(f))
		if added {
			groups = append(groups, nil)
		}
		groups[number] = append(groups[number], f)
	}
	slices.SortFunc(groups, func(a, b []*functionType) int { return value.Compare(key(a[0]), key(b[0])) })
	return groups
}

// count is at least the number of values in a relaxed type.
func (t *valueType) count() float64 {
	n := t.scalarCount()
	for _, members := range t.sets {
		n += math.Pow(2, members.count())
	}
	for _, f := range t.functions {
		product := 1.0
		for _, field := range f.fields {
			product *= field.count()
		}
		switch {
		case f.sequence:
			entries := f.otherFields.count()
			for range longest(f.otherKeys) {
				product = product*entries + 1
			}
		case f.open():
			product = math.Pow(f.otherFields.count()+1, f.otherKeys.count())
		}
		n += product
	}
	return n
}

func (t *valueType) scalarCount() float64 {
	n := float64(len(t.values))
	for _, r := range t.ranges {
		n += float64(r.high-r.low) + 1
	}
	return n
}

// bits is at least the size of the shape of a normal type.
func (t *valueType) bits() float64 {
	n := t.scalarCount() + float64(len(t.sets)+len(t.functions))
	if n <= 2 {
		n = max(n-1, 0)
	}
	for _, members := range t.sets {
		n += members.count()
	}
	for _, f := range t.functions {
		for _, field := range f.fields {
			n += field.bits()
		}
		if f.open() {
			n += f.otherKeys.count() * (1 + f.otherFields.bits())
		}
	}
	return n
}

// listed gives the values and the integers of t, in order.
func (t *valueType) listed() []value.Value {
	values := slices.Clone(t.values)
	for _, r := range t.ranges {
		values = append(values, value.Range(r.low, r.high).Members()...)
	}
	return distinct(values)
}

// list gives all the values of a relaxed type, in order. The caller has checked its count.
func (t *valueType) list() []value.Value {
	values := t.listed()
	for _, members := range t.sets {
		values = append(values, listSubsets(members.list())...)
	}
	for _, f := range t.functions {
		if !f.open() {
			values = appendFunctions(values, value.SortedSet(f.keys), f.fields)
			continue
		}
		var domains []value.Value
		if f.sequence {
			for n := range longest(f.otherKeys) + 1 {
				domains = append(domains, value.Range(1, n))
			}
		} else {
			domains = listSubsets(f.otherKeys.list())
		}
		for _, domain := range domains {
			values = appendFunctions(values, domain, slices.Repeat([]*valueType{f.otherFields}, domain.Len()))
		}
	}
	return distinct(values)
}

func listSubsets(members []value.Value) []value.Value {
	subsets := []value.Value{value.EmptySet}
	for _, member := range members {
		for _, subset := range subsets {
			subsets = append(subsets, subset.With(member))
		}
	}
	return subsets
}

func appendFunctions(values []value.Value, domain value.Value, fields []*valueType) []value.Value {
	choices := make([][]value.Value, len(fields))
	for i, field := range fields {
		choices[i] = field.list()
	}
	entries := make([]value.Value, len(fields))
	var choose func(i int)
	choose = func(i int) {
		if i == len(entries) {
			values = append(values, value.FunctionOn(domain, entries))
			return
		}
		for _, entries[i] = range choices[i] {
			choose(i + 1)
		}
	}
	choose(0)
	return values
}
