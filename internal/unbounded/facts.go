package unbounded

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// propose lists the facts that a proof may add by itself: sorts are non-empty and finite, quorums
// intersect, and model values are distinct. None bounds a size. The most natural come first, and are the
// last to be dropped.
func (p *premises) propose() {
	add := func(format string, args ...any) {
		if f, holds := p.read(fmt.Sprintf(format, args...)); holds {
			p.proposals = append(p.proposals, f)
		}
	}
	var atoms, sorts, sortsOfAtoms, quorums []string
	for _, def := range p.used {
		switch v := p.values[def]; {
		case p.constants[def] == nil:
		case v.Kind() == value.KindModel:
			atoms = append(atoms, def.Name)
		case isSet(v) && v.Len() > 0 && every(v.Members(), isSet):
			quorums = append(quorums, def.Name)
		case isSet(v):
			if sorts = append(sorts, def.Name); every(v.Members(), isAtom) {
				sortsOfAtoms = append(sortsOfAtoms, def.Name)
			}
		}
	}
	first, second := p.unusedName("Q1"), p.unusedName("Q2")
	for i, a := range quorums {
		add(`\A %[1]s, %[2]s \in %[3]s : %[1]s \cap %[2]s # {}`, first, second, a)
		for _, b := range quorums[:i] {
			add(`\A %[1]s \in %[3]s, %[2]s \in %[4]s : %[1]s \cap %[2]s # {}`, first, second, b, a)
		}
	}
	for _, sort := range sorts {
		add(`IsFiniteSet(%s)`, sort)
	}
	for _, set := range slices.Concat(sorts, quorums) {
		add(`%s # {}`, set)
	}
	others := slices.Clone(atoms)
	for _, literal := range p.strings {
		others = append(others, literal.String())
	}
	for i, a := range others {
		for _, sort := range sortsOfAtoms {
			add(`%s \notin %s`, a, sort)
		}
		for _, b := range atoms[:min(i, len(atoms))] {
			add(`%s # %s`, b, a)
		}
	}
	for i, a := range sortsOfAtoms {
		for _, b := range sortsOfAtoms[:i] {
			add(`%s \cap %s = {}`, b, a)
		}
	}
}

func (p *premises) unusedName(wanted string) string {
	name := wanted
	for number := 2; p.written.Declares(name); number++ {
		name = wanted + "_" + strconv.Itoa(number)
	}
	return name
}

// stateAtomsApart says that model values are not Booleans, or not integers, if the translation took them so.
func (p *premises) stateAtomsApart(fromBooleans, fromIntegers bool) {
	for i, kind := range []string{"BOOLEAN", "Int"} {
		if ![]bool{fromBooleans, fromIntegers}[i] {
			continue
		}
		for _, def := range p.used {
			switch c := p.constants[def]; {
			case c == nil || c.Type != nil:
			case c.Sort:
				p.stated = append(p.stated, fmt.Sprintf(`\A %[1]s \in %[2]s : %[1]s \notin %[3]s`, p.unusedName("x"), def.Name, kind))
			default:
				p.stated = append(p.stated, ir.Printer{Taken: p.written.Declares}.Print(ir.Apply(def))+` \notin `+kind)
			}
		}
	}
}
