package resolve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

const lambdaName = "LAMBDA"

// A callee is a symbol at one place of use, with the arguments of its instances.
type callee struct {
	*symbol
	program *Program
	leading []*ir.Expr
	at      source.Span
}

// callee takes the arguments of the symbol's instances from leading or, if that is nil, from this place.
func (e env) callee(s *symbol, leading []*ir.Expr, at source.Span) callee {
	if s.instance != nil {
		panic(source.Errorf(at, "`%s` is an instance of a module", s.name).WithHint("name one of its definitions: `" + s.name + "!Name`"))
	}
	if leading == nil {
		leading = passAll(e.leading[:len(s.params)])
	}
	if s.definition != nil {
		s.definition.resolve()
	}
	return callee{s, e.module.program, leading[:len(s.params)], at}
}

func (c callee) matching(arities []int) callee {
	if !slices.Equal(c.arities, arities) {
		panic(source.Errorf(c.at, "`%s` takes %s, but what is needed here takes %s", c.name, describeParams(c.arities), describeParams(arities)))
	}
	return c
}

func describeParams(arities []int) string {
	if !slices.ContainsFunc(arities, func(arity int) bool { return arity > 0 }) {
		return countArguments(len(arities))
	}
	shapes := make([]string, len(arities))
	for i, arity := range arities {
		if shapes[i] = "_"; arity > 0 {
			shapes[i] = "_(_" + strings.Repeat(", _", arity-1) + ")"
		}
	}
	return "the arguments (" + strings.Join(shapes, ", ") + ")"
}

