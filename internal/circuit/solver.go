package circuit

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/internal/sat"
)

// A Solver answers a series of satisfiability queries about the wires of one circuit. A query pays only for its own
// cone, and nothing for the assumptions at the front that it shares with the query before. So put what changes last.
//
// A Solver is for one goroutine. The circuit may grow between calls. Solvers never add to it, so several may work on
// one circuit at once while nothing else does.
type Solver struct {
	encoder
	asserted [][]Wire
	budget   int64
	random   *rand.Rand // nil unless shuffling
	stamp    uint32     // of the current model and phases

	assumptions []Wire // of the last query
	assumed     []sat.Lit
	wires       map[sat.Lit]Wire // of every literal that was ever assumed
	core        []Wire
	// refuted holds, for a disjunct of a temporary clause, assumptions under which it cannot hold.
	refuted map[Wire][]Wire
}

// NewSolver returns a solver with no assertions and no budget. Every input prefers false.
func NewSolver(c *Circuit) *Solver {
	return &Solver{
		encoder: encoder{circuit: c, sat: sat.New()},
		budget:  -1,
		stamp:   1,
		wires:   map[sat.Lit]Wire{},
		refuted: map[Wire][]Wire{},
	}
}

// Assert requires w in all later queries.
func (s *Solver) Assert(w Wire) { s.AssertClause(w) }

// AssertClause requires one of the wires in all later queries.
func (s *Solver) AssertClause(wires ...Wire) {
	s.grow()
	s.asserted = append(s.asserted, slices.Clone(wires))
	literals := make([]sat.Lit, len(wires))
	for i, w := range wires {
		literals[i] = s.encode(w)
	}
	s.sat.AddClause(literals...)
}

// SetBudget makes each later query give up, with sat.Unknown, after that many conflicts. A negative budget is no limit.
func (s *Solver) SetBudget(conflicts int64) { s.budget = conflicts }

// Prefer sets the value that an input takes where a query leaves it free. Within a query's cone it lasts only until the
// input is next assigned, unless SetFreshPhases is on.
func (s *Solver) Prefer(input Wire, value bool) {
	if !s.circuit.IsInput(input) {
		panic("circuit: Prefer needs an input")
	}
	s.grow()
	n := &s.nodes[input>>1]
	n.prefer = value != input.Negated()
	if n.literal != 0 {
		s.sat.Prefer(signed(n.literal, !n.prefer))
	}
	s.forgetValues()
}

// SetFreshPhases chooses whether every query aims at the preferred phases, or stays near the model before, which is
// the default and is cheaper. Models come close to the preferred phases, but need not be the closest.
func (s *Solver) SetFreshPhases(fresh bool) { s.sat.SetFreshPhases(fresh) }

// Shuffle makes later queries decide inputs and try disjuncts in orders drawn from the seed, which varies their models.
func (s *Solver) Shuffle(seed uint64) {
	s.sat.Shuffle(seed)
	s.random = rand.New(rand.NewPCG(seed, 1))
}

// Statistics returns the work done so far.
func (s *Solver) Statistics() sat.Statistics { return s.sat.Statistics() }

// Solve decides whether the assertions and the assumptions can all be true. The search starts from the last assumption.
func (s *Solver) Solve(ctx context.Context, assumptions ...Wire) sat.Result {
	s.assume(assumptions)
	result := s.sat.Solve(ctx, s.budget, s.assumed...)
	if result == sat.Unsat {
		s.setCore(s.failed(0))
	}
	return result
}

// SolveWithClause is Solve with a clause that holds for this call only. Its wires are tried one at a time, in order
// unless Shuffle was called, so it encodes and propagates only those that it needs. A wire that was refuted before is
// skipped for as long as the assumptions that refuted it are given.
func (s *Solver) SolveWithClause(ctx context.Context, clause []Wire, assumptions ...Wire) sat.Result {
	s.assume(assumptions)
	if s.random != nil {
		clause = slices.Clone(clause)
	}
	start := s.Statistics().Conflicts
	for i := range clause {
		if s.random != nil {
			j := i + s.random.IntN(len(clause)-i)
			clause[i], clause[j] = clause[j], clause[i]
		}
		w := clause[i]
		if core, ok := s.refuted[w]; w == False || ok && s.allAssumed(core) {
			continue
		}
		budget := s.budget
		if budget >= 0 {
			budget -= s.Statistics().Conflicts - start
		}
		goal := s.encode(w)
		if result := s.sat.Solve(ctx, budget, append(s.assumed, goal)...); result != sat.Unsat {
			return result
		}
		if s.allAssumed(clause[i : i+1]) {
			goal = 0
		}
		s.refuted[w] = s.failed(goal)
	}
	cores := make([][]Wire, len(clause))
	for i, w := range clause {
		cores[i] = s.refuted[w]
	}
	s.setCore(cores...)
	return sat.Unsat
}

