package eval

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A lazySet is a set given by an operator and its operands. It is immutable. It is never a member of a
// set, a key of a function or a part of a state: those are listed first, so that value.Equal is right.
type lazySet struct {
	op    ir.Op
	parts []value.Value
	// keys is the domain of each member of a set of functions, records or tuples. The parts are then the
	// sets of their entries, one for each key or one for all.
	keys      value.Value
	low, high int64
	condition *closure

	// size is at least the number of members, and exactly that if exact. Only an infinite set has +Inf.
	size  float64
	exact bool
	// sorted says that each meets the members in increasing order.
	sorted bool
}

func asLazySet(v value.Value) *lazySet {
	if v.Kind() != value.KindUnlisted {
		return nil
	}
	set, _ := v.Rule().(*lazySet)
	return set
}

func sizeOf(set value.Value) float64 {
	if lazy := asLazySet(set); lazy != nil {
		return lazy.size
	}
	return float64(set.Len())
}

func (s *lazySet) part(key int) value.Value { return s.parts[min(key, len(s.parts)-1)] }

// describeSet finds the size of s and returns it as a value.
func (at site) describeSet(s *lazySet) value.Value {
	s.exact, s.sorted = true, true
	finite := true
	for _, part := range s.parts {
		if lazy := asLazySet(part); lazy != nil {
			s.exact, s.sorted, finite = s.exact && lazy.exact, s.sorted && lazy.sorted, finite && !math.IsInf(lazy.size, 1)
		}
	}
	switch s.op {
	case ir.OpNat, ir.OpInt, ir.OpStrings, ir.OpSeq:
		if s.op == ir.OpSeq && sizeOf(s.parts[0]) == 0 {
			return value.Set(value.EmptyTuple)
		}
		s.size, finite = math.Inf(1), false
	case ir.OpRange:
		s.size = float64(uint64(s.high-s.low)) + 1
	case ir.OpPowerSet:
		s.size, s.sorted = math.Pow(2, sizeOf(s.parts[0])), true
	case ir.OpUnion:
		s.exact, s.sorted = false, false
		for _, part := range s.parts {
			s.size += sizeOf(part)
		}
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		s.size, s.exact = sizeOf(s.parts[0]), false
	default:
		if lazy := asLazySet(s.keys); lazy != nil {
			s.size, s.exact, finite = math.Inf(1), false, finite && !math.IsInf(lazy.size, 1)
			break
		}
		if s.keys.Len() == 0 {
			return value.Set(value.EmptyTuple)
		}
		s.size = 1
		for i := range s.keys.Len() {
			if sizeOf(s.part(i)) == 0 {
				return value.EmptySet
			}
			s.size *= sizeOf(s.part(i))
		}
	}
	if finite {
		s.size = min(s.size, math.MaxFloat64)
	}
	return value.Unlisted(s)
}

