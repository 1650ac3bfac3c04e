package compile

// Merging. Every function here takes guards of which exactly one holds wherever its result is in use.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// cases gathers the arms of a merge.
type cases struct {
	guards []wire
	terms  []term
}

func (k *cases) add(guard wire, t term) {
	if guard != never && t.form != nothing.form {
		k.guards, k.terms = append(k.guards, guard), append(k.terms, t)
	}
}

func (c *compiler) either(condition wire, then, otherwise term) term {
	switch {
	case condition == always || otherwise.form == nothing.form || then.same(otherwise):
		return then
	case condition == never || then.form == nothing.form:
		return otherwise
	}
	return c.merge(cases{[]wire{condition, condition.Not()}, []term{then, otherwise}})
}

// merge returns the term whose guard holds.
func (c *compiler) merge(k cases) term {
	if len(k.terms) == 0 {
		return nothing
	}
	if i := slices.Index(k.guards, always); i >= 0 {
		return k.terms[i]
	}
	if !slices.ContainsFunc(k.terms[1:], func(t term) bool { return !t.same(k.terms[0]) }) {
		return k.terms[0]
	}
	c.spend(len(k.terms))
	if slices.ContainsFunc(k.terms, func(t term) bool { return t.lazy() != nil && t.lazy().size > fewMembers }) &&
		!slices.ContainsFunc(k.terms, func(t term) bool { return t.kinds() != sets }) {
		return c.describe(&lazySet{op: ir.OpUnion, parts: k.terms, guards: k.guards})
	}
	plain := true
	for i, t := range k.terms {
		if t.isLoose() {
			c.enter(k.guards[i])
			k.terms[i] = c.settle(t)
			c.leave()
		}
		plain = plain && k.terms[i].isPlain()
	}
	if !plain {
		return fromParts(c.mergeParts(k.guards, k.terms))
	}
	lists := make([][]Member, len(k.terms))
	for i, t := range k.terms {
		lists[i] = c.options(t)
	}
	return oneOf(c.blend(k.guards, lists))
}

// mergeWires returns the wire whose guard holds.
func (c *compiler) mergeWires(guards, wires []wire) wire {
	switch {
	case len(wires) == 0:
		return never
	case !slices.ContainsFunc(wires, func(w wire) bool { return w != wires[0] }):
		return wires[0]
	case len(wires) == 2:
		return c.Ite(guards[0], wires[0], wires[1])
	}
	var room [16]wire
	products := room[:0]
	for i, w := range wires {
		products = append(products, c.And(guards[i], w))
	}
	return c.OrAll(products)
}

// blend merges sorted lists. A value that a list lacks has a false wire there.
func (c *compiler) blend(guards []wire, lists [][]Member) []Member {
	if len(lists) == 2 {
		result := make([]Member, 0, max(len(lists[0]), len(lists[1])))
		join(lists[0], lists[1], func(v value.Value, first, second wire) {
			result = append(result, Member{v, c.Ite(guards[0], first, second)})
		})
		return result
	}
	var found []Member
	for i, list := range lists {
		c.spend(len(list))
		for _, member := range list {
			found = append(found, Member{member.Value, c.And(guards[i], member.In)})
		}
	}
	return c.collect(found)
}

// collect sorts members in place, and joins the wires of equal ones.
func (c *compiler) collect(members []Member) []Member {
	c.spend(len(members))
	members = slices.DeleteFunc(members, isAbsent)
	slices.SortFunc(members, func(a, b Member) int { return value.Compare(a.Value, b.Value) })
	result := members[:0]
	var room [16]wire
	for i := 0; i < len(members); {
		v, wires := members[i].Value, room[:0]
		for ; i < len(members) && members[i].Value.Equal(v); i++ {
			wires = append(wires, members[i].In)
		}
		result = append(result, Member{v, c.OrAll(wires)})
	}
	return result
}

// mostDomains is how many functions with different domains a term keeps apart.
const mostDomains = 32

// A family is functions that merge without loss: sequences, or partial functions, or those on one domain.
type family struct {
	guards    []wire
	functions []*function
}

func (f *family) add(guard wire, member *function) {
	f.guards, f.functions = append(f.guards, guard), append(f.functions, member)
}

