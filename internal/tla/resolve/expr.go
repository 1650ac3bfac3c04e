package resolve

import (
	"slices"
	"strconv"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An oldValue is `@` in one update. It gets a Local when first mentioned.
type oldValue struct{ local *ir.Local }

var junctions = map[string]ir.Op{`/\`: ir.OpAnd, `\/`: ir.OpOr}

func constant(v value.Value, span source.Span) *ir.Expr {
	return &ir.Expr{Op: ir.OpValue, Value: v, Span: span}
}

func (e env) node(op ir.Op, span source.Span, operands ...syntax.Expr) *ir.Expr {
	node := &ir.Expr{Op: op, Span: span, Args: make([]*ir.Expr, len(operands))}
	for i, operand := range operands {
		node.Args[i] = e.expr(operand)
	}
	return node
}

func (e env) expr(x syntax.Expr) *ir.Expr {
	switch x := x.(type) {
	case *syntax.Ref:
		return e.call(x.Name, x.Span, x.Args...)
	case *syntax.Path:
		return e.path(x)
	case *syntax.Number:
		return number(x)
	case *syntax.Decimal:
		return unsupported(x.Text, x.Span)
	case *syntax.String:
		return constant(value.String(x.Value), x.Span)
	case *syntax.Paren:
		return e.expr(x.X)
	case *syntax.Label:
		return e.expr(x.X)
	case *syntax.Prefix:
		return e.call(x.Op, x.Span, x.X)
	case *syntax.Postfix:
		return e.call(x.Op, x.Span, x.X)
	case *syntax.Infix:
		if op, isJunction := junctions[x.Op.Text]; isJunction {
			return e.node(op, x.Span, chain(x)...)
		}
		return e.call(x.Op, x.Span, x.Left, x.Right)
	case *syntax.BulletList:
		if len(x.Items) == 1 {
			return e.expr(x.Items[0])
		}
		return e.node(junctions[x.Op.Text], x.Span, x.Items...)
	case *syntax.Let:
		inner, let := e.let(x)
		return closeLet(let, inner.expr(x.Body))
	case *syntax.OldValue:
		return e.oldValue(x.Span)
	case *syntax.Lambda:
		panic(source.Errorf(x.Span, "expected a value, found a LAMBDA").WithHint("a parameter that takes an operator is declared as `F(_)`"))
	case *syntax.AssumeProve:
		return unsupported("ASSUME ... PROVE", x.Span)
	}
	return e.construct(x)
}

// construct resolves the forms that are written with keywords or brackets.
func (e env) construct(x syntax.Expr) *ir.Expr {
	switch x := x.(type) {
	case *syntax.Product:
		return e.node(ir.OpProduct, x.Span, x.Factors...)
	case *syntax.If:
		return e.node(ir.OpIf, x.Span, x.Cond, x.Then, x.Else)
	case *syntax.Case:
		var operands []syntax.Expr
		for _, arm := range x.Arms {
			operands = append(operands, arm.Guard, arm.Value)
		}
		if x.Other != nil {
			operands = append(operands, x.Other)
		}
		return e.node(ir.OpCase, x.Span, operands...)
	case *syntax.Quantifier:
		return e.quantifier(x)
	case *syntax.Choose:
		return e.binder(ir.OpChoose, x.Span, []syntax.Bound{x.Bound}, x.Body)
	case *syntax.Set:
		return e.node(ir.OpSet, x.Span, x.Elements...)
	case *syntax.SetFilter:
		return e.binder(ir.OpFilter, x.Span, []syntax.Bound{x.Bound}, x.Predicate)
	case *syntax.SetMap:
		return e.binder(ir.OpMap, x.Span, x.Bounds, x.Value)
	case *syntax.Tuple:
		return e.node(ir.OpTuple, x.Span, x.Elements...)
	case *syntax.Function:
		return e.binder(ir.OpFunction, x.Span, x.Bounds, x.Body)
	case *syntax.FunctionSet:
		return e.node(ir.OpFunctionSet, x.Span, x.Domain, x.Range)
	case *syntax.Index:
		return e.node(ir.OpIndex, x.Span, x.X, keyOf(x.Args))
	case *syntax.Dot:
		return e.node(ir.OpIndex, x.Span, x.X, fieldKey(x.Field))
	case *syntax.Record:
		return e.fields(ir.OpRecord, x.Span, x.Fields)
	case *syntax.RecordSet:
		return e.fields(ir.OpRecordSet, x.Span, x.Fields)
	case *syntax.Except:
		return e.except(x)
	case *syntax.Action:
		return e.action(x)
	case *syntax.Fairness:
		node := e.node(ir.OpTemporal, x.Span, x.Subscript, x.Body)
		if node.Names = []string{"WF_"}; x.Strong {
			node.Names[0] = "SF_"
		}
		return node
	}
	panic(source.Errorf(x.Where(), "this is not an expression"))
}

func number(x *syntax.Number) *ir.Expr {
	n, err := strconv.ParseInt(x.Digits, x.Base, 64)
	if err != nil {
		panic(source.Errorf(x.Span, "this number does not fit in 64 bits"))
	}
	return constant(value.Int(n), x.Span)
}

// chain returns the operands of a /\ b /\ c.
func chain(x *syntax.Infix) []syntax.Expr {
	operands := []syntax.Expr{x.Right}
	for {
		left, isInfix := x.Left.(*syntax.Infix)
		if !isInfix || left.Op.Text != x.Op.Text {
			break
		}
		x, operands = left, append(operands, left.Right)
	}
	operands = append(operands, x.Left)
	slices.Reverse(operands)
	return operands
}

func closeLet(let, body *ir.Expr) *ir.Expr {
	if len(let.Defs) == 0 {
		return body
	}
	let.Args = []*ir.Expr{body}
	return let
}

func keyOf(args []syntax.Expr) syntax.Expr {
	if len(args) == 1 {
		return args[0]
	}
	return &syntax.Tuple{At: syntax.At{Span: args[0].Where().To(args[len(args)-1].Where())}, Elements: args}
}

func fieldKey(field syntax.Name) syntax.Expr { return &syntax.String{At: field.At, Value: field.Text} }

func (e env) quantifier(x *syntax.Quantifier) *ir.Expr {
	switch x.Op.Text {
	case `\A`:
		return e.binder(ir.OpForAll, x.Span, x.Bounds, x.Body)
	case `\E`:
		return e.binder(ir.OpExists, x.Span, x.Bounds, x.Body)
	}
	node := e.binder(ir.OpTemporal, x.Span, x.Bounds, x.Body)
	node.Names = []string{x.Op.Text}
	return node
}

// binder resolves a form that binds names. Its sets lie outside the scope of all of them.
func (e env) binder(op ir.Op, span source.Span, bounds []syntax.Bound, body syntax.Expr) *ir.Expr {
	node, inner := &ir.Expr{Op: op, Span: span}, e
	for _, bound := range bounds {
		var domain *ir.Expr
		if bound.Set != nil {
			domain = e.expr(bound.Set)
		}
		locals := make([]*ir.Local, len(bound.Names))
		for i, name := range bound.Names {
			if inner, locals[i] = inner.bind(name, 0); !bound.Tuple {
				node.Bounds = append(node.Bounds, ir.Bound{Locals: locals[i : i+1 : i+1], Domain: domain})
			}
		}
		if bound.Tuple {
			node.Bounds = append(node.Bounds, ir.Bound{Locals: locals, Tuple: true, Domain: domain})
		}
	}
	node.Args = []*ir.Expr{inner.expr(body)}
	return node
}

func (e env) fields(op ir.Op, span source.Span, fields []syntax.Field) *ir.Expr {
	node := &ir.Expr{Op: op, Span: span}
	given := make(map[string]bool, len(fields))
	for _, field := range fields {
		if given[field.Name.Text] {
			panic(source.Errorf(field.Name.Span, "the field `%s` is given twice", field.Name.Text))
		}
		given[field.Name.Text] = true
		node.Names, node.Args = append(node.Names, field.Name.Text), append(node.Args, e.expr(field.Value))
	}
	return node
}

func (e env) except(x *syntax.Except) *ir.Expr {
	node := e.node(ir.OpExcept, x.Span, x.X)
	for _, u := range x.Updates {
		var update ir.Update
		for _, key := range u.Keys {
			if key.Args == nil {
				update.Path = append(update.Path, e.expr(fieldKey(key.Field)))
			} else {
				update.Path = append(update.Path, e.expr(keyOf(key.Args)))
			}
		}
		inner := e
		inner.old = &oldValue{}
		update.Value = inner.expr(u.Value)
		update.Old = inner.old.local
		node.Updates = append(node.Updates, update)
	}
	return node
}

func (e env) oldValue(span source.Span) *ir.Expr {
	if e.old == nil {
		panic(source.Errorf(span, "`@` has a meaning only in the new value of an EXCEPT"))
	}
	if e.old.local == nil {
		e.old.local = &ir.Local{Name: ir.OldName, Span: span}
	}
	return &ir.Expr{Op: ir.OpLocal, Span: span, Local: e.old.local}
}

func (e env) action(x *syntax.Action) *ir.Expr {
	p := e.module.program
	body, unchanged := e.expr(x.Body), e.node(ir.OpUnchanged, x.Subscript.Where(), x.Subscript)
	p.noteLevelRule(unchanged)
	p.requireLevel(body, ir.ActionLevel, "expected an action, found a temporal formula")
	if x.Angle {
		return &ir.Expr{Op: ir.OpAnd, Span: x.Span, Args: []*ir.Expr{body, ir.New(ir.OpNot, unchanged)}}
	}
	return &ir.Expr{Op: ir.OpOr, Span: x.Span, Args: []*ir.Expr{body, unchanged}}
}
