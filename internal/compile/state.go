package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A slot is a shape with the term that its bits stand for in the current state.
type slot struct {
	*layout.Shape
	term term
	// used says that the slot holds a value. Elsewhere its bits are zero.
	used    wire
	set     *memberSet
	entries [][]*slot
}

// newSlot reads the bits of a shape, and adds to valid what makes them the one encoding of a value.
func (m *Machine) newSlot(shape *layout.Shape, used wire, valid *[]wire) *slot {
	c, s := m.compiler, &slot{Shape: shape, used: used}
	c.spend(1)
	onlyIf := func(bits []wire, allowed wire) {
		if allowed != always {
			*valid = append(*valid, c.Implies(c.OrAll(bits), allowed))
		}
	}
	guards := []wire{always}
	switch n := shape.Alternatives(); {
	case n == 0:
		*valid = append(*valid, used.Not())
	case n == 2:
		guards = []wire{m.State[shape.Start].Not(), m.State[shape.Start]}
		onlyIf(guards[1:], used)
	case n > 2:
		guards = m.State[shape.Start : shape.Start+n]
		tally := c.tally(guards, 2)
		*valid = append(*valid, c.Iff(tally[0], used), tally[1].Not())
	}
	p := &parts{}
	for i, scalar := range shape.Scalars {
		p.scalars = append(p.scalars, Member{scalar, guards[i]})
	}
	if set := shape.Set; set != nil {
		s.set = &memberSet{shape: set, members: make([]Member, len(set.Members))}
		for i, member := range set.Members {
			s.set.members[i] = Member{member, m.State[set.Start+i]}
		}
		p.isSet, p.set = guards[len(shape.Scalars)], s.set
		onlyIf(m.State[set.Start:set.Start+len(set.Members)], c.And(used, p.isSet))
	}
	for i, f := range shape.Functions {
		guard := guards[shape.FirstFunction()+i]
		chosen := c.And(used, guard)
		var has []wire
		if f.Partial {
			has = m.State[f.Start : f.Start+len(f.Keys)]
			onlyIf(has, chosen)
		}
		slots, entries := make([]*slot, len(f.Keys)), make([]term, len(f.Keys))
		for k, entry := range f.Entries {
			entryUsed := chosen
			if f.Partial {
				if entryUsed = c.And(chosen, has[k]); f.Sequence && k > 0 {
					onlyIf(has[k:k+1], has[k-1])
				}
			}
			slots[k] = m.newSlot(entry, entryUsed, valid)
			entries[k] = slots[k].term
		}
		s.entries = append(s.entries, slots)
		p.functions = append(p.functions, guardedFunction{guard, newFunction(f.Keys, has, entries, f.Sequence)})
	}
	s.term = fromParts(p)
	return s
}

// An encoder finds the bits of a successor, in order.
type encoder struct {
	*compiler
	bits    []wire
	changes []Change
	escapes []wire
}

// put gives a bit of s its next value, which is w where used and zero elsewhere.
func (e *encoder) put(s *slot, bit int, used, w wire) {
	if w == e.bits[bit] && used == s.used {
		return
	}
	if w = e.And(used, w); w != e.bits[bit] {
		e.changes = append(e.changes, Change{bit, w})
	}
}

func (e *encoder) escape(used, where wire) {
	if w := e.And(used, where); w != never {
		e.escapes = append(e.escapes, w)
	}
}

// encode stores t in s where used holds.
func (e *encoder) encode(s *slot, t term, used wire) {
	if used == s.used && t.form != nil && t.form == s.term.form {
		return
	}
	if e.spend(1); used == never {
		for bit := s.Start; bit < s.End; bit++ {
			e.changes = append(e.changes, Change{bit, never})
		}
		return
	}
	p := e.split(t)
	var room [16]wire
	guards := append(room[:0], make([]wire, s.Alternatives())...)
	for _, scalar := range p.scalars {
		if i := indexOf(s.Scalars, scalar.Value); i >= 0 {
			guards[i] = scalar.In
		} else {
			e.escape(used, scalar.In)
		}
	}
	if s.Set != nil {
		guards[len(s.Scalars)] = p.isSet
	} else {
		e.escape(used, p.isSet)
	}
	families := e.sortFunctions(s, p.functions, used)
	for i, f := range families {
		guards[s.FirstFunction()+i] = e.OrAll(f.guards)
	}
	switch len(guards) {
	case 1:
		// Any other value escapes, and then the bits mean nothing.
		guards[0] = bit(guards[0] != never)
	case 2:
		guards[0] = guards[1].Not()
		e.put(s, s.Start, used, guards[1])
	default:
		for i, guard := range guards {
			e.put(s, s.Start+i, used, guard)
		}
	}
	if s.Set != nil {
		e.encodeSet(s, p, used, guards[len(s.Scalars)])
	}
	for i, f := range families {
		e.encodeFunction(s, i, f, used, guards[s.FirstFunction()+i])
	}
}

