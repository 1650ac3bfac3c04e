package eval

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An operand yields a value: what its cell holds, or if that is empty, what its code returns. So
// variables and constants, the commonest operands, cost no call.
type operand struct {
	cell *value.Value
	code func() value.Value
}

// emptyCell is never written.
var emptyCell value.Value

func computed(code func() value.Value) operand { return operand{&emptyCell, code} }

func (o operand) get() value.Value {
	if o.cell.IsNone() {
		return o.code()
	}
	return *o.cell
}

func (o operand) function() func() value.Value {
	if o.cell == &emptyCell {
		return o.code
	}
	return o.get
}

// remembered runs code at most once, and not before its value is needed.
func remembered(code func() value.Value) operand {
	cell := new(value.Value)
	return operand{cell, func() value.Value {
		*cell = code()
		return *cell
	}}
}

// A form is one of the ways in which a constant is kept.
type form uint8

const (
	asValue form = iota
	asLazy
	asDomain
	asDrawn
)

type constantKey struct {
	e    *ir.Expr
	form form
}

// once is remembered for the constant e, and shares the value between programs if no scope affects it.
func (c compiler) once(e *ir.Expr, form form, code func() value.Value) operand {
	if len(c.in.freeLocals(e)) > 0 {
		return remembered(code)
	}
	return remembered(func() value.Value {
		shared, known := c.in.constants.Load(constantKey{e, form})
		if !known {
			shared, _ = c.in.constants.LoadOrStore(constantKey{e, form}, code())
		}
		return shared.(value.Value)
	})
}

// value compiles e. A set in the result is unlisted only if it may be past the size limit.
func (c compiler) value(e *ir.Expr) operand {
	c.size++
	switch e.Op {
	case ir.OpValue:
		return operand{cell: &e.Value}
	case ir.OpVariable:
		return c.variable(e)
	case ir.OpPrime:
		if c.next != nil {
			return c.primed().value(e.Args[0])
		}
	}
	if b := c.named(e); b != nil {
		return c.bound(e, b)
	}
	if c.isConstant(e) {
		return c.once(e, asValue, func() value.Value { return c.operation(e)() })
	}
	return computed(c.operation(e))
}

func (c compiler) values(list []*ir.Expr) []operand {
	operands := make([]operand, len(list))
	for i, e := range list {
		operands[i] = c.value(e)
	}
	return operands
}

func (c compiler) valueCode(e *ir.Expr) func() value.Value { return c.value(e).function() }

func (c compiler) variable(e *ir.Expr) operand {
	at, name, now := c.at(e), e.Variable.Name, c.now
	return operand{&now.cells[e.Variable.Index], func() value.Value {
		if !now.solved {
			panic(at.failure("the variable `%s` has no value here: a constant is needed", name))
		}
		shown := name
		if now.primed {
			shown += "'"
		}
		panic(at.hinted("put `"+shown+" = ...` or `"+shown+" \\in ...` in an earlier conjunct", "`%s` is read before it is given a value", shown))
	}}
}

