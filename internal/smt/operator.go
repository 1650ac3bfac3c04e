package smt

import "github.com/lemmine/lemmine/internal/tla/ir"

// maxExponent bounds the powers that are written out as products.
const maxExponent = 64

// operator applies an operator that needs the values of all its operands.
func (t *translator) operator(e *ir.Expr, args []datum) datum {
	switch e.Op {
	case ir.OpNot, ir.OpEquiv, ir.OpEq, ir.OpNotEq, ir.OpIn, ir.OpNotIn, ir.OpSubsetEq, ir.OpIsFiniteSet,
		ir.OpLess, ir.OpLessEq, ir.OpGreater, ir.OpGreaterEq:
		return t.scalar(t.relation(e.Op, args))
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv, ir.OpMod, ir.OpPow:
		return t.scalar(t.calculate(e.Op, t.asInteger(args[0]), t.asInteger(args[1])))
	case ir.OpNeg:
		return t.scalar(t.minus(t.integer(0), t.asInteger(args[0])))
	case ir.OpCardinality:
		return t.scalar(t.cardinality(t.asSet(args[0])))
	case ir.OpLen, ir.OpConcat, ir.OpAppend, ir.OpHead, ir.OpTail, ir.OpSubSeq:
		return t.sequenceOperator(e.Op, args)
	case ir.OpIndex:
		entry, inside := t.lookUp(args[0], args[1])
		t.require(inside)
		return entry
	case ir.OpRecord:
		return t.record(byName(e.Names, args))
	case ir.OpTuple:
		return t.tuple(args)
	case ir.OpPair:
		return t.ofMapping(t.table(args[:1], args[1:]))
	case ir.OpMerge:
		return t.ofMapping(t.merged(t.asFunction(args[0]), t.asFunction(args[1])))
	case ir.OpSet:
		return t.ofSet(t.listed(args))
	case ir.OpRange:
		return t.ofSet(t.interval(t.asInteger(args[0]), t.asInteger(args[1])))
	case ir.OpDomain:
		return t.ofSet(t.asFunction(args[0]).domain)
	}
	sets := make([]*set, len(args))
	for i, arg := range args {
		sets[i] = t.asSet(arg)
	}
	return t.ofSet(t.setOperator(e, sets))
}

func (t *translator) setOperator(e *ir.Expr, sets []*set) *set {
	anything := func(*Term) *Term { return t.yes }
	switch e.Op {
	case ir.OpUnion:
		return t.union(sets[0], sets[1])
	case ir.OpIntersect:
		return t.intersection(sets[0], sets[1])
	case ir.OpDifference:
		return t.intersection(sets[0], t.complement(sets[1]))
	case ir.OpPowerSet:
		return t.powerSet(sets[0])
	case ir.OpFlatten:
		return t.flatten(sets[0])
	case ir.OpProduct:
		return t.product(tupleKeys(len(sets)), sets)
	case ir.OpRecordSet:
		return t.product(byName(e.Names, sets))
	case ir.OpFunctionSet:
		return t.functionSet(sets[0], sets[1])
	case ir.OpSeq:
		return t.sequencesOf(sets[0])
	case ir.OpBooleans:
		return t.scalars(booleans, 0, anything)
	case ir.OpStrings:
		return t.strings()
	case ir.OpInt:
		return t.scalars(integers, maybeInfinite, anything)
	case ir.OpNat:
		return t.scalars(integers, maybeInfinite, func(n *Term) *Term { return t.atMost(t.integer(0), n) })
	}
	panic(t.refusal("this operator"))
}

func (t *translator) relation(op ir.Op, args []datum) *Term {
	switch op {
	case ir.OpNot:
		return t.not(t.asFormula(args[0]))
	case ir.OpEquiv:
		return t.same(t.asFormula(args[0]), t.asFormula(args[1]))
	case ir.OpEq:
		return t.equal(args[0], args[1])
	case ir.OpNotEq:
		return t.not(t.equal(args[0], args[1]))
	case ir.OpIn:
		return t.asSet(args[1]).contains(args[0])
	case ir.OpNotIn:
		return t.not(t.asSet(args[1]).contains(args[0]))
	case ir.OpSubsetEq:
		return t.subset(t.asSet(args[0]), t.asSet(args[1]))
	case ir.OpIsFiniteSet:
		return t.isFiniteSet(t.asSet(args[0]))
	}
	x, y := t.asInteger(args[0]), t.asInteger(args[1])
	switch op {
	case ir.OpLess:
		return t.below(x, y)
	case ir.OpGreater:
		return t.below(y, x)
	case ir.OpLessEq:
		return t.not(t.below(y, x))
	}
	return t.not(t.below(x, y))
}

func (t *translator) calculate(op ir.Op, x, y *Term) *Term {
	switch op {
	case ir.OpAdd:
		return t.plus(x, y)
	case ir.OpSub:
		return t.minus(x, y)
	case ir.OpMul:
		return t.arithmetic("*", x, y)
	case ir.OpPow:
		return t.power(x, y)
	}
	t.require(t.less(t.integer(0), y))
	if op == ir.OpDiv {
		return t.arithmetic("div", x, y)
	}
	return t.remainder(x, y)
}

func (t *translator) power(base, exponent *Term) *Term {
	if exponent.op != opNumber || exponent.number < 0 || exponent.number > maxExponent {
		panic(t.refusal("a power whose exponent is not a small number"))
	}
	product := t.integer(1)
	if exponent.number == 0 {
		t.require(t.not(t.same(base, t.integer(0))))
	}
	for range exponent.number {
		product = t.arithmetic("*", product, base)
	}
	return product
}

// remainder is x % n. For an unknown n that is not linear, so the cases met on a ring are spelled out.
func (t *translator) remainder(x, n *Term) *Term {
	if n.op == opNumber {
		return t.arithmetic("mod", x, n)
	}
	zero := t.integer(0)
	if t.remainders == nil {
		t.remainders = &theory{name: "remainder", rigid: true}
		a, m := t.variable(intSort), t.variable(intSort)
		r := t.call(t.remainders, "", intSort, a, m)
		t.remainders.axioms = t.closed(t.implies(t.less(zero, m), t.and(t.atMost(zero, r), t.less(r, m))))
		t.remainders.costly = t.closed(t.same(r, t.arithmetic("mod", a, m)))
	}
	result := t.call(t.remainders, "", intSort, x, n)
	for _, near := range []*Term{t.plus(x, n), t.minus(x, n), x} {
		result = t.ite(t.and(t.atMost(zero, near), t.less(near, n)), near, result)
	}
	return result
}
