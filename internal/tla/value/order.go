package value

// TLC compares two names by which it met first, so its order of values belongs to one spec. Values are
// shared between specs, and so are always kept in the order of Compare. Only what can observe an order,
// which is CHOOSE and the folds, arranges the members of a set as TLC would.
//
// It does so by sort keys. The key of a value is a value that Compare orders as TLC orders the original.

import (
	"fmt"
	"slices"
)

// An Order is TLC's order of the values of one spec. It is immutable. The zero Order knows no name.
type Order struct{ stable, later ranking }

// A ranking is the order of one release of TLC.
type ranking struct {
	// keys holds the sort key of each known name, as a model value and as a string.
	keys map[string][2]Value
	// domainFirst says that two functions are compared by all their keys before any entry.
	domainFirst bool
}

// NewOrder takes distinct names in the order in which TLC meets them: stable for TLC 2.15, which is
// followed, and later for the TLC of today, as far as that is known. Any other name comes after them.
func NewOrder(stable, later []string) Order {
	return Order{ranking{keys: keysOf(stable)}, ranking{keys: keysOf(later), domainFirst: true}}
}

func keysOf(names []string) map[string][2]Value {
	keys := make(map[string][2]Value, len(names))
	for rank, name := range names {
		keys[name] = nameKeys(fmt.Sprintf("%08x", rank))
	}
	return keys
}

func nameKeys(text string) [2]Value {
	return [2]Value{unshared(KindModel, text), unshared(KindString, text)}
}

// key returns the sort key of v. It sets guessed if v has a name that the ranking lacks.
func (r ranking) key(v Value, guessed *bool) Value {
	switch v.Kind() {
	case KindModel, KindString:
		keys, known := r.keys[v.Text()]
		if !known {
			keys, *guessed = nameKeys("unranked "+v.Text()), true
		}
		if v.Kind() == KindModel {
			return keys[0]
		}
		return keys[1]
	case KindSet:
		return Set(r.keysOf(v.Members(), guessed)...)
	case KindFunction:
		keys, entries := r.keysOf(v.Keys(), guessed), r.keysOf(v.Entries(), guessed)
		flat := make([]Value, 2*len(keys))
		for i, place := range sortedPlaces(keys) {
			if r.domainFirst {
				flat[i], flat[len(keys)+i] = keys[place], entries[place]
			} else {
				flat[2*i], flat[2*i+1] = keys[place], entries[place]
			}
		}
		return Tuple(flat...)
	}
	return v
}

func (r ranking) keysOf(values []Value, guessed *bool) []Value {
	keys := make([]Value, len(values))
	for i, v := range values {
		keys[i] = r.key(v, guessed)
	}
	return keys
}

func sortedPlaces(keys []Value) []int {
	places := make([]int, len(keys))
	for i := range places {
		places[i] = i
	}
	slices.SortFunc(places, func(a, b int) int { return Compare(keys[a], keys[b]) })
	return places
}

// An Arranger puts values in an Order, and remembers those that it met lately. It serves one goroutine.
type Arranger struct {
	Order Order

	keyed Table
	keys  []sortKeys
	sets  *[rememberedSets]arrangedSet
}

const rememberedKeys, rememberedSets = 1 << 16, 1 << 11

// sortKeys are those of one value. The later one is made when it is first needed.
type sortKeys struct {
	stable, later Value
	guessed       bool
}

type arrangedSet struct {
	set     Value
	members []Value
}

// keysOf returns a pointer that is good until the next call.
func (a *Arranger) keysOf(v Value) *sortKeys {
	if len(a.keys) == rememberedKeys {
		a.keyed.Clear()
		a.keys = a.keys[:0]
	}
	number, added := a.keyed.Add(v)
	if added {
		a.keys = append(a.keys, sortKeys{})
		a.keys[number].stable = a.Order.stable.key(v, &a.keys[number].guessed)
	}
	return &a.keys[number]
}

// Places returns the places of distinct values, in the order in which TLC has them.
func (a *Arranger) Places(values []Value) []int {
	keys := slices.Clone(values)
	for i, v := range values {
		if !v.IsInt() {
			keys[i] = a.keysOf(v).stable
		}
	}
	return sortedPlaces(keys)
}

// IsSettled reports whether every release of TLC is known to have distinct values in the order of Places.
func (a *Arranger) IsSettled(values []Value) bool {
	if len(values) < 2 || !slices.ContainsFunc(values, func(v Value) bool { return !v.IsInt() }) {
		return true
	}
	later := make([]Value, len(values))
	for i, place := range a.Places(values) {
		keys := a.keysOf(values[place])
		if keys.later.IsNone() {
			keys.later = a.Order.later.key(values[place], &keys.guessed)
		}
		if later[i] = keys.later; keys.guessed {
			return false
		}
	}
	return slices.IsSortedFunc(later, Compare)
}

// Members returns the members of a set in TLC's order. The caller must not change them.
func (a *Arranger) Members(set Value) []Value {
	members := set.Members()
	if len(members) < 2 || members[0].IsInt() && members[len(members)-1].IsInt() {
		return members
	}
	if a.sets == nil {
		a.sets = new([rememberedSets]arrangedSet)
	}
	known := &a.sets[set.Hash()%rememberedSets]
	if !known.set.Equal(set) {
		*known = arrangedSet{set, make([]Value, len(members))}
		for i, place := range a.Places(members) {
			known.members[i] = members[place]
		}
	}
	return known.members
}
