package sat

import (
	"cmp"
	"math"
	"slices"
)

// A clauseRef is the offset of a clause in the arena: a header, then the literals, of which the first two are watched.
type clauseRef uint32

const noClause clauseRef = 0

// The words of a header.
const (
	sizeWord   = iota
	flagsWord  // the flags below, then the life and the glue of a learned clause
	searchWord // where the last search for a watch ended; during compaction, the new offset
	headerWords
)

const (
	flagLearned Lit = 1 << iota
	flagHint
	flagDetached // in no watch list
	flagDeleted

	lifeShift = 4
	lifeMask  = 15 << lifeShift
	glueShift = 8
	maxGlue   = 1 << 20
)

// A watch in the list of a literal names a clause to visit when that literal becomes false.
type watch struct {
	blocker Lit       // another of its literals: while that is true, the clause need not be read
	clause  clauseRef // with binaryBit if the blocker is the only other literal
}

const binaryBit clauseRef = 1 << 31

func (s *Solver) literals(c clauseRef) []Lit {
	return s.arena[c+headerWords:][:s.arena[c+sizeWord]]
}

func (s *Solver) following(c clauseRef) clauseRef {
	return c + headerWords + clauseRef(s.arena[c+sizeWord])
}

func (s *Solver) has(c clauseRef, flag Lit) bool { return s.arena[c+flagsWord]&flag != 0 }
func (s *Solver) glue(c clauseRef) int           { return int(s.arena[c+flagsWord] >> glueShift) }

// normalize returns the literals and the extra one, if any, without repeats, in a buffer of the solver.
func (s *Solver) normalize(extra Lit, literals []Lit) (clause []Lit, isTautology bool) {
	clause = append(s.clause[:0], literals...)
	slices.Sort(clause)
	clause = slices.Compact(clause)
	for i := 1; i < len(clause); i++ {
		isTautology = isTautology || clause[i] == clause[i-1].Not()
	}
	if extra != noLit {
		clause = append(clause, extra)
	}
	s.clause = clause
	return clause, isTautology
}

func (s *Solver) store(literals []Lit, flags Lit) clauseRef {
	if len(s.arena)+headerWords+len(literals) > math.MaxInt32 {
		panic("sat: more clauses than the arena can address")
	}
	c := clauseRef(len(s.arena))
	s.arena = append(append(s.arena, Lit(len(literals)), flags|flagDetached, 2), literals...)
	return c
}

// watch starts watching the first two literals. A clause of one literal needs no watch: see late.go.
func (s *Solver) watch(c clauseRef) {
	s.arena[c+flagsWord] &^= flagDetached
	literals := s.literals(c)
	if len(literals) < 2 {
		return
	}
	if len(literals) == 2 {
		c |= binaryBit
	}
	s.watches[literals[0]] = append(s.watches[literals[0]], watch{literals[1], c})
	s.watches[literals[1]] = append(s.watches[literals[1]], watch{literals[0], c})
	s.watched++
}

// unwatch detaches the clauses, reading each affected watch list once. They may remain reasons on the trail.
func (s *Solver) unwatch(clauses []clauseRef) {
	var lists []Lit
	for _, c := range clauses {
		if literals := s.literals(c); len(literals) >= 2 && !s.has(c, flagDetached) {
			s.watched--
			for _, l := range literals[:2] {
				if d := &s.definitions[l]; !d.listIsStale {
					d.listIsStale = true
					lists = append(lists, l)
				}
			}
		}
		s.arena[c+flagsWord] |= flagDetached
	}
	for _, l := range lists {
		s.definitions[l].listIsStale = false
		s.watches[l] = slices.DeleteFunc(s.watches[l], func(w watch) bool { return s.has(w.clause&^binaryBit, flagDetached) })
	}
	s.forgetDetached()
}

// renew records a use of a learned clause. Its life is the number of reductions that it will survive unused. Even the
// best tier expires, because most clauses are about a query that will not be asked again.
func (s *Solver) renew(c clauseRef, glue int) {
	life := Lit(0)
	switch {
	case glue <= 2:
		life = 6
	case glue <= 6:
		life = 2
	case s.glue(c) != 0: // it has proved useful, and is not merely new
		life = 1
	}
	flags := &s.arena[c+flagsWord]
	*flags = *flags&(1<<lifeShift-1) | life<<lifeShift | Lit(min(glue, maxGlue))<<glueShift
}

// reduce deletes the worse three quarters of the learned clauses whose life has run out.
func (s *Solver) reduce() {
	var expired []clauseRef
	for _, c := range s.learned {
		if s.has(c, lifeMask) {
			s.arena[c+flagsWord] -= 1 << lifeShift
		} else if !s.isReason(c) {
			expired = append(expired, c)
		}
	}
	slices.SortFunc(expired, func(a, b clauseRef) int {
		return cmp.Or(s.glue(b)-s.glue(a), len(s.literals(b))-len(s.literals(a)), cmp.Compare(a, b))
	})
	expired = expired[:len(expired)*3/4]
	s.unwatch(expired)
	for _, c := range expired {
		s.arena[c+flagsWord] |= flagDeleted
		s.garbage += int(s.following(c) - c)
	}
	s.learned = slices.DeleteFunc(s.learned, func(c clauseRef) bool { return s.has(c, flagDeleted) })
	if 3*s.garbage > len(s.arena) {
		s.compact()
	}
}

func (s *Solver) isReason(c clauseRef) bool {
	for _, l := range s.literals(c) {
		if s.values[l] != isFalse {
			return s.values[l] == isTrue && s.variables[l.variable()].reason == c
		}
	}
	return false
}

// compact closes the gaps in the arena. It keeps the order, so the clauses of a definition stay adjacent.
func (s *Solver) compact() {
	arena := make([]Lit, 1, len(s.arena))
	for c := clauseRef(1); int(c) < len(s.arena); c = s.following(c) {
		if !s.has(c, flagDeleted) {
			offset := Lit(len(arena))
			arena = append(arena, s.arena[c:s.following(c)]...)
			s.arena[c+searchWord] = offset
		}
	}
	move := func(c *clauseRef) {
		if *c != noClause {
			*c = clauseRef(s.arena[*c&^binaryBit+searchWord]) | *c&binaryBit
		}
	}
	for l, list := range s.watches {
		move(&s.definitions[l].first)
		for i := range list {
			move(&list[i].clause)
		}
	}
	for _, l := range s.trail {
		move(&s.variables[l.variable()].reason)
	}
	for i := range s.learned {
		move(&s.learned[i])
	}
	for i := range s.late {
		move(&s.late[i].clause)
	}
	s.arena, s.garbage = arena, 0
}
