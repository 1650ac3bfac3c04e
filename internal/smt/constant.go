package smt

import (
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A Constant is a definition without parameters that is uninterpreted, but for its kind. Any other
// definition whose body comes from the configuration is refused.
type Constant struct {
	// Type is a set that the caller assumes it to be in. Only the kinds of its members are taken from it.
	// Without one, the constant is a set of atoms if Sort is set, and else an atom.
	Type *ir.Expr
	Sort bool
}

func (t *translator) constant(def *ir.Def) datum {
	if d, known := t.constants[def]; known {
		return d
	}
	c, s := t.uninterpreted[def], atoms
	if c.Type != nil {
		t.descend()
		if t.undefinedIn(func() { s = t.asSet(t.evaluate(c.Type, scope{})).member }) != t.no {
			panic(t.refusal("`%s`, whose type may be undefined", def.Name))
		}
		t.depth--
	} else if c.Sort {
		s = shape{{kind: setKind, member: atoms, finite: maybeInfinite}}
	}
	owner := &theory{name: def.Name, rigid: true}
	d := t.unknown(s, owner, "")
	if len(d) == 1 && d[0].kind == setKind && d[0].set.finite&maybeInfinite != 0 && 1<<len(t.finiteSorts) < maybeInfinite {
		sort := d[0].set
		sort.finite, sort.isFinite = 1<<len(t.finiteSorts), t.call(owner, " is finite", boolSort)
		t.finiteSorts = append(t.finiteSorts, sort.isFinite)
		t.everySortFinite.symbol.theory.axioms = []*Term{t.same(t.everySortFinite, t.and(t.finiteSorts...))}
	}
	t.constants[def] = d
	return d
}

// Bounded returns the formula that a constant, a set of atoms or an integer, has a size between least and
// most. It also returns a term for that size, and the formula that it is the least.
func (s *System) Bounded(def *ir.Def, least, most int) (bounded, size, isLeast *Term, err error) {
	t := s.translator
	err = t.translate(func() {
		if value := t.constant(def); t.shapeOf(value).has(setKind) {
			bounded, size = t.hasAtMost(t.asSet(value), most)
		} else {
			bounded, size = t.yes, t.asInteger(value)
		}
		low, high := t.integer(int64(least)), t.integer(int64(most))
		bounded, isLeast = t.and(bounded, t.atMost(low, size), t.atMost(size, high)), t.same(size, low)
	})
	return bounded, size, isLeast, err
}

// hasAtMost returns the formula that a set is the first size of some different atoms, which are count.
func (t *translator) hasAtMost(whole *set, count int) (formula, size *Term) {
	owner := &theory{name: "member"}
	size = t.call(owner, "count", intSort)
	var different []*Term
	var members []member
	for i := range count {
		atom := t.scalar(t.call(owner, strconv.Itoa(i), atomSort))
		different = append(different, t.not(t.among(members, func(d datum) *Term { return t.equal(d, atom) })))
		members = append(members, member{guard: t.less(t.integer(int64(i)), size), value: atom})
	}
	return t.and(t.and(different...), t.agree(atoms, whole, t.image(atoms, 0, func() []member { return members }))), size
}
