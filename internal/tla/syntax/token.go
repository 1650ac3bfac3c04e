package syntax

import "slices"

type tokenKind uint8

const (
	tokenEnd       tokenKind = iota
	tokenFault               // text that is no token; always the last one
	tokenFenced              // stands in for a token that ends the current item of a bullet list
	tokenName                // an identifier
	tokenSymbol              // an operator, a keyword or punctuation
	tokenNumber              // text is as written
	tokenDecimal             // text is as written
	tokenString              // text is the value
	tokenProofStep           // <1>a; text is the level: digits, "*" or "+"
)

// The canonical text of the two rules, which may be written longer.
const (
	separator = "----"
	moduleEnd = "===="
)

type token struct {
	text       string
	start, end int32
	column     int32 // from 1, in code points, with tabs expanded
	partner    int32 // for `(` and `[`, the index of the token that closes it, or 0
	kind       tokenKind
}

func (t token) is(symbol string) bool { return t.kind == tokenSymbol && t.text == symbol }

func (t token) isAny(symbols ...string) bool {
	return t.kind == tokenSymbol && slices.Contains(symbols, t.text)
}

func (t token) isIn(table map[string]operator) bool {
	if t.kind != tokenSymbol {
		return false
	}
	_, ok := table[t.text]
	return ok
}

func (t token) isOperator() bool {
	return t.isIn(infixOperators) || t.isIn(prefixOperators) || t.isIn(postfixOperators)
}

// isWord reports whether t is an identifier or a keyword. Either can name a field.
func (t token) isWord() bool {
	return t.kind == tokenName || t.kind == tokenSymbol && isLetter(t.text[0])
}
