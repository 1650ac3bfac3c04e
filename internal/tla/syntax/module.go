package syntax

import (
	"github.com/lemmine/lemmine/internal/tla/source"
)

// unitKeywords start a unit, and never an expression.
var unitKeywords = []string{
	"ASSUME", "ASSUMPTION", "AXIOM", "CONSTANT", "EXTENDS", "HIDE", "INSTANCE", "LOCAL", "RECURSIVE", "THEOREM", "USE", "VARIABLE",
}

func (p *parser) module() *Module {
	defer p.ascend(p.descend())
	first := p.expect(separator)
	p.expect("MODULE")
	module := &Module{Name: p.name()}
	p.expect(separator)
	if p.accept("EXTENDS") {
		module.Extends = commaList(p, p.name)
	}
	p.moduleNames = append(p.moduleNames, module.Name.Text)
	for _, name := range module.Extends {
		p.reading.Extended = append(p.reading.Extended, name.Text)
	}
	for !p.accept(moduleEnd) {
		switch {
		case p.peek().kind == tokenEnd || p.atShortEnd(p.index):
			panic(source.Errorf(p.span(p.peek()), "module `%s` has no end", module.Name.Text).
				WithHint("add a line `====` of four or more `=`"))
		case p.at(separator) && !p.ahead(1).is("MODULE"):
			p.next()
		case p.peek().isAny("USE", "HIDE"):
			p.next()
			p.facts()
		default:
			module.Units = append(module.Units, p.unit())
		}
	}
	module.At = p.from(first)
	return module
}

// atShortEnd reports whether `===`, one short of a module's end, is at index.
func (p *parser) atShortEnd(index int) bool {
	return p.tokenAt(index).is("==") && p.tokenAt(index+1).is("=")
}

func (p *parser) unit() Unit {
	first := p.peek()
	switch {
	case first.is(separator):
		return p.module()
	case p.accept("VARIABLE"):
		names := commaList(p, p.name)
		return &Variables{p.from(first), names}
	case p.accept("CONSTANT"):
		params := commaList(p, p.param)
		return &Constants{p.from(first), params}
	case first.is("RECURSIVE"):
		return p.recursive()
	case first.isAny("ASSUME", "ASSUMPTION", "AXIOM"):
		p.next()
		name, body := p.statementName(), p.expr()
		return &Assume{p.from(first), first.is("AXIOM"), name, body}
	case p.accept("THEOREM"):
		name, body := p.statementName(), p.statement()
		theorem := &Theorem{p.from(first), name, body}
		p.proof(theoremLevel)
		return theorem
	case first.is("EXTENDS"):
		panic(source.Errorf(p.span(first), "`EXTENDS` must come first in a module, and only once").
			WithHint("list every module in one `EXTENDS` under the header"))
	}
	local := p.accept("LOCAL")
	switch {
	case p.at("INSTANCE"):
		instance := p.instance()
		instance.At, instance.Local = p.from(first), local
		return instance
	case p.peek().kind == tokenName || p.atDefinition(p.index):
		return p.definition(first, local)
	case local:
		panic(p.unexpected("a definition or `INSTANCE` after `LOCAL`"))
	}
	panic(p.unexpected("a definition or a declaration"))
}

// endsUnit reports whether the token at index is plainly past the end of any expression.
func (p *parser) endsUnit(index int) bool {
	t := p.tokenAt(index)
	return t.kind == tokenEnd || t.isAny(separator, moduleEnd) || t.isAny(unitKeywords...) || p.atDefinition(index)
}

// atDefinition reports whether the left side of a definition and its `==` start at index.
func (p *parser) atDefinition(index int) bool {
	first, second := p.tokenAt(index), p.tokenAt(index+1)
	switch {
	case first.kind != tokenName:
		return first.isIn(prefixOperators) && second.kind == tokenName && p.tokenAt(index+2).is("==")
	case second.isIn(infixOperators):
		return p.tokenAt(index+2).kind == tokenName && p.tokenAt(index+3).is("==")
	case second.isIn(postfixOperators):
		return p.tokenAt(index + 2).is("==")
	}
	return p.tokenAt(p.afterBrackets(index + 1)).is("==")
}

