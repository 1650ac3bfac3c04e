package syntax

// The parser is recursive descent and never backtracks, so its time is linear in the input. Where the
// grammar needs to see past a bracket (a label, a definition), the lexer has already paired the brackets.
// Where two forms start alike ({x \in S} and {x \in S : p}), an expression is parsed and then read as a bound.
//
// Bullet lists work by a fence: while an item is parsed, a token at or left of its bullet's column is
// hidden, so the item ends there as it would at the end of the file.
//
// The first fault ends the parse, by a panic that run recovers.

import (
	"github.com/lemmine/lemmine/internal/tla/source"
)

// MaxNesting is the deepest tree that the parser builds, so passes over a tree may recurse. Each operator
// of a chain such as a + b + c counts as a level. The flag --max-nesting sets it, before anything is parsed.
var MaxNesting = 10_000

// nestingCeiling keeps the parser and later passes within the stack that Go allows, whatever the flag says.
const nestingCeiling = 100_000

// ParseFile parses the module in a file. Text before and after it is skipped, except that well-formed
// modules directly after it become its Siblings. An error is a *source.Error.
func ParseFile(file *source.File) (*Module, error) {
	header := moduleHeader.FindStringIndex(file.Text)
	if header == nil {
		return nil, source.Errorf(source.Span{File: file}, "no module in this file").
			WithHint("a module starts with `---- MODULE Name ----`")
	}
	first, err := run(file, header[0], (*parser).topModule)
	if err != nil {
		return nil, err
	}
	for last := first; ; {
		header = moduleHeader.FindStringIndex(file.Text[last.Span.End:])
		if header == nil {
			break
		}
		// Anything may follow a module, so what does not parse is prose and not a fault.
		if last, _ = run(file, int(last.Span.End)+header[0], (*parser).topModule); last == nil {
			break
		}
		first.Siblings = append(first.Siblings, last)
	}
	return first, nil
}

// ParseExpr parses a file that holds one expression. An error is a *source.Error.
func ParseExpr(file *source.File) (Expr, error) {
	return run(file, 0, func(p *parser) Expr {
		x := p.expr()
		if p.peek().kind != tokenEnd {
			panic(p.unexpected("an operator or the end of the expression"))
		}
		return x
	})
}

// ParsePrefix parses a file that holds zero or more quantifiers without a body, such as
// `\A i, j \in Node : \E Q \in Quorum :`. The last colon is optional. An error is a *source.Error.
func ParsePrefix(file *source.File) ([]Binder, error) {
	return run(file, 0, func(p *parser) []Binder {
		var binders []Binder
		for p.peek().kind != tokenEnd {
			if !p.peek().isAny(`\A`, `\E`) {
				panic(p.unexpected("`\\A` or `\\E`"))
			}
			op := p.next()
			// Each quantifier will be a level of the formula that is built from the prefix.
			p.descend()
			bounds := p.bounds(setsOptional)
			if p.peek().kind != tokenEnd {
				p.expect(":")
			}
			binders = append(binders, Binder{p.from(op), p.nameOf(op), bounds})
		}
		return binders
	})
}

type parser struct {
	file     *source.File
	tokens   []token
	lexFault *source.Error
	index    int

	// bullet is the bullet of the innermost open item. Outside any list its column is 0.
	bullet token
	// depth is the level of the node being parsed, and deepest the lowest level of the operand in hand.
	depth, deepest int
	inProof        bool

	reading     Reading
	moduleNames []string
}

func run[T any](file *source.File, offset int, parse func(*parser) T) (result T, err error) {
	p := &parser{file: file}
	p.tokens, p.lexFault = lex(file, offset)
	defer source.Catch(&err)
	return parse(p), nil
}

// tokenAt ignores the fence. Past the end it repeats the last token.
func (p *parser) tokenAt(index int) token { return p.tokens[min(index, len(p.tokens)-1)] }

func (p *parser) ahead(distance int) token { return p.tokenAt(p.index + distance) }

func (p *parser) peek() token {
	t := p.tokens[p.index]
	if t.column <= p.bullet.column && t.kind != tokenEnd && t.kind != tokenFault {
		t.kind = tokenFenced
	}
	return t
}

// next consumes a token that the caller has looked at.
func (p *parser) next() token {
	p.index++
	return p.tokens[p.index-1]
}

func (p *parser) at(symbol string) bool { return p.peek().is(symbol) }

func (p *parser) accept(symbol string) bool {
	if !p.at(symbol) {
		return false
	}
	p.index++
	return true
}

func (p *parser) expect(symbol string) token {
	if !p.at(symbol) {
		panic(p.unexpected("`" + symbol + "`"))
	}
	return p.next()
}

// afterBrackets returns the index past the brackets that open at index, or index if none do.
func (p *parser) afterBrackets(index int) int {
	if partner := p.tokenAt(index).partner; partner != 0 {
		return int(partner) + 1
	}
	return index
}

func (p *parser) span(t token) source.Span {
	return source.Span{File: p.file, Start: t.start, End: t.end}
}

// from returns the place from a token to the last one consumed.
func (p *parser) from(first token) At {
	return At{source.Span{File: p.file, Start: first.start, End: p.tokens[p.index-1].end}}
}

func (p *parser) nameOf(t token) Name { return Name{At{p.span(t)}, t.text} }

func (p *parser) name() Name {
	t := p.peek()
	if t.kind != tokenName {
		fault := p.unexpected("a name")
		if t.isWord() {
			fault.Hint = "`" + p.span(t).Text() + "` is a reserved word"
		}
		panic(fault)
	}
	return p.nameOf(p.next())
}

// commaList parses one or more items between commas.
func commaList[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

// descend enters a level of the tree. Its result goes to ascend.
func (p *parser) descend() (outerDeepest int) {
	outerDeepest = p.deepest
	p.deepest = p.depth
	p.depth++
	p.deepen()
	return outerDeepest
}

func (p *parser) ascend(outerDeepest int) {
	p.depth--
	p.deepest = max(p.deepest, outerDeepest)
}

// deepen records that the operand in hand moves one level down, under a new node. A left-associative
// chain is parsed by a loop but is as deep as it is long.
func (p *parser) deepen() {
	p.deepest++
	if limit := min(MaxNesting, nestingCeiling); p.deepest > limit {
		advice := "raise the limit with --max-nesting"
		if limit == nestingCeiling {
			advice = "--max-nesting can go no higher"
		}
		panic(source.Errorf(p.span(p.peek()), "this is nested deeper than the nesting limit of %d; %s", limit, advice))
	}
}
