package value

import (
	"math/bits"
	"slices"
)

const setSeed = 0xa54ff53a5f1d36f1

// EmptySet is {}.
var EmptySet = Value{node: &node{kind: KindSet}, word: setSeed}

// Set returns the set of members, which may repeat and be in any order. It does not keep the slice.
func Set(members ...Value) Value {
	if len(members) == 0 {
		return EmptySet
	}
	n := newNode(KindSet, len(members))
	copy(n.items, members)
	slices.SortFunc(n.items, Compare)
	n.items = slices.Clip(slices.CompactFunc(n.items, Equal))
	return sealSet(n)
}

// SortedSet is Set for members that are known to be strictly increasing.
func SortedSet(members []Value) Value {
	if len(members) == 0 {
		return EmptySet
	}
	n := newNode(KindSet, len(members))
	copy(n.items, members)
	return sealSet(n)
}

// Range returns the set low..high, listed. The caller limits its size.
func Range(low, high int64) Value {
	if high < low {
		return EmptySet
	}
	n := newNode(KindSet, int(high-low+1))
	for i := range n.items {
		n.items[i] = Int(low + int64(i))
	}
	return sealSet(n)
}

func sealSet(n *node) Value {
	for _, member := range n.items {
		if member.node.unlisted {
			n.unlisted = true
		}
	}
	return Value{node: n, word: setHash(n.items)}
}

func setHash(members []Value) uint64 {
	word := uint64(setSeed)
	for _, member := range members {
		word += mix(member.word)
	}
	return word
}

// Members returns the members of a set in increasing order. The caller must not change them.
func (v Value) Members() []Value { return v.node.items }

// Contains reports whether the set v has the member x.
func (v Value) Contains(x Value) bool { return v.node.find(x) >= 0 }

// IndexOf returns the place of x among the members of the set v, or -1.
func (v Value) IndexOf(x Value) int { return v.node.find(x) }

// A scan of the hashes beats a binary search, whose comparisons walk the members, up to a fair size.
// An index repays its cost only for a set that is searched again and again.
const maxScan, searchesBeforeIndex = 40, 8

func (n *node) find(x Value) int {
	if len(n.items) > maxScan {
		return n.findInLarge(x)
	}
	return n.scan(x)
}

func (n *node) scan(x Value) int {
	for i := range n.items {
		if item := &n.items[i]; item.word == x.word && (item.node == x.node || equalNodes(item.node, x.node)) {
			return i
		}
	}
	return -1
}

func (n *node) findInLarge(x Value) int {
	more := n.extra.Load()
	if more == nil {
		if n.searches.Add(1) <= searchesBeforeIndex {
			if i, found := slices.BinarySearchFunc(n.items, x, Compare); found {
				return i
			}
			return -1
		}
		more = &extra{index: buildIndex(n.items)}
		n.extra.Store(more)
	}
	mask := uint64(len(more.index) - 1)
	for slot := x.Hash() & mask; ; slot = (slot + 1) & mask {
		if i := int(more.index[slot]) - 1; i < 0 || n.items[i].Equal(x) {
			return i
		}
	}
}

// buildIndex returns an open-addressed table of places, each plus one.
func buildIndex(items []Value) []int32 {
	index := make([]int32, 2<<bits.Len(uint(len(items))))
	mask := uint64(len(index) - 1)
	for i, item := range items {
		slot := item.Hash() & mask
		for index[slot] != 0 {
			slot = (slot + 1) & mask
		}
		index[slot] = int32(i + 1)
	}
	return index
}

// With returns the set v with the member x added.
func (v Value) With(x Value) Value {
	old := v.node.items
	if len(old) <= maxScan && v.Contains(x) {
		return v
	}
	at, found := slices.BinarySearchFunc(old, x, Compare)
	if found {
		return v
	}
	n := newNode(KindSet, len(old)+1)
	copy(n.items, old[:at])
	n.items[at] = x
	copy(n.items[at+1:], old[at:])
	n.unlisted = v.node.unlisted || x.node.unlisted
	return Value{node: n, word: v.word + mix(x.word)}
}

// Union returns the union of two sets.
func Union(a, b Value) Value {
	if a.Len() < b.Len() {
		a, b = b, a
	}
	left, right := a.node.items, b.node.items
	if len(right) == 1 {
		return a.With(right[0])
	}
	if Subset(b, a) {
		return a
	}
	var room [32]Value
	merged := room[:0]
	for len(left) > 0 && len(right) > 0 {
		switch order := Compare(left[0], right[0]); {
		case order < 0:
			merged, left = append(merged, left[0]), left[1:]
		case order > 0:
			merged, right = append(merged, right[0]), right[1:]
		default:
			right = right[1:]
		}
	}
	return SortedSet(append(append(merged, left...), right...))
}

// Intersect returns the members that two sets share.
func Intersect(a, b Value) Value {
	if a.Len() > b.Len() {
		a, b = b, a
	}
	return keep(a, b, true)
}

// Difference returns the members of the set a that are not in the set b.
func Difference(a, b Value) Value { return keep(a, b, false) }

func keep(a, b Value, inside bool) Value {
	var room [16]Value
	kept := room[:0]
	for _, member := range a.node.items {
		if b.Contains(member) == inside {
			kept = append(kept, member)
		}
	}
	if len(kept) == a.Len() {
		return a
	}
	return SortedSet(kept)
}

// Subset reports whether every member of the set a is in the set b.
func Subset(a, b Value) bool {
	if a.Len() > b.Len() {
		return false
	}
	for _, member := range a.node.items {
		if !b.Contains(member) {
			return false
		}
	}
	return true
}
