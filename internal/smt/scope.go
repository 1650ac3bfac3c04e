package smt

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// A state gives values to variables. It is never changed, so its address identifies it.
type state struct{ values map[*ir.Variable]datum }

// A moment is the states that unprimed and primed variables are read from. Either may be nil.
type moment struct{ now, next *state }

type scope struct {
	names *binding
	moment
}

// A binding gives a meaning to a Local or to the definition of a LET: a value, or else an expression
// with the names of the place where it stands, and with parameters if it is an operator.
type binding struct {
	outer *binding
	local *ir.Local
	def   *ir.Def

	value  datum
	body   *ir.Expr
	params []*ir.Local
	names  *binding
	// opened is, while a recursive definition is being applied, how many conditions were undecided then.
	opened *int
	// results remembers the values of a body without parameters.
	results map[moment]result
}

type result struct {
	value     datum
	undefined *Term
}

func (s scope) with(local *ir.Local, value datum) scope {
	s.names = &binding{outer: s.names, local: local, value: value}
	return s
}

func (s scope) withDefs(defs []*ir.Def) scope {
	for _, def := range defs {
		s.names = &binding{outer: s.names, def: def, body: def.Body, params: def.Params}
	}
	for b, left := s.names, len(defs); left > 0; b, left = b.outer, left-1 {
		b.names = s.names
	}
	return s
}

func (s scope) primed() scope { return scope{s.names, moment{now: s.next}} }

// meaning returns the binding of what e names, or nil if that is an uninterpreted constant.
func (t *translator) meaning(e *ir.Expr, s scope) *binding {
	t.callers.Note(e)
	for b := s.names; b != nil; b = b.outer {
		if e.Op == ir.OpLocal && b.local == e.Local || e.Op != ir.OpLocal && b.def == e.Def {
			return b
		}
	}
	def := e.Def
	switch {
	case e.Op == ir.OpLocal:
		panic(t.refusal("`%s`, which is not bound", e.Local.Name))
	case def.Nested:
		return &binding{body: def.Body, params: def.Params, names: s.names}
	case t.uninterpreted[def] != nil:
		return nil
	case def.Configured:
		panic(t.refusal("`%s`, of which only the configuration says what it is; an ASSUME can give a constant a type", def.Name))
	case t.closedDefs[def] == nil:
		t.closedDefs[def] = &binding{body: def.Body, params: def.Params}
	}
	return t.closedDefs[def]
}

// enter returns the scope of the body of an operator. Its arguments are passed by name.
func (t *translator) enter(operator *binding, args []*ir.Expr, s scope) scope {
	inner := scope{operator.names, s.moment}
	for i, param := range operator.params {
		b := &binding{outer: inner.names, local: param, body: args[i], names: s.names}
		if param.Arity > 0 {
			passed := t.meaning(args[i], s)
			if passed == nil {
				panic(t.refusal("a constant as an operator"))
			}
			b.body, b.params, b.names = passed.body, passed.params, passed.names
		}
		inner.names = b
	}
	return inner
}

func (t *translator) descend() {
	if t.depth++; t.depth > maxDepth {
		panic(t.refusal("a recursion whose depth is not fixed"))
	}
}

// recur opens a recursive definition, and returns what closes it. It refuses at once if it cannot be
// decided whether the definition is applied again, as the terms would grow long before maxDepth.
func (t *translator) recur(b *binding) func() {
	outer := b.opened
	if outer != nil && *outer < t.undecided {
		panic(t.refusal("a recursion whose depth is not fixed"))
	}
	b.opened = new(t.undecided)
	return func() { b.opened = outer }
}

// named evaluates an OpLocal or an OpApply.
func (t *translator) named(e *ir.Expr, s scope) datum {
	b := t.meaning(e, s)
	if b == nil {
		return t.constant(e.Def)
	}
	if b.body == nil {
		return b.value
	}
	r, known := b.results[s.moment]
	if !known {
		if e.Def != nil && e.Def.Recursive {
			defer t.recur(b)()
		}
		t.descend()
		r.undefined = t.undefinedIn(func() { r.value = t.evaluate(b.body, t.enter(b, e.Args, s)) })
		t.depth--
		if len(b.params) == 0 {
			if b.results == nil {
				b.results = map[moment]result{}
			}
			b.results[s.moment] = r
		}
	}
	t.require(t.not(r.undefined))
	return r.value
}

