package smt

import "github.com/lemmine/lemmine/internal/tla/ir"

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
