package syntax

import (
	"fmt"
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// theoremLevel is the level of a theorem itself. Its steps may be numbered from 0.
const theoremLevel = -1

// statement parses what a theorem or a step asserts.
func (p *parser) statement() Expr {
	first := p.peek()
	labelled := first.kind == tokenName && p.ahead(1).is("::") && p.ahead(2).is("ASSUME")
	if !labelled && !first.is("ASSUME") {
		return p.expr()
	}
	defer p.ascend(p.descend())
	if labelled {
		name := p.name()
		p.expect("::")
		x := p.statement()
		return &Label{At: p.from(first), Name: name, X: x}
	}
	p.next()
	assumptions := commaList(p, p.assumption)
	p.continueWith(first, "PROVE")
	goal := p.expr()
	return &AssumeProve{p.from(first), assumptions, goal}
}

func (p *parser) assumption() Expr {
	first := p.peek()
	declared := p.accept("NEW")
	declaration := &New{Level: "CONSTANT"}
	if p.peek().isAny("CONSTANT", "VARIABLE", "STATE", "ACTION", "TEMPORAL") {
		declaration.Level = p.next().text
	} else if !declared {
		return p.statement()
	}
	declaration.Param = p.param()
	if p.accept(`\in`) {
		declaration.Set = p.expr()
	}
	declaration.At = p.from(first)
	return declaration
}

// proof checks the proof, if one follows, of a statement at the given level.
func (p *parser) proof(outerLevel int) {
	defer p.ascend(p.descend())
	defer func(was bool) { p.inProof = was }(p.inProof)
	p.inProof = true

	announced := p.accept("PROOF")
	switch t := p.peek(); {
	case p.accept("OBVIOUS") || p.accept("OMITTED"):
	case p.accept("BY"):
		p.facts()
	case t.kind == tokenProofStep && (t.text == "+" || t.text == "*" && (announced || outerLevel == theoremLevel)):
		p.steps(outerLevel + 1)
	case t.kind == tokenProofStep && t.text != "*" && p.levelOf(t) > outerLevel:
		p.steps(p.levelOf(t))
	case announced:
		panic(p.unexpected("a proof"))
	}
}

func (p *parser) levelOf(step token) int {
	level, err := strconv.ParseInt(step.text, 10, 31)
	if err != nil {
		panic(source.Errorf(p.span(step), "the level of this proof step is too large"))
	}
	return int(level)
}

// steps checks the steps of one level, up to its QED and the proof of that.
func (p *parser) steps(level int) {
	first := p.next()
	for !p.accept("QED") {
		p.step(level)
		t := p.peek()
		if t.kind != tokenProofStep || t.text == "+" || t.text != "*" && p.levelOf(t) != level {
			panic(p.unexpected(fmt.Sprintf("a step or `QED` of level %d in the proof at %s", level, p.place(first))))
		}
		p.next()
	}
	p.proof(level)
}

func (p *parser) step(level int) {
	switch {
	case p.accept("USE") || p.accept("HIDE"):
		p.facts()
		return
	case p.at("INSTANCE"):
		p.instance()
		return
	case p.accept("DEFINE") || p.atDefinition(p.index):
		for more := true; more; more = p.atDefinition(p.index) {
			p.definition(p.peek(), false)
		}
		return
	case p.accept("HAVE") || p.accept("CASE"):
		p.expr()
	case p.accept("WITNESS"):
		commaList(p, p.expr)
	case p.accept("TAKE"):
		p.bounds(setsOptional)
	case p.accept("PICK"):
		p.bounds(setsOptional)
		p.expect(":")
		p.expr()
	default:
		p.accept("SUFFICES")
		p.statement()
	}
	p.proof(level)
}

// facts checks what follows BY, USE or HIDE.
func (p *parser) facts() {
	p.accept("ONLY")
	if !p.at("DEF") {
		commaList(p, func() Node { return p.moduleOr(p.argument) })
	}
	if p.accept("DEF") {
		commaList(p, func() Node { return p.moduleOr(func() Expr { return p.path(takeArguments) }) })
	}
}

func (p *parser) moduleOr(other func() Expr) Node {
	if p.accept("MODULE") {
		return p.name()
	}
	return other()
}
