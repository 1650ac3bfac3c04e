package ground

import (
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/kernels"
)

// Wire returns a candidate of the template as a formula over the state.
func (t *Template) Wire(clause kernels.Clause) circuit.Wire {
	b := wireBuilder{
		Template: t, clause: clause, circuit: t.space.machine.Circuit,
		binding: make([]int32, len(t.space.quantifiers)), order: t.Uses.list(),
	}
	for _, index := range b.order {
		b.cases = append(b.cases, b.casesOf(index))
	}
	b.conjoin(0, nil)
	return b.circuit.AndAll(b.conjuncts)
}

type wireBuilder struct {
	*Template
	clause    kernels.Clause
	circuit   *circuit.Circuit
	binding   []int32
	order     []int
	cases     [][]bindingCase // by level
	conjuncts []circuit.Wire
}

// A bindingCase is members of a quantifier that the clause cannot tell apart.
type bindingCase struct {
	example int32
	// present says that the domain holds one of them, unless the domain depends on other quantifiers.
	present circuit.Wire
}

// casesOf merges the members of a quantifier as far as the clause allows. Over a set of thousands of
// possible messages, that usually leaves dozens.
func (b *wireBuilder) casesOf(index int) []bindingCase {
	q := b.space.quantifiers[index]
	independent, caseOf := q.needs == 1<<index, make([]int32, len(q.members))
	for _, other := range b.order {
		independent = independent && (other == index || !b.space.quantifiers[other].needs.has(index))
	}
	refine := func(classOf []int32) {
		numbers := map[[2]int32]int32{}
		for member, class := range classOf {
			pair := [2]int32{caseOf[member], class}
			if _, known := numbers[pair]; !known {
				numbers[pair] = int32(len(numbers))
			}
			caseOf[member] = numbers[pair]
		}
	}
	if !independent {
		refine(q.project(nil).classOf)
	}
	for _, literal := range b.clause {
		for _, axis := range b.Atom(literal).family.axes {
			if axis.quantifier == index {
				refine(axis.classOf)
			}
		}
	}
	var cases []bindingCase
	var guards [][]circuit.Wire
	for member, number := range caseOf {
		if int(number) == len(cases) {
			cases, guards = append(cases, bindingCase{int32(member), circuit.True}), append(guards, nil)
		}
		if q.guard != nil && len(q.guard.axes) == 1 {
			guards[number] = append(guards[number], q.guard.wires[member])
		}
	}
	for number, guard := range guards {
		if guard != nil {
			cases[number].present = b.circuit.OrAll(guard)
		}
	}
	return cases
}

// bind gives the quantifier at a level one of its cases, and returns the guard of that binding.
func (b *wireBuilder) bind(level int, c bindingCase) circuit.Wire {
	index := b.order[level]
	b.binding[index] = c.example
	if guard := b.space.quantifiers[index].guard; guard != nil && len(guard.axes) > 1 {
		return guard.wires[guard.at(b.binding)]
	}
	return c.present
}

// conjoin adds a conjunct for each binding of the leading universals. A step that changes few bits
// then changes few conjuncts.
func (b *wireBuilder) conjoin(level int, excuses []circuit.Wire) {
	if level == len(b.leading) {
		b.conjuncts = append(b.conjuncts, b.circuit.Or(b.circuit.OrAll(excuses), b.formula(level)))
		return
	}
	for _, c := range b.cases[level] {
		if guard := b.bind(level, c); guard != circuit.False {
			b.conjoin(level+1, append(excuses, guard.Not()))
		}
	}
}

func (b *wireBuilder) formula(level int) circuit.Wire {
	var parts []circuit.Wire
	if level == len(b.order) {
		for _, literal := range b.clause {
			f := b.Atom(literal).family
			wire := f.wires[f.at(b.binding)]
			if literal&1 != 0 {
				wire = wire.Not()
			}
			parts = append(parts, wire)
		}
		return b.circuit.OrAll(parts)
	}
	exists := b.space.quantifiers[b.order[level]].Exists
	for _, c := range b.cases[level] {
		switch guard := b.bind(level, c); {
		case guard == circuit.False:
		case exists:
			parts = append(parts, b.circuit.And(guard, b.formula(level+1)))
		default:
			parts = append(parts, b.circuit.Implies(guard, b.formula(level+1)))
		}
	}
	if exists {
		return b.circuit.OrAll(parts)
	}
	return b.circuit.AndAll(parts)
}
