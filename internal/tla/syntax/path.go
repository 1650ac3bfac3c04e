package syntax

import (
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// An argumentRule says who owns the last parentheses after a name. In WF_vars(Next) the name does not.
type argumentRule bool

const (
	takeArguments      argumentRule = false
	leaveLastArguments argumentRule = true
)

// path parses a name with its arguments and any steps after `!`. One plain step is a *Ref.
func (p *parser) path(rule argumentRule) Expr {
	first := p.peek()
	var head Step
	if first.kind == tokenProofStep {
		at := p.from(p.next())
		head = Step{At: at, Kind: StepOfProof, Name: Name{at, at.Span.Text()}}
	} else if head = p.namedStep(rule); !p.at("!") {
		return &Ref{head.At, head.Name, head.Args}
	}
	steps := []Step{head}
	// `a != b` is a slip, which would otherwise be read as the operator = of an instance a.
	for (!p.atNotEqual(p.index) || p.isEqualsOfInstance()) && p.accept("!") {
		steps = append(steps, p.selector(rule))
	}
	return &Path{p.from(first), steps}
}

// isEqualsOfInstance tells M!=(a, b) from `M != b` by the spaces.
func (p *parser) isEqualsOfInstance() bool {
	return p.ahead(-1).end == p.ahead(0).start && p.ahead(2).is("(")
}

func (p *parser) namedStep(rule argumentRule) Step {
	first := p.peek()
	step := Step{Name: p.nameOrOperator()}
	if p.at("(") && (rule == takeArguments || p.tokenAt(p.afterBrackets(p.index)).isAny("(", "!")) {
		step.Args = p.arguments()
	}
	step.At = p.from(first)
	return step
}

func (p *parser) selector(rule argumentRule) Step {
	var step Step
	first := p.peek()
	switch {
	case first.kind == tokenName || first.isOperator():
		return p.namedStep(rule)
	case first.kind == tokenNumber:
		index, err := strconv.ParseInt(p.next().text, 10, 32)
		if err != nil {
			panic(source.Errorf(p.span(first), "%s is not the number of an operand", p.describe(first)))
		}
		step = Step{Kind: StepIndex, Index: int(index)}
	case first.is("("):
		step = Step{Kind: StepArgs, Args: p.arguments()}
	case p.accept("<<"):
		step.Kind = StepFirst
	case p.accept(">>"):
		step.Kind = StepLast
	case p.accept(":"):
		step.Kind = StepColon
	case p.accept("@"):
		step.Kind = StepAt
	default:
		panic(p.unexpected("a name or a selector after `!`"))
	}
	step.At = p.from(first)
	return step
}

func (p *parser) arguments() []Expr {
	opener := p.next()
	if p.at(")") {
		panic(p.unexpected("an argument").WithHint("an operator without arguments is written without `()`"))
	}
	args := commaList(p, p.argument)
	p.closeBracket(opener, ")")
	return args
}

// argument parses an expression or an operator: a LAMBDA, or a symbol on its own.
func (p *parser) argument() Expr {
	first := p.peek()
	switch {
	case p.accept("LAMBDA"):
		defer p.ascend(p.descend())
		params := commaList(p, p.name)
		p.continueWith(first, ":")
		body := p.expr()
		return &Lambda{p.from(first), params, body}
	case first.isOperator() && (p.ahead(1).isAny(",", ")", "IN", "DEF") || p.ahead(1).kind == tokenProofStep || p.endsUnit(p.index+1)):
		return &Ref{At: p.from(p.next()), Name: p.nameOf(first)}
	}
	return p.expr()
}
