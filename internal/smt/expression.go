package smt

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

func (t *translator) formula(e *ir.Expr, s scope) *Term { return t.asFormula(t.evaluate(e, s)) }

func (t *translator) evaluateAll(list []*ir.Expr, s scope) []datum {
	data := make([]datum, len(list))
	for i, e := range list {
		data[i] = t.evaluate(e, s)
	}
	return data
}

func (t *translator) standAt(e *ir.Expr) {
	t.spend()
	if e.Span.File != nil {
		t.at = e.Span
	}
}

// evaluate handles the operators that do not simply take the values of their operands.
func (t *translator) evaluate(e *ir.Expr, s scope) datum {
	t.standAt(e)
	switch e.Op {
	case ir.OpValue:
		return t.literal(e.Value)
	case ir.OpVariable:
		return t.read(e.Variable, s.now)
	case ir.OpLocal, ir.OpApply:
		return t.named(e, s)
	case ir.OpLet:
		return t.evaluate(e.Args[0], s.withDefs(e.Defs))
	case ir.OpPrime:
		return t.evaluate(e.Args[0], s.primed())
	case ir.OpUnchanged:
		return t.scalar(t.equal(t.evaluate(e.Args[0], s.primed()), t.evaluate(e.Args[0], s)))
	case ir.OpAnd, ir.OpOr, ir.OpImplies:
		return t.scalar(t.connective(e, s))
	case ir.OpIf, ir.OpCase:
		return t.cases(e, s)
	case ir.OpForAll, ir.OpExists:
		body := func(inner scope) datum { return t.scalar(t.formula(e.Args[0], inner)) }
		results, _ := t.over(e.Bounds, s, body)
		if results = append(results, t.equated(e, s, body)...); e.Op == ir.OpExists {
			return t.scalar(t.among(results, t.asFormula))
		}
		return t.scalar(t.not(t.among(results, func(d datum) *Term { return t.not(t.asFormula(d)) })))
	case ir.OpFilter:
		return t.ofSet(t.filtered(e, s))
	case ir.OpChoose:
		return t.chosen(t.filtered(e, s))
	case ir.OpMap:
		return t.ofSet(t.mapped(e, s))
	case ir.OpFunction:
		return t.function(e, s)
	case ir.OpExcept:
		return t.updated(e, s)
	case ir.OpAssert:
		t.require(t.formula(e.Args[0], s))
		return t.scalar(t.yes)
	}
	if name := untranslated[e.Op]; name != "" {
		panic(t.refusal("%s", name))
	}
	args := t.evaluateAll(e.Args, s)
	t.standAt(e)
	return t.operator(e, args)
}

var untranslated = map[ir.Op]string{
	ir.OpEnabled: "ENABLED", ir.OpTemporal: "a temporal formula", ir.OpSelectSeq: "SelectSeq",
	ir.OpFoldSet: "a fold over a set", ir.OpFoldSeq: "a fold over a sequence",
	ir.OpPermutations: "Permutations", ir.OpToString: "ToString", ir.OpRandomElement: "RandomElement",
	ir.OpRandomSubset: "RandomSubset", ir.OpRandomSetOfSubsets: "RandomSetOfSubsets",
}

func (t *translator) read(v *ir.Variable, from *state) datum {
	if from != nil {
		if d, assigned := from.values[v]; assigned {
			return d
		}
	}
	panic(failure{t.refusal("a use of `%s` where it has been given no value", v.Name).err, true})
}

func (t *translator) connective(e *ir.Expr, s scope) *Term {
	// Each operand is evaluated if those before it leave the result open.
	open := t.yes
	for i, arg := range e.Args {
		t.provided(open, func() {
			operand := t.formula(arg, s)
			if e.Op == ir.OpOr || e.Op == ir.OpImplies && i == 1 {
				operand = t.not(operand)
			}
			open = t.and(open, operand)
		})
	}
	if e.Op == ir.OpAnd {
		return open
	}
	return t.not(open)
}

