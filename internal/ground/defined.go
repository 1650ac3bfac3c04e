package ground

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// maxInlining is how many definitions deep a guard is looked for.
const maxInlining = 4

// definedness lists conditions under which e can be evaluated, in the order of evaluation. The list
// may be incomplete, and most of it is usually redundant: the caller checks both on the circuit.
func definedness(e *ir.Expr, depth int) []*ir.Expr {
	var conditions []*ir.Expr
	add := func(part *ir.Expr, wrap func(*ir.Expr) *ir.Expr) {
		for _, condition := range definedness(part, depth) {
			conditions = append(conditions, wrap(condition))
		}
	}
	always := func(condition *ir.Expr) *ir.Expr { return condition }
	when := func(premise *ir.Expr) func(*ir.Expr) *ir.Expr {
		return func(condition *ir.Expr) *ir.Expr { return ir.Implies(premise, condition) }
	}
	switch e.Op {
	case ir.OpApply:
		if depth == 0 || e.Def.Recursive || e.Def.Configured {
			return nil
		}
		return definedness(ir.Inline(e), depth-1)
	case ir.OpLet:
		add(e.Args[0], func(condition *ir.Expr) *ir.Expr {
			if !slices.ContainsFunc(e.Defs, func(d *ir.Def) bool { return ir.Reaches(condition, d) }) {
				return condition
			}
			return e.WithArgs(condition)
		})
	case ir.OpAnd, ir.OpImplies, ir.OpOr:
		for i, arg := range e.Args {
			switch {
			case i == 0:
				add(arg, always)
			case e.Op == ir.OpOr:
				add(arg, when(ir.Not(ir.Or(e.Args[:i]...))))
			default:
				add(arg, when(ir.And(e.Args[:i]...)))
			}
		}
	case ir.OpIf:
		add(e.Args[0], always)
		add(e.Args[1], when(e.Args[0]))
		add(e.Args[2], when(ir.Not(e.Args[0])))
	case ir.OpCase, ir.OpExcept, ir.OpEnabled:
	default:
		if len(e.Bounds) == 0 {
			for _, arg := range e.Args {
				add(arg, always)
			}
			break
		}
		if e.Bounds[0].Domain != nil {
			add(e.Bounds[0].Domain, always)
		}
		add(e.Args[0], func(condition *ir.Expr) *ir.Expr {
			return &ir.Expr{Op: ir.OpForAll, Bounds: e.Bounds, Args: []*ir.Expr{condition}}
		})
	}
	switch e.Op {
	case ir.OpIndex:
		conditions = append(conditions, ir.New(ir.OpIn, e.Args[1], ir.New(ir.OpDomain, e.Args[0])))
	case ir.OpHead, ir.OpTail:
		conditions = append(conditions, ir.New(ir.OpNotEq, e.Args[0], ir.New(ir.OpTuple)))
	case ir.OpDiv, ir.OpMod:
		conditions = append(conditions, ir.New(ir.OpGreater, e.Args[1], ir.Constant(value.Int(0))))
	case ir.OpChoose:
		conditions = append(conditions, &ir.Expr{Op: ir.OpExists, Bounds: e.Bounds, Args: e.Args})
	}
	return conditions
}
