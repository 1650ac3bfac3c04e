package sat

import "slices"

// A clause that arrives while assumptions are on the trail may be unit already at an earlier level. Going back there
// would mean propagating the later assumptions again, which can cost far more than the query. So its literal is
// assigned late, at the current level, and the clause is remembered. When that level is undone no watch will notice
// that the clause is still unit, so it is examined again.

type lateClauses struct {
	late       []lateClause // by ascending level
	unattached []clauseRef
	undone     []clauseRef // were late at a level that is gone
}

type lateClause struct {
	clause clauseRef
	level  int
}

// attachPending brings the waiting clauses into play. It backtracks only from a clause that the trail falsifies.
func (s *Solver) attachPending() {
	for _, c := range s.unattached {
		s.chooseWatches(s.literals(c))
		s.watch(c)
		s.examine(c)
		s.examineUndone()
	}
	s.unattached = s.unattached[:0]
	s.examineUndone()
}

func (s *Solver) examineUndone() {
	for len(s.undone) > 0 {
		c := s.undone[len(s.undone)-1]
		s.undone = s.undone[:len(s.undone)-1]
		s.examine(c)
	}
}

// chooseWatches moves to the front the two literals that backtracking will free first, or that are not false at all.
func (s *Solver) chooseWatches(literals []Lit) {
	for front := range min(2, len(literals)) {
		best := front
		for i := front; i < len(literals); i++ {
			if s.values[literals[i]] != isFalse {
				best = i
				break
			}
			if s.levelOf(literals[i]) > s.levelOf(literals[best]) {
				best = i
			}
		}
		literals[front], literals[best] = literals[best], literals[front]
	}
}

// examine makes the trail respect a watched clause.
func (s *Solver) examine(c clauseRef) {
	open, falsifiedAt := noLit, 0
	for _, l := range s.literals(c) {
		switch {
		case s.values[l] == isFalse:
			falsifiedAt = max(falsifiedAt, s.levelOf(l))
		case open != noLit:
			return
		default:
			open = l
		}
	}
	switch {
	case open == noLit && falsifiedAt == 0:
		s.inconsistent = true
	case open == noLit:
		s.backtrack(falsifiedAt - 1)
		s.undone = append(s.undone, c)
	default:
		if s.values[open] == unassigned {
			s.assign(open, c)
		}
		if s.levelOf(open) > falsifiedAt {
			s.late = append(s.late, lateClause{c, len(s.levels)})
		}
	}
}

func (s *Solver) undoLate(level int) {
	for len(s.late) > 0 && s.late[len(s.late)-1].level > level {
		s.undone = append(s.undone, s.late[len(s.late)-1].clause)
		s.late = s.late[:len(s.late)-1]
	}
}

func (s *Solver) forgetDetached() {
	s.late = slices.DeleteFunc(s.late, func(l lateClause) bool { return s.has(l.clause, flagDetached) })
	s.undone = slices.DeleteFunc(s.undone, func(c clauseRef) bool { return s.has(c, flagDetached) })
}
