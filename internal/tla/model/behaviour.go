package model

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/config"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
)

// formula resolves a configured name, whose level may be at most highest. Role says what it is for.
func (l *loader) formula(name config.Name, highest ir.LevelKind, role string) (ir.Formula, error) {
	formula, err := formulaIn(l.configured, name)
	if err == nil && ir.Level(formula.Expr) > highest {
		err = wrongLevel(name, formula.Expr, highest, role)
	}
	return formula, err
}

func wrongLevel(name config.Name, e *ir.Expr, highest ir.LevelKind, role string) error {
	return source.Errorf(name.Span, "%s must be %s, but `%s` is %s", role, describeLevel(highest), name.Text, describeLevel(ir.Level(e)))
}

// conventional returns name as a setting, if the spec defines it.
func (l *loader) conventional(name string) config.Name {
	if !l.configured.Defines(name) {
		return config.Name{}
	}
	return config.NameOf(source.New("the default name", name))
}

func (l *loader) findBehaviour() error {
	s := l.settings
	given := s.Init
	if given.Text == "" {
		given = s.Next
	}
	if s.Specification.Text == "" {
		if s.Init.Text == "" {
			s.Init = l.conventional("Init")
		}
		if s.Next.Text == "" {
			s.Next = l.conventional("Next")
		}
		switch {
		case s.Init.Text != "" && s.Next.Text != "":
			return l.useInitAndNext(s.Init, s.Next)
		case given.Text != "":
			return source.Errorf(given.Span, "a configuration must give both INIT and NEXT")
		}
		if s.Specification = l.conventional("Spec"); s.Specification.Text == "" {
			return nil
		}
	}
	return l.useSpecification(s.Specification)
}

func (l *loader) useInitAndNext(initName, nextName config.Name) error {
	init, err := l.formula(initName, ir.StateLevel, "the initial predicate")
	if err != nil {
		return err
	}
	next, err := l.formula(nextName, ir.ActionLevel, "the next-state relation")
	if err != nil {
		return err
	}
	l.Init, l.Next, l.Actions = init.Expr, next.Expr, ir.SplitActions(next.Expr)
	return nil
}

func (l *loader) useSpecification(name config.Name) error {
	formula, err := formulaIn(l.configured, name)
	if err != nil {
		return err
	}
	var levels ir.Levels
	var initial []*ir.Expr
	for _, conjunct := range temporalConjuncts(formula.Expr, &levels) {
		action, subscript := boxedAction(conjunct)
		switch level := levels.Of(conjunct); {
		case level <= ir.StateLevel:
			initial = append(initial, conjunct)
		case level == ir.ActionLevel:
			return source.Errorf(conjunct.Span, "an action in the specification `%s` must be written [][A]_vars", name.Text)
		case action != nil && l.Next != nil:
			return source.Errorf(conjunct.Span, "the specification `%s` has a second conjunct of the form [][A]_vars", name.Text).
				WithHint("join the two actions into one")
		case action != nil:
			l.Next, l.Actions = action, ir.SplitActions(action)
			l.noticeSubscript(subscript)
		case !isFairness(conjunct):
			l.notice(conjunct.Span, "this conjunct of the specification is not used")
		}
	}
	if l.Next == nil || initial == nil {
		return source.Errorf(name.Span, "the specification `%s` is not of the form Init /\\ [][Next]_vars", name.Text).
			WithHint("name the two parts with INIT and NEXT in the .cfg")
	}
	l.Init = ir.And(initial...)
	return nil
}

func (l *loader) noticeSubscript(subscript *ir.Expr) {
	listed := ir.Variables(subscript)
	for _, v := range l.Variables {
		if !slices.Contains(listed, v) {
			l.notice(subscript.Span, "this subscript leaves out `%s`; as in TLC, only the action's own steps count", v.Name)
		}
	}
}

// temporalConjuncts splits a temporal formula, through definitions, and leaves lower levels whole.
func temporalConjuncts(e *ir.Expr, levels *ir.Levels) []*ir.Expr {
	var conjuncts []*ir.Expr
	seen := map[*ir.Expr]bool{}
	var add func(e *ir.Expr)
	add = func(e *ir.Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		switch temporal := levels.Of(e) == ir.TemporalLevel; {
		case temporal && e.Op == ir.OpAnd:
			for _, arg := range e.Args {
				add(arg)
			}
		case temporal && e.Op == ir.OpApply && !e.Def.Recursive:
			add(ir.Inline(e))
		case temporal && e.Op == ir.OpLet:
			for _, inner := range temporalConjuncts(e.Args[0], levels) {
				conjuncts = append(conjuncts, underLet(e, inner))
			}
		default:
			conjuncts = append(conjuncts, e)
		}
	}
	add(e)
	return conjuncts
}

// underLet puts a conjunct back under its LET, inside any [] or [][...]_v so that its form stays plain.
func underLet(let, e *ir.Expr) *ir.Expr {
	if action, subscript := boxedAction(e); action != nil {
		return e.WithArgs(ir.Or(let.WithArgs(action), ir.New(ir.OpUnchanged, let.WithArgs(subscript))))
	}
	if isAlways(e) {
		return e.WithArgs(let.WithArgs(e.Args[0]))
	}
	return let.WithArgs(e)
}

func isAlways(e *ir.Expr) bool { return e.Op == ir.OpTemporal && e.Names[0] == "[]" }

// boxedAction returns A and v if e is [][A]_v, and otherwise nil.
func boxedAction(e *ir.Expr) (action, subscript *ir.Expr) {
	if !isAlways(e) {
		return nil, nil
	}
	return ir.Boxed(ir.Unfold(e.Args[0]))
}

// isFairness reports whether every temporal operator in e is WF or SF.
func isFairness(e *ir.Expr) bool {
	fair := true
	ir.WalkDefs(e, func(node *ir.Expr) bool {
		if node.Op == ir.OpTemporal && node.Names[0] != "WF_" && node.Names[0] != "SF_" {
			fair = false
		}
		return fair && node.Op != ir.OpTemporal
	})
	return fair
}
