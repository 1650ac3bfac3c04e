package derive

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// withoutLets returns an expression with the definitions of its LETs written out, so that it can stand
// anywhere. It returns nil if that takes more than a number of nodes, or if one is recursive.
func withoutLets(e *ir.Expr, room int) *ir.Expr {
	var open func(e *ir.Expr) *ir.Expr
	open = func(e *ir.Expr) *ir.Expr {
		switch {
		case e == nil || room < 0:
			return e
		case e.Op == ir.OpLet:
			return open(e.Args[0])
		case e.Def != nil && e.Def.Nested && (e.Def.Recursive || e.Op == ir.OpOperator), e.Op == ir.OpExcept:
			room = -1
			return e
		case e.Op == ir.OpApply && e.Def.Nested:
			return open(ir.Inline(e))
		}
		room--
		opened := *e
		opened.Args, opened.Bounds = slices.Clone(e.Args), slices.Clone(e.Bounds)
		for i, arg := range e.Args {
			opened.Args[i] = open(arg)
		}
		for i, bound := range e.Bounds {
			opened.Bounds[i].Domain = open(bound.Domain)
		}
		if opened.Op == ir.OpIndex && opened.Args[1].Op == ir.OpValue {
			return entryOf(&opened)
		}
		return &opened
	}
	if e = open(e); room < 0 {
		return nil
	}
	return e
}

// entryOf returns the entry that a constant key picks from a tuple or record that is written out, or else e.
func entryOf(e *ir.Expr) *ir.Expr {
	whole, key := e.Args[0], e.Args[1].Value
	switch {
	case whole.Op == ir.OpTuple && key.IsInt() && key.Int() >= 1 && key.Int() <= int64(len(whole.Args)):
		return whole.Args[key.Int()-1]
	case whole.Op == ir.OpRecord && key.Kind() == value.KindString && slices.Contains(whole.Names, key.Text()):
		return whole.Args[slices.Index(whole.Names, key.Text())]
	}
	return e
}
