package sat

import (
	"context"
	"math"
)

const (
	reductionInterval  = 2000 // conflicts
	minRestartInterval = 16   // conflicts
	ticksPerPoll       = 1 << 20
)

// schedule says when to restart and when to reduce.
type schedule struct {
	callConflicts      int64
	sinceRestart       int
	fastGlue, slowGlue float64 // moving averages
	nextReduction      int64   // in conflicts
}

func (s *Solver) levelOf(l Lit) int { return int(s.variables[l.variable()].level) }

func (s *Solver) assign(l Lit, reason clauseRef) {
	s.values[l], s.values[l.Not()] = isTrue, isFalse
	v := &s.variables[l.variable()]
	v.level, v.reason, v.saved = int32(len(s.levels)), reason, !l.negated()
	s.trail = append(s.trail, l)
}

func (s *Solver) openLevel() { s.levels = append(s.levels, level{len(s.trail), s.scan}) }

func (s *Solver) backtrack(target int) {
	if target >= len(s.levels) {
		return
	}
	first := s.levels[target]
	for _, l := range s.trail[first.trail:] {
		s.values[l], s.values[l.Not()] = unassigned, unassigned
	}
	if s.heap.used {
		for _, l := range s.trail[first.trail:] {
			if s.variables[l.variable()].hotIn == s.heap.period {
				s.heap.insert(l.variable())
			}
		}
	}
	s.trail, s.levels, s.scan = s.trail[:first.trail], s.levels[:target], first.scan
	s.head = min(s.head, first.trail)
	s.undoLate(target)
}

// propagate assigns what the trail implies, and returns a falsified clause if it meets one.
func (s *Solver) propagate() clauseRef {
	values, arena := s.values, s.arena
	for s.head < len(s.trail) {
		falsified := s.trail[s.head].Not()
		s.head++
		list := s.watches[falsified]
		s.statistics.Ticks += int64(len(list)) + 1
		kept := 0
	watches:
		for i, w := range list {
			list[kept] = w
			kept++
			if values[w.blocker] == isTrue {
				continue
			}
			c, implied := w.clause&^binaryBit, w.blocker
			if w.clause&binaryBit == 0 {
				literals := arena[c+headerWords:][:arena[c+sizeWord]]
				implied = literals[0] ^ literals[1] ^ falsified
				if values[implied] == isTrue {
					list[kept-1].blocker = implied
					continue
				}
				// Resuming where the last search ended keeps long clauses linear (Gent).
				at := int(arena[c+searchWord])
				for range len(literals) - 2 {
					if l := literals[at]; values[l] != isFalse {
						arena[c+searchWord] = Lit(at)
						if values[l] == isTrue {
							list[kept-1].blocker = l
							continue watches
						}
						literals[0], literals[1], literals[at] = implied, l, falsified
						s.watches[l] = append(s.watches[l], watch{implied, c})
						kept--
						continue watches
					}
					if at++; at == len(literals) {
						at = 2
					}
				}
			}
			if values[implied] == isFalse {
				s.watches[falsified] = append(list[:kept], list[i+1:]...)
				return c
			}
			s.assign(implied, c)
		}
		s.watches[falsified] = s.watches[falsified][:kept]
	}
	return noClause
}

// assume puts the assumptions on the trail, and reports whether propagation lets them stand.
func (s *Solver) assume() bool {
	for {
		if conflict := s.propagate(); conflict != noClause {
			s.fail(conflict)
			return false
		}
		if len(s.levels) == len(s.assumptions) {
			return true
		}
		l := s.assumptions[len(s.levels)]
		if s.values[l] == isFalse {
			s.core = append(s.core, l)
			s.explain(l)
			return false
		}
		s.openLevel()
		if s.values[l] == unassigned {
			s.assign(l, noClause)
		}
	}
}

// fail handles a conflict that needs no decision but the assumptions.
func (s *Solver) fail(conflict clauseRef) {
	if len(s.levels) == 0 {
		s.inconsistent = true
		return
	}
	s.explain(s.literals(conflict)...)
	s.backtrack(len(s.levels) - 1)
}

func (s *Solver) search(ctx context.Context, budget int64) Result {
	if !s.assume() {
		return Unsat
	}
	floor := len(s.assumptions)
	s.callConflicts, s.sinceRestart = 0, 0
	s.startDeciding()
	for nextPoll := s.statistics.Ticks + ticksPerPoll; ; {
		conflict := s.propagate()
		switch {
		case conflict == noClause:
			if s.sinceRestart >= minRestartInterval && s.fastGlue > 1.1*s.slowGlue {
				s.sinceRestart = 0
				s.backtrack(floor)
			}
			if s.statistics.Conflicts >= s.nextReduction {
				s.reduce()
				s.nextReduction = s.statistics.Conflicts + reductionInterval + int64(20*math.Sqrt(float64(s.callConflicts)))
			}
			l := s.decide()
			if l == noLit {
				return Sat
			}
			s.statistics.Decisions++
			s.openLevel()
			s.assign(l, noClause)
		case len(s.levels) == floor:
			s.fail(conflict)
			return Unsat
		case s.callConflicts == budget:
			s.backtrack(floor)
			return Unknown
		default:
			s.learn(conflict)
			if s.statistics.Ticks >= nextPoll {
				if nextPoll = s.statistics.Ticks + ticksPerPoll; ctx.Err() != nil {
					return Unknown
				}
			}
		}
	}
}

// learn derives a clause from the conflict, jumps back as far as the assumptions allow and asserts it.
func (s *Solver) learn(conflict clauseRef) {
	s.statistics.Conflicts++
	s.callConflicts++
	s.sinceRestart++
	literals := s.analyze(conflict)
	glue := s.glueOf(literals)
	// The conversions forbid fused multiply-adds, which would make the search depend on the processor.
	s.fastGlue += float64((float64(glue) - s.fastGlue) / float64(min(s.callConflicts, 32)))
	s.slowGlue += float64((float64(glue) - s.slowGlue) / float64(min(s.callConflicts, 8192)))

	s.chooseWatches(literals)
	c := s.store(literals, flagLearned)
	s.renew(c, glue)
	s.watch(c)
	target := len(s.assumptions)
	if len(literals) > 1 {
		s.learned = append(s.learned, c)
		target = max(target, s.levelOf(literals[1]))
	}
	s.backtrack(target)
	s.examine(c)
}
