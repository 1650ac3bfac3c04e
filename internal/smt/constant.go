package smt

import (
	"slices"
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A Setting says what stands in the place of a spec's configuration.
type Setting struct {
	Constants []Constant
	// Originals gives what the spec itself says of each definition that the configuration replaces. A
	// Configured definition that is neither here nor among the Constants cannot be translated.
	Originals map[*ir.Def]*ir.Def
}

// A Constant is uninterpreted, but for its kind.
type Constant struct {
	Def *ir.Def
	// Type is a set that the caller assumes it to be in. Only the kinds of its members are taken from it.
	// Without one, the constant is a set of atoms if Sort is set, and else an atom.
	Type *ir.Expr
	Sort bool
}

func (s Setting) constant(def *ir.Def) *Constant {
	if at := slices.IndexFunc(s.Constants, func(c Constant) bool { return c.Def == def }); at >= 0 {
		return &s.Constants[at]
	}
	return nil
}

func (t *translator) constant(def *ir.Def) datum {
	if d, known := t.constants[def]; known {
		return d
	}
	c, s := t.setting.constant(def), atoms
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

// Sized returns the formula that a set of atoms has between least and most members, and a term for how many.
func (s *System) Sized(e *ir.Expr, least, most int) (formula, size *Term, err error) {
	t := s.translator
	err = t.translate(func() {
		whole, owner := t.asSet(t.evaluate(e, scope{})), &theory{name: "member"}
		size = t.call(owner, "count", intSort)
		conditions := []*Term{t.atMost(t.integer(int64(least)), size), t.atMost(size, t.integer(int64(most)))}
		var members []member
		for i := range most {
			atom := t.scalar(t.call(owner, strconv.Itoa(i), atomSort))
			conditions = append(conditions, t.not(t.among(members, func(d datum) *Term { return t.equal(d, atom) })))
			members = append(members, member{guard: t.less(t.integer(int64(i)), size), value: atom})
		}
		formula = t.and(append(conditions, t.agree(atoms, whole, t.image(atoms, 0, func() []member { return members })))...)
	})
	return formula, size, err
}

// Between returns the formula that an integer lies between least and most, and the term for it.
func (s *System) Between(e *ir.Expr, least, most int) (formula, number *Term, err error) {
	t := s.translator
	err = t.translate(func() {
		number = t.asInteger(t.evaluate(e, scope{}))
		formula = t.interval(t.integer(int64(least)), t.integer(int64(most))).contains(t.scalar(number))
	})
	return formula, number, err
}
