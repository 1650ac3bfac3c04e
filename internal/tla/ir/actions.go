package ir

// Splitting Next into actions.
//
// Every step keeps the disjunction of the parts equal to Next: \E, LET and /\ distribute over \/, and a
// definition equals its body. The rest of this file only chooses where to stop and what to call a part.
//
// TLC names a part by the innermost definition that it reaches through \/, \E and LET, and stops at a
// conjunction. That would leave `(A \/ B) /\ UNCHANGED x` whole, so conjunctions are entered too. But a
// definition applied in a conjunction is often a mere piece of an action, such as Send(m). Such a name is
// kept only in a definition that does nothing but choose between named actions, and never if it is a
// piece that several definitions share.

import "slices"

// splitBudget bounds the definitions opened, of which there can be exponentially many.
const splitBudget = 20000

// SplitActions returns the actions of next: closed formulas with different names, in order of first
// appearance, whose disjunction is next.
func SplitActions(next *Expr) []Formula {
	s := &splitter{budget: splitBudget, shared: sharedDefs(next)}
	var actions []Formula
	var arms [][]*Expr
	index := map[string]int{}
	for _, p := range s.split(next, true) {
		name := "Next"
		if p.def != nil {
			name = p.def.Name
		}
		i, known := index[name]
		if !known {
			i = len(actions)
			index[name] = i
			actions, arms = append(actions, Formula{Name: name}), append(arms, nil)
		}
		arms[i] = append(arms[i], p.expr)
	}
	for i := range actions {
		actions[i].Expr = Or(arms[i]...)
	}
	return actions
}

type part struct {
	expr *Expr
	// def names the part, and is nil if nothing does yet.
	def *Def
	// conjoined says that def was found in a conjunction, and that no definition has accepted it yet.
	conjoined bool
}

type splitter struct {
	levels Levels
	budget int
	shared map[*Def]bool
}

// split returns the parts of e. Outermost is set while e is the whole of Next.
func (s *splitter) split(e *Expr, outermost bool) []part {
	var parts []part
	switch e.Op {
	case OpOr:
		for _, arm := range e.Args {
			parts = append(parts, s.split(arm, outermost && len(e.Args) == 1)...)
		}
	case OpExists, OpLet:
		parts = s.split(e.Args[0], false)
		for i := range parts {
			parts[i].expr = e.WithArgs(parts[i].expr)
		}
	case OpAnd:
		parts = s.splitConjunction(e)
	case OpApply:
		parts = s.splitDefinition(e, outermost)
	}
	if len(parts) == 0 {
		return []part{{expr: e}}
	}
	if !severalNames(parts) {
		return []part{{expr: e, def: parts[0].def, conjoined: slices.ContainsFunc(parts, func(p part) bool { return p.conjoined })}}
	}
	return parts
}

// splitConjunction splits the first conjunct that offers a choice, or else takes a name from one.
func (s *splitter) splitConjunction(e *Expr) []part {
	if len(e.Args) == 1 {
		return s.split(e.Args[0], false)
	}
	var name *Def
	for i, conjunct := range e.Args {
		if s.levels.Of(conjunct) != ActionLevel {
			continue
		}
		parts := s.split(conjunct, false)
		if !severalNames(parts) {
			if name == nil || s.shared[name] && parts[0].def != nil {
				name = parts[0].def
			}
			continue
		}
		for k := range parts {
			args := slices.Clone(e.Args)
			args[i] = parts[k].expr
			parts[k].expr, parts[k].conjoined = e.WithArgs(args...), true
		}
		return parts
	}
	return []part{{expr: e, def: name, conjoined: true}}
}

func (s *splitter) splitDefinition(e *Expr, outermost bool) []part {
	name := e.Def
	if name.Nested {
		name = nil
	}
	s.budget--
	if e.Def.Recursive || s.budget < 0 || s.levels.Of(e) != ActionLevel {
		return []part{{expr: e, def: name}}
	}
	parts := s.split(Inline(e), outermost)
	if name == nil {
		return parts
	}
	allNamed := !slices.ContainsFunc(parts, func(p part) bool { return p.def == nil })
	chooses := severalNames(parts) && (outermost || allNamed)
	for i, p := range parts {
		if p.def == nil || p.conjoined && (!chooses || s.shared[p.def] && !outermost) {
			parts[i].def = name
		}
		parts[i].conjoined = false
	}
	return parts
}

func severalNames(parts []part) bool {
	return slices.ContainsFunc(parts, func(p part) bool { return p.def != parts[0].def })
}

// sharedDefs returns the definitions that next uses from more than one definition.
func sharedDefs(next *Expr) map[*Def]bool {
	users := map[*Def]int{}
	for queue := []*Expr{next}; len(queue) > 0; queue = queue[1:] {
		used := map[*Def]bool{}
		Walk(queue[0], func(e *Expr) bool {
			if d := e.Def; d != nil && !d.Nested && !used[d] {
				used[d] = true
				if users[d]++; users[d] == 1 {
					queue = append(queue, d.Body)
				}
			}
			return true
		})
	}
	shared := map[*Def]bool{}
	for d, count := range users {
		shared[d] = count > 1
	}
	return shared
}
