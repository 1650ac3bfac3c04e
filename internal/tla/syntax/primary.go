package syntax

import (
	"strings"

	"github.com/lemmine/lemmine/internal/tla/source"
)

func (p *parser) primary() Expr {
	t := p.peek()
	switch t.kind {
	case tokenName:
		if p.ahead(1).is("==") && !p.atShortEnd(p.index+1) {
			panic(source.Errorf(p.span(t), "expected an expression, found the definition of %s", p.describe(t)).
				WithHint("finish the expression before it or, to compare, write `=`"))
		}
		return p.path(takeArguments)
	case tokenNumber:
		p.next()
		if t.text[0] != '\\' {
			return &Number{p.from(t), t.text, 10}
		}
		base, _ := numberBase(t.text[1])
		return &Number{p.from(t), t.text[2:], base}
	case tokenDecimal:
		return &Decimal{p.from(p.next()), t.text}
	case tokenString:
		p.reading.Strings = append(p.reading.Strings, t.text)
		return &String{p.from(p.next()), t.text}
	case tokenProofStep:
		if p.inProof && !strings.HasSuffix(p.span(t).Text(), ".") {
			return p.path(takeArguments)
		}
	case tokenSymbol:
		if x := p.symbolForm(t); x != nil {
			return x
		}
	}
	panic(p.unexpected("an expression"))
}

// symbolForm parses the expression that the symbol t starts, or returns nil if it starts none.
func (p *parser) symbolForm(t token) Expr {
	switch t.text {
	case "(":
		p.next()
		x := p.expr()
		p.closeBracket(t, ")")
		return &Paren{p.from(t), x}
	case "{":
		return p.braces()
	case "[":
		return p.squareBrackets()
	case "<<":
		return p.angleBrackets()
	case "@":
		return &OldValue{p.from(p.next())}
	case `\A`, `\E`, `\AA`, `\EE`:
		return p.quantifier()
	case "CHOOSE":
		return p.choose()
	case "IF":
		return p.ifThenElse()
	case "CASE":
		return p.caseArms()
	case "LET":
		return p.let()
	case "WF_", "SF_":
		return p.fairness()
	case "LAMBDA":
		panic(source.Errorf(p.span(t), "`LAMBDA` can only be the argument of an operator").
			WithHint("a function is written `[x \\in S |-> e]`"))
	}
	switch {
	case p.isBullet(t):
		return p.bulletList()
	case t.isOperator() && p.ahead(1).isAny("(", "!"):
		return p.path(takeArguments)
	}
	return nil
}

func (p *parser) quantifier() Expr {
	op := p.next()
	rule := setsOptional
	if op.isAny(`\AA`, `\EE`) {
		rule = setsForbidden
	}
	bounds := p.bounds(rule)
	p.continueWith(op, ":")
	body := p.expr()
	return &Quantifier{p.from(op), p.nameOf(op), bounds, body}
}

func (p *parser) choose() Expr {
	first := p.next()
	bound := p.bound(setsOptional)
	if !bound.Tuple && len(bound.Names) > 1 {
		panic(source.Errorf(bound.Span, "`CHOOSE` binds one name or one tuple").WithHint("write `<<x, y>> \\in S \\X T`"))
	}
	p.continueWith(first, ":")
	body := p.expr()
	return &Choose{p.from(first), bound, body}
}

func (p *parser) ifThenElse() Expr {
	first := p.next()
	cond := p.expr()
	p.continueWith(first, "THEN")
	then := p.expr()
	p.continueWith(first, "ELSE")
	otherwise := p.expr()
	return &If{p.from(first), cond, then, otherwise}
}

func (p *parser) caseArms() Expr {
	first := p.next()
	x := &Case{}
	for more := true; more; more = x.Other == nil && p.accept("[]") {
		start := p.peek()
		if len(x.Arms) > 0 && p.accept("OTHER") {
			p.continueWith(first, "->")
			x.Other = p.expr()
			continue
		}
		guard := p.expr()
		p.continueWith(first, "->")
		value := p.expr()
		x.Arms = append(x.Arms, Arm{p.from(start), guard, value})
	}
	x.At = p.from(first)
	return x
}

func (p *parser) let() Expr {
	first := p.next()
	var defs []Unit
	for {
		switch t := p.peek(); {
		case t.is("RECURSIVE"):
			defs = append(defs, p.recursive())
		case t.kind == tokenName || t.isIn(prefixOperators):
			defs = append(defs, p.definition(t, false))
		case len(defs) == 0:
			panic(p.unexpected("a definition"))
		default:
			p.continueWith(first, "IN")
			body := p.expr()
			return &Let{p.from(first), defs, body}
		}
	}
}

func (p *parser) fairness() Expr {
	first := p.next()
	subscript := p.subscript(leaveLastArguments)
	opener := p.expect("(")
	body := p.expr()
	p.closeBracket(opener, ")")
	return &Fairness{p.from(first), first.is("SF_"), subscript, body}
}

// subscript parses what follows `]_`, `>>_`, `WF_` or `SF_`: a name, or something in brackets.
func (p *parser) subscript(rule argumentRule) Expr {
	defer p.ascend(p.descend())
	switch t := p.peek(); {
	case t.kind == tokenName:
		return p.path(rule)
	case t.isAny("(", "<<", "[", "{") || t.kind == tokenNumber || t.kind == tokenString:
		return p.primary()
	}
	panic(p.unexpected("a subscript such as `vars` or `<<x, y>>`"))
}
