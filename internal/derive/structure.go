package derive

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// structure reads the parts of an expression, joins the kinds that it relates, and returns its own.
func (r *reader) structure(e *ir.Expr) *kind {
	switch e.Op {
	case ir.OpVariable:
		return r.variables[e.Variable.Index]
	case ir.OpLocal:
		if b, bound := r.scope[e.Local]; bound && len(e.Args) == 0 {
			return b.kind
		}
	case ir.OpApply:
		return r.apply(e)
	case ir.OpUnchanged, ir.OpOperator, ir.OpTemporal:
		return &kind{}
	case ir.OpIndex:
		return r.index(r.read(e.Args[0]), e.Args[1])
	case ir.OpExcept:
		return r.except(e)
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv, ir.OpMod, ir.OpNeg:
		return r.arithmetic(e)
	}
	bound := r.bind(e)
	args := make([]*kind, len(e.Args))
	for i, arg := range e.Args {
		args[i] = r.read(arg)
	}
	if len(bound) > 0 {
		return binder(e.Op, bound, args[0])
	}
	if k := setOperator(e, args); k != nil {
		return k
	}
	if k := functionOperator(e, args); k != nil {
		return k
	}
	return otherOperator(e, args)
}

func (r *reader) index(function *kind, key *ir.Expr) *kind {
	if key.Op == ir.OpValue && (key.Value.IsInt() || key.Value.Kind() == value.KindString) {
		if function.find().entry != nil {
			join(function.keys(), r.read(key))
		}
		return function.at(key.Value)
	}
	join(function.keys(), r.read(key))
	return function.entries()
}

func (r *reader) except(e *ir.Expr) *kind {
	function := r.read(e.Args[0])
	for _, update := range e.Updates {
		entry := function
		for _, key := range update.Path {
			entry = r.index(entry, key)
		}
		if update.Old != nil {
			r.scope[update.Old] = binding{local: update.Old, kind: entry}
		}
		join(entry, r.read(update.Value))
	}
	return function
}

// arithmetic joins a result with its operands, but for a literal such as the 1 of a successor.
func (r *reader) arithmetic(e *ir.Expr) *kind {
	result := &kind{ordered: e.Op != ir.OpNeg, counted: e.Op != ir.OpNeg}
	for i, arg := range e.Args {
		if k := r.read(arg); arg.Op != ir.OpValue && (i == 0 || e.Op == ir.OpAdd || e.Op == ir.OpSub) {
			result = join(result, k)
		}
	}
	return result
}

func binder(op ir.Op, bound []*kind, body *kind) *kind {
	switch op {
	case ir.OpChoose:
		return bound[0]
	case ir.OpFilter:
		return setOf(bound[0])
	case ir.OpMap:
		return setOf(body)
	case ir.OpFunction:
		if len(bound) > 1 {
			return &kind{key: tupleOf(bound), entry: body}
		}
		return &kind{key: bound[0], entry: body}
	}
	return &kind{}
}

func tupleOf(entries []*kind) *kind {
	tuple := &kind{}
	for i, entry := range entries {
		tuple.fields = append(tuple.fields, field{value.Int(int64(i + 1)), entry})
	}
	return tuple
}

func recordOf(names []string, entries []*kind) *kind {
	record := &kind{}
	for i, entry := range entries {
		record.fields = append(record.fields, field{value.String(names[i]), entry})
	}
	return record
}

func joinAll(kinds ...*kind) *kind {
	all := &kind{}
	for _, k := range kinds {
		all = join(k, all)
	}
	return all
}

func membersOf(sets []*kind) []*kind {
	members := make([]*kind, len(sets))
	for i, set := range sets {
		members[i] = set.members()
	}
	return members
}

func setOperator(e *ir.Expr, args []*kind) *kind {
	switch e.Op {
	case ir.OpSet:
		return setOf(joinAll(args...))
	case ir.OpUnion, ir.OpIntersect, ir.OpDifference:
		return joinAll(args...)
	case ir.OpPowerSet:
		return setOf(args[0])
	case ir.OpFlatten, ir.OpRandomElement:
		return args[0].members()
	case ir.OpProduct:
		return setOf(tupleOf(membersOf(args)))
	case ir.OpRecordSet:
		return setOf(recordOf(e.Names, membersOf(args)))
	case ir.OpFunctionSet:
		return setOf(&kind{key: args[0].members(), entry: args[1].members()})
	case ir.OpSeq:
		return setOf(sequenceOf(args[0].members()))
	case ir.OpRange:
		return setOf(joinAll(args...))
	case ir.OpDomain:
		return setOf(args[0].keys())
	case ir.OpRandomSubset:
		return args[1]
	case ir.OpRandomSetOfSubsets:
		return setOf(args[2])
	}
	return nil
}

func functionOperator(e *ir.Expr, args []*kind) *kind {
	sequence := func() *kind { return join(args[0], sequenceOf(&kind{})) }
	switch e.Op {
	case ir.OpTuple:
		return tupleOf(args)
	case ir.OpRecord:
		return recordOf(e.Names, args)
	case ir.OpPair:
		return &kind{key: args[0], entry: args[1]}
	case ir.OpMerge:
		return joinAll(args...)
	case ir.OpLen:
		return sequence().keys()
	case ir.OpHead:
		return sequence().entries()
	case ir.OpTail, ir.OpSelectSeq:
		return sequence()
	case ir.OpConcat:
		return join(sequence(), args[1])
	case ir.OpAppend:
		return join(args[0], sequenceOf(args[1]))
	case ir.OpSubSeq:
		joinAll(sequence().keys(), args[1], args[2])
		return args[0]
	}
	return nil
}

func otherOperator(e *ir.Expr, args []*kind) *kind {
	switch e.Op {
	case ir.OpLet, ir.OpPrime:
		return args[0]
	case ir.OpIf:
		return join(args[1], args[2])
	case ir.OpCase:
		result := &kind{}
		for i, arm := range args {
			if i%2 == 1 || i == len(args)-1 {
				result = join(result, arm)
			}
		}
		return result
	case ir.OpCardinality:
		return &kind{ordered: true, counted: true}
	case ir.OpEq, ir.OpNotEq, ir.OpSubsetEq:
		join(args[0], args[1])
	case ir.OpIn, ir.OpNotIn:
		join(args[0], args[1].members())
	case ir.OpLess, ir.OpLessEq, ir.OpGreater, ir.OpGreaterEq:
		join(args[0], args[1]).ordered = true
	}
	return &kind{}
}