// SolveLazily is SolveWithClause under two lists of assumptions. It takes one of the first list only when a model
// falsifies it, the earliest such, so that a core holds few of them.
func (s *Solver) SolveLazily(ctx context.Context, clause, lazy, eager []Wire) sat.Result {
	var taken []Wire
	for waiting := slices.Clone(lazy); ; {
		if result := s.SolveWithClause(ctx, clause, slices.Concat(taken, eager)...); result != sat.Sat {
			return result
		}
		at := slices.IndexFunc(waiting, func(w Wire) bool { return !s.Value(w) })
		if at < 0 {
			return sat.Sat
		}
		taken = append(taken, waiting[at])
		waiting = slices.Delete(waiting, at, at+1)
	}
}

func (s *Solver) assume(assumptions []Wire) {
	s.grow()
	s.forgetValues()
	s.core = nil
	for _, w := range s.assumptions {
		s.nodes[w>>1].assumed[w&1] = false
	}
	shared := 0
	for shared < min(len(assumptions), len(s.assumptions)) && assumptions[shared] == s.assumptions[shared] {
		shared++
	}
	s.assumptions, s.assumed = append(s.assumptions[:shared], assumptions[shared:]...), s.assumed[:shared]
	for _, w := range assumptions[shared:] {
		l := s.encode(w)
		s.assumed, s.wires[l] = append(s.assumed, l), w
	}
	s.assumed = slices.Grow(s.assumed, 1) // room for a disjunct
	for _, w := range assumptions {
		s.nodes[w>>1].assumed[w&1] = true
	}
}

func (s *Solver) allAssumed(wires []Wire) bool {
	return !slices.ContainsFunc(wires, func(w Wire) bool { return !s.nodes[w>>1].assumed[w&1] })
}

// failed returns the wires of the last core, but for one literal.
func (s *Solver) failed(except sat.Lit) []Wire {
	var wires []Wire
	for _, l := range s.sat.Core() {
		if l != except {
			wires = append(wires, s.wires[l])
		}
	}
	return wires
}

// setCore takes the union of some lists of assumptions.
func (s *Solver) setCore(cores ...[]Wire) {
	for _, core := range cores {
		for _, w := range core {
			s.nodes[w>>1].assumed[w&1] = false
		}
	}
	for _, w := range s.assumptions {
		if mark := &s.nodes[w>>1].assumed[w&1]; !*mark {
			*mark = true
			s.core = append(s.core, w)
		}
	}
}

// Core returns, after sat.Unsat, assumptions that suffice for that answer, in the order given and without repeats. It
// need not be minimal. The caller may keep it.
func (s *Solver) Core() []Wire { return s.core }

func (s *Solver) forgetValues() {
	if s.stamp++; s.stamp == 0 {
		for i := range s.nodes {
			s.nodes[i].stamp = 0
		}
		s.stamp = 1
	}
}

// Value returns the value of any wire in the last model. Inputs outside that query have their preferred phases.
func (s *Solver) Value(w Wire) bool {
	s.grow()
	known := func(w Wire) bool { return s.nodes[w>>1].stamp == s.stamp }
	value := func(w Wire) bool { return s.nodes[w>>1].value != w.Negated() }
	for s.stack = append(s.stack, w); len(s.stack) > 0; {
		top := s.stack[len(s.stack)-1]
		n, g := &s.nodes[top>>1], s.circuit.gates[top>>1]
		switch {
		case known(top) || top.IsConstant():
		case g.isLeaf() && n.literal == 0:
			n.value = n.prefer
		case g.isLeaf():
			n.value = s.sat.Value(n.literal)
		case !known(g.left):
			s.stack = append(s.stack, g.left)
			continue
		case value(g.left) && !known(g.right):
			s.stack = append(s.stack, g.right)
			continue
		default:
			n.value = value(g.left) && value(g.right)
		}
		n.stamp = s.stamp
		s.pop()
	}
	return value(w)
}
