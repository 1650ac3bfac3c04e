package derive

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A spelling is a way to write some keys or members: a variable, a constant, or a tuple of those.
type spelling struct {
	pattern
	matches func(value.Value) bool
	// within says that the pattern writes a member of the value, which is a set.
	within bool
}

// spell returns the ways that together write the values of a kind.
func (d *derivation) spell(k *kind, values []value.Value) []spelling {
	if k = k.find(); k.sort == nil {
		return d.spellStructures(k, values)
	}
	var ways []spelling
	if s := k.sort; s.domain != nil {
		variable := newParam(s)
		ways = append(ways, spelling{pattern: pattern{expr: ir.Use(variable.local), params: []param{variable}}, matches: s.members.Contains})
	}
	for _, constant := range k.sort.constants {
		if (k.sort.domain == nil || !k.sort.members.Contains(constant.value)) && slices.ContainsFunc(values, constant.value.Equal) {
			ways = append(ways, spelling{pattern: pattern{expr: constant.expr}, matches: constant.value.Equal})
		}
	}
	return ways
}

// maxSpellings limits the ways to write the members of one set.
const maxSpellings = 400

// spellStructures writes records and tuples whole.
func (d *derivation) spellStructures(k *kind, values []value.Value) []spelling {
	var ways []spelling
	for _, variant := range variantsOf(values) {
		keys := variant[0].Keys()
		for _, parts := range d.spellFields(k, keys, variant) {
			if slices.ContainsFunc(parts, isWithin) {
				continue
			}
			whole := spelling{matches: func(v value.Value) bool { return v.Kind() == value.KindFunction && matchesAll(v, keys, parts) }}
			whole.expr = &ir.Expr{Op: ir.OpTuple}
			for i, part := range parts {
				whole.expr.Args, whole.params = append(whole.expr.Args, part.expr), append(whole.params, part.params...)
				if variant[0].IsRecord() {
					whole.expr.Op, whole.expr.Names = ir.OpRecord, append(whole.expr.Names, keys[i].Text())
				}
			}
			ways = append(ways, tagFirst(whole))
		}
	}
	return ways
}

// tagFirst moves a record's first field that is a string to the front, where people write it.
func tagFirst(s spelling) spelling {
	isString := func(e *ir.Expr) bool { return e.Op == ir.OpValue && e.Value.Kind() == value.KindString }
	if e, at := s.expr, slices.IndexFunc(s.expr.Args, isString); e.Op == ir.OpRecord && at > 0 {
		e.Args = slices.Concat(e.Args[at:at+1], e.Args[:at], e.Args[at+1:])
		e.Names = slices.Concat(e.Names[at:at+1], e.Names[:at], e.Names[at+1:])
	}
	return s
}

// variantsOf groups the records and tuples among some values by their fields.
func variantsOf(values []value.Value) [][]value.Value {
	var variants [][]value.Value
	for _, v := range values {
		if v.Kind() != value.KindFunction || v.Len() == 0 || !v.IsRecord() && !v.IsSequence() {
			continue
		}
		at := slices.IndexFunc(variants, func(variant []value.Value) bool { return v.HasDomain(variant[0].Domain()) })
		if at < 0 {
			at, variants = len(variants), append(variants, nil)
		}
		variants[at] = append(variants[at], v)
	}
	return variants
}

// spellFields returns each combination of spellings, one for each key, that some value has.
func (d *derivation) spellFields(k *kind, keys, values []value.Value) [][]spelling {
	combinations := [][]spelling{nil}
	for _, key := range keys {
		var entries []value.Value
		for _, v := range values {
			entry, _ := v.Apply(key)
			entries = addValue(entries, entry)
		}
		ways := append(d.spell(k.at(key), entries), d.spellMembers(k.at(key), entries)...)
		var longer [][]spelling
		for _, before := range combinations {
			for _, way := range ways {
				parts := append(slices.Clip(before), way)
				if len(longer) < maxSpellings && slices.ContainsFunc(values, func(v value.Value) bool { return matchesAll(v, keys, parts) }) {
					longer = append(longer, parts)
				}
			}
		}
		combinations = longer
	}
	return combinations
}

// spellMembers returns the ways to write a member of a field whose values are all sets.
func (d *derivation) spellMembers(k *kind, sets []value.Value) []spelling {
	if k.member == nil || slices.ContainsFunc(sets, func(v value.Value) bool { return v.Kind() != value.KindSet }) {
		return nil
	}
	members := value.EmptySet
	for _, set := range sets {
		members = value.Union(members, set)
	}
	ways := d.spell(k.members(), members.Members())
	for i, way := range ways {
		ways[i].within, ways[i].matches = true, func(set value.Value) bool { return slices.ContainsFunc(set.Members(), way.matches) }
	}
	return ways
}

func isWithin(s spelling) bool { return s.within }

func matchesAll(v value.Value, keys []value.Value, parts []spelling) bool {
	for i, part := range parts {
		if entry, has := v.Apply(keys[i]); !has || !part.matches(entry) {
			return false
		}
	}
	return true
}
