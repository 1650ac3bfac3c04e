package layout

import (
	"context"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// constants evaluates the expressions that depend on no state.
type constants struct {
	interpreter *eval.Interpreter
	levels      ir.Levels
	// computed holds no value for an expression that has none that can be listed.
	computed map[*ir.Expr]value.Value
}

func newConstants(ctx context.Context, spec *ir.Spec) *constants {
	return &constants{interpreter: eval.New(ctx, spec, eval.Options{MaxSetSize: mostListed}), computed: map[*ir.Expr]value.Value{}}
}

// value gives the value of e, if it has just one and that can be listed.
func (c *constants) value(e *ir.Expr) (value.Value, bool) {
	if e = ir.Unfold(e); e.Op == ir.OpValue {
		return e.Value, !e.Value.HasUnlisted()
	}
	v, known := c.computed[e]
	if !known {
		if c.levels.Of(e) == ir.ConstantLevel && len(ir.FreeLocals(e)) == 0 && !ir.IsRandom(e) {
			if result, err := c.interpreter.Eval(e, nil, nil); err == nil && !result.HasUnlisted() {
				v = result
			}
		}
		c.computed[e] = v
	}
	return v, !v.IsNone()
}
