package sizes

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// maxListedSort is the largest sort whose majorities are listed.
const maxListedSort = 12

// A growth is an instance as it grows, one member or one unit at a time.
type growth struct {
	*base
	now map[*ir.Def]value.Value
	// rules says, of each constant that followed a dimension, how it did.
	rules map[*ir.Def]string
	// majorities lets a system of majorities remain one. Otherwise it grows like any other set of sets.
	majorities bool
}

func (g *growth) grow(dimension *ir.Def) {
	before := g.now[dimension]
	var added value.Value
	if before.IsInt() {
		g.now[dimension] = value.Int(before.Int() + 1)
	} else {
		added = g.newMember(before)
		g.now[dimension] = before.With(added)
	}
	for _, def := range g.defs {
		if def == dimension || !g.mayChange(def) {
			continue
		}
		var next value.Value
		var rule string
		switch {
		case g.twins(def, dimension):
			next, rule = g.now[dimension], "grows with"
		case before.IsInt():
			next, rule = g.followNumber(def, before.Int())
		default:
			next, rule = g.followSort(g.now[def], before, added)
		}
		if rule != "" {
			g.now[def], g.rules[def] = next, rule+" "+dimension.Name
		}
	}
}

// followNumber extends a range that ends at a number, or that stands in for a definition such as Nat and
// would otherwise end before it.
func (g *growth) followNumber(def *ir.Def, before int64) (value.Value, string) {
	v := g.now[def]
	if !allMembers(v, value.Value.IsInt) {
		return v, ""
	}
	low, high := v.Members()[0].Int(), v.Members()[v.Len()-1].Int()
	replaced := !slices.Contains(g.spec.Constants, def)
	if high-low != int64(v.Len()-1) || high != before && (!replaced || high != before+1) {
		return v, ""
	}
	return v.With(value.Int(high + 1)), "grows with"
}

func (g *growth) followSort(v, sort, added value.Value) (value.Value, string) {
	larger := sort.With(added)
	switch {
	case v.Kind() == value.KindFunction && v.HasDomain(sort):
		keys, entries := append(slices.Clone(v.Keys()), added), append(slices.Clone(v.Entries()), v.Entries()[v.Len()-1])
		return value.Function(keys, entries), "repeats its last entry for the new member of"
	case !allMembers(v, func(q value.Value) bool { return q.Kind() == value.KindSet && value.Subset(q, sort) }):
		return v, ""
	}
	if g.majorities && larger.Len() <= maxListedSort {
		if v.Equal(majorities(sort, true)) {
			return majorities(larger, true), "is the smallest majorities of"
		}
		if v.Equal(majorities(sort, false)) {
			return majorities(larger, false), "is the majorities of"
		}
	}
	// Any two sets that met still do.
	for _, q := range v.Members() {
		v = v.With(q.With(added))
	}
	return v, "has each set with and without the new member of"
}

func majorities(sort value.Value, smallest bool) value.Value {
	var sets []value.Value
	for chosen := range uint(1) << sort.Len() {
		if size := bits.OnesCount(chosen); size == sort.Len()/2+1 || size > sort.Len()/2 && !smallest {
			var members []value.Value
			for i, member := range sort.Members() {
				if chosen>>i&1 != 0 {
					members = append(members, member)
				}
			}
			sets = append(sets, value.Set(members...))
		}
	}
	return value.Set(sets...)
}

// newMember continues the numbering of a sort, with a name that means nothing yet.
func (g *growth) newMember(sort value.Value) value.Value {
	last := sort.Members()[sort.Len()-1]
	if last.IsInt() {
		return value.Int(last.Int() + 1)
	}
	for number := sort.Len() + 1; ; number++ {
		name := strings.TrimRight(last.Text(), "0123456789") + strconv.Itoa(number)
		member := value.Model(name)
		if last.Kind() == value.KindString {
			member = value.String(name)
		}
		taken := slices.ContainsFunc(g.defs, func(def *ir.Def) bool { return mentions(g.now[def], member) })
		if !taken && !g.spec.Declares(name) {
			return member
		}
	}
}

func mentions(v, atom value.Value) bool {
	within := func(part value.Value) bool { return mentions(part, atom) }
	switch v.Kind() {
	case value.KindSet:
		return slices.ContainsFunc(v.Members(), within)
	case value.KindFunction:
		return slices.ContainsFunc(v.Keys(), within) || slices.ContainsFunc(v.Entries(), within)
	}
	return v.Equal(atom)
}