func (s *lazySet) String() string {
	parts := make([]string, len(s.parts))
	for i, part := range s.parts {
		parts[i] = part.String()
	}
	switch s.op {
	case ir.OpNat:
		return "Nat"
	case ir.OpInt:
		return "Int"
	case ir.OpStrings:
		return "STRING"
	case ir.OpRange:
		return fmt.Sprintf("%d..%d", s.low, s.high)
	case ir.OpSeq:
		return "Seq(" + parts[0] + ")"
	case ir.OpPowerSet:
		return "(SUBSET " + parts[0] + ")"
	case ir.OpFunctionSet:
		return "[" + s.keys.String() + " -> " + parts[0] + "]"
	case ir.OpRecordSet:
		for i, key := range s.keys.Members() {
			parts[i] = key.Text() + " : " + parts[i]
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case ir.OpFilter:
		return s.condition.String()
	}
	between := map[ir.Op]string{ir.OpProduct: ` \X `, ir.OpUnion: ` \cup `, ir.OpIntersect: ` \cap `, ir.OpDifference: ` \ `}
	return "(" + strings.Join(parts, between[s.op]) + ")"
}

// contains reports whether x is in set.
func (at site) contains(x, set value.Value) bool {
	if set.Kind() == value.KindSet {
		return set.Contains(at.listed(x))
	}
	switch s := asLazySet(at.set(set)); s.op {
	case ir.OpNat:
		return x.IsInt() && x.Int() >= 0
	case ir.OpInt:
		return x.IsInt()
	case ir.OpStrings:
		return x.Kind() == value.KindString
	case ir.OpRange:
		return x.IsInt() && s.low <= x.Int() && x.Int() <= s.high
	case ir.OpSeq:
		x = at.listedFunction(x)
		return x.IsSequence() && at.containsAll(x.Entries(), s.parts[0])
	case ir.OpPowerSet:
		return (x.Kind() == value.KindSet || asLazySet(x) != nil) && at.subset(x, s.parts[0])
	case ir.OpUnion:
		return slices.ContainsFunc(s.parts, func(part value.Value) bool { return at.contains(x, part) })
	case ir.OpIntersect, ir.OpDifference, ir.OpFilter:
		return at.contains(x, s.parts[0]) && at.keeps(s, x)
	default:
		return at.containsFunction(at.listedFunction(x), s)
	}
}

func (at site) listedFunction(x value.Value) value.Value {
	if asLazyFunction(x) != nil {
		return at.listed(x)
	}
	return x
}

// keeps reports whether s has x, which is a member of its first part.
func (at site) keeps(s *lazySet, x value.Value) bool {
	if s.op == ir.OpFilter {
		return at.call(s.condition, x).Bool()
	}
	return at.contains(x, s.parts[1]) == (s.op == ir.OpIntersect)
}

func (at site) containsAll(members []value.Value, set value.Value) bool {
	at.in.spend(len(members))
	for _, x := range members {
		if !at.contains(x, set) {
			return false
		}
	}
	return true
}

func (at site) containsFunction(f value.Value, s *lazySet) bool {
	switch {
	case f.Kind() != value.KindFunction:
		return false
	case s.keys.Kind() != value.KindSet:
		if !at.equal(f.Domain(), s.keys) {
			return false
		}
	case !f.HasDomain(s.keys):
		return false
	}
	for i, entry := range f.Entries() {
		if !at.contains(entry, s.part(i)) {
			return false
		}
	}
	return true
}

func (at site) subset(small, large value.Value) bool {
	at.set(small)
	if at.set(large); small.Kind() == value.KindSet {
		return at.containsAll(small.Members(), large)
	}
	if a, b := asLazySet(small), asLazySet(large); b != nil {
		switch {
		case a.op == ir.OpNat && b.op == ir.OpInt, a.exact && b.exact && small.Equal(large):
			return true
		case a.op == ir.OpRange && (b.op == ir.OpNat || b.op == ir.OpInt || b.op == ir.OpRange):
			return at.contains(value.Int(a.low), large) && at.contains(value.Int(a.high), large)
		}
	}
	return at.each(small, func(x value.Value) bool { return at.contains(x, large) })
}

// equal compares values that may have unlisted parts.
func (at site) equal(a, b value.Value) bool {
	if !a.HasUnlisted() && !b.HasUnlisted() {
		return a.Equal(b)
	}
	exact := func(v value.Value) bool {
		return v.Kind() == value.KindSet || asLazySet(v) != nil && asLazySet(v).exact
	}
	switch {
	case a.Kind() == value.KindModel || b.Kind() == value.KindModel:
		return false
	case exact(a) && exact(b) && min(sizeOf(a), sizeOf(b)) < maxExactSize && sizeOf(a) != sizeOf(b):
		return false
	case exact(a) && exact(b) && a.Equal(b):
		return true
	}
	return at.listed(a).Equal(at.listed(b))
}

// maxExactSize is where a float64 stops counting exactly.
const maxExactSize = 1 << 53

// listed returns v with no unlisted part.
func (at site) listed(v value.Value) value.Value {
	if v.HasUnlisted() {
		return at.listParts(v)
	}
	return v
}

func (at site) listParts(v value.Value) value.Value {
	if f := asLazyFunction(v); f != nil {
		domain := at.list(f.domain)
		entries := make([]value.Value, domain.Len())
		for i, key := range domain.Members() {
			entries[i] = at.listed(at.call(f.closure, key))
		}
		return value.FunctionOn(domain, entries)
	}
	if v.Kind() != value.KindFunction {
		return at.list(v)
	}
	entries := slices.Clone(v.Entries())
	for i, entry := range entries {
		entries[i] = at.listed(entry)
	}
	return value.FunctionOn(v.Domain(), entries)
}

// listUpTo lists v if it is a set that surely has at most size members.
func (at site) listUpTo(v value.Value, size int) value.Value {
	if s := asLazySet(v); s != nil && s.size <= float64(min(size, at.in.options.MaxSetSize)) {
		return at.list(v)
	}
	return v
}

// siftFactor is how many times the size limit may be run through in the hope that few members stay.
const siftFactor = 64

// list returns set with its members listed.
func (at site) list(set value.Value) value.Value {
	if at.set(set); set.Kind() == value.KindSet {
		return set
	}
	s, limit := asLazySet(set), at.in.options.MaxSetSize
	at.mustBeFinite(set)
	if s.size > float64(limit) && (s.exact || s.size > siftFactor*float64(limit)) {
		panic(at.tooLarge(set.Brief()))
	}
	var members []value.Value
	at.each(set, func(x value.Value) bool {
		if members = append(members, x); len(members) > limit {
			panic(at.tooLarge(set.Brief()))
		}
		return true
	})
	if s.sorted {
		return value.SortedSet(members)
	}
	return value.Set(members...)
}

func (at site) mustBeFinite(set value.Value) {
	if math.IsInf(sizeOf(set), 1) {
		panic(at.hinted("use a finite set, or replace this one in the configuration", "cannot list the members of %s: there is no end to them", set.Brief()))
	}
}
