package sat

type mark uint8

const (
	unmarked  mark = iota
	seen           // in the clause, resolved away, or implied by the clause
	necessary      // not implied by the clause
)

// maxMinimizeDepth bounds the recursion of isImplied.
const maxMinimizeDepth = 200

type analysis struct {
	clause     []Lit
	marked     []uint32
	levelStamp []int64 // by level: the last count of glue that met it
	stamp      int64
}

func (s *Solver) setMark(variable uint32, m mark) {
	s.variables[variable].mark = m
	s.marked = append(s.marked, variable)
}

func (s *Solver) clearMarks() {
	for _, v := range s.marked {
		s.variables[v].mark = unmarked
	}
	s.marked = s.marked[:0]
}

// analyze returns the minimised clause of the first unique implication point, with that literal first.
func (s *Solver) analyze(conflict clauseRef) []Lit {
	clause := append(s.clause[:0], noLit)
	current, floor := int32(len(s.levels)), int32(len(s.assumptions))
	open, next := 0, len(s.trail)-1
	for c := conflict; ; {
		if s.has(c, flagLearned) {
			glue := s.glue(c)
			if glue > 2 {
				glue = min(glue, s.glueOf(s.literals(c)))
			}
			s.renew(c, glue)
		}
		for _, l := range s.literals(c) {
			v := &s.variables[l.variable()]
			if v.mark != unmarked || v.level == 0 {
				continue
			}
			s.setMark(l.variable(), seen)
			if v.level > floor {
				v.hotIn = s.heap.period
				s.heap.bump(l.variable())
			}
			if v.level == current {
				open++
			} else {
				clause = append(clause, l)
			}
		}
		for s.variables[s.trail[next].variable()].mark == unmarked {
			next--
		}
		pivot := s.trail[next]
		next--
		if open--; open == 0 {
			clause[0] = pivot.Not()
			break
		}
		c = s.variables[pivot.variable()].reason
	}
	s.heap.decay()

	s.glueOf(clause) // stamps the levels, for isImplied
	kept := clause[:1]
	for _, l := range clause[1:] {
		if !s.isImplied(l.variable(), 0) {
			kept = append(kept, l)
		}
	}
	s.clearMarks()
	s.clause = kept
	return kept
}

// isImplied reports whether the rest of the clause being learned forces the variable's value.
func (s *Solver) isImplied(variable uint32, depth int) bool {
	v := &s.variables[variable]
	if v.reason == noClause || depth > maxMinimizeDepth || s.levelStamp[v.level] != s.stamp {
		return false
	}
	for _, l := range s.literals(v.reason) {
		operand := &s.variables[l.variable()]
		if l.variable() == variable || operand.level == 0 || operand.mark == seen {
			continue
		}
		if operand.mark == necessary {
			return false
		}
		if !s.isImplied(l.variable(), depth+1) {
			s.setMark(l.variable(), necessary)
			return false
		}
		s.setMark(l.variable(), seen)
	}
	return true
}

// glueOf counts the levels of the literals. The assumptions, which no restart undoes, are left out.
func (s *Solver) glueOf(literals []Lit) int {
	for len(s.levelStamp) <= len(s.levels) {
		s.levelStamp = append(s.levelStamp, 0)
	}
	s.stamp++
	glue := 0
	for _, l := range literals {
		if level := s.levelOf(l); s.levelStamp[level] != s.stamp {
			s.levelStamp[level] = s.stamp
			if level > len(s.assumptions) {
				glue++
			}
		}
	}
	return glue
}

// explain adds to the core the assumptions that made the literals false.
func (s *Solver) explain(literals ...Lit) {
	visit := func(literals []Lit) {
		for _, l := range literals {
			if v := &s.variables[l.variable()]; v.mark == unmarked && v.level > 0 {
				s.setMark(l.variable(), seen)
			}
		}
	}
	visit(literals)
	for i := 0; i < len(s.marked); i++ {
		if v := &s.variables[s.marked[i]]; v.reason == noClause {
			s.core = append(s.core, s.assumptions[v.level-1])
		} else {
			visit(s.literals(v.reason))
		}
	}
	s.clearMarks()
}
