package syntax

import "github.com/lemmine/lemmine/internal/tla/source"

// A pending operator waits for its right operand. The zero value is none: it yields to every operator.
type pending struct {
	operator
	token token
}

func (p *parser) expr() Expr { return p.operandOf(pending{}) }

// operandOf parses as much as binds tighter than the operator on the left.
func (p *parser) operandOf(left pending) Expr {
	outer := p.descend()
	first := p.peek()
	x := p.operatorsAfter(first, p.prefixed(left), left)
	p.ascend(outer)
	return x
}

// operatorsAfter extends x, which starts at the token first, with suffixes and infix operators.
func (p *parser) operatorsAfter(first token, x Expr, left pending) Expr {
	for {
		x = p.suffixes(first, x)
		t := p.peek()
		if !t.isIn(infixOperators) {
			return x
		}
		op := infixOperators[t.text]
		if left.bindsTighterThan(op) || op.leftAssociative && left.token.is(t.text) {
			return x
		}
		if !op.bindsTighterThan(left.operator) {
			panic(p.precedenceConflict(left.token, t))
		}
		product, extendsProduct := x.(*Product)
		if !extendsProduct || !t.is(`\X`) {
			p.deepen()
		}
		p.next()
		right := p.operandOf(pending{op, t})
		switch {
		case !t.is(`\X`):
			x = &Infix{p.from(first), p.nameOf(t), x, right}
		case extendsProduct:
			product.At, product.Factors = p.from(first), append(product.Factors, right)
		default:
			x = &Product{p.from(first), []Expr{x, right}}
		}
	}
}

func (p *parser) suffixes(first token, x Expr) Expr {
	for {
		switch t := p.peek(); {
		case t.isIn(postfixOperators):
			p.next()
			x = &Postfix{p.from(first), p.nameOf(t), x}
			p.deepen()
		case p.accept("."):
			field := p.fieldName()
			x = &Dot{p.from(first), x, field}
			p.deepen()
		case p.accept("["):
			p.deepen()
			args := commaList(p, p.expr)
			p.closeBracket(t, "]")
			x = &Index{p.from(first), x, args}
		default:
			return x
		}
	}
}

// prefixed parses a primary, or a prefix operator or label with what it applies to.
func (p *parser) prefixed(left pending) Expr {
	switch t := p.peek(); {
	case t.is("-"):
		return p.minus()
	case t.isIn(prefixOperators) && !t.is("-."):
		p.next()
		x := p.operandOf(pending{prefixOperators[t.text], t})
		return &Prefix{p.from(t), p.nameOf(t), x}
	case t.kind == tokenName && p.tokenAt(p.afterBrackets(p.index+1)).is("::"):
		return p.label(left)
	}
	return p.primary()
}

// minus parses a negation, or the nonfix difference -(a, b), which only the comma tells from -(a).
func (p *parser) minus() Expr {
	sign := p.next()
	negation := pending{prefixOperators["-."], sign}
	negation.token.text = "-."
	var x Expr
	if opener := p.peek(); p.accept("(") {
		defer p.ascend(p.descend())
		args := commaList(p, p.expr)
		p.closeBracket(opener, ")")
		if len(args) > 1 {
			return &Ref{p.from(sign), p.nameOf(sign), args}
		}
		x = p.operatorsAfter(opener, &Paren{p.from(opener), args[0]}, negation)
	} else {
		x = p.operandOf(negation)
	}
	return &Prefix{p.from(sign), p.nameOf(negation.token), x}
}

// label parses a label, which reaches as far right as it can. Without it the text must group the same way.
func (p *parser) label(left pending) Expr {
	first := p.peek()
	label := &Label{Name: p.name()}
	if opener := p.peek(); p.accept("(") {
		label.Params = commaList(p, p.name)
		p.closeBracket(opener, ")")
	}
	p.expect("::")
	label.X = p.expr()
	label.At = p.from(first)

	symbol := ""
	switch x := label.X.(type) {
	case *Infix:
		symbol = x.Op.Text
	case *Product:
		symbol = `\X`
	}
	if symbol != "" && !infixOperators[symbol].bindsTighterThan(left.operator) {
		panic(source.Errorf(label.Name.Span, "label `%s` changes how %s and `%s` group", label.Name.Text, p.describe(left.token), symbol).
			WithHint("put the label and its expression in parentheses"))
	}
	return label
}

// isBullet excludes \land and \lor, which are only infix.
func (p *parser) isBullet(t token) bool {
	return t.isAny(`/\`, `\/`) && p.span(t).Text() != `\land` && p.span(t).Text() != `\lor`
}

func (p *parser) bulletList() Expr {
	outer, first := p.bullet, p.peek()
	list := &BulletList{Op: p.nameOf(first)}
	for t := first; p.isBullet(t) && t.text == first.text && t.column == first.column; t = p.ahead(0) {
		p.bullet = p.next()
		list.Items = append(list.Items, p.expr())
	}
	p.bullet = outer
	list.At = p.from(first)
	return list
}