// arms visits the arms of an IF or a CASE, each with the condition under which it is taken. TLA+ does not
// say which arm of a CASE is taken if several guards are true, so the result is then undefined.
func (t *translator) arms(e *ir.Expr, s scope, visit func(condition *Term, arm *ir.Expr)) {
	none := t.yes
	for i := 0; i+1 < len(e.Args); i += 2 {
		guard := t.formula(e.Args[i], s)
		t.require(t.implies(guard, none))
		visit(t.and(none, guard), e.Args[i+1])
		none = t.and(none, t.not(guard))
	}
	if len(e.Args)%2 == 1 {
		visit(none, e.Args[len(e.Args)-1])
	} else {
		t.require(t.not(none))
	}
}

func (t *translator) cases(e *ir.Expr, s scope) datum {
	var conditions []*Term
	var values []datum
	t.arms(e, s, func(condition *Term, arm *ir.Expr) {
		t.provided(condition, func() { conditions, values = append(conditions, condition), append(values, t.evaluate(arm, s)) })
	})
	if len(values) == 0 {
		return nil
	}
	value := values[len(values)-1]
	for i := len(values) - 2; i >= 0; i-- {
		value = t.choose(conditions[i], values[i], value)
	}
	return value
}

func (t *translator) filtered(e *ir.Expr, s scope) *set {
	domain := t.domainOf(e.Bounds[0], s)
	test := func(d datum) datum { return t.scalar(t.formula(e.Args[0], t.bind(e.Bounds[0], d, s))) }
	t.forEach(domain, func(m member) { test(m.value) })
	return t.filter(domain, func(d datum) *Term { return t.asFormula(t.later(test)(d)) })
}

func (t *translator) mapped(e *ir.Expr, s scope) *set {
	body := func(inner scope) datum { return t.evaluate(e.Args[0], inner) }
	results, finite := t.over(e.Bounds, s, body)
	shapes := make([]shape, len(results))
	for i, r := range results {
		shapes[i] = t.shapeOf(r.value)
	}
	return t.image(join(shapes...), finite, func() (members []member) {
		t.undefinedIn(func() { members, _ = t.over(e.Bounds, s, body) })
		return members
	})
}

func (t *translator) function(e *ir.Expr, s scope) datum {
	domains := make([]*set, len(e.Bounds))
	for i, bound := range e.Bounds {
		domains[i] = t.domainOf(bound, s)
	}
	domain, keys := domains[0], tupleKeys(len(domains))
	if len(domains) > 1 {
		domain = t.product(keys, domains)
	}
	body := func(key datum) datum {
		inner := s
		for i, bound := range e.Bounds {
			own := key
			if len(domains) > 1 {
				own, _ = t.lookUp(key, t.literal(keys[i]))
			}
			inner = t.bind(bound, own, inner)
		}
		return t.evaluate(e.Args[0], inner)
	}
	var entry shape
	t.forEach(domain, func(m member) { entry = join(entry, t.shapeOf(body(m.value))) })
	return t.ofMapping(&mapping{domain: domain, entry: entry, at: t.later(body)})
}

func (t *translator) updated(e *ir.Expr, s scope) datum {
	f := t.evaluate(e.Args[0], s)
	for _, update := range e.Updates {
		f = t.except(f, t.evaluateAll(update.Path, s), func(old datum) datum {
			if update.Old == nil {
				return t.evaluate(update.Value, s)
			}
			return t.evaluate(update.Value, s.with(update.Old, old))
		})
	}
	return f
}

// byName sorts the fields of a record, and returns them with their keys.
func byName[T any](names []string, fields []T) ([]value.Value, []T) {
	keys, sorted := make([]value.Value, len(names)), make([]T, len(names))
	for i, name := range slices.Sorted(slices.Values(names)) {
		keys[i], sorted[i] = value.String(name), fields[slices.Index(names, name)]
	}
	return keys, sorted
}