func (p *parser) statementName() Name {
	if !p.ahead(1).is("==") {
		return Name{}
	}
	name := p.name()
	p.expect("==")
	return name
}

func (p *parser) recursive() *Recursive {
	first := p.next()
	params := commaList(p, p.param)
	return &Recursive{p.from(first), params}
}

// definition parses a definition whose text starts at first, which is LOCAL or the next token.
func (p *parser) definition(first token, local bool) Unit {
	name, params, bounds := p.definitionHead()
	if !p.accept("==") {
		fault := p.unexpected("`==` to define `" + abbreviate(name.Text) + "`")
		if p.at("=") {
			fault.Hint = "a definition is written with `==`"
		} else if hint := source.Suggest(name.Text, unitSpellings()); hint != "" && len(name.Text) > 3 {
			fault.Span, fault.Hint = name.Span, hint
		}
		panic(fault)
	}
	if bounds == nil && p.at("INSTANCE") {
		instance := p.instance()
		return &InstanceDef{p.from(first), local, name, params, instance}
	}
	body := p.expr()
	if bounds != nil {
		return &FunctionDef{p.from(first), local, name, bounds, body}
	}
	return &OperatorDef{p.from(first), local, name, params, body}
}

func unitSpellings() []string {
	return append([]string{"CONSTANTS", "VARIABLES", "LEMMA"}, unitKeywords...)
}

func (p *parser) definitionHead() (name Name, params []Param, bounds []Bound) {
	operand := func() Param {
		name := p.name()
		return Param{At: name.At, Name: name}
	}
	if p.peek().isIn(prefixOperators) {
		name = p.nameOf(p.next())
		return name, []Param{operand()}, nil
	}
	wellFormed := p.atDefinition(p.index)
	left := operand()
	switch t := p.peek(); {
	case wellFormed && t.isIn(infixOperators):
		name = p.nameOf(p.next())
		return name, []Param{left, operand()}, nil
	case wellFormed && t.isIn(postfixOperators):
		return p.nameOf(p.next()), []Param{left}, nil
	case p.accept("("):
		params = commaList(p, p.param)
		p.closeBracket(t, ")")
	case p.accept("["):
		bounds = p.bounds(setsRequired)
		p.closeBracket(t, "]")
	}
	return left.Name, params, bounds
}

func (p *parser) param() Param {
	first := p.peek()
	param := Param{Arity: 1}
	switch {
	case first.isIn(prefixOperators):
		param.Name = p.nameOf(p.next())
		p.expect("_")
	case p.accept("_"):
		if !p.peek().isIn(infixOperators) && !p.peek().isIn(postfixOperators) {
			panic(p.unexpected("an infix or postfix operator"))
		}
		op := p.next()
		param.Name = p.nameOf(op)
		if op.isIn(infixOperators) {
			p.expect("_")
			param.Arity = 2
		}
	default:
		param = Param{Name: p.name()}
		if opener := p.peek(); p.accept("(") {
			param.Arity = len(commaList(p, func() token { return p.expect("_") }))
			p.closeBracket(opener, ")")
		}
	}
	param.At = p.from(first)
	return param
}

func (p *parser) instance() *Instance {
	first := p.next()
	instance := &Instance{Module: p.name()}
	p.reading.Instantiated = append(p.reading.Instantiated, instance.Module.Text)
	if p.accept("WITH") {
		instance.With = commaList(p, p.substitution)
	}
	instance.At = p.from(first)
	return instance
}

func (p *parser) substitution() Substitution {
	first := p.peek()
	name := p.nameOrOperator()
	p.expect("<-")
	value := p.argument()
	return Substitution{p.from(first), name, value}
}

func (p *parser) nameOrOperator() Name {
	if p.peek().isOperator() {
		return p.nameOf(p.next())
	}
	return p.name()
}
