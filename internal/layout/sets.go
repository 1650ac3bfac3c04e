package layout

import (
	"math"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// typeOf includes every value that e can have.
func (r *reader) typeOf(e *ir.Expr) *valueType {
	if v, known := r.value(e); known {
		return oneOf(v)
	}
	if e = r.open(e); e == nil {
		return anything
	}
	switch e.Op {
	case ir.OpVariable:
		return r.known.of(root{variable: e.Variable})
	case ir.OpIndex:
		function := r.typeOf(e.Args[0])
		if key, known := r.value(e.Args[1]); known || function.anything {
			return function.at(key)
		}
		_, fields := keysAndFields(function.exploded().functions)
		return fields
	case ir.OpLen:
		if t := r.typeOf(e.Args[0]).exploded(); !t.anything && !t.strings && t.kinds()&(1<<value.KindString) == 0 {
			keys, _ := keysAndFields(t.functions)
			return integers(0, longest(keys))
		}
	case ir.OpAdd, ir.OpSub:
		return sum(r.typeOf(e.Args[0]).hull(), r.typeOf(e.Args[1]).hull(), e.Op == ir.OpSub)
	case ir.OpRecord, ir.OpTuple:
		return r.product(e, r.typeOf)
	case ir.OpRandomElement:
		if r.sampling {
			return r.membersOf(e.Args[0])
		}
	case ir.OpRandomSubset:
		return subsetsOf(r.membersOf(e))
	}
	return anything
}

func sum(a, b interval, subtract bool) *valueType {
	apply := value.Add
	if subtract {
		apply, b = value.Sub, interval{b.high, b.low}
	}
	end := func(x, y, none int64) int64 {
		z, err := apply(x, y)
		if err != nil || x == none || y == math.MinInt64 || y == math.MaxInt64 {
			return none
		}
		return z
	}
	return integers(end(a.low, b.low, math.MinInt64), end(a.high, b.high, math.MaxInt64))
}

// membersOf includes every member that the set e can have. It lists no set that it can describe.
func (r *reader) membersOf(e *ir.Expr) *valueType {
	if e = r.open(e); e == nil {
		return anything
	}
	if t := r.described(e); t != nil {
		return t
	}
	if set, known := r.value(e); known && set.Kind() == value.KindSet {
		return oneOf(set.Members()...)
	}
	switch e.Op {
	case ir.OpSet:
		return joinEach(e.Args, r.typeOf)
	case ir.OpMap:
		return r.typeOf(e.Args[0])
	case ir.OpIf:
		return joinEach(e.Args[1:], r.membersOf)
	case ir.OpFilter:
		return r.filtered(e, r.membersOf(e.Bounds[0].Domain))
	case ir.OpDomain:
		if function := r.typeOf(e.Args[0]); !function.anything {
			keys, _ := keysAndFields(function.exploded().functions)
			return keys
		}
	}
	return r.typeOf(e).members()
}

// described gives the members of a set that is built by an operator on types, and otherwise nil.
func (r *reader) described(e *ir.Expr) *valueType {
	switch e.Op {
	case ir.OpNat:
		return integers(0, math.MaxInt64)
	case ir.OpInt:
		return integers(math.MinInt64, math.MaxInt64)
	case ir.OpStrings:
		return &valueType{strings: true}
	case ir.OpRange:
		return integers(r.typeOf(e.Args[0]).hull().low, r.typeOf(e.Args[1]).hull().high)
	case ir.OpPowerSet:
		return subsetsOf(r.membersOf(e.Args[0]))
	case ir.OpSeq:
		return sequencesOf(r.membersOf(e.Args[0]), math.MaxInt64)
	case ir.OpRecordSet, ir.OpProduct:
		return r.product(e, r.membersOf)
	case ir.OpFunctionSet:
		if domain, known := r.value(e.Args[0]); known && domain.Kind() == value.KindSet {
			return functionsOf(total(domain.Members(), r.membersOf(e.Args[1])))
		}
		return functionsOf(&functionType{otherKeys: r.membersOf(e.Args[0]), otherFields: r.membersOf(e.Args[1])})
	case ir.OpUnion:
		return joinEach(e.Args, r.membersOf)
	case ir.OpIntersect:
		return meet(r.membersOf(e.Args[0]), r.membersOf(e.Args[1]))
	case ir.OpDifference:
		if removed, known := r.value(e.Args[1]); known && removed.Kind() == value.KindSet {
			return r.membersOf(e.Args[0]).without(removed.Members())
		}
		return r.membersOf(e.Args[0])
	case ir.OpFlatten:
		return r.flattened(r.open(e.Args[0]))
	case ir.OpFilter:
		// A filter over a large type must not be listed either.
		if domain := r.membersOf(e.Bounds[0].Domain); domain.bounded() && domain.relaxed().count() > mostListed {
			return r.filtered(e, domain)
		}
	case ir.OpRandomSubset:
		return r.membersOf(e.Args[1])
	case ir.OpRandomSetOfSubsets:
		return subsetsOf(r.membersOf(e.Args[2]))
	}
	return nil
}

// filtered gives the members of a filter, whose domain has members of the given type.
func (r *reader) filtered(filter *ir.Expr, domain *valueType) *valueType {
	bound := filter.Bounds[0]
	if bound.Tuple {
		return domain
	}
	name := &ir.Local{Name: bound.Locals[0].Name}
	test := ir.Substitute(filter.Args[0], map[*ir.Local]*ir.Expr{bound.Locals[0]: ir.Use(name)})
	return meet(domain, r.formula(test, true).of(root{local: name}))
}

// mostListed is the largest filtered set that is listed to learn its exact members.
const mostListed = 1 << 17

// flattened gives the members of UNION e, or nil.
func (r *reader) flattened(e *ir.Expr) *valueType {
	switch {
	case e == nil:
		return anything
	case e.Op == ir.OpSet:
		return joinEach(e.Args, r.membersOf)
	case e.Op != ir.OpMap || len(e.Bounds) != 1:
		return nil
	}
	bound, body := e.Bounds[0], e.Args[0]
	if body.Op == ir.OpFunctionSet && body.Args[0].Op == ir.OpLocal && !bound.Tuple && body.Args[0].Local == bound.Locals[0] {
		if domains := r.open(bound.Domain); domains != nil && domains.Op == ir.OpPowerSet {
			return functionsOf(&functionType{otherKeys: r.membersOf(domains.Args[0]), otherFields: r.membersOf(body.Args[1])})
		}
	}
	if instances, known := r.instances(bound, body); known {
		return joinEach(instances, r.membersOf)
	}
	return r.membersOf(body)
}

func joinEach(operands []*ir.Expr, typeOf func(*ir.Expr) *valueType) *valueType {
	types := make([]*valueType, len(operands))
	for i, operand := range operands {
		types[i] = typeOf(operand)
	}
	return join(types...)
}

func total(keys []value.Value, field *valueType) *functionType {
	return &functionType{keys: keys, fields: slices.Repeat([]*valueType{field}, len(keys))}
}

// product gives the records or tuples whose fields have the types of the operands of e.
func (r *reader) product(e *ir.Expr, typeOf func(*ir.Expr) *valueType) *valueType {
	keys := make([]value.Value, len(e.Args))
	for i := range keys {
		if keys[i] = value.Int(int64(i + 1)); len(e.Names) > 0 {
			keys[i] = value.String(e.Names[i])
		}
	}
	f := total(distinct(slices.Clone(keys)), nothing)
	for i, key := range keys {
		place, _ := search(f.keys, key)
		f.fields[place] = join(f.fields[place], typeOf(e.Args[i]))
	}
	return functionsOf(f)
}