func (f *family) admits(other *function) bool {
	switch first := f.functions[0]; {
	case first.sequence || other.sequence:
		return first.sequence == other.sequence
	case first.has != nil || other.has != nil:
		return first.has != nil && other.has != nil
	default:
		return sameKeys(first.keys, other.keys)
	}
}

func (c *compiler) mergeParts(guards []wire, terms []term) *parts {
	scalars, isSet := make([][]Member, len(terms)), make([]wire, len(terms))
	var setGuards []wire
	var memberSets []*memberSet
	var families []family
	for i, t := range terms {
		p := c.split(t)
		if scalars[i], isSet[i] = p.scalars, p.isSet; p.set != nil {
			setGuards, memberSets = append(setGuards, guards[i]), append(memberSets, p.set)
		}
		for _, f := range p.functions {
			at := slices.IndexFunc(families, func(known family) bool { return known.admits(f.function) })
			if at < 0 {
				if at = min(len(families), mostDomains); at == len(families) {
					families = append(families, family{})
				}
			}
			families[at].add(c.And(guards[i], f.guard), f.function)
		}
	}
	p := &parts{scalars: c.blend(guards, scalars), isSet: c.mergeWires(guards, isSet)}
	if memberSets != nil {
		p.set = c.mergeSets(setGuards, memberSets)
	}
	for _, f := range families {
		guard := always
		if len(families) > 1 || len(p.scalars) > 0 || p.set != nil {
			guard = c.OrAll(f.guards)
		}
		p.functions = append(p.functions, guardedFunction{guard, c.mergeFunctions(f)})
	}
	return p
}

func (c *compiler) mergeSets(guards []wire, list []*memberSet) *memberSet {
	root := list[0].root()
	if slices.ContainsFunc(list, func(s *memberSet) bool { return s.root() != root }) {
		lists, most := make([][]Member, len(list)), 0
		for i, s := range list {
			lists[i], most = s.all(), max(most, s.atOnce())
		}
		return newSet(c.blend(guards, lists)).limitedTo(most)
	}
	var edits []Member
	distance := 0
	for _, s := range list {
		edits, distance = overridden(edits, s.edits()), max(distance, s.distance())
	}
	wires := make([]wire, len(list))
	for i, edit := range edits {
		for j, s := range list {
			wires[j] = s.has(edit.Value)
		}
		edits[i].In = c.mergeWires(guards, wires)
	}
	return root.edited(edits, distance)
}

// unitedKeys returns the keys of all the functions, sorted.
func unitedKeys(list ...*function) []value.Value {
	keys := list[0].keys
	for _, f := range list[1:] {
		if sameKeys(keys, f.keys) {
			continue
		}
		var added []value.Value
		known := function{keys: keys}
		for _, key := range f.keys {
			if known.find(key) < 0 {
				added = append(added, key)
			}
		}
		if len(keys)+len(added) == len(f.keys) {
			keys = f.keys
		} else if added != nil {
			keys = slices.Concat(keys, added)
			slices.SortFunc(keys, value.Compare)
		}
	}
	return keys
}

// A cursor finds the keys of a function as they are asked for in increasing order.
type cursor struct {
	*function
	place int
}

// seek returns the place of key, or -1. It must be called with every key of the function.
func (at *cursor) seek(key value.Value) int {
	if at.place == len(at.keys) || !at.keys[at.place].Equal(key) {
		return -1
	}
	at.place++
	return at.place - 1
}

func (c *compiler) mergeFunctions(f family) *function {
	if !slices.ContainsFunc(f.functions, func(other *function) bool { return other != f.functions[0] }) {
		return f.functions[0]
	}
	keys, sequence := unitedKeys(f.functions...), true
	cursors := make([]cursor, len(f.functions))
	for i, member := range f.functions {
		cursors[i].function, sequence = member, sequence && member.sequence
	}
	has, entries, wires := make([]wire, len(keys)), make([]term, len(keys)), make([]wire, len(cursors))
	var arms cases
	for k, key := range keys {
		c.spend(len(cursors))
		arms.guards, arms.terms = arms.guards[:0], arms.terms[:0]
		for i := range cursors {
			at := cursors[i].seek(key)
			if wires[i] = cursors[i].holds(at); at >= 0 {
				arms.add(f.guards[i], cursors[i].entries[at])
			}
		}
		has[k], entries[k] = c.mergeWires(f.guards, wires), c.merge(arms)
	}
	return newFunction(keys, has, entries, sequence)
}
