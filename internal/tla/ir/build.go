package ir

import "github.com/lemmine/lemmine/internal/tla/value"

// New returns the node that applies op to args. It takes its place from the first of them.
func New(op Op, args ...*Expr) *Expr {
	e := &Expr{Op: op, Args: args}
	if len(args) > 0 {
		e.Span = args[0].Span
	}
	return e
}

// Constant returns the expression whose value is v.
func Constant(v value.Value) *Expr { return &Expr{Op: OpValue, Value: v} }

// Read returns the expression that reads a state variable.
func Read(v *Variable) *Expr { return &Expr{Op: OpVariable, Variable: v, Span: v.Span} }

// Use returns the expression that names a bound variable or a parameter.
func Use(l *Local) *Expr { return &Expr{Op: OpLocal, Local: l, Span: l.Span} }

// Apply returns d applied to args.
func Apply(d *Def, args ...*Expr) *Expr { return &Expr{Op: OpApply, Def: d, Args: args, Span: d.Span} }

// And returns the conjunction of args: the operand itself if there is one, and an empty OpAnd if none.
func And(args ...*Expr) *Expr { return junction(OpAnd, args) }

// Or returns the disjunction of args: the operand itself if there is one, and an empty OpOr if none.
func Or(args ...*Expr) *Expr { return junction(OpOr, args) }

func junction(op Op, args []*Expr) *Expr {
	if len(args) == 1 {
		return args[0]
	}
	return New(op, append([]*Expr(nil), args...)...)
}

// Not returns the negation of the formula e. It drops a double negation, and swaps = with #, and \in
// with \notin.
func Not(e *Expr) *Expr {
	opposite := *e
	switch e.Op {
	case OpNot:
		return e.Args[0]
	case OpEq:
		opposite.Op = OpNotEq
	case OpNotEq:
		opposite.Op = OpEq
	case OpIn:
		opposite.Op = OpNotIn
	case OpNotIn:
		opposite.Op = OpIn
	default:
		return New(OpNot, e)
	}
	return &opposite
}

// Implies returns `premise => conclusion`.
func Implies(premise, conclusion *Expr) *Expr { return New(OpImplies, premise, conclusion) }

// ForAll returns `\A l \in domain : body`.
func ForAll(l *Local, domain, body *Expr) *Expr { return quantify(OpForAll, l, domain, body) }

// Exists returns `\E l \in domain : body`.
func Exists(l *Local, domain, body *Expr) *Expr { return quantify(OpExists, l, domain, body) }

func quantify(op Op, l *Local, domain, body *Expr) *Expr {
	e := New(op, body)
	e.Bounds = []Bound{{Locals: []*Local{l}, Domain: domain}}
	return e
}

// WithArgs returns a copy of e that has other operands.
func (e *Expr) WithArgs(args ...*Expr) *Expr {
	changed := *e
	changed.Args = args
	return &changed
}
