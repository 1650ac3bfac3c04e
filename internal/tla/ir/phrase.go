package ir

import (
	"strings"

	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// A phrase is printed text, with what decides whether it needs parentheses as an operand.
type phrase struct {
	text string
	// low is the lowest precedence of its outermost operator, and symbol is that operator if infix.
	low    int
	symbol string
	// open says that it ends in a form such as \E or IF, which would take in whatever follows.
	open bool
}

const (
	relationPrecedence = 5
	tightest           = 20
)

// Parsers disagree on SUBSET, UNION and DOMAIN, so their ranges here cover every reading.
var prefixPrecedence = map[string][2]int{
	"~": {4, 4}, "[]": {4, 15}, "<>": {4, 15}, "ENABLED": {4, 15}, "UNCHANGED": {4, 15},
	"SUBSET": {8, 13}, "UNION": {8, 13}, "DOMAIN": {9, 13}, "-.": {12, 12},
}

func closed(text string) phrase { return phrase{text: text, low: tightest} }

func opened(text string) phrase { return phrase{text: text, low: tightest, open: true} }

func (p phrase) parenthesised() phrase { return closed("(" + p.text + ")") }

// above returns p as it must be written before an operator of the given precedence.
func (p phrase) above(precedence int) string {
	if p.open || p.low <= precedence {
		return p.parenthesised().text
	}
	return p.text
}

func (p phrase) primary() string { return p.above(tightest - 1) }

// operation applies a name or a symbol to operands, in the notation that suits it.
func operation(name string, operands ...phrase) phrase {
	low, _, _ := syntax.InfixPrecedence(name)
	_, isPrefix := prefixPrecedence[name]
	switch {
	case len(operands) == 0:
		return closed(name)
	case low > 0:
		return infix(name, operands)
	case isPrefix:
		return prefix(name, operands[0])
	case syntax.IsPostfix(name):
		return closed(operands[0].primary() + name)
	}
	return closed(name + "(" + commas(operands) + ")")
}

func infix(symbol string, operands []phrase) phrase {
	low, high, leftAssociative := syntax.InfixPrecedence(symbol)
	result := phrase{low: low, symbol: symbol}
	texts := make([]string, len(operands))
	for i, operand := range operands {
		chains := operand.symbol == symbol && symbol != `\X` && (i == 0 && leftAssociative || symbol == `/\` || symbol == `\/`)
		if operand.low <= high && !chains || operand.open && i < len(operands)-1 {
			operand = operand.parenthesised()
		}
		texts[i], result.open = operand.text, operand.open
	}
	between := " " + symbol + " "
	switch symbol {
	case "/=":
		between = " # "
	case "..":
		if !strings.ContainsAny(texts[0]+texts[1], " -.") {
			between = symbol
		}
	}
	result.text = strings.Join(texts, between)
	return result
}

func prefix(symbol string, operand phrase) phrase {
	precedence := prefixPrecedence[symbol]
	// ~a = b needs no parentheses, but few readers know that.
	if operand.low <= precedence[1] || operand.symbol != "" {
		operand = operand.parenthesised()
	}
	if symbol = strings.TrimSuffix(symbol, "."); isIdentifier(symbol) {
		symbol += " "
	}
	return phrase{text: symbol + operand.text, low: precedence[0], open: operand.open}
}

func commas(phrases []phrase) string {
	texts := make([]string, len(phrases))
	for i, p := range phrases {
		texts[i] = p.text
	}
	return strings.Join(texts, ", ")
}

// isIdentifier reports whether name is a word, and not a symbol or a path.
func isIdentifier(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return r != '_' && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
	})
}
