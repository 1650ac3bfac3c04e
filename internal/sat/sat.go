// Package sat is an incremental CDCL solver for many small queries that share most of their assumptions.
//
// It exists because gophersat v1.4.0, the Go solver that was considered, does not serve that use: its Assume discards
// the trail, it cannot say which assumptions failed, and its Solve has no budget, no interruption and no control of
// phases.
//
// The core is MiniSat's, with Glucose's restarts and glue. Three things differ.
//
// Variables are inputs or gates. A gate's literal has a definition, and only the definitions that a query reaches take
// part in it, as in the rIC3 model checker. See cone.go.
//
// Each assumption has its own level, and the levels that a call shares with the one before stay on the trail, even
// when clauses are added in between. The search never jumps back into them. See late.go.
//
// Until conflicts say otherwise, decisions work down from the last assumption and then give the inputs their phases,
// so an easy query costs one propagation and touches no heap. See decide.go.
//
// The same calls always give the same answers, models and cores.
package sat

import (
	"context"
	"math/rand/v2"
)

// A Result is the answer to a query.
type Result uint8

// Unknown means that the budget ran out or the context ended.
const (
	Unknown Result = iota
	Sat
	Unsat
)

// A Lit is a variable or its negation. The zero Lit belongs to no variable.
type Lit uint32

const noLit Lit = 0

// Not returns the negation of l.
func (l Lit) Not() Lit { return l ^ 1 }

func (l Lit) variable() uint32 { return uint32(l >> 1) }
func (l Lit) negated() bool    { return l&1 != 0 }

func literalOf(variable uint32, value bool) Lit {
	if value {
		return Lit(variable << 1)
	}
	return Lit(variable << 1).Not()
}

type truth int8

const (
	unassigned truth = 0
	isTrue     truth = 1
	isFalse    truth = -1
)

type variable struct {
	level  int32
	reason clauseRef
	hotIn  uint32 // the last period of the heap in which a conflict involved it
	mark   mark
	saved  bool // the last value that it had
	// The rest is for inputs.
	isInput   bool
	preferred bool
	listed    bool // in Solver.inputs
	model     truth
}

// A level records where a decision was made, so that backtracking can resume there.
type level struct {
	trail int
	scan  scan
}

// Statistics count the work of all calls so far.
type Statistics struct {
	Calls, Conflicts, Decisions int64
	Ticks                       int64 // watches visited
}

// A Solver holds clauses and answers queries about them. It is for one goroutine.
type Solver struct {
	arena   []Lit
	garbage int // words of deleted clauses in the arena
	learned []clauseRef

	// By literal.
	values      []truth
	watches     [][]watch
	definitions []definition

	variables []variable
	trail     []Lit
	head      int // trail[head:] is not yet propagated
	levels    []level

	assumptions  []Lit // of the last call; assumption i is level i+1
	core         []Lit
	inconsistent bool // without any assumption

	cone
	lateClauses
	decider
	analysis
	schedule

	statistics Statistics
}

// New returns a solver without variables.
func New() *Solver {
	s := &Solver{arena: make([]Lit, 1)}
	s.heap.increment, s.heap.period = 1, 1
	s.nextReduction = reductionInterval
	s.newVariable(false)
	return s
}

func (s *Solver) newVariable(isInput bool) Lit {
	s.values = append(s.values, unassigned, unassigned)
	s.watches = append(s.watches, nil, nil)
	s.definitions = append(s.definitions, definition{defined: isInput}, definition{defined: isInput})
	s.variables = append(s.variables, variable{isInput: isInput})
	s.heap.addVariable()
	return literalOf(uint32(len(s.variables)-1), true)
}

// NewInput returns the positive literal of a new free variable, whose preferred phase is false.
func (s *Solver) NewInput() Lit { return s.newVariable(true) }

// NewGate returns the positive literal of a new variable that is a function of the inputs. Each of its two literals
// must be given to Define before a query or a clause reaches it.
func (s *Solver) NewGate() Lit { return s.newVariable(false) }

// AddClause requires, from now on, that one of the literals holds.
func (s *Solver) AddClause(literals ...Lit) {
	literals, isTautology := s.normalize(noLit, literals)
	switch {
	case isTautology:
		return
	case len(literals) == 0:
		s.inconsistent = true
		return
	case len(literals) == 1:
		s.backtrack(0) // so that learned clauses need not mention what follows from it
	}
	s.unattached = append(s.unattached, s.store(literals, 0))
	for _, l := range literals {
		s.retain(l)
	}
}

// Prefer makes l's input tend to the value that makes l true: in the next decision on it, and in models that do not
// constrain it.
func (s *Solver) Prefer(l Lit) {
	v := &s.variables[l.variable()]
	v.preferred, v.saved = !l.negated(), !l.negated()
}

// SetFreshPhases chooses whether each call starts from the preferred phases, or from the values of the call before.
func (s *Solver) SetFreshPhases(fresh bool) { s.freshPhases = fresh }

// Shuffle makes later calls decide inputs, and choose among disjuncts, in orders drawn from the seed.
func (s *Solver) Shuffle(seed uint64) { s.random = rand.New(rand.NewPCG(seed, 0)) }

// Statistics returns the work done so far.
func (s *Solver) Statistics() Statistics { return s.statistics }

// Solve decides whether the clauses and the assumptions can hold together. It gives up after the given number of
// conflicts, unless that is negative. The assumptions that change most often should come last.
func (s *Solver) Solve(ctx context.Context, conflicts int64, assumptions ...Lit) Result {
	s.statistics.Calls++
	s.core = s.core[:0]
	if ctx.Err() != nil {
		return Unknown
	}
	shared := 0
	for shared < min(len(assumptions), len(s.assumptions)) && assumptions[shared] == s.assumptions[shared] {
		shared++
	}
	s.heap.clear()
	s.backtrack(shared)
	// Retaining first spares the walk of whatever both calls reach.
	for _, l := range assumptions[shared:] {
		s.retain(l)
	}
	for _, l := range s.assumptions[shared:] {
		s.release(l)
	}
	s.assumptions = append(s.assumptions[:shared], assumptions[shared:]...)
	s.detachIdle()
	s.attachPending()
	if s.inconsistent {
		return Unsat
	}
	result := s.search(ctx, conflicts)
	if result == Sat {
		s.saveModel()
	}
	return result
}

func (s *Solver) saveModel() {
	for _, v := range s.modelled {
		s.variables[v].model = unassigned
	}
	s.modelled = append(s.modelled[:0], s.inputs...)
	for _, v := range s.modelled {
		s.variables[v].model = s.values[literalOf(v, true)]
	}
}

// Value returns the value of an input's literal in the last model. Gates have none: the search ends without assigning
// those that cannot matter.
func (s *Solver) Value(l Lit) bool {
	v := &s.variables[l.variable()]
	if !v.isInput {
		panic("sat: Value of a gate")
	}
	if v.model == unassigned {
		return v.preferred != l.negated()
	}
	return (v.model == isTrue) != l.negated()
}

// Core returns, after Unsat, assumptions that suffice for that answer. The slice is valid until the next Solve.
func (s *Solver) Core() []Lit { return s.core }
