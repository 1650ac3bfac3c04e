package value

import "slices"

const sequenceSeed = 0x510e527fade682d1

// EmptyTuple is <<>>, the function with no keys.
var EmptyTuple = Value{node: &node{kind: KindFunction}, word: sequenceSeed}

// Tuple returns the function from 1..n to the entries. It does not keep the slice.
func Tuple(entries ...Value) Value {
	if len(entries) == 0 {
		return EmptyTuple
	}
	n := newNode(KindFunction, len(entries))
	copy(n.items, entries)
	return sealFunction(n, sequenceSeed)
}

// FunctionOn returns the function that maps the members of the set domain, in their order, to the
// entries. It does not keep the slice.
func FunctionOn(domain Value, entries []Value) Value {
	keys := domain.node.items
	if isOneToN(keys) {
		return Tuple(entries...)
	}
	n := newNode(KindFunction, len(keys))
	copy(n.items, entries)
	n.domain, n.unlisted = domain.node, domain.node.unlisted
	return sealFunction(n, mix(domain.word))
}

// Function returns the function that maps keys[i] to entries[i]. The keys may be in any order. Of
// equal keys the first counts. It keeps neither slice.
func Function(keys, entries []Value) Value {
	domain := Set(keys...)
	ordered := make([]Value, domain.Len())
	for i, key := range slices.Backward(keys) {
		ordered[domain.IndexOf(key)] = entries[i]
	}
	return FunctionOn(domain, ordered)
}

// Record returns the function that maps the strings names[i] to entries[i].
func Record(names []string, entries []Value) Value {
	keys := make([]Value, len(names))
	for i, name := range names {
		keys[i] = String(name)
	}
	return Function(keys, entries)
}

func sealFunction(n *node, word uint64) Value {
	for i, entry := range n.items {
		word += entryHash(i, entry)
		if entry.node.unlisted {
			n.unlisted = true
		}
	}
	return Value{node: n, word: word}
}

func entryHash(place int, entry Value) uint64 {
	return mix(entry.word + uint64(place+1)*0x9b05688c2b3e6c1f)
}

// IsSequence reports whether v is a function on 1..n, for some n that may be 0.
func (v Value) IsSequence() bool { return v.Kind() == KindFunction && v.node.domain == nil }

// IsRecord reports whether v is a function whose keys are one or more strings.
func (v Value) IsRecord() bool {
	return v.Kind() == KindFunction && v.node.domain != nil &&
		v.Key(0).Kind() == KindString && v.Key(v.Len()-1).Kind() == KindString
}

// Entries returns what a function maps its keys to, in the order of the keys. The caller must not
// change them.
func (v Value) Entries() []Value { return v.node.items }

// Key returns key i of a function, counting from 0 in increasing order.
func (v Value) Key(i int) Value {
	if v.node.domain == nil {
		return Int(int64(i) + 1)
	}
	return v.node.domain.items[i]
}

// Keys returns the keys of a function in increasing order. The caller must not change them.
func (v Value) Keys() []Value {
	if v.node.domain == nil {
		return v.Domain().Members()
	}
	return v.node.domain.items
}

var shortDomains = func() (domains [33]Value) {
	for n := range domains {
		domains[n] = Range(1, int64(n))
	}
	return domains
}()

// Domain returns the set of keys of a function.
func (v Value) Domain() Value {
	switch domain := v.node.domain; {
	case domain != nil:
		return Value{node: domain, word: setHash(domain.items)}
	case v.Len() < len(shortDomains):
		return shortDomains[v.Len()]
	}
	return Range(1, int64(v.Len()))
}

// HasDomain reports whether the keys of the function v are the members of set.
func (v Value) HasDomain(set Value) bool {
	if domain := v.node.domain; domain != nil {
		return domain == set.node || equalItems(domain.items, set.node.items)
	}
	return set.Len() == v.Len() && isOneToN(set.node.items)
}

// isOneToN reports whether keys are 1..n. They are sorted and distinct, so their ends tell.
func isOneToN(keys []Value) bool {
	return len(keys) == 0 || keys[0].Equal(Int(1)) && keys[len(keys)-1].Equal(Int(int64(len(keys))))
}

// KeyIndex returns the place of key among the keys of the function v, or -1.
func (v Value) KeyIndex(key Value) int {
	if v.node.domain != nil {
		return v.node.domain.find(key)
	}
	if key.node == intNode && key.word-1 < uint64(len(v.node.items)) {
		return int(key.word - 1)
	}
	return -1
}

// Apply returns v[key]. It reports false if v is not a function or key is outside its domain.
func (v Value) Apply(key Value) (Value, bool) {
	n := v.node
	if n.domain == nil {
		if n.kind == KindFunction && key.node == intNode && key.word-1 < uint64(len(n.items)) {
			return n.items[key.word-1], true
		}
		return Value{}, false
	}
	if keys := n.domain.items; len(keys) <= maxScan {
		for i := range keys {
			if keys[i].word == key.word && keys[i].node == key.node {
				return n.items[i], true
			}
		}
	}
	if i := n.domain.find(key); i >= 0 {
		return n.items[i], true
	}
	return Value{}, false
}

// WithEntry returns the function v with entry i, counting from 0, replaced.
func (v Value) WithEntry(i int, entry Value) Value {
	old := v.node.items[i]
	// Unlisted values that are Equal may still differ.
	if !entry.node.unlisted && old.Equal(entry) {
		return v
	}
	n := newNode(KindFunction, v.Len())
	copy(n.items, v.node.items)
	n.items[i], n.domain = entry, v.node.domain
	if v.node.unlisted {
		return FunctionOn(v.Domain(), n.items)
	}
	n.unlisted = entry.node.unlisted
	return Value{node: n, word: v.word - entryHash(i, old) + entryHash(i, entry)}
}

// Append returns the sequence v followed by the entries.
func (v Value) Append(entries ...Value) Value {
	if len(entries) == 0 {
		return v
	}
	n := newNode(KindFunction, v.Len()+len(entries))
	copy(n.items[copy(n.items, v.node.items):], entries)
	return sealFunction(n, sequenceSeed)
}