func (c compiler) operation(e *ir.Expr) func() value.Value {
	at := c.at(e)
	switch e.Op {
	case ir.OpLocal, ir.OpApply, ir.OpLet:
		if !c.opens(e) {
			return at.unbound
		}
		return inside(c, e, compiler.valueCode)
	case ir.OpIf, ir.OpCase:
		return branch(c, e, compiler.valueCode)
	case ir.OpChoose:
		return c.choose(e)
	case ir.OpSet:
		return c.setOf(e)
	case ir.OpMap:
		return c.setMap(e)
	case ir.OpFilter, ir.OpUnion, ir.OpIntersect, ir.OpDifference, ir.OpPowerSet, ir.OpFlatten, ir.OpProduct,
		ir.OpFunctionSet, ir.OpRecordSet, ir.OpBooleans, ir.OpStrings, ir.OpNat, ir.OpInt, ir.OpRange, ir.OpSeq:
		set := c.setOperation(e)
		return func() value.Value { return at.listUpTo(set(), at.in.options.MaxSetSize) }
	case ir.OpFunction:
		return c.function(e)
	case ir.OpIndex:
		return c.index(e)
	case ir.OpDomain:
		return c.domainOf(e)
	case ir.OpExcept:
		return c.except(e)
	case ir.OpRecord, ir.OpTuple:
		return c.record(e)
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv, ir.OpMod, ir.OpPow, ir.OpNeg:
		return c.arithmetic(e)
	case ir.OpLen, ir.OpConcat, ir.OpAppend, ir.OpHead, ir.OpTail, ir.OpSubSeq:
		return c.sequenceOperation(e)
	case ir.OpSelectSeq, ir.OpFoldSet, ir.OpFoldSeq:
		return c.higherOrder(e)
	case ir.OpCardinality, ir.OpIsFiniteSet, ir.OpPair, ir.OpMerge, ir.OpAssert, ir.OpPermutations, ir.OpToString:
		return c.libraryOperation(e)
	case ir.OpRandomElement, ir.OpRandomSubset, ir.OpRandomSetOfSubsets:
		return c.draw(e)
	}
	if e.IsSearchLevel() {
		return at.searchLevel
	}
	if test := c.formula(e); test != nil {
		return func() value.Value { return value.Bool(test()) }
	}
	return func() value.Value { panic(at.noValue()) }
}

func (at site) searchLevel() value.Value {
	if at.in.level.IsNone() {
		panic(at.hinted("bound the variables instead, or use `lemmine check`", `TLCGet("level") is no function of the state, so nothing can be proved with it`))
	}
	return at.in.level
}

func (at site) noValue() failure {
	switch e := at.e; e.Op {
	case ir.OpPrime, ir.OpUnchanged:
		return at.failure("there is no next state here: only an action may use a prime or UNCHANGED")
	case ir.OpTemporal:
		return at.failure("a formula with `%s` cannot be evaluated on a state or a step", e.Names[0])
	case ir.OpUnsupported:
		return at.failure("%s is not supported", e.Names[0])
	}
	return at.failure("an operator is not a value")
}

// branch compiles an IF or a CASE, whose arms compile handles. As in TLC, the first true guard wins.
func branch[T any](c compiler, e *ir.Expr, compile func(compiler, *ir.Expr) func() T) func() T {
	if len(e.Args) == 3 {
		guard, then, otherwise := c.test(e.Args[0]), compile(c, e.Args[1]), compile(c, e.Args[2])
		return func() T {
			if guard() {
				return then()
			}
			return otherwise()
		}
	}
	var guards []func() bool
	var arms []func() T
	for i, arg := range e.Args {
		if i%2 == 0 && i+1 < len(e.Args) {
			guards = append(guards, c.test(arg))
		} else {
			arms = append(arms, compile(c, arg))
		}
	}
	at := c.at(e)
	return func() T {
		for i, guard := range guards {
			if guard() {
				return arms[i]()
			}
		}
		if len(arms) == len(guards) {
			panic(at.hinted("add `[] OTHER -> ...`", "no arm of this CASE applies"))
		}
		return arms[len(guards)]()
	}
}

func (c compiler) arithmetic(e *ir.Expr) func() value.Value {
	at, leftAt, rightAt := c.at(e), c.at(e.Args[0]), c.at(e.Args[len(e.Args)-1])
	zero := value.Int(0)
	left, right, operate := operand{cell: &zero}, c.value(rightAt.e), e.Op.Arithmetic()
	if e.Op != ir.OpNeg {
		left = c.value(leftAt.e)
	}
	return func() value.Value {
		a, b := leftAt.integer(left.get()), rightAt.integer(right.get())
		result, err := operate(a, b)
		if err != nil {
			panic(at.failure("%v; the operands are %d and %d", err, a, b))
		}
		return value.Int(result)
	}
}
