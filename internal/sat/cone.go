package sat

// The cone of a query is the set of literals that its assumptions and the added clauses reach through definitions.
// Reference counts keep it up to date, so a change of assumptions costs only the literals that enter or leave.
//
// A definition is one-sided (Plaisted and Greenbaum): its clauses only say what the literal implies. That is enough to
// make propagation falsify every literal of the cone that the inputs make false. So once the inputs of the cone are
// assigned without conflict, the assumptions and the added clauses hold, whatever gates remain unassigned.
//
// A definition that leaves the cone is still true, so it may go on propagating. It is detached once the work done
// since the last such sweep has paid for another.

type definition struct {
	first      clauseRef // the rest follow it in the arena
	clauses    uint32
	references uint32
	// Whether the preferred phases make the literal true, and the call in which that was worked out.
	agreesIn uint32
	agrees   bool

	defined     bool
	attached    bool
	isIdle      bool // in cone.idle
	listIsStale bool // within unwatch
}

type cone struct {
	inputs        []uint32 // those in the cone, and some that left it if inputsChanged
	inputsChanged bool
	modelled      []uint32 // the inputs that the last model assigns
	idle          []Lit    // attached, and left the cone at some time since the last sweep
	watched       int64    // clauses
	lastSweep     int64    // in ticks
	stack         []Lit
}

// ticksPerSweptClause keeps sweeping a small part of all the work.
const ticksPerSweptClause = 8

// Define says that a gate's literal is true exactly where all the clauses are. They must not lead back to the gate, and
// the definitions of a gate's two literals must be each other's negation.
//
// If excludes is not zero, it is a literal that is never true together with l. That follows from the definitions, but
// might take many conflicts to learn.
func (s *Solver) Define(l Lit, clauses [][]Lit, excludes Lit) {
	d := &s.definitions[l]
	if d.defined {
		panic("sat: a literal is defined twice")
	}
	d.defined = true
	add := func(literals []Lit, flags Lit) {
		if literals, isTautology := s.normalize(l.Not(), literals); !isTautology {
			c := s.store(literals, flags)
			if d.clauses++; d.clauses == 1 {
				d.first = c
			}
		}
	}
	for _, clause := range clauses {
		add(clause, 0)
	}
	if excludes != noLit {
		add([]Lit{excludes.Not()}, flagHint)
	}
}

// definition yields the clauses of l, each of which contains the negation of l.
func (s *Solver) definition(l Lit) func(yield func(clauseRef) bool) {
	return func(yield func(clauseRef) bool) {
		d := &s.definitions[l]
		for c, left := d.first, d.clauses; left > 0 && yield(c); left-- {
			c = s.following(c)
		}
	}
}

func (s *Solver) pushOperands(l Lit) {
	for c := range s.definition(l) {
		if s.has(c, flagHint) {
			continue
		}
		for _, operand := range s.literals(c) {
			if operand != l.Not() {
				s.stack = append(s.stack, operand)
			}
		}
	}
}

func (s *Solver) pop() Lit {
	l := s.stack[len(s.stack)-1]
	s.stack = s.stack[:len(s.stack)-1]
	return l
}

func (s *Solver) inCone(variable uint32) bool {
	l := literalOf(variable, true)
	return s.definitions[l].references > 0 || s.definitions[l.Not()].references > 0
}

func (s *Solver) retain(root Lit) {
	for s.stack = append(s.stack, root); len(s.stack) > 0; {
		l := s.pop()
		d := &s.definitions[l]
		if d.references++; d.references > 1 {
			continue
		}
		if !d.defined {
			panic("sat: a literal is used before it is defined")
		}
		if v := &s.variables[l.variable()]; v.isInput && !v.listed {
			v.listed = true
			s.inputs = append(s.inputs, l.variable())
		}
		if !d.attached {
			d.attached = true
			for c := range s.definition(l) {
				s.unattached = append(s.unattached, c)
			}
		}
		s.pushOperands(l)
	}
}

func (s *Solver) release(root Lit) {
	for s.stack = append(s.stack, root); len(s.stack) > 0; {
		l := s.pop()
		d := &s.definitions[l]
		if d.references--; d.references > 0 {
			continue
		}
		if s.variables[l.variable()].isInput {
			s.inputsChanged = s.inputsChanged || !s.inCone(l.variable())
		} else if !d.isIdle {
			d.isIdle = true
			s.idle = append(s.idle, l)
		}
		s.pushOperands(l)
	}
}

// pruneInputs drops the inputs that have left the cone.
func (s *Solver) pruneInputs() {
	if !s.inputsChanged {
		return
	}
	kept := s.inputs[:0]
	for _, v := range s.inputs {
		if s.variables[v].listed = s.inCone(v); s.variables[v].listed {
			kept = append(kept, v)
		}
	}
	s.inputs, s.inputsChanged = kept, false
}

func (s *Solver) detachIdle() {
	if len(s.idle) == 0 || s.statistics.Ticks-s.lastSweep < ticksPerSweptClause*s.watched {
		return
	}
	var clauses []clauseRef
	for _, l := range s.idle {
		d := &s.definitions[l]
		if d.isIdle = false; d.references == 0 {
			d.attached = false
			for c := range s.definition(l) {
				clauses = append(clauses, c)
			}
		}
	}
	s.unwatch(clauses)
	s.idle, s.lastSweep = s.idle[:0], s.statistics.Ticks
}