// open follows names and LETs to the expression that e stands for.
func (t *translator) open(e *ir.Expr, s scope) (*ir.Expr, scope) {
	for range maxDepth {
		switch e.Op {
		case ir.OpLet:
			e, s = e.Args[0], s.withDefs(e.Defs)
		case ir.OpLocal, ir.OpApply:
			b := t.meaning(e, s)
			if b == nil || b.body == nil {
				return e, s
			}
			e, s = b.body, t.enter(b, e.Args, s)
		default:
			return e, s
		}
	}
	panic(t.refusal("a recursion whose depth is not fixed"))
}

// bind gives a value to the Locals of a Bound.
func (t *translator) bind(bound ir.Bound, value datum, s scope) scope {
	if !bound.Tuple {
		return s.with(bound.Locals[0], value)
	}
	keys := tupleKeys(len(bound.Locals))
	t.require(t.whereKind(recordKind, value, func(p part) *Term {
		_, fits := t.fieldsOf(p, keys)
		return fits
	}))
	for i, key := range t.keyData(keys) {
		entry, _ := t.lookUp(value, key)
		s = s.with(bound.Locals[i], entry)
	}
	return s
}

func (t *translator) domainOf(bound ir.Bound, s scope) *set {
	if bound.Domain == nil {
		panic(t.refusal("a quantifier or a CHOOSE without a set"))
	}
	return t.asSet(t.evaluate(bound.Domain, s))
}

// over evaluates body for all values of bounds, and says when those are finitely many.
func (t *translator) over(bounds []ir.Bound, s scope, body func(scope) datum) (results []member, finite finiteness) {
	if len(bounds) == 0 {
		return []member{{guard: t.yes, value: body(s)}}, 0
	}
	domain := t.domainOf(bounds[0], s)
	finite = domain.finite
	t.forEach(domain, func(m member) {
		inner, innerFinite := t.over(bounds[1:], t.bind(bounds[0], m.value, s), body)
		finite |= innerFinite
		for _, r := range inner {
			results = append(results, member{slices.Concat(m.variables, r.variables), t.and(m.guard, r.guard), r.value})
		}
	})
	return results, finite
}

// equated returns the cases of a quantifier in which its variable is a set or a function that the body
// compares it with. They are among the others, but a solver cannot invent a value that no term names.
func (t *translator) equated(e *ir.Expr, s scope, body func(scope) datum) (results []member) {
	bound := e.Bounds[0]
	if bound.Tuple {
		return nil
	}
	ir.Walk(e.Args[0], func(part *ir.Expr) bool {
		for side := 0; (part.Op == ir.OpEq || part.Op == ir.OpNotEq) && side < 2; side++ {
			if part.Args[side].Local != bound.Locals[0] || !s.binds(ir.FreeLocals(part.Args[1-side])) {
				continue
			}
			// A case that is refused is left out.
			t.try(func() { results = append(results, t.caseOf(e.Bounds, part.Args[1-side], s, body)...) })
		}
		return true
	})
	return results
}

func (s scope) binds(locals []*ir.Local) bool {
	for b := s.names; b != nil; b = b.outer {
		locals = slices.DeleteFunc(locals, func(local *ir.Local) bool { return local == b.local })
	}
	return len(locals) == 0
}

// caseOf is over for one value of the first bound, where that is defined and in its set. It requires nothing.
func (t *translator) caseOf(bounds []ir.Bound, e *ir.Expr, s scope, body func(scope) datum) (results []member) {
	var value datum
	var inside *Term
	undefined := t.undefinedIn(func() {
		value = t.evaluate(e, s)
		if own := t.shapeOf(value); own.has(setKind) || own.has(mappingKind) {
			inside = t.domainOf(bounds[0], s).contains(value)
			results, _ = t.over(bounds[1:], t.bind(bounds[0], value, s), body)
		}
	})
	return t.narrow(results, func(datum) *Term { return t.and(t.not(undefined), inside) })
}

// forEach visits the members of a set. What visit requires is required of every one of them.
func (t *translator) forEach(domain *set, visit func(member)) {
	for _, m := range t.members(domain) {
		undefined := t.undefinedIn(func() { visit(m) })
		t.require(t.not(t.exists(m.variables, t.and(m.guard, t.given(m.guard, undefined)))))
	}
}

// later wraps the body of a set or a function, whose requirements forEach has already gathered.
func (t *translator) later(body func(datum) datum) func(datum) datum {
	return func(d datum) (value datum) {
		t.descend()
		t.undefinedIn(func() { value = body(d) })
		t.depth--
		return value
	}
}
