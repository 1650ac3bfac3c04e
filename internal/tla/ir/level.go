package ir

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A LevelKind says what an expression depends on. A higher one includes the lower ones.
type LevelKind uint8

// The levels of TLA+.
const (
	ConstantLevel LevelKind = iota // no variable
	StateLevel                     // one state
	ActionLevel                    // a step
	TemporalLevel                  // a behaviour
)

// Level returns the level of e, through definitions. A free Local counts as a constant, and an argument
// counts even if it is not used. To ask about many expressions, keep one Levels.
func Level(e *Expr) LevelKind { return new(Levels).Of(e) }

// Levels computes levels and remembers them. The zero value is ready. It is not safe for concurrent use.
type Levels struct {
	nodes map[*Expr]LevelKind
	// recursive holds what is known so far of the Recursive definitions, and open those that this pass has entered.
	recursive map[*Def]LevelKind
	open      map[*Def]bool
	// grew says that this pass raised the level of a Recursive definition.
	grew bool
}

// Of returns the Level of e.
func (l *Levels) Of(e *Expr) LevelKind {
	if l.nodes == nil {
		l.nodes, l.recursive, l.open = map[*Expr]LevelKind{}, map[*Def]LevelKind{}, map[*Def]bool{}
	}
	for {
		l.grew = false
		clear(l.open)
		level := l.node(e)
		if !l.grew {
			return level
		}
		clear(l.nodes)
	}
}

func (l *Levels) node(e *Expr) LevelKind {
	if level, known := l.nodes[e]; known {
		return level
	}
	level := ConstantLevel
	for child := range e.Children() {
		level = max(level, l.node(child))
	}
	switch e.Op {
	case OpVariable:
		level = StateLevel
	case OpPrime, OpUnchanged:
		level = max(level, ActionLevel)
	case OpEnabled:
		level = StateLevel
	case OpUnsupported:
		if e.IsSearchLevel() {
			level = StateLevel
		}
	case OpTemporal:
		level = TemporalLevel
		if len(e.Names) > 0 && e.Names[0] == `\cdot` {
			level = ActionLevel
		}
	case OpApply, OpOperator:
		body := l.def(e.Def)
		if level == ActionLevel && body == StateLevel && !e.Def.Recursive && Find(e.Def.Body, OpEnabled) != nil {
			// The action may be used only under the ENABLED.
			level = l.node(Inline(e))
		} else {
			level = max(level, body)
		}
	}
	l.nodes[e] = level
	return level
}

func (l *Levels) def(d *Def) LevelKind {
	if !d.Recursive {
		return l.node(d.Body)
	}
	if !l.open[d] {
		l.open[d] = true
		if level := l.node(d.Body); level > l.recursive[d] {
			l.recursive[d], l.grew = level, true
		}
	}
	return l.recursive[d]
}

// IsSearchLevel reports whether e is TLCGet("level"). It counts as a state function, and only a search can
// evaluate it.
func (e *Expr) IsSearchLevel() bool {
	return e.Op == OpUnsupported && e.Names[0] == "TLCGet" && len(e.Args) == 1 && e.Args[0].Op == OpValue &&
		e.Args[0].Value.Equal(value.String("level"))
}

// IsTestedByCondition reports whether e stands for a filter in which membership is tested, as in TLC, by its
// condition on that one value. The filter is of a set that may be vast, and is no constant to be listed once.
func (l *Levels) IsTestedByCondition(e *Expr) bool {
	switch {
	case e.Op == OpLet:
		return l.IsTestedByCondition(e.Args[0])
	case e.Op == OpApply:
		return !e.Def.Recursive && l.IsTestedByCondition(e.Def.Body)
	case e.Op != OpFilter || e.Bounds[0].Domain == nil:
		return false
	}
	return slices.Contains([]Op{OpPowerSet, OpFunctionSet, OpRecordSet, OpProduct, OpSeq}, Unfold(e.Bounds[0].Domain).Op) &&
		(l.Of(e) > ConstantLevel || len(FreeLocals(e)) > 0) && !IsRandom(e)
}
