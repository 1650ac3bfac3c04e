package value

import "slices"

// A Recycler builds values as the functions of the same names do, but returns an equal one that it built
// lately if it has one. A search builds the same few values again and again. Recycling them spares the
// allocation, keeps the states small, and lets Equal decide by address.
//
// The zero Recycler is ready. It serves one goroutine, though its values may go anywhere.
type Recycler struct {
	// recent is direct-mapped by hash. It grows with the misses, so that light use costs little.
	recent []Value
	misses int
	room   []Value
}

const (
	minRecycled, maxRecycled = 1 << 6, 1 << 14
	// A value with more items than maxRecycledLen seldom recurs, and would hold on to much memory.
	maxRecycledLen = 64
)

// lookUp returns a value of that hash, kind and length, whose content the caller must compare; or nil.
func (r *Recycler) lookUp(word uint64, kind Kind, count int) *node {
	if len(r.recent) == 0 {
		return nil
	}
	if v := &r.recent[word&uint64(len(r.recent)-1)]; v.word == word && v.Kind() == kind && v.Len() == count {
		return v.node
	}
	return nil
}

func (r *Recycler) keep(v Value) Value {
	// Unlisted values that are Equal may still differ.
	if v.node.unlisted || v.Len() > maxRecycledLen {
		return v
	}
	if r.misses++; r.misses > len(r.recent)/4 && len(r.recent) < maxRecycled {
		r.recent, r.misses = make([]Value, max(minRecycled, 4*len(r.recent))), 0
	}
	r.recent[v.word&uint64(len(r.recent)-1)] = v
	return v
}

// FunctionOn is the function FunctionOn.
func (r *Recycler) FunctionOn(domain Value, entries []Value) Value {
	word, keys := mix(domain.word), domain.node
	if isOneToN(keys.items) {
		word, keys = sequenceSeed, nil
	}
	for i, entry := range entries {
		word += entryHash(i, entry)
	}
	if n := r.lookUp(word, KindFunction, len(entries)); n != nil && n.hasKeys(keys) && equalItems(n.items, entries) {
		return Value{node: n, word: word}
	}
	return r.keep(FunctionOn(domain, entries))
}

func (n *node) hasKeys(domain *node) bool { return n.domain == domain || equalNodes(n.domain, domain) }

// WithEntry is Value.WithEntry.
func (r *Recycler) WithEntry(f Value, i int, entry Value) Value {
	old := f.node.items
	word := f.word - entryHash(i, old[i]) + entryHash(i, entry)
	if n := r.lookUp(word, KindFunction, len(old)); n != nil && n.hasKeys(f.node.domain) &&
		n.items[i].Equal(entry) && equalItems(n.items[:i], old[:i]) && equalItems(n.items[i+1:], old[i+1:]) {
		return Value{node: n, word: word}
	}
	return r.keep(f.WithEntry(i, entry))
}

// SortedSet is the function SortedSet.
func (r *Recycler) SortedSet(members []Value) Value {
	if len(members) == 0 {
		return EmptySet
	}
	word := setHash(members)
	if n := r.lookUp(word, KindSet, len(members)); n != nil && equalItems(n.items, members) {
		return Value{node: n, word: word}
	}
	return r.keep(SortedSet(members))
}

// Set is the function Set.
func (r *Recycler) Set(members ...Value) Value {
	if len(members) > maxRecycledLen {
		return Set(members...)
	}
	r.room = append(r.room[:0], members...)
	slices.SortFunc(r.room, Compare)
	return r.SortedSet(slices.CompactFunc(r.room, Equal))
}

// With is Value.With.
func (r *Recycler) With(set, x Value) Value {
	old := set.node.items
	if len(old) >= maxRecycledLen {
		return set.With(x)
	}
	if set.node.scan(x) >= 0 {
		return set
	}
	word := set.word + mix(x.word)
	if n := r.lookUp(word, KindSet, len(old)+1); n != nil {
		if i := n.scan(x); i >= 0 && equalItems(n.items[:i], old[:i]) && equalItems(n.items[i+1:], old[i:]) {
			return Value{node: n, word: word}
		}
	}
	return r.keep(set.With(x))
}

// Union is the function Union.
func (r *Recycler) Union(a, b Value) Value {
	if a.Len() < b.Len() {
		a, b = b, a
	}
	// Merging compares members, which costs more than finding the sets on the way.
	const few = 4
	if b.Len() > few {
		return Union(a, b)
	}
	for _, x := range b.node.items {
		a = r.With(a, x)
	}
	return a
}
