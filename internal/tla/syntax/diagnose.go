package syntax

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// foreignOperators are spellings from other languages, with what TLA+ writes.
var foreignOperators = map[string]string{
	`\neq`: `/=`, `\ne`: `/=`, `\le`: `<=`, `\ge`: `>=`, `\and`: `/\`, `\or`: `\/`, `\not`: `~`, `\wedge`: `/\`,
	`\vee`: `\/`, `\implies`: `=>`, `\iff`: `<=>`, `\setminus`: `\`, `\emptyset`: `{}`, `\mapsto`: `|->`,
}

// unexpected reports that the next token is not what the grammar needs.
func (p *parser) unexpected(wanted string) *source.Error {
	t := p.tokens[p.index]
	if t.kind == tokenFault {
		return p.lexFault
	}
	if fault := p.unknownOperator(); fault != nil {
		return fault
	}
	fault := source.Errorf(p.span(t), "expected %s, found %s", wanted, p.describe(t))
	switch {
	case p.peek().kind == tokenFenced && !p.endsUnit(p.index):
		fault.Hint = fmt.Sprintf("indent this to the right of the bullet at %s; as it stands it ends that item", p.place(p.bullet))
	case p.atNotEqual(p.index) || p.index > 0 && p.atNotEqual(p.index-1):
		fault.Hint = "\"not equal\" is written `/=` or `#`"
	case t.is("=="):
		fault.Hint = "`==` defines; to compare, write `=`"
	case t.is("<-"):
		fault.Hint = "to compare with a negative number, put a space between `<` and `-`"
	case t.is("<") && p.index > 0 && p.span(p.tokens[p.index-1]).Text() == "=<":
		fault.Hint = "`=<` is an operator; put a space between `=` and `<<`"
	case t.is("*") && p.ahead(1).is(")"):
		fault.Hint = "no comment is open here"
	}
	return fault
}

func (p *parser) atNotEqual(index int) bool {
	return p.tokenAt(index).is("!") && p.tokenAt(index+1).is("=")
}

// unknownOperator looks just behind a fault for a word such as \neq. It is lexed as a shorter operator and
// a name, so the parse fails only after it.
func (p *parser) unknownOperator() *source.Error {
	for index := p.index; index >= max(0, p.index-3); index-- {
		t, tail := p.tokenAt(index), p.tokenAt(index+1)
		if t.kind != tokenSymbol || p.file.Text[t.start] != '\\' || tail.kind != tokenName || tail.start != t.end {
			continue
		}
		span := p.span(t).To(p.span(tail))
		hint := source.Suggest(span.Text(), slices.Collect(maps.Keys(spellings)))
		if symbol, ok := foreignOperators[span.Text()]; ok {
			hint = "did you mean `" + symbol + "`?"
		}
		if hint != "" && isLetter(span.Text()[1]) && len(span.Text()) > 2 {
			return source.Errorf(span, "unknown operator `%s`", span.Text()).WithHint(hint)
		}
	}
	return nil
}

// closeBracket consumes the partner of opener, which is the first of closers or another of them.
func (p *parser) closeBracket(opener token, closers ...string) token {
	if !p.peek().isAny(closers...) {
		panic(p.unexpected(fmt.Sprintf("`%s` to close the %s at %s", closers[0], p.describe(opener), p.place(opener))))
	}
	return p.next()
}

// continueWith consumes the next keyword of the form that opener began.
func (p *parser) continueWith(opener token, symbol string) {
	if !p.accept(symbol) {
		panic(p.unexpected(fmt.Sprintf("`%s` for the %s at %s", symbol, p.describe(opener), p.place(opener))))
	}
}

func (p *parser) precedenceConflict(left, right token) *source.Error {
	fault := source.Errorf(p.span(right), "precedence conflict between %s at %s and %s",
		p.describe(left), p.place(left), p.describe(right))
	fault.Hint = "add parentheses to say which applies first"
	if left.isAny(`/\`, `\/`) && right.isAny(`/\`, `\/`) {
		fault.Hint = "add parentheses or, if these are bullets, align each with the others of its list"
	}
	return fault
}

func (p *parser) describe(t token) string {
	switch {
	case t.kind == tokenEnd:
		return "the end of the text"
	case t.isAny(separator, moduleEnd):
		return "`" + t.text + "`"
	}
	return "`" + abbreviate(p.span(t).Text()) + "`"
}

func (p *parser) place(t token) string {
	_, line, column := p.span(t).Position()
	return fmt.Sprintf("line %d, column %d", line, column)
}

func abbreviate(text string) string {
	const longest = 40
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "..."
}
