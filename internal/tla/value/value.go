// Package value holds the values of TLA+. They are immutable and safe for concurrent use.
//
// A Value is two words: a pointer, and either the integer itself or a hash of the content. So integers
// cost no allocation, and unequal values almost always differ in their second word. The hash of a set
// or a function is a sum over its parts, which lets a small change update it without a walk. Values
// are not hash-consed: a global table would be shared by all workers and would have to forget garbage.
// A Recycler gets most of the gain for one worker.
// Equal hashes are always confirmed, by address or else by content.
package value

import (
	"sync"
	"sync/atomic"

	"github.com/zeebo/xxh3"
)

// A Kind is the sort of a Value. Compare orders different kinds as they are listed here.
type Kind uint8

// The kinds. Tuples, sequences and records are functions.
const (
	KindNone Kind = iota // the zero Value, which stands for no value
	KindModel
	KindBool
	KindInt
	KindString
	KindSet
	KindFunction
	KindUnlisted // a set or a function given by a Rule
)

func (k Kind) String() string {
	return [...]string{"nothing", "model value", "Boolean", "integer", "string", "set", "function", "unlisted value"}[k]
}

// A Value is a value of TLA+. Compare values with Equal: == does not compile.
type Value struct {
	_    [0]func()
	node *node
	word uint64
}

// A State holds a Value for each variable, in the order of their declaration.
type State []Value

type node struct {
	kind Kind
	// unlisted says that this value or a part of it is of KindUnlisted.
	unlisted bool
	// searches counts the searches of a large set that has no index yet.
	searches atomic.Uint32
	// items are the sorted members of a set, or the entries of a function in the order of its keys.
	items []Value
	// domain is the set of keys of a function, and nil exactly when that set is 1..n.
	domain *node
	extra  atomic.Pointer[extra]
}

// extra holds what few nodes need, to keep the common ones small.
type extra struct {
	text  string
	rule  Rule
	index []int32
}

// A Rule describes a set or a function that is infinite or too large to list, such as Nat. The
// interpreter makes rules and gives them their meaning. Here they are equal only if they print alike.
type Rule interface {
	String() string
}

const (
	falseWord = 0x6a09e667f3bcc908
	trueWord  = 0xbb67ae8584caa73b
)

var (
	boolNode = &node{kind: KindBool}
	intNode  = &node{kind: KindInt}

	// True and False are the Booleans.
	True, False = Value{node: boolNode, word: trueWord}, Value{node: boolNode, word: falseWord}
)

// Bool returns TRUE or FALSE.
func Bool(b bool) Value {
	if b {
		return Value{node: boolNode, word: trueWord}
	}
	return Value{node: boolNode, word: falseWord}
}

// Int returns an integer.
func Int(n int64) Value { return Value{node: intNode, word: uint64(n)} }

// String returns a string.
func String(text string) Value { return named(KindString, text) }

// Model returns the model value of that name.
func Model(name string) Value { return named(KindModel, name) }

// Unlisted returns the set or function that rule describes.
func Unlisted(rule Rule) Value {
	holder := &struct {
		node
		more extra
	}{node: node{kind: KindUnlisted, unlisted: true}, more: extra{rule: rule}}
	holder.extra.Store(&holder.more)
	return Value{node: &holder.node, word: 0x3c6ef372fe94f82b}
}

// Short names share a node, so that Equal decides by address. Sharing is only a shortcut, and it
// stops at a limit because a spec can compute strings without end.
const maxSharedNames, maxSharedLength = 1 << 14, 64

var (
	sharedNames     [KindString + 1]sync.Map
	sharedNameCount atomic.Int32
)

func named(kind Kind, text string) Value {
	if shared, ok := sharedNames[kind].Load(text); ok {
		return shared.(Value)
	}
	v := unshared(kind, text)
	if len(text) <= maxSharedLength && sharedNameCount.Load() < maxSharedNames {
		sharedNameCount.Add(1)
		shared, _ := sharedNames[kind].LoadOrStore(text, v)
		return shared.(Value)
	}
	return v
}

func unshared(kind Kind, text string) Value {
	n := &node{kind: kind}
	n.extra.Store(&extra{text: text})
	return Value{node: n, word: xxh3.HashString(text) + uint64(kind)}
}

// Kind returns the sort of v.
func (v Value) Kind() Kind {
	if v.node == nil {
		return KindNone
	}
	return v.node.kind
}

// IsNone reports whether v is the zero Value.
func (v Value) IsNone() bool { return v.node == nil }

// IsBool reports whether v is TRUE or FALSE.
func (v Value) IsBool() bool { return v.node == boolNode }

// IsInt reports whether v is an integer.
func (v Value) IsInt() bool { return v.node == intNode }

// Bool reports whether v is TRUE.
func (v Value) Bool() bool { return v.word == trueWord && v.node == boolNode }

// Int returns the number that v, an integer, holds.
func (v Value) Int() int64 { return int64(v.word) }

// Text returns the content of a string or the name of a model value.
func (v Value) Text() string { return v.node.extra.Load().text }

// Rule returns the rule of a value of KindUnlisted.
func (v Value) Rule() Rule { return v.node.extra.Load().rule }

// HasUnlisted reports whether v or any part of it is of KindUnlisted. Such a value may mean the same
// as one to which it is not Equal.
func (v Value) HasUnlisted() bool { return v.node.unlisted }

// Len returns the number of members of a set or of keys of a function.
func (v Value) Len() int { return len(v.node.items) }

// Hash returns a hash of the content of v. It is the same in every run.
func (v Value) Hash() uint64 { return mix(v.word) }

// mix is a bijection that spreads every bit of x over the result.
func mix(x uint64) uint64 {
	x = (x ^ x>>32 + 0x9e3779b97f4a7c15) * 0xd6e8feb86659fd93
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// newNode allocates a node and, when they are few, its items in one piece.
func newNode(kind Kind, count int) *node {
	var n *node
	switch {
	case count <= 1:
		b := new(block[[1]Value])
		n, b.items = &b.node, b.room[:count]
	case count == 2:
		b := new(block[[2]Value])
		n, b.items = &b.node, b.room[:]
	case count == 3:
		b := new(block[[3]Value])
		n, b.items = &b.node, b.room[:]
	case count == 4:
		b := new(block[[4]Value])
		n, b.items = &b.node, b.room[:]
	case count <= 6:
		b := new(block[[6]Value])
		n, b.items = &b.node, b.room[:count:count]
	case count <= 9:
		b := new(block[[9]Value])
		n, b.items = &b.node, b.room[:count:count]
	default:
		n = &node{items: make([]Value, count)}
	}
	n.kind = kind
	return n
}

type block[Room any] struct {
	node
	room Room
}

// Equal reports whether two states have equal values.
func (s State) Equal(other State) bool { return equalItems(s, other) }

// Hash returns a hash of the content of s. It is the same in every run.
func (s State) Hash() uint64 {
	var sum uint64
	for i, v := range s {
		sum += entryHash(i, v)
	}
	return sum
}
