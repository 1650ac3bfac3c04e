package compile

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

func (t term) isLoose() bool { return t.form != nil && (t.form.lazy != nil || t.form.count != nil) }

// value evaluates e to a term that is not loose.
func (c *compiler) value(e *ir.Expr, s *scope) term {
	t := c.loose(e, s)
	if t.isLoose() {
		c.at = e
		return c.settle(t)
	}
	return t
}

func (c *compiler) values(list []*ir.Expr, s *scope) []term {
	terms := make([]term, len(list))
	for i, e := range list {
		terms[i] = c.value(e, s)
	}
	return terms
}

// settle lists a lazy set, or the values of a count.
func (c *compiler) settle(t term) term {
	switch {
	case !t.isLoose():
		return t
	case t.form.lazy != nil:
		return c.listed(t.form.lazy)
	}
	return c.counted(t.form.count)
}

// loose evaluates e, and may leave a set unlisted or a count uncounted.
func (c *compiler) loose(e *ir.Expr, s *scope) term {
	switch e.Op {
	case ir.OpValue:
		if e.Value.HasUnlisted() {
			c.at = e
			c.refuse("use a finite set", "the constant %s is too large to compile", e.Value.Brief())
		}
		return constant(e.Value)
	case ir.OpForAll, ir.OpExists, ir.OpChoose, ir.OpFilter, ir.OpMap, ir.OpFunction, ir.OpFoldSet, ir.OpFoldSeq,
		ir.OpSelectSeq, ir.OpCardinality, ir.OpPowerSet, ir.OpFunctionSet, ir.OpRecordSet, ir.OpProduct, ir.OpFlatten:
		return c.remembered(e, s)
	}
	return c.operation(e, s)
}

func (c *compiler) operation(e *ir.Expr, s *scope) term {
	c.spend(1)
	switch e.Op {
	case ir.OpValue:
		return c.loose(e, s)
	case ir.OpVariable:
		c.uses |= usesNow
		if t := c.now.values[e.Variable.Index]; !t.isMissing() {
			return t
		}
		return c.failed()
	case ir.OpLocal, ir.OpApply, ir.OpLet:
		return c.name(e, s)
	case ir.OpPrime:
		return c.primed(e.Args[0], s)
	case ir.OpIf, ir.OpCase:
		var arms cases
		c.eachArm(e, s, func(guard wire, arm *ir.Expr) { arms.add(guard, c.loose(arm, s)) })
		return c.merge(arms)
	case ir.OpForAll, ir.OpExists:
		return truth(c.quantifier(e, s))
	case ir.OpChoose:
		return c.choose(e, s)
	case ir.OpIndex:
		return c.index(e, s)
	case ir.OpFunction, ir.OpDomain, ir.OpExcept, ir.OpRecord, ir.OpTuple, ir.OpPair, ir.OpMerge:
		return c.functionOperation(e, s)
	case ir.OpSet, ir.OpFilter, ir.OpMap, ir.OpUnion, ir.OpIntersect, ir.OpDifference, ir.OpFlatten:
		return c.setOperation(e, s)
	case ir.OpPowerSet, ir.OpProduct, ir.OpFunctionSet, ir.OpRecordSet, ir.OpBooleans, ir.OpStrings, ir.OpNat, ir.OpInt,
		ir.OpRange, ir.OpSeq:
		return c.setFormer(e, s)
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv, ir.OpMod, ir.OpPow, ir.OpNeg:
		return c.arithmetic(e, s)
	case ir.OpLen, ir.OpConcat, ir.OpAppend, ir.OpHead, ir.OpTail, ir.OpSubSeq:
		return c.sequenceOperation(e, s)
	case ir.OpSelectSeq, ir.OpFoldSet, ir.OpFoldSeq:
		return c.fold(e, s)
	case ir.OpCardinality:
		return c.cardinality(c.set(e.Args[0], s))
	case ir.OpIsFiniteSet:
		return c.isFinite(e, s)
	case ir.OpAssert:
		c.fail(c.test(e.Args[0], s).Not())
		return constant(value.True)
	case ir.OpPermutations, ir.OpToString:
		return c.interpreted(e, c.values(e.Args, s))
	case ir.OpRandomElement, ir.OpRandomSubset, ir.OpRandomSetOfSubsets:
		c.at = e
		c.refuse(`choose with \E or \in, which cover every case`, "nothing can be proved of a formula that draws a random value")
	case ir.OpOperator, ir.OpTemporal, ir.OpUnsupported:
		return c.failed()
	}
	return truth(c.test(e, s))
}

func (c *compiler) name(e *ir.Expr, s *scope) term {
	if e.Op == ir.OpLocal && len(e.Args) == 0 {
		if found := s.find(e.Local, nil); found != nil && found.binding == nil {
			return found.value
		}
	}
	if b := c.named(e, s); b != nil && b.expr != nil {
		return c.replay(c.force(b))
	}
	return c.inside(e, s)
}

func (c *compiler) primed(e *ir.Expr, s *scope) term {
	now, next, uses := c.now, c.next, c.uses
	if next == nil {
		c.uses |= usesNext
		return c.failed()
	}
	c.now, c.next = next, nil
	t := c.loose(e, s)
	c.now, c.next, c.uses = now, next, uses|c.uses&^usesNow|usesNext
	return t
}

// eachArm visits the arms of an IF or a CASE, each under its guard. As in TLC, the first true guard wins.
func (c *compiler) eachArm(e *ir.Expr, s *scope, visit func(guard wire, arm *ir.Expr)) {
	undecided := always
	for args := e.Args; len(args) > 0 && undecided != never; args = args[min(2, len(args)):] {
		holds, arm := always, args[0]
		if len(args) > 1 {
			holds, arm = c.testUnder(undecided, args[0], s), args[1]
		}
		if guard := c.And(undecided, holds); guard != never {
			c.enter(guard)
			visit(guard, arm)
			c.leave()
		}
		undecided = c.And(undecided, holds.Not())
	}
	c.fail(undecided)
}

// interpreted applies a rare operator by asking the interpreter about each value that its operands may take.
func (c *compiler) interpreted(e *ir.Expr, operands []term) term {
	c.at = e
	var results []Member
	for _, option := range c.options(c.tuple(operands)) {
		args := make([]*ir.Expr, len(operands))
		for i, entry := range option.Value.Entries() {
			args[i] = ir.Constant(entry)
		}
		c.spend(64)
		if v, err := c.interpreter.Eval(e.WithArgs(args...), nil, nil); err != nil {
			c.checkLimits()
			c.fail(option.In)
		} else {
			results = append(results, Member{v, option.In})
		}
	}
	return oneOf(c.collect(results))
}
