package layout

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A Shape places one value in the bits [Start, End).
//
// The value is one of the alternatives: the Scalars, then the set if there is one, then the Functions.
// The bits from Start select it. One alternative takes no bit. Two take one, which is zero for the first.
// More take a bit each, of which exactly one is set. All the bits of a part that is not in use are zero,
// so that a value has only one encoding.
type Shape struct {
	Start, End int
	// Scalars is sorted.
	Scalars   []value.Value
	Set       *SetShape
	Functions []*FunctionShape
}

// A SetShape has a bit per possible member, from Start.
type SetShape struct {
	Start int
	// Members is sorted.
	Members []value.Value
	numbers value.Table
}

// A FunctionShape has a Shape per possible key. No two in one Shape hold the same function.
type FunctionShape struct {
	// Keys is sorted.
	Keys    []value.Value
	Entries []*Shape
	// Partial says that each key has a bit, from Start, that puts it in the domain. Otherwise all are in.
	Partial bool
	Start   int
	// Sequence says that Keys is 1..n, and that a key is in the domain only if those before it are.
	Sequence bool
}

// Alternatives is the number of alternatives.
func (s *Shape) Alternatives() int { return s.FirstFunction() + len(s.Functions) }

// FirstFunction is the number of the alternative that Functions begins with.
func (s *Shape) FirstFunction() int {
	if s.Set != nil {
		return len(s.Scalars) + 1
	}
	return len(s.Scalars)
}

// Find gives the place of a value among Members, or -1.
func (s *SetShape) Find(member value.Value) int { return s.numbers.Find(member) }

// newShape lays out a normal type from bit start.
func newShape(t *valueType, start int) *Shape {
	s := &Shape{Start: start, End: start, Scalars: t.listed()}
	switch n := len(s.Scalars) + len(t.sets) + len(t.functions); {
	case n == 2:
		s.End++
	case n > 2:
		s.End += n
	}
	for _, members := range t.sets {
		s.Set = &SetShape{Start: s.End, Members: members.list()}
		for _, member := range s.Set.Members {
			s.Set.numbers.Add(member)
		}
		s.End += len(s.Set.Members)
	}
	for _, f := range t.functions {
		function, fields := &FunctionShape{Keys: f.keys, Partial: f.open(), Start: s.End}, f.fields
		if f.open() {
			function.Keys, function.Sequence = f.otherKeys.list(), f.sequence
			fields = slices.Repeat([]*valueType{f.otherFields}, len(function.Keys))
			s.End += len(function.Keys)
		}
		for _, field := range fields {
			entry := newShape(field, s.End)
			function.Entries, s.End = append(function.Entries, entry), entry.End
		}
		s.Functions = append(s.Functions, function)
	}
	return s
}

func setBit(words []uint64, bit int) { words[bit/64] |= 1 << (bit % 64) }

func hasBit(words []uint64, bit int) bool { return words[bit/64]>>(bit%64)&1 != 0 }

func (s *Shape) selectAlternative(words []uint64, alternative int) {
	if n := s.Alternatives(); n > 2 {
		setBit(words, s.Start+alternative)
	} else if alternative == 1 {
		setBit(words, s.Start)
	}
}

func (s *Shape) selected(words []uint64) int {
	n := s.Alternatives()
	if n == 2 && hasBit(words, s.Start) {
		return 1
	}
	for i := 0; n > 2 && i < n; i++ {
		if hasBit(words, s.Start+i) {
			return i
		}
	}
	return 0
}

// encode sets the bits of v, which must be zero before, and reports whether it fits.
func (s *Shape) encode(v value.Value, words []uint64) bool {
	switch v.Kind() {
	case value.KindSet:
		if s.Set == nil {
			return false
		}
		s.selectAlternative(words, len(s.Scalars))
		for _, member := range v.Members() {
			i := s.Set.Find(member)
			if i < 0 {
				return false
			}
			setBit(words, s.Set.Start+i)
		}
		return true
	case value.KindFunction:
		for i, f := range s.Functions {
			if f.hasDomainOf(v) {
				s.selectAlternative(words, s.FirstFunction()+i)
				return f.encode(v, words)
			}
		}
		return false
	}
	i, found := search(s.Scalars, v)
	if found {
		s.selectAlternative(words, i)
	}
	return found
}

func (f *FunctionShape) hasDomainOf(v value.Value) bool {
	switch {
	case f.Sequence:
		return v.IsSequence() && v.Len() <= len(f.Keys)
	case f.Partial:
		return all(v.Keys(), func(key value.Value) bool { _, found := search(f.Keys, key); return found })
	}
	return slices.EqualFunc(f.Keys, v.Keys(), value.Equal)
}

func (f *FunctionShape) encode(v value.Value, words []uint64) bool {
	for i, entry := range v.Entries() {
		if f.Partial {
			i, _ = search(f.Keys, v.Key(i))
			setBit(words, f.Start+i)
		}
		if !f.Entries[i].encode(entry, words) {
			return false
		}
	}
	return true
}

func (s *Shape) decode(words []uint64) value.Value {
	switch i := s.selected(words); {
	case s.Alternatives() == 0:
		return value.Value{}
	case i < len(s.Scalars):
		return s.Scalars[i]
	case i >= s.FirstFunction():
		return s.Functions[i-s.FirstFunction()].decode(words)
	}
	var members []value.Value
	for i, member := range s.Set.Members {
		if hasBit(words, s.Set.Start+i) {
			members = append(members, member)
		}
	}
	return value.SortedSet(members)
}

func (f *FunctionShape) decode(words []uint64) value.Value {
	keys, entries := make([]value.Value, 0, len(f.Keys)), make([]value.Value, 0, len(f.Keys))
	for i, key := range f.Keys {
		if !f.Partial || hasBit(words, f.Start+i) {
			keys, entries = append(keys, key), append(entries, f.Entries[i].decode(words))
		}
	}
	return value.Function(keys, entries)
}
