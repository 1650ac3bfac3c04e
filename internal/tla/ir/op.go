package ir

import "github.com/lemmine/lemmine/internal/tla/value"

// An Op is the kind of an Expr. Operands are in Args, in the order they are written.
type Op uint8

// Names and definitions.
const (
	OpValue    Op = iota // Value: a number, a string, a Boolean, a model value, or any computed constant
	OpVariable           // Variable
	OpLocal              // Local, applied to Args if it is an operator parameter
	OpApply              // Def applied to Args
	OpOperator           // Def passed as an argument; a LAMBDA wraps built-in operators and operator parameters
	OpLet                // Defs, then Args[0]

	// Logic. And, Or and Implies stop at the first operand that decides, as TLC does.

	OpNot
	OpAnd // any number of Args
	OpOr  // any number of Args
	OpImplies
	OpEquiv
	OpEq
	OpNotEq
	OpIf
	OpCase   // guard, value, guard, value, ...; an odd last one is OTHER
	OpForAll // Bounds, Args[0]
	OpExists // Bounds, Args[0]
	OpChoose // one Bound, Args[0]

	// Sets.

	OpSet    // {a, b}
	OpFilter // {x \in S : p}: one Bound, Args[0]
	OpMap    // {e : x \in S}: Bounds, Args[0]
	OpIn
	OpNotIn
	OpSubsetEq
	OpUnion
	OpIntersect
	OpDifference
	OpPowerSet    // SUBSET S
	OpFlatten     // UNION S
	OpProduct     // S \X T \X U: two or more Args
	OpFunctionSet // [S -> T]
	OpRecordSet   // [a : S]: Names, and an Arg for each
	OpBooleans    // BOOLEAN
	OpStrings     // STRING

	// Functions, records and tuples.

	OpFunction // [x \in S |-> e]: Bounds, Args[0]; with several Bounds the key is a tuple
	OpIndex    // f[x]; f[x, y] has a tuple as Args[1], and r.a the string "a"
	OpDomain
	OpExcept // Args[0], Updates
	OpRecord // [a |-> e]: Names, and an Arg for each
	OpTuple

	// Actions. [A]_v and <<A>>_v are written out with OpUnchanged.

	OpPrime
	OpUnchanged
	OpEnabled
	OpTemporal // Names[0] is "[]", "<>", "~>", "-+->", "WF_", "SF_", `\AA`, `\EE` or `\cdot`; never evaluated

	// Naturals and Integers.

	OpNat
	OpInt
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpMod
	OpPow
	OpNeg
	OpLess
	OpLessEq
	OpGreater
	OpGreaterEq
	OpRange

	// Sequences and FiniteSets. The rest of them, and the other library modules, are written in TLA+.

	OpSeq
	OpLen
	OpConcat
	OpAppend
	OpHead
	OpTail
	OpSubSeq
	OpSelectSeq // sequence, operator
	OpCardinality
	OpIsFiniteSet
	OpFoldSet // operator(member, so far), base, set: members in the Order of the spec
	OpFoldSeq // operator(so far, entry), base, sequence: from the left

	// TLC and Randomization.

	OpPair  // k :> v
	OpMerge // f @@ g
	OpAssert
	OpPermutations
	OpToString
	OpRandomElement      // set
	OpRandomSubset       // size, set
	OpRandomSetOfSubsets // count, mean size, set
	OpUnsupported        // Names[0] says what; an error only if evaluated
)

// Arithmetic returns what an arithmetic Op computes. OpNeg subtracts from zero.
func (op Op) Arithmetic() func(a, b int64) (int64, error) {
	switch op {
	case OpAdd:
		return value.Add
	case OpMul:
		return value.Mul
	case OpDiv:
		return value.Div
	case OpMod:
		return value.Mod
	case OpPow:
		return value.Pow
	}
	return value.Sub
}
