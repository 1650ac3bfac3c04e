package value

import (
	"cmp"
	"strings"
)

// Equal reports whether v and w are the same value. Values of different kinds are unequal.
func (v Value) Equal(w Value) bool {
	return v.word == w.word && (v.node == w.node || equalNodes(v.node, w.node))
}

// Compare orders all values, and returns -1, 0 or 1. As in TLC, model values come first, and a smaller
// set or function precedes a larger one. Strings are in byte order, and model values by length first, so
// that n2 precedes n10. An Order has them as TLC does.
func (v Value) Compare(w Value) int { return Compare(v, w) }

// Equal is Value.Equal as a function.
func Equal(a, b Value) bool { return a.Equal(b) }

// Compare is Value.Compare as a function.
func Compare(a, b Value) int {
	if a.node == b.node {
		// Only integers and Booleans share a node between values.
		if a.node == boolNode {
			return cmp.Compare(a.word, b.word)
		}
		return cmp.Compare(int64(a.word), int64(b.word))
	}
	if a.Kind() != b.Kind() {
		return cmp.Compare(a.Kind(), b.Kind())
	}
	switch a.node.kind {
	case KindModel:
		if order := cmp.Compare(len(a.Text()), len(b.Text())); order != 0 {
			return order
		}
		return strings.Compare(a.Text(), b.Text())
	case KindString:
		return strings.Compare(a.Text(), b.Text())
	case KindUnlisted:
		return strings.Compare(a.Rule().String(), b.Rule().String())
	}
	if a.Len() != b.Len() {
		return cmp.Compare(a.Len(), b.Len())
	}
	if a.node.domain != b.node.domain {
		for i := range a.node.items {
			if order := Compare(a.Key(i), b.Key(i)); order != 0 {
				return order
			}
		}
	}
	for i, x := range a.node.items {
		if y := b.node.items[i]; x.word != y.word || x.node != y.node {
			if order := Compare(x, y); order != 0 {
				return order
			}
		}
	}
	return 0
}

func equalNodes(a, b *node) bool {
	if a == nil || b == nil || a.kind != b.kind {
		return false
	}
	switch a.kind {
	case KindString, KindModel:
		return a.extra.Load().text == b.extra.Load().text
	case KindUnlisted:
		return a.extra.Load().rule.String() == b.extra.Load().rule.String()
	}
	return (a.domain == b.domain || equalNodes(a.domain, b.domain)) && equalItems(a.items, b.items)
}

func equalItems(a, b []Value) bool {
	if len(a) != len(b) {
		return false
	}
	for i, x := range a {
		if y := b[i]; x.word != y.word || x.node != y.node && !equalNodes(x.node, y.node) {
			return false
		}
	}
	return true
}
