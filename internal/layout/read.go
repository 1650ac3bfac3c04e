package layout

// This file reads types off formulas, and is the one place in the package that soundness rests on.
// It is an abstract interpretation: from "this formula evaluates to TRUE" it concludes that some variables
// lie in some types. Whatever it does not understand, or cannot afford, tells it nothing.

import (
	"maps"
	"math"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A root is what a fact is about: a variable, or a name bound to each member or key of part of one.
type root struct {
	variable *ir.Variable
	local    *ir.Local
	// entry means f[local] rather than local, where local ranges over DOMAIN f.
	entry bool
}

// facts gives the types that roots lie in. A root that is missing may be anything.
type facts map[root]*valueType

func (f facts) of(r root) *valueType {
	if t := f[r]; t != nil {
		return t
	}
	return anything
}

// and adds the facts of other to f, which it may change.
func (f facts) and(other facts) facts {
	if f == nil {
		return other
	}
	for r, t := range other {
		f[r] = meet(f.of(r), t)
	}
	return f
}

// either keeps what follows from each of the cases.
func either(cases []facts) facts {
	if len(cases) == 0 {
		return nil
	}
	common := maps.Clone(cases[0])
	for r := range common {
		types := make([]*valueType, len(cases))
		for i, c := range cases {
			types[i] = c.of(r)
		}
		common[r] = join(types...)
		// Clauses about entries of a variable would multiply out, and bound nothing.
		if r.variable != nil && len(cases) > 1 && !all(common[r].functions, func(f *functionType) bool { return !f.open() || len(f.keys) == 0 }) {
			delete(common, r)
		}
	}
	return common
}

// A reader draws facts from formulas.
type reader struct {
	*constants
	// known holds what the formulas read so far say of the variables.
	known facts
	// functionOf gives f for a name that ranges over DOMAIN f.
	functionOf map[*ir.Local]*ir.Expr
	// sampling reads a random draw from a set as the whole set. Only a hint is read that way.
	sampling bool
	// effort is how many more nodes may be visited.
	effort int
}

const (
	effortPerConjunct = 50_000
	// passes lets a bound that rests on another variable's be stated before it.
	passes = 4
)

// read adds what the formulas say to known. Once its variables are bounded, a conjunct is read only if
// it states a type or thorough is set: lemmas seldom narrow a type, and they are long.
func (r *reader) read(formulas []*ir.Expr, thorough bool) {
	var types, rest []*ir.Expr
	for _, formula := range formulas {
		for _, conjunct := range ir.Conjuncts(formula) {
			if e := ir.Unfold(conjunct); thorough || (e.Op == ir.OpIn || e.Op == ir.OpSubsetEq) && e.Args[0].Op == ir.OpVariable {
				types = append(types, conjunct)
			} else {
				rest = append(rest, conjunct)
			}
		}
	}
	for i, conjunct := range append(types, rest...) {
		if i < len(types) || r.mentionsUnbounded(conjunct) {
			r.readConjunct(conjunct)
		}
	}
}

// reread goes over the conjuncts that compare variables, for what was learnt since they were read.
func (r *reader) reread(formulas []*ir.Expr) {
	for range passes - 1 {
		before := r.countBounded()
		for _, formula := range formulas {
			for _, conjunct := range ir.Conjuncts(formula) {
				if len(ir.Variables(conjunct)) > 1 && r.mentionsUnbounded(conjunct) {
					r.readConjunct(conjunct)
				}
			}
		}
		if r.countBounded() == before {
			return
		}
	}
}

func (r *reader) countBounded() (n int) {
	for _, t := range r.known {
		if t.bounded() {
			n++
		}
	}
	return n
}

func (r *reader) readConjunct(e *ir.Expr) {
	r.effort = effortPerConjunct
	r.known = r.known.and(r.formula(e, true))
}

func (r *reader) mentionsUnbounded(e *ir.Expr) bool {
	return !all(ir.Variables(e), func(v *ir.Variable) bool { return r.known.of(root{variable: v}).bounded() })
}

// open looks through definitions, and through conditionals that constants decide. It returns nil when
// the effort is spent.
func (r *reader) open(e *ir.Expr) *ir.Expr {
	for r.effort--; r.effort > 0; r.effort-- {
		switch {
		case e.Op == ir.OpLet:
			e = e.Args[0]
		case e.Op == ir.OpApply && !e.Def.Recursive:
			e = ir.Inline(e)
		case e.Op == ir.OpIf:
			condition, known := r.value(e.Args[0])
			if !known || !condition.IsBool() {
				return e
			}
			if condition.Bool() {
				e = e.Args[1]
			} else {
				e = e.Args[2]
			}
		default:
			return e
		}
	}
	return nil
}

// formula gives what follows if e evaluates to truth.
func (r *reader) formula(e *ir.Expr, truth bool) facts {
	if e = r.open(e); e == nil {
		return nil
	}
	switch e.Op {
	case ir.OpNot:
		return r.formula(e.Args[0], !truth)
	case ir.OpAnd, ir.OpOr:
		return r.junction(e.Args, truth, (e.Op == ir.OpAnd) == truth)
	case ir.OpImplies:
		return r.junction([]*ir.Expr{ir.Not(e.Args[0]), e.Args[1]}, truth, !truth)
	case ir.OpIf:
		return either([]facts{
			r.formula(e.Args[0], true).and(r.formula(e.Args[1], truth)),
			r.formula(e.Args[0], false).and(r.formula(e.Args[2], truth)),
		})
	case ir.OpForAll, ir.OpExists:
		return r.quantifier(e, truth)
	case ir.OpEq, ir.OpNotEq:
		if (e.Op == ir.OpEq) == truth {
			return r.place(e.Args[0], r.typeOf(e.Args[1])).and(r.place(e.Args[1], r.typeOf(e.Args[0])))
		}
		if v, known := r.value(e.Args[1]); known {
			return r.place(e.Args[0], anything.without([]value.Value{v}))
		}
	case ir.OpIn, ir.OpNotIn:
		if (e.Op == ir.OpIn) == truth {
			return r.place(e.Args[0], r.membersOf(e.Args[1]))
		}
	case ir.OpSubsetEq:
		if truth {
			return r.place(e.Args[0], subsetsOf(r.membersOf(e.Args[1])))
		}
	case ir.OpLess, ir.OpGreaterEq:
		return r.order(e.Args[0], e.Args[1], (e.Op == ir.OpLess) == truth)
	case ir.OpGreater, ir.OpLessEq:
		return r.order(e.Args[1], e.Args[0], (e.Op == ir.OpGreater) == truth)
	}
	return nil
}

// junction reads operands of which every one, or else at least one, evaluates to truth.
func (r *reader) junction(operands []*ir.Expr, truth, every bool) facts {
	var sum facts
	var cases []facts
	for _, operand := range operands {
		if every {
			sum = sum.and(r.formula(operand, truth))
		} else if v, known := r.value(operand); !known || !v.Equal(value.Bool(!truth)) {
			found := r.formula(operand, truth)
			if len(found) == 0 {
				return nil
			}
			cases = append(cases, found)
		}
	}
	return sum.and(either(cases))
}

// order reads a < b if less, and a >= b if not.
func (r *reader) order(a, b *ir.Expr, less bool) facts {
	small, large := a, b
	if !less {
		small, large = b, a
	}
	low, high := r.typeOf(small).hull().low, r.typeOf(large).hull().high
	if less && low != math.MinInt64 && low != math.MaxInt64 {
		low++
	}
	if less && high != math.MinInt64 && high != math.MaxInt64 {
		high--
	}
	return r.place(small, integers(math.MinInt64, high)).and(r.place(large, integers(low, math.MaxInt64)))
}

// hull includes the integers of t.
func (t *valueType) hull() interval {
	if len(t.ranges) == 0 {
		return interval{math.MinInt64, math.MaxInt64}
	}
	return interval{t.ranges[0].low, t.ranges[len(t.ranges)-1].high}
}

func (r *reader) quantifier(e *ir.Expr, truth bool) facts {
	bound, body := e.Bounds[0], e.Args[0]
	if bound.Domain == nil {
		return nil
	}
	if len(e.Bounds) > 1 {
		rest := *e
		rest.Bounds = e.Bounds[1:]
		body = &rest
	}
	every := (e.Op == ir.OpForAll) == truth
	if instances, known := r.instances(bound, body); known {
		return r.junction(instances, truth, every)
	}
	domain := r.open(bound.Domain)
	if !every || bound.Tuple || domain == nil {
		return nil
	}
	// A new name, since a definition may be read inside itself through an argument. The set may be
	// empty, so facts about other roots do not follow.
	name := &ir.Local{Name: bound.Locals[0].Name}
	body = ir.Substitute(body, map[*ir.Local]*ir.Expr{bound.Locals[0]: ir.Use(name)})
	function := r.functionWithKeys(domain)
	if function == nil {
		return r.place(domain, subsetsOf(r.formula(body, truth).of(root{local: name})))
	}
	r.functionOf[name] = function
	found := r.formula(body, truth)
	return r.place(function, join(&valueType{strings: true}, functionsOf(&functionType{
		otherKeys: found.of(root{local: name}), otherFields: found.of(root{local: name, entry: true}), sequence: domain.Op == ir.OpRange,
	})))
}

// functionWithKeys gives f for DOMAIN f and for 1..Len(f), and otherwise nil.
func (r *reader) functionWithKeys(domain *ir.Expr) *ir.Expr {
	switch domain.Op {
	case ir.OpDomain:
		return domain.Args[0]
	case ir.OpRange:
		if low, known := r.value(domain.Args[0]); known && low.Equal(value.Int(1)) && domain.Args[1].Op == ir.OpLen {
			return domain.Args[1].Args[0]
		}
	}
	return nil
}

// instances gives body at each member of a constant domain.
func (r *reader) instances(bound ir.Bound, body *ir.Expr) ([]*ir.Expr, bool) {
	domain, known := r.value(bound.Domain)
	if !known || domain.Kind() != value.KindSet || domain.Len() > r.effort {
		return nil, false
	}
	r.effort -= domain.Len()
	var instances []*ir.Expr
	for _, member := range domain.Members() {
		parts := []value.Value{member}
		if bound.Tuple {
			if !member.IsSequence() || member.Len() != len(bound.Locals) {
				return nil, false
			}
			parts = member.Entries()
		}
		with := map[*ir.Local]*ir.Expr{}
		for i, local := range bound.Locals {
			with[local] = ir.Constant(parts[i])
		}
		instances = append(instances, ir.Substitute(body, with))
	}
	return instances, true
}

// place gives what follows if the value of e lies in t.
func (r *reader) place(e *ir.Expr, t *valueType) facts {
	if e = r.open(e); e == nil || t.anything && len(t.excluded) == 0 {
		return nil
	}
	switch e.Op {
	case ir.OpVariable:
		return facts{{variable: e.Variable}: t}
	case ir.OpLocal:
		if len(e.Args) == 0 {
			return facts{{local: e.Local}: t}
		}
	case ir.OpIndex:
		if key, known := r.value(e.Args[1]); known {
			return r.place(e.Args[0], functionsOf(&functionType{
				keys: []value.Value{key}, fields: []*valueType{t}, otherKeys: anything, otherFields: anything,
			}))
		}
		if key := e.Args[1]; key.Op == ir.OpLocal && r.samePlace(r.functionOf[key.Local], e.Args[0]) {
			return facts{{local: key.Local, entry: true}: t}
		}
	case ir.OpLen:
		// Len also applies to a string.
		return r.place(e.Args[0], join(&valueType{strings: true}, sequencesOf(anything, t.hull().high)))
	case ir.OpDomain:
		keys := &functionType{otherKeys: t.members(), otherFields: anything}
		if len(t.sets) == 0 && len(t.values) == 1 && t.values[0].Kind() == value.KindSet {
			keys = total(t.values[0].Members(), anything)
		}
		return r.place(e.Args[0], functionsOf(keys))
	case ir.OpUnion:
		subsets := subsetsOf(t.members())
		return r.place(e.Args[0], subsets).and(r.place(e.Args[1], subsets))
	}
	return nil
}

// samePlace reports whether a and b are plainly the same part of a variable.
func (r *reader) samePlace(a, b *ir.Expr) bool {
	if a == nil {
		return false
	}
	if a, b = r.open(a), r.open(b); a == nil || b == nil || a.Op != b.Op {
		return false
	}
	switch a.Op {
	case ir.OpVariable:
		return a.Variable == b.Variable
	case ir.OpLocal:
		return a.Local == b.Local && len(a.Args) == 0
	case ir.OpValue:
		return a.Value.Equal(b.Value)
	case ir.OpIndex:
		return r.samePlace(a.Args[0], b.Args[0]) && r.samePlace(a.Args[1], b.Args[1])
	}
	return false
}
