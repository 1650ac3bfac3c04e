package resolve

import (
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// A levelRule limits the level of an expression. Rules wait until recursive definitions have their bodies.
type levelRule struct {
	expr    *ir.Expr
	highest ir.LevelKind
	message string
}

func (p *Program) requireLevel(e *ir.Expr, highest ir.LevelKind, message string) {
	if e.Op != ir.OpVariable && e.Op != ir.OpOperator || highest == ir.ConstantLevel {
		p.levelRules = append(p.levelRules, levelRule{e, highest, message})
	}
}

func (p *Program) noteLevelRule(e *ir.Expr) {
	switch e.Op {
	case ir.OpPrime:
		p.requireLevel(e.Args[0], ir.StateLevel, "this is primed, but already speaks of the next state")
	case ir.OpUnchanged:
		p.requireLevel(e.Args[0], ir.StateLevel, "this cannot be UNCHANGED: it speaks of the next state")
	case ir.OpEnabled:
		p.requireLevel(e.Args[0], ir.ActionLevel, "ENABLED takes an action, not a temporal formula")
	}
}

func (p *Program) checkLevels() {
	var levels ir.Levels
	for _, rule := range p.levelRules {
		if levels.Of(rule.expr) > rule.highest {
			panic(source.Errorf(rule.expr.Span, "%s", rule.message))
		}
	}
}
