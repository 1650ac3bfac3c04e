package sat

import "math/rand/v2"

// The last assumption is taken to be the goal, and the others its background. A decision is the first of:
//
//  1. A case of the goal, if that implies a wide disjunction. The case is kept until it is refuted. Left to the heap,
//     every conflict would pass through the whole disjunction.
//  2. The most active variable among those that conflicts have involved since the call or the case began.
//  3. A literal that satisfies a clause in the definition of something that the goal has made true. Most goals that
//     fail do so here, before the background has been propagated.
//  4. The next input.

const (
	minCases = 16
	// freshConflicts is how long a call insists on the preferred phases before it lets phase saving take over.
	freshConflicts = 128
	// maxAgreementDepth bounds the recursion of agrees.
	maxAgreementDepth = 256
)

type decider struct {
	heap        heap
	scan        scan
	cases       []Lit // the next one last
	inputsReady bool
	freshPhases bool
	random      *rand.Rand // nil unless shuffling
}

// scan is how far rules 3 and 4 have come.
type scan struct {
	trail   int
	clause  clauseRef // the offset of the next clause from the first in the definition of trail[trail]
	clauses uint32    // before it
	input   int
	// Rule 3 ends with the first decision by rule 4.
	atInputs bool
}

func (s *Solver) startDeciding() {
	s.scan, s.cases = scan{atInputs: true}, s.cases[:0]
	s.inputsReady = false
	if len(s.levels) == 0 {
		return
	}
	s.scan = scan{trail: s.levels[len(s.levels)-1].trail}
	var widest []Lit
	for _, l := range s.trail[s.scan.trail:] {
		if s.definitions[l].references == 0 {
			continue
		}
		for c := range s.definition(l) {
			if literals := s.literals(c); len(literals) > max(minCases, len(widest)) && !s.isSatisfied(literals) {
				widest = literals
			}
		}
	}
	s.cases = append(s.cases, widest...)
	if s.random != nil {
		s.random.Shuffle(len(s.cases), func(i, j int) { s.cases[i], s.cases[j] = s.cases[j], s.cases[i] })
	}
	for i, l := range s.cases {
		if s.freshPhases && s.agrees(l, 0) {
			s.cases[i], s.cases[len(s.cases)-1] = s.cases[len(s.cases)-1], l
			break
		}
	}
}

func (s *Solver) isSatisfied(literals []Lit) bool {
	for _, l := range literals {
		if s.values[l] == isTrue {
			return true
		}
	}
	return false
}

// decide returns the literal to make true next, or noLit if the trail is a model.
func (s *Solver) decide() Lit {
	for len(s.cases) > 0 && len(s.levels) == len(s.assumptions) {
		switch l := s.cases[len(s.cases)-1]; s.values[l] {
		case unassigned:
			s.scan = scan{trail: len(s.trail)}
			return l
		case isTrue:
			s.cases = s.cases[:0]
		case isFalse:
			s.cases = s.cases[:len(s.cases)-1]
			s.heap.clear()
		}
	}
	for len(s.heap.order) > 0 {
		if v := s.heap.pop(); s.values[literalOf(v, true)] == unassigned && s.inCone(v) {
			return s.phase(v)
		}
	}
	if !s.scan.atInputs {
		if l := s.justify(); l != noLit {
			return l
		}
		s.scan.atInputs = true
	}
	s.prepareInputs()
	for ; s.scan.input < len(s.inputs); s.scan.input++ {
		if v := s.inputs[s.scan.input]; s.values[literalOf(v, true)] == unassigned {
			return s.phase(v)
		}
	}
	return noLit
}

// prepareInputs is put off until rule 4 is reached, which most unsatisfiable calls never do.
func (s *Solver) prepareInputs() {
	if s.inputsReady {
		return
	}
	s.inputsReady = true
	s.pruneInputs()
	if s.random != nil {
		s.random.Shuffle(len(s.inputs), func(i, j int) { s.inputs[i], s.inputs[j] = s.inputs[j], s.inputs[i] })
	}
}

func (s *Solver) phase(variable uint32) Lit {
	v := &s.variables[variable]
	if !s.freshPhases || s.callConflicts >= freshConflicts {
		return literalOf(variable, v.saved)
	}
	l := literalOf(variable, true)
	if s.definitions[l].references == 0 {
		l = l.Not()
	}
	if s.agrees(l, 0) {
		return l
	}
	return l.Not()
}

// agrees estimates whether a literal of the cone holds if the unassigned inputs take their preferred phases.
func (s *Solver) agrees(l Lit, depth int) bool {
	if s.values[l] != unassigned {
		return s.values[l] == isTrue
	}
	if v := &s.variables[l.variable()]; v.isInput {
		return v.preferred != l.negated()
	}
	d := &s.definitions[l]
	if d.agreesIn == uint32(s.statistics.Calls) || depth > maxAgreementDepth {
		return d.agrees
	}
	d.agreesIn, d.agrees = uint32(s.statistics.Calls), true
	for c := range s.definition(l) {
		if !s.has(c, flagHint) && !s.anyAgrees(s.literals(c), l.Not(), depth+1) {
			d.agrees = false
			break
		}
	}
	return d.agrees
}

func (s *Solver) anyAgrees(literals []Lit, except Lit, depth int) bool {
	for _, l := range literals {
		if l != except && s.agrees(l, depth) {
			return true
		}
	}
	return false
}

// justify applies rule 3.
func (s *Solver) justify() Lit {
	for at := &s.scan; at.trail < len(s.trail); *at = (scan{trail: at.trail + 1}) {
		d := &s.definitions[s.trail[at.trail]]
		for ; d.references > 0 && at.clauses < d.clauses; at.clauses++ {
			c := d.first + at.clause
			if literals := s.literals(c); !s.isSatisfied(literals) {
				return s.chooseDisjunct(literals)
			}
			at.clause = s.following(c) - d.first
		}
	}
	return noLit
}

// chooseDisjunct returns an unassigned literal, if possible one that its phase would make true anyway.
func (s *Solver) chooseDisjunct(literals []Lit) Lit {
	start, choice := 0, noLit
	if s.random != nil {
		start = s.random.IntN(len(literals))
	}
	for _, part := range [2][]Lit{literals[start:], literals[:start]} {
		for _, l := range part {
			if s.values[l] != unassigned {
				continue
			}
			if s.phase(l.variable()) == l {
				return l
			}
			if choice == noLit {
				choice = l
			}
		}
	}
	return choice
}
