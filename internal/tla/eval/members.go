package eval

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// each visits the members of set once each, without listing it. It returns false as soon as visit does.
func (at site) each(set value.Value, visit func(value.Value) bool) bool {
	if at.set(set); set.Kind() == value.KindSet {
		at.in.spend(set.Len())
		return !slices.ContainsFunc(set.Members(), func(x value.Value) bool { return !visit(x) })
	}
	at.mustBeFinite(set)
	switch s := asLazySet(set); s.op {
	case ir.OpRange:
		for n := s.low; visit(value.Int(n)); n++ {
			if at.in.spend(1); n == s.high {
				return true
			}
		}
		return false
	case ir.OpPowerSet:
		return at.eachSubset(at.list(s.parts[0]).Members(), func(members []value.Value) bool { return visit(value.SortedSet(members)) })
	case ir.OpUnion:
		for i, part := range s.parts {
			if !at.each(part, func(x value.Value) bool {
				return slices.ContainsFunc(s.parts[:i], func(earlier value.Value) bool { return at.contains(x, earlier) }) || visit(x)
			}) {
				return false
			}
		}
		return true
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		return at.each(s.parts[0], func(x value.Value) bool { return !at.keeps(s, x) || visit(x) })
	default:
		return at.eachFunction(s, false, visit)
	}
}

// eachSubset goes by size, and within a size in the order of a dictionary, which is the sorted order.
func (at site) eachSubset(members []value.Value, visit func([]value.Value) bool) bool {
	var chosen []value.Value
	var extend func(from, wanted int) bool
	extend = func(from, wanted int) bool {
		if wanted == 0 {
			at.in.spend(1)
			return visit(chosen)
		}
		for i := from; i+wanted <= len(members); i++ {
			chosen = append(chosen, members[i])
			if !extend(i+1, wanted-1) {
				return false
			}
			chosen = chosen[:len(chosen)-1]
		}
		return true
	}
	for size := range len(members) + 1 {
		if !extend(0, size) {
			return false
		}
	}
	return true
}

// eachFunction varies the last key fastest, which is the sorted order. With inOrder, keys and entries come
// in TLC's order, and so the functions do.
func (at site) eachFunction(s *lazySet, inOrder bool, visit func(value.Value) bool) bool {
	keys := at.list(s.keys)
	ranges := make([]value.Value, len(s.parts))
	for i, part := range s.parts {
		ranges[i] = at.listUpTo(part, loopedSet)
	}
	entries := make([]value.Value, keys.Len())
	each, places := site.each, []int(nil)
	if inOrder {
		each, places = site.eachInOrder, at.in.arranger.Places(keys.Members())
	}
	var fill func(filled int) bool
	fill = func(filled int) bool {
		if filled == len(entries) {
			return visit(value.FunctionOn(keys, entries))
		}
		key := filled
		if inOrder {
			key = places[filled]
		}
		return each(at, ranges[min(key, len(ranges)-1)], func(entry value.Value) bool {
			entries[key] = entry
			return fill(filled + 1)
		})
	}
	return fill(0)
}