func (e *encoder) encodeSet(s *slot, p *parts, used, chosen wire) {
	set := p.set
	if set == nil {
		set = &memberSet{}
	}
	members, patched := set.edits(), set.root() == s.set && chosen == always && used == s.used
	var wires []wire
	if !patched {
		members, wires = set.all(), make([]wire, len(s.Set.Members))
	}
	e.spend(len(members) + len(wires))
	for _, member := range members {
		switch i := s.Set.Find(member.Value); {
		case i < 0:
			e.escape(used, e.And(p.isSet, member.In))
		case patched:
			e.put(s, s.Set.Start+i, used, member.In)
		default:
			wires[i] = member.In
		}
	}
	for i, w := range wires {
		e.put(s, s.Set.Start+i, used, e.And(chosen, w))
	}
}

// sortFunctions gives each function shape of s the functions that go there.
func (e *encoder) sortFunctions(s *slot, list []guardedFunction, used wire) []family {
	families := make([]family, len(s.Functions))
	for _, f := range list {
		homeless := always
		var homes []match
		for i, shape := range s.Functions {
			if fits := e.And(homeless, e.fitsDomain(f.function, shape)); fits != never {
				homes, homeless = append(homes, match{i, fits}), e.And(homeless, fits.Not())
			}
		}
		e.escape(used, e.And(f.guard, homeless))
		for _, home := range homes {
			if len(homes) == 1 {
				// Where it does not fit it escapes, so its bits need not ask.
				home.guard = always
			}
			families[home.place].add(e.And(f.guard, home.guard), f.function)
		}
	}
	return families
}

func (e *encoder) fitsDomain(f *function, shape *layout.FunctionShape) wire {
	if !shape.Partial {
		return e.hasDomain(f, shape.Keys)
	}
	all := []wire{always}
	if shape.Sequence {
		all[0] = e.isSequence(f)
	}
	if !sameKeys(f.keys, shape.Keys) {
		known := function{keys: shape.Keys}
		for i, key := range f.keys {
			if known.find(key) < 0 {
				all = append(all, f.holds(i).Not())
			}
		}
	}
	return e.AndAll(all)
}

func (e *encoder) encodeFunction(s *slot, alternative int, found family, used, chosen wire) {
	shape, f := s.Functions[alternative], &function{}
	if found.functions != nil {
		f = e.mergeFunctions(found)
	}
	for k := 0; shape.Partial && k < len(shape.Keys); k++ {
		e.put(s, shape.Start+k, used, e.And(chosen, f.holds(f.find(shape.Keys[k]))))
	}
	used = e.And(used, chosen)
	for k, entry := range s.entries[alternative] {
		switch i := f.find(shape.Keys[k]); {
		case i < 0:
			e.encode(entry, nothing, never)
		case shape.Partial:
			e.encode(entry, f.entries[i], e.And(used, f.holds(i)))
		default:
			e.encode(entry, f.entries[i], used)
		}
	}
}

// A valuation evaluates terms under one assignment of the inputs.
type valuation struct {
	*compiler
	input func(wire) bool
	known map[wire]bool
}

func (v *valuation) holds(w wire) bool {
	switch {
	case w.Negated():
		return !v.holds(w.Not())
	case w == never:
		return false
	}
	holds, known := v.known[w]
	if !known {
		if left, right, isGate := v.Operands(w); isGate {
			holds = v.holds(left) && v.holds(right)
		} else {
			holds = v.input(w)
		}
		v.known[w] = holds
	}
	return holds
}

// valueOf returns FALSE for a term that has no meaning under the assignment.
func (v *valuation) valueOf(t term) value.Value {
	if t.isConstant() {
		return t.fixed
	}
	p := t.form.parts
	if t.form.plain {
		p = &parts{scalars: t.form.options}
	}
	if i := slices.IndexFunc(p.scalars, func(m Member) bool { return v.holds(m.In) }); i >= 0 {
		return p.scalars[i].Value
	}
	if v.holds(p.isSet) {
		return value.SortedSet(valuesOf(slices.DeleteFunc(slices.Clone(p.set.all()), func(m Member) bool { return !v.holds(m.In) })))
	}
	for _, f := range p.functions {
		if !v.holds(f.guard) {
			continue
		}
		var keys, entries []value.Value
		for i, key := range f.keys {
			if v.holds(f.holds(i)) {
				keys, entries = append(keys, key), append(entries, v.valueOf(f.entries[i]))
			}
		}
		return value.Function(keys, entries)
	}
	return value.False
}
