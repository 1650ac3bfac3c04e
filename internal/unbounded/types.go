package unbounded

// The kind of a constant comes from an assumption if one gives it. Otherwise it comes from the configured
// value: a name stays an atom, a set of names is a sort, and anything else gets a type that is stated as an
// assumption, such as `N \in Nat` or `Quorum \subseteq SUBSET Node`.

import (
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/smt"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

func isAtom(v value.Value) bool { return v.Kind() == value.KindModel || v.Kind() == value.KindString }

func isSet(v value.Value) bool { return v.Kind() == value.KindSet }

func every(values []value.Value, test func(value.Value) bool) bool {
	return !slices.ContainsFunc(values, func(v value.Value) bool { return !test(v) })
}

func (p *premises) classify() {
	// A stated type may bring in a further sort.
	for i := 0; i < len(p.used); i++ {
		def := p.used[i]
		v, declared := p.values[def], p.declaredType(def)
		switch {
		case !def.Configured:
			p.constants[def] = &smt.Constant{}
			p.granted = append(p.granted, ir.New(ir.OpNotIn, ir.Apply(def), outsider(def)))
		case declared != nil:
			p.constants[def] = &smt.Constant{Type: declared}
		case isSet(v) && v.Len() == 0:
			// It could be meant to hold anything, such as pairs, so the translation refuses it.
		case isAtom(v) || isSet(v) && every(v.Members(), isAtom):
			p.constants[def] = &smt.Constant{Sort: isSet(v)}
		case !v.IsNone():
			p.stateType(def, v)
		}
	}
}

// declaredType returns a set that an assumption puts a constant in, or nil. The set may mention only
// constants whose own types do not lead back.
func (p *premises) declaredType(def *ir.Def) *ir.Expr {
	for _, e := range p.granted {
		if set := typeIn(e, func(x *ir.Expr) bool { return x.Op == ir.OpApply && x.Def == def }); set != nil && !p.leadsTo(set, def) {
			return set
		}
	}
	return nil
}

func (p *premises) leadsTo(set *ir.Expr, def *ir.Def) bool {
	defs, _ := mentioned(set)
	return slices.ContainsFunc(defs, func(other *ir.Def) bool {
		c := p.constants[other]
		return other == def || c != nil && c.Type != nil && p.leadsTo(c.Type, def)
	})
}

// typeIn reads `x \in S`, `x \subseteq S`, and `\A y \in x :` before either.
func typeIn(e *ir.Expr, isSubject func(*ir.Expr) bool) *ir.Expr {
	switch {
	case e.Op == ir.OpIn && isSubject(e.Args[0]):
		return e.Args[1]
	case e.Op == ir.OpSubsetEq && isSubject(e.Args[0]):
		return ir.New(ir.OpPowerSet, e.Args[1])
	case e.Op == ir.OpForAll && len(e.Bounds) == 1 && !e.Bounds[0].Tuple && e.Bounds[0].Domain != nil && isSubject(e.Bounds[0].Domain):
		for _, conjunct := range conjuncts(e.Args[0]) {
			set := typeIn(conjunct, func(x *ir.Expr) bool { return x.Local == e.Bounds[0].Locals[0] })
			if set != nil && len(ir.FreeLocals(set)) == 0 {
				return ir.New(ir.OpPowerSet, set)
			}
		}
	}
	return nil
}

func (p *premises) stateType(def *ir.Def, v value.Value) {
	relation, values := ` \in `, []value.Value{v}
	if isSet(v) {
		relation, values = ` \subseteq `, v.Members()
	}
	f, holds := p.read(def.Name + relation + p.typeOf(values))
	if !holds {
		return
	}
	p.constants[def] = &smt.Constant{Type: typeIn(f.expr, func(*ir.Expr) bool { return true })}
	p.granted, p.stated = append(p.granted, f.expr), append(p.stated, f.text)
	defs, _ := mentioned(f.expr)
	for _, other := range defs {
		if !slices.Contains(p.used, other) {
			p.used = append(p.used, other)
		}
	}
}

// sortOf returns the name of the largest constant that is a set of scalars and holds all the values, or "".
func (p *premises) sortOf(values []value.Value) string {
	name, size := "", 0
	for _, def := range p.written.Constants {
		v := p.values[def]
		scalars := isSet(v) && (every(v.Members(), isAtom) || every(v.Members(), value.Value.IsInt))
		if scalars && v.Len() > size && every(values, v.Contains) {
			name, size = def.Name, v.Len()
		}
	}
	return name
}

// noType is a set that holds nothing, so that the instance satisfies no type which needs it.
const noType = "{}"

// typeOf spells a set that holds all the values and bounds no size.
func (p *premises) typeOf(values []value.Value) string {
	parts := func(of func(value.Value) []value.Value) (all []value.Value) {
		for _, v := range values {
			all = append(all, of(v)...)
		}
		return all
	}
	switch {
	case len(values) == 0:
		return noType
	case every(values, value.Value.IsBool):
		return "BOOLEAN"
	case every(values, func(v value.Value) bool { return v.IsInt() && v.Int() >= 0 }):
		return "Nat"
	case every(values, value.Value.IsInt):
		return "Int"
	case every(values, isAtom) && p.sortOf(values) != "":
		return p.sortOf(values)
	case every(values, func(v value.Value) bool { return v.Kind() == value.KindString }):
		return "STRING"
	case every(values, isSet):
		if sort := p.sortOf(parts(value.Value.Members)); sort != "" {
			return "SUBSET " + sort
		}
		return "SUBSET (" + p.typeOf(parts(value.Value.Members)) + ")"
	case !every(values, func(v value.Value) bool { return v.Kind() == value.KindFunction }):
		return noType
	}
	return p.functionType(values, p.typeOf(parts(value.Value.Entries)))
}

func (p *premises) functionType(values []value.Value, entries string) string {
	first := values[0]
	alike := every(values, func(v value.Value) bool { return v.HasDomain(first.Domain()) })
	for _, def := range p.written.Constants {
		if alike && isSet(p.values[def]) && first.HasDomain(p.values[def]) {
			return "[" + def.Name + " -> " + entries + "]"
		}
	}
	if every(values, value.Value.IsSequence) {
		return "Seq(" + entries + ")"
	}
	if !alike || !first.HasFieldNames() {
		return noType
	}
	var fields []string
	for i, key := range first.Keys() {
		var column []value.Value
		for _, v := range values {
			column = append(column, v.Entries()[i])
		}
		fields = append(fields, key.Text()+" : "+p.typeOf(column))
	}
	return "[" + strings.Join(fields, ", ") + "]"
}
