package layout

import (
	"context"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// constants evaluates the expressions that depend on no state.
type constants struct{}

func newConstants(context.Context, *ir.Spec) *constants { return &constants{} }

// value gives the value of e, if it is a literal.
func (c *constants) value(e *ir.Expr) (value.Value, bool) {
	e = ir.Unfold(e)
	return e.Value, e.Op == ir.OpValue
}
