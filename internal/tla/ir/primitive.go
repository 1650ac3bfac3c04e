package ir

// A Primitive is an operator of the language or of a standard module that is an Op, and no Def.
type Primitive struct {
	Op Op
	// Name is an identifier, or a symbol in its canonical spelling.
	Name string
	// Module is empty for an operator of the language itself.
	Module string
	// Arities has an entry for each operand: zero for a value, else the arity of the operator it must be.
	Arities []int
}

var unary, binary, ternary = []int{0}, []int{0, 0}, []int{0, 0, 0}

// Primitives lists every Op that TLA+ writes as an operator applied to its Args.
var Primitives = []Primitive{
	{OpNot, "~", "", unary},
	{OpAnd, `/\`, "", binary},
	{OpOr, `\/`, "", binary},
	{OpImplies, "=>", "", binary},
	{OpEquiv, "<=>", "", binary},
	{OpEq, "=", "", binary},
	{OpNotEq, "/=", "", binary},
	{OpIn, `\in`, "", binary},
	{OpNotIn, `\notin`, "", binary},
	{OpSubsetEq, `\subseteq`, "", binary},
	{OpUnion, `\cup`, "", binary},
	{OpIntersect, `\cap`, "", binary},
	{OpDifference, `\`, "", binary},
	{OpProduct, `\X`, "", binary},
	{OpPowerSet, "SUBSET", "", unary},
	{OpFlatten, "UNION", "", unary},
	{OpDomain, "DOMAIN", "", unary},
	{OpBooleans, "BOOLEAN", "", nil},
	{OpStrings, "STRING", "", nil},
	{OpPrime, "'", "", unary},
	{OpUnchanged, "UNCHANGED", "", unary},
	{OpEnabled, "ENABLED", "", unary},
	{OpTemporal, "[]", "", unary},
	{OpTemporal, "<>", "", unary},
	{OpTemporal, "~>", "", binary},
	{OpTemporal, "-+->", "", binary},
	{OpTemporal, `\cdot`, "", binary},

	{OpNat, "Nat", "Naturals", nil},
	{OpAdd, "+", "Naturals", binary},
	{OpSub, "-", "Naturals", binary},
	{OpMul, "*", "Naturals", binary},
	{OpDiv, `\div`, "Naturals", binary},
	{OpMod, "%", "Naturals", binary},
	{OpPow, "^", "Naturals", binary},
	{OpLess, "<", "Naturals", binary},
	{OpLessEq, "<=", "Naturals", binary},
	{OpGreater, ">", "Naturals", binary},
	{OpGreaterEq, ">=", "Naturals", binary},
	{OpRange, "..", "Naturals", binary},
	{OpInt, "Int", "Integers", nil},
	{OpNeg, "-.", "Integers", unary},

	{OpSeq, "Seq", "Sequences", unary},
	{OpLen, "Len", "Sequences", unary},
	{OpConcat, `\o`, "Sequences", binary},
	{OpAppend, "Append", "Sequences", binary},
	{OpHead, "Head", "Sequences", unary},
	{OpTail, "Tail", "Sequences", unary},
	{OpSubSeq, "SubSeq", "Sequences", ternary},
	{OpSelectSeq, "SelectSeq", "Sequences", []int{0, 1}},
	{OpCardinality, "Cardinality", "FiniteSets", unary},
	{OpIsFiniteSet, "IsFiniteSet", "FiniteSets", unary},
	{OpFoldSet, "FoldSet", "FiniteSetsExt", []int{2, 0, 0}},
	{OpFoldSeq, "FoldLeft", "SequencesExt", []int{2, 0, 0}},

	{OpPair, ":>", "TLC", binary},
	{OpMerge, "@@", "TLC", binary},
	{OpAssert, "Assert", "TLC", binary},
	{OpPermutations, "Permutations", "TLC", unary},
	{OpToString, "ToString", "TLC", unary},
	{OpRandomElement, "RandomElement", "TLC", unary},
	{OpRandomSubset, "RandomSubset", "Randomization", binary},
	{OpRandomSetOfSubsets, "RandomSetOfSubsets", "Randomization", ternary},
}

var primitiveOfOp = func() (table [OpUnsupported + 1]*Primitive) {
	for i, primitive := range Primitives {
		if primitive.Op != OpTemporal {
			table[primitive.Op] = &Primitives[i]
		}
	}
	return table
}()
