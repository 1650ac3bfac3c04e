package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// accumulators says of each parameter of a recursive definition that it has no say in which recursive calls
// are made, nor in their other arguments. Two calls that differ only in those go equally deep.
func (c *compiler) accumulators(def *ir.Def) []bool {
	idle, known := c.idleParams[def]
	if !known {
		// An operator that is passed may make calls that the body does not show.
		plain := !slices.ContainsFunc(def.Params, func(param *ir.Local) bool { return param.Arity > 0 })
		s := steering{def: def, idle: slices.Repeat([]bool{plain}, len(def.Params)), changed: plain}
		for s.changed {
			s.changed, s.seen = false, map[*ir.Expr]bool{}
			s.result(def.Body)
		}
		idle, c.idleParams[def] = s.idle, s.idle
	}
	return idle
}

type steering struct {
	def     *ir.Def
	idle    []bool
	changed bool
	seen    map[*ir.Expr]bool
}

// steers notes that the value of e may decide on a call.
func (s *steering) steers(e *ir.Expr) {
	for _, local := range ir.FreeLocals(e) {
		if i := slices.Index(s.def.Params, local); i >= 0 && s.idle[i] {
			s.idle[i], s.changed = false, true
		}
	}
}

// result visits an expression whose value decides on no call outside it.
func (s *steering) result(e *ir.Expr) {
	if s.seen[e] || !ir.Reaches(e, s.def) {
		return
	}
	s.seen[e] = true
	switch {
	case e.Op == ir.OpIf || e.Op == ir.OpCase:
		for i, arg := range e.Args {
			if i%2 == 0 && i+1 < len(e.Args) {
				s.steers(arg)
			} else {
				s.result(arg)
			}
		}
	case e.Op == ir.OpApply && e.Def == s.def:
		for i, arg := range e.Args {
			if ir.Reaches(arg, s.def) {
				// Whether this call is made depends on all that the outer one does with its argument.
				s.steers(s.def.Body)
			} else if !s.idle[i] {
				s.steers(arg)
			}
		}
	case e.Op == ir.OpApply && e.Def.Nested && len(e.Args) == 0 && !e.Def.Recursive:
		s.result(e.Def.Body)
	case slices.Contains([]ir.Op{ir.OpLet, ir.OpAdd, ir.OpSub, ir.OpUnion, ir.OpConcat, ir.OpAppend}, e.Op):
		for _, arg := range e.Args {
			s.result(arg)
		}
	default:
		s.steers(e)
	}
}
