package derive

import (
	"slices"

	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A sort is a kind of value that the state holds, as lemmas speak of it: by a variable that ranges over
// a domain, or by naming each value.
type sort struct {
	number  int
	ordered bool
	// domain is nil if there are no variables of this sort.
	domain  *ir.Expr
	members value.Value
	// constants are the values that atoms may name.
	constants []named
}

// possible is what a part of the state can be.
type possible struct {
	scalars []value.Value
	// members is not nil if it can be a set, and keys if it can be a function.
	members []value.Value
	keys    []value.Value
	entries []*possible
	// optional says that some key may be missing.
	optional bool
}

func (p *possible) at(key value.Value) *possible {
	index, found := slices.BinarySearchFunc(p.keys, key, value.Compare)
	if !found {
		p.keys, p.entries = slices.Insert(p.keys, index, key), slices.Insert(p.entries, index, &possible{})
	}
	return p.entries[index]
}

func addValue(sorted []value.Value, v value.Value) []value.Value {
	index, found := slices.BinarySearchFunc(sorted, v, value.Compare)
	if found {
		return sorted
	}
	return slices.Insert(sorted, index, v)
}

func (p *possible) addMembers(members []value.Value) {
	p.members = append([]value.Value{}, value.Union(value.SortedSet(p.members), value.SortedSet(members)).Members()...)
}

func (p *possible) addShape(shape *layout.Shape) {
	for _, v := range shape.Scalars {
		p.addValue(v)
	}
	if shape.Set != nil {
		p.addMembers(shape.Set.Members)
	}
	for _, function := range shape.Functions {
		p.optional = p.optional || function.Partial || function.Sequence || shape.Alternatives() > 1
		for i, key := range function.Keys {
			p.at(key).addShape(function.Entries[i])
		}
	}
}

func (p *possible) addValue(v value.Value) {
	switch v.Kind() {
	case value.KindSet:
		p.addMembers(v.Members())
	case value.KindFunction:
		p.optional = p.optional || len(p.keys) > 0 && !v.HasDomain(value.SortedSet(p.keys))
		for i, entry := range v.Entries() {
			p.at(v.Key(i)).addValue(entry)
		}
	default:
		p.scalars = addValue(p.scalars, v)
	}
}

func (p *possible) add(other *possible) {
	for _, v := range other.scalars {
		p.scalars = addValue(p.scalars, v)
	}
	if other.members != nil {
		p.addMembers(other.members)
	}
	p.optional = p.optional || other.optional
	for i, key := range other.keys {
		p.at(key).add(other.entries[i])
	}
}

// observe tells the kinds which values the state holds.
func (d *derivation) observe(k *kind, p *possible) {
	for _, v := range p.scalars {
		d.note(k, v, false)
	}
	for _, member := range p.members {
		d.noteStored(k.members(), member)
	}
	for i, key := range p.keys {
		if k.find().entry != nil {
			d.noteStored(k.keys(), key)
		}
		d.observe(k.at(key), p.entries[i])
	}
}

func (d *derivation) noteStored(k *kind, v value.Value) {
	if v.Kind() != value.KindFunction || k.find().sequence {
		d.note(k, v, true)
		for i := 0; v.Kind() == value.KindSet && i < v.Len(); i++ {
			d.noteStored(k.members(), v.Members()[i])
		}
		return
	}
	for i, entry := range v.Entries() {
		d.noteStored(k.at(v.Key(i)), entry)
	}
}

func (d *derivation) note(k *kind, v value.Value, stored bool) {
	if k = k.find(); k.values == nil {
		d.held = append(d.held, k)
	}
	k.values, k.stored = addValue(k.values, v), k.stored || stored
}

const (
	// maxConstants is the most values of a sort that atoms name.
	maxConstants = 24
	// maxRanged is the most values of a counter over which a variable ranges.
	maxRanged = 24
	// fewNumbers is the most integers that are named one by one, where the spec gives them no domain.
	fewNumbers = 3
)

// newSort decides how lemmas speak of a kind.
func newSort(k *kind, number int) *sort {
	s := &sort{number: number, ordered: k.ordered && slices.ContainsFunc(k.values, value.Value.IsInt)}
	values := value.SortedSet(k.values)
	if domain, found := bestDomain(k, values); found {
		s.domain, s.members = domain.expr, domain.value
	}
	integers := slices.DeleteFunc(slices.Clone(k.values), func(v value.Value) bool { return !v.IsInt() })
	uncovered := func(v value.Value) bool { return s.domain == nil || !s.members.Contains(v) }
	if s.ordered && s.domain == nil && (len(integers) > fewNumbers || k.stored && len(integers) > 1) {
		low, high := integers[0], integers[len(integers)-1]
		if high.Int()-low.Int() < maxNamedSet {
			s.domain, s.members = ir.New(ir.OpRange, ir.Constant(low), ir.Constant(high)), value.Range(low.Int(), high.Int())
		}
	}
	if s.domain != nil && s.members.Len() > maxRanged && !k.stored {
		s.domain = nil
	}
	for _, v := range k.values {
		at := slices.IndexFunc(k.constants, func(c named) bool { return c.value.Equal(v) })
		switch {
		case len(s.constants) == maxConstants:
		case at >= 0:
			s.constants = append(s.constants, k.constants[at])
		case printable(v) && (uncovered(v) && (!v.IsInt() || len(integers) <= maxRanged) || s.ordered && v.Equal(integers[0])):
			s.constants = append(s.constants, named{expr: ir.Constant(v), value: v})
		}
	}
	return s
}

// bestDomain returns the constant set over which the variables of a kind range: of those that the spec
// does not list member by member, one that holds most of the values.
func bestDomain(k *kind, values value.Value) (best named, found bool) {
	bestScore := 0
	for _, set := range k.sets {
		common := value.Intersect(set.value, values).Len()
		if common == 0 || isListed(set.expr) || isScalar(k.values[0]) && !isScalar(set.value.Members()[set.value.Len()-1]) {
			continue
		}
		score := 8*common - (set.value.Len() - common)
		// A set such as `Ballot \cup {-1}` gives way to its main part, and atoms name the rest.
		if hasListedPart(set.expr) {
			score /= 4
		}
		if score = 16*score + min(set.ranged, 15); !found || score > bestScore {
			best, bestScore, found = set, score, true
		}
	}
	return best, found
}

// isListed reports whether the text of the spec names each member of a set.
func isListed(e *ir.Expr) bool {
	switch e.Op {
	case ir.OpSet, ir.OpBooleans, ir.OpValue:
		return true
	case ir.OpUnion:
		return isListed(e.Args[0]) && isListed(e.Args[1])
	case ir.OpDifference, ir.OpIntersect:
		return isListed(e.Args[0])
	case ir.OpApply:
		return !e.Def.Configured && len(e.Args) == 0 && !e.Def.Recursive && isListed(e.Def.Body)
	}
	return false
}

func hasListedPart(e *ir.Expr) bool {
	if e.Op == ir.OpApply && !e.Def.Configured && len(e.Args) == 0 && !e.Def.Recursive {
		return hasListedPart(e.Def.Body)
	}
	return e.Op == ir.OpUnion && (isListed(e.Args[0]) || isListed(e.Args[1]))
}
