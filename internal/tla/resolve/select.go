package resolve

// Selectors, such as Inv!2 and Op(a)!label(i).
//
// A selector walks the syntax of a definition. Each name bound on the way gets a new Local, the part
// reached is resolved there, and the selector's arguments are then put for those Locals.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

type selection struct {
	// caller is where the selector stands, and inside is where part stands.
	caller, inside env
	part           syntax.Expr
	params         []*ir.Local
	args           []*ir.Expr
	// lets are the LETs that were entered, outermost first.
	lets []*ir.Expr
}

func (e env) selectPart(c callee, args []*ir.Expr, steps []syntax.Step) *ir.Expr {
	s := &selection{caller: e}
	s.enter(c, args)
	for _, step := range steps {
		s.step(step)
	}
	result := s.inside.expr(s.part)
	for _, let := range slices.Backward(s.lets) {
		result = closeLet(let, result)
	}
	return substituted(result, s.params, s.args)
}

func (s *selection) enter(c callee, args []*ir.Expr) {
	d := c.definition
	if d != nil && d.forwardsTo != nil {
		d = d.forwardsTo
	}
	if d == nil || !d.finished {
		panic(source.Errorf(c.at, "`%s` is not an instance or a finished definition, so `!` cannot follow it", c.name))
	}
	var params []*ir.Local
	s.inside, params, s.part = d.open()
	s.params, s.args = slices.Concat(s.params, params), slices.Concat(s.args, c.leading, args)
}

func (s *selection) step(step syntax.Step) {
	if step.Kind == syntax.StepName {
		s.named(step)
		return
	}
	s.part = bare(s.part)
	operands, bounds, body := parts(s.part)
	switch step.Kind {
	case syntax.StepColon:
	case syntax.StepArgs:
		names := boundNames(bounds)
		if len(names) != len(step.Args) {
			panic(source.Errorf(step.Span, "this part binds %d names, but is given %d values", len(names), len(step.Args)))
		}
		s.bind(names, step.Args)
		s.part = body
	case syntax.StepIndex, syntax.StepFirst, syntax.StepLast:
		index := step.Index
		switch step.Kind {
		case syntax.StepFirst:
			index = 1
		case syntax.StepLast:
			index = len(operands)
		}
		if index < 1 || index > len(operands) {
			panic(source.Errorf(step.Span, "there is no such operand: this part has %d", len(operands)))
		}
		if let, isLet := s.part.(*syntax.Let); isLet {
			s.enterLet(let)
		}
		s.part = operands[index-1]
	default:
		panic(source.Errorf(step.Span, "this selector is not supported outside proofs"))
	}
}

// named selects a label, or a definition of a LET.
func (s *selection) named(step syntax.Step) {
	if way := findLabel(s.part, step.Name.Text); way != nil {
		s.label(way, step)
		return
	}
	if let, isLet := bare(s.part).(*syntax.Let); isLet {
		outer := s.inside.findBound(step.Name.Text)
		s.enterLet(let)
		if found := s.inside.findBound(step.Name.Text); found != outer {
			s.enter(s.inside.callee(found, nil, step.Span), s.caller.arguments(step.Name, found.arities, step.Args))
			return
		}
	}
	panic(source.Errorf(step.Span, "there is no label or LET definition `%s` in this part", step.Name.Text))
}

// label enters a label. Way holds it, and then the forms around it, from the inside out.
func (s *selection) label(way []syntax.Expr, step syntax.Step) {
	label := way[0].(*syntax.Label)
	if len(step.Args) != len(label.Params) {
		panic(source.Errorf(step.Span, "the label `%s` takes %s, but is given %d", label.Name.Text, countArguments(len(label.Params)), len(step.Args)))
	}
	for i := len(way) - 1; i > 0; i-- {
		if let, isLet := way[i].(*syntax.Let); isLet {
			s.enterLet(let)
		} else if _, bounds, body := parts(way[i]); body == way[i-1] {
			for _, name := range boundNames(bounds) {
				index := slices.IndexFunc(label.Params, func(param syntax.Name) bool { return param.Text == name.Text })
				if index < 0 {
					panic(source.Errorf(label.Name.Span, "the label `%s` must list the bound name `%s`", label.Name.Text, name.Text))
				}
				s.bind([]syntax.Name{name}, step.Args[index:index+1])
			}
		}
	}
	s.part = label.X
}