func countArguments(count int) string {
	switch count {
	case 0:
		return "no arguments"
	case 1:
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", count)
}

func (c callee) apply(args []*ir.Expr, span source.Span) *ir.Expr {
	switch {
	case c.definition != nil && c.definition.isUnsupported() && unsupported(c.definition.def.Name, span, args...).IsSearchLevel():
		return unsupported(c.definition.def.Name, span, args...)
	case c.definition != nil:
		return &ir.Expr{Op: ir.OpApply, Span: span, Def: c.definition.def, Args: slices.Concat(c.leading, args)}
	case c.primitive != nil:
		return c.program.applyPrimitive(c.primitive, args, span)
	}
	e := *c.expr
	if e.Op == ir.OpOperator {
		e.Op = ir.OpApply
	}
	if len(args) > 0 {
		e.Args = args
		if e.Op == ir.OpApply && e.Def.Nested && e.Def.Name == lambdaName {
			e = *ir.Inline(&e)
		}
	}
	if e.Op == ir.OpVariable || e.Op == ir.OpLocal || e.Op == ir.OpApply || e.Span.File == nil {
		e.Span = span
	}
	return substituted(&e, c.params, c.leading)
}

func substituted(e *ir.Expr, params []*ir.Local, args []*ir.Expr) *ir.Expr {
	if len(params) == 0 {
		return e
	}
	with := make(map[*ir.Local]*ir.Expr, len(params))
	for i, param := range params {
		with[param] = args[i]
	}
	return ir.Substitute(e, with)
}

func (p *Program) applyPrimitive(primitive *ir.Primitive, args []*ir.Expr, span source.Span) *ir.Expr {
	e := &ir.Expr{Op: primitive.Op, Span: span, Args: args}
	if e.Op == ir.OpTemporal {
		e.Names = []string{primitive.Name}
	}
	p.noteLevelRule(e)
	return e
}

// operator returns the callee as the argument of another operator.
func (c callee) operator() *ir.Expr {
	if c.definition != nil && len(c.leading) == 0 {
		return &ir.Expr{Op: ir.OpOperator, Span: c.at, Def: c.definition.def}
	}
	params := freshLocals(c.arities)
	args := passAll(params)
	for _, arg := range args {
		arg.Span = c.at // where a value of the wrong kind is reported
	}
	return lambda(params, c.apply(args, c.at), c.at)
}

func lambda(params []*ir.Local, body *ir.Expr, span source.Span) *ir.Expr {
	return &ir.Expr{Op: ir.OpOperator, Span: span, Def: &ir.Def{Name: lambdaName, Span: span, Params: params, Body: body, Nested: true}}
}

func freshLocals(arities []int) []*ir.Local {
	locals := make([]*ir.Local, len(arities))
	for i, arity := range arities {
		locals[i] = &ir.Local{Name: string(rune('a' + i%26)), Arity: arity}
	}
	return locals
}

func aritiesOf(locals []*ir.Local) []int {
	arities := make([]int, len(locals))
	for i, l := range locals {
		arities[i] = l.Arity
	}
	return arities
}

// passAll returns locals as arguments.
func passAll(locals []*ir.Local) []*ir.Expr {
	args := make([]*ir.Expr, len(locals))
	for i, l := range locals {
		if args[i] = ir.Use(l); l.Arity > 0 {
			params := freshLocals(make([]int, l.Arity))
			args[i] = lambda(params, args[i].WithArgs(passAll(params)...), l.Span)
		}
	}
	return args
}

// call resolves a name or a symbol that is applied to operands.
func (e env) call(name syntax.Name, span source.Span, operands ...syntax.Expr) *ir.Expr {
	if e.unknown != nil && len(operands) == 0 && e.findBound(name.Text) == nil {
		if meaning := e.unknown(name.Text, e.find(name.Text) != nil); meaning != nil {
			meaning.Span = span
			return meaning
		}
	}
	c := e.callee(e.lookup(name), nil, name.Span)
	return c.apply(e.arguments(name, c.arities, operands), span)
}

func (e env) arguments(name syntax.Name, arities []int, operands []syntax.Expr) []*ir.Expr {
	if len(operands) != len(arities) {
		fault := source.Errorf(name.Span, "`%s` takes %s, but is given %d", name.Text, countArguments(len(arities)), len(operands))
		if len(arities) == 0 {
			fault.Hint = "a function is applied with square brackets: `" + name.Text + "[x]`"
		}
		panic(fault)
	}
	if len(operands) == 0 {
		return nil
	}
	args := make([]*ir.Expr, len(operands))
	for i, operand := range operands {
		args[i] = e.argument(operand, arities[i])
	}
	return args
}

// argument resolves an expression or, if arity is above zero, an operator.
func (e env) argument(x syntax.Expr, arity int) *ir.Expr {
	if arity == 0 {
		return e.expr(x)
	}
	switch x := x.(type) {
	case *syntax.Lambda:
		if len(x.Params) != arity {
			panic(source.Errorf(x.Span, "this LAMBDA takes %s, but what is needed here takes %d", countArguments(len(x.Params)), arity))
		}
		params := make([]*ir.Local, arity)
		for i, name := range x.Params {
			e, params[i] = e.bind(name, 0)
		}
		return lambda(params, e.expr(x.Body), x.Span)
	case *syntax.Ref:
		if name := x.Name; x.Args == nil {
			if name.Text == "-" && arity == 1 {
				name.Text = "-."
			}
			return e.callee(e.lookup(name), nil, x.Span).matching(make([]int, arity)).operator()
		}
	case *syntax.Path:
		if s, leading, rest := e.throughInstances(x); len(rest) == 1 && rest[0].Args == nil {
			return e.callee(s, leading, x.Span).matching(make([]int, arity)).operator()
		}
	}
	panic(source.Errorf(x.Where(), "expected an operator that takes %s", countArguments(arity)).WithHint("give its name, or a LAMBDA"))
}

// throughInstances follows the steps of a path that name instances. It returns the symbol reached, the
// arguments of the instances, and the steps from the one that names that symbol.
func (e env) throughInstances(path *syntax.Path) (s *symbol, leading []*ir.Expr, rest []syntax.Step) {
	s, leading, rest = e.lookup(path.Steps[0].Name), passAll(e.leading), path.Steps
	for s.instance != nil && len(rest) > 1 {
		if rest[1].Kind != syntax.StepName {
			panic(source.Errorf(rest[1].Span, "expected the name of a definition of the instance `%s`", s.name))
		}
		leading = slices.Concat(leading[:len(s.params)], e.arguments(rest[0].Name, s.arities, rest[0].Args))
		s, rest = s.instance.exported(rest[1].Name), rest[1:]
	}
	return s, leading, rest
}

func (e env) path(path *syntax.Path) *ir.Expr {
	s, leading, rest := e.throughInstances(path)
	c := e.callee(s, leading, rest[0].Span)
	args := e.arguments(rest[0].Name, c.arities, rest[0].Args)
	if len(rest) == 1 {
		return c.apply(args, path.Span)
	}
	return e.selectPart(c, args, rest[1:])
}