func (s *selection) bind(names []syntax.Name, args []syntax.Expr) {
	for i, name := range names {
		var l *ir.Local
		s.inside, l = s.inside.bind(name, 0)
		s.params, s.args = append(s.params, l), append(s.args, s.caller.expr(args[i]))
	}
}

func (s *selection) enterLet(x *syntax.Let) {
	var let *ir.Expr
	s.inside, let = s.inside.let(x)
	s.lets = append(s.lets, let)
}

// findLabel returns the label and the forms around it, or nil. It does not look inside other labels.
func findLabel(x syntax.Expr, name string) []syntax.Expr {
	if label, isLabel := x.(*syntax.Label); isLabel {
		if label.Name.Text == name {
			return []syntax.Expr{x}
		}
		return nil
	}
	operands, _, body := parts(x)
	for _, operand := range append(slices.Clip(operands), body) {
		if operand == nil {
			continue
		}
		if way := findLabel(operand, name); way != nil {
			return append(way, x)
		}
	}
	return nil
}

func bare(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case *syntax.Paren:
		return bare(x.X)
	case *syntax.Label:
		return bare(x.X)
	}
	return x
}

func boundNames(bounds []syntax.Bound) []syntax.Name {
	var names []syntax.Name
	for _, bound := range bounds {
		names = append(names, bound.Names...)
	}
	return names
}

// parts returns the operands of x as selectors number them and, if x binds names, their bounds and body.
func parts(x syntax.Expr) (operands []syntax.Expr, bounds []syntax.Bound, body syntax.Expr) {
	switch x := x.(type) {
	case *syntax.Quantifier:
		bounds, body = x.Bounds, x.Body
	case *syntax.Choose:
		bounds, body = []syntax.Bound{x.Bound}, x.Body
	case *syntax.SetFilter:
		bounds, body = []syntax.Bound{x.Bound}, x.Predicate
	case *syntax.SetMap:
		bounds, body = x.Bounds, x.Value
	case *syntax.Function:
		bounds, body = x.Bounds, x.Body
	default:
		return operandsOf(x), nil, nil
	}
	for _, bound := range bounds {
		if bound.Set != nil {
			operands = append(operands, bound.Set)
		}
	}
	return operands, bounds, body
}

func operandsOf(x syntax.Expr) (operands []syntax.Expr) {
	var fields []syntax.Field
	switch x := x.(type) {
	case *syntax.Ref:
		return x.Args
	case *syntax.Product:
		return x.Factors
	case *syntax.BulletList:
		return x.Items
	case *syntax.Set:
		return x.Elements
	case *syntax.Tuple:
		return x.Elements
	case *syntax.Paren:
		return []syntax.Expr{x.X}
	case *syntax.Prefix:
		return []syntax.Expr{x.X}
	case *syntax.Postfix:
		return []syntax.Expr{x.X}
	case *syntax.Except:
		return []syntax.Expr{x.X}
	case *syntax.Let:
		return []syntax.Expr{x.Body}
	case *syntax.Infix:
		return []syntax.Expr{x.Left, x.Right}
	case *syntax.If:
		return []syntax.Expr{x.Cond, x.Then, x.Else}
	case *syntax.FunctionSet:
		return []syntax.Expr{x.Domain, x.Range}
	case *syntax.Index:
		return []syntax.Expr{x.X, keyOf(x.Args)}
	case *syntax.Dot:
		return []syntax.Expr{x.X, fieldKey(x.Field)}
	case *syntax.Action:
		return []syntax.Expr{x.Body, x.Subscript}
	case *syntax.Fairness:
		return []syntax.Expr{x.Subscript, x.Body}
	case *syntax.Case:
		for _, arm := range x.Arms {
			operands = append(operands, &syntax.Tuple{At: arm.At, Elements: []syntax.Expr{arm.Guard, arm.Value}})
		}
		if x.Other != nil {
			otherwise := &syntax.Ref{At: x.At, Name: syntax.Name{At: x.At, Text: "TRUE"}}
			operands = append(operands, &syntax.Tuple{At: x.At, Elements: []syntax.Expr{otherwise, x.Other}})
		}
	case *syntax.Record:
		fields = x.Fields
	case *syntax.RecordSet:
		fields = x.Fields
	}
	for _, field := range fields {
		operands = append(operands, field.Value)
	}
	return operands
}
