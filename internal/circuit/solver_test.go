package circuit

import (
	"bytes"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/internal/sat"
	"github.com/lemmine/lemmine/internal/testenv"
)

func TestSolverMatchesTruthTables(t *testing.T) {
	counts := map[sat.Result]int{}
	for seed := range uint64(300) {
		s := newSample(t, seed, 60)
		solver, asserted := NewSolver(s.Circuit), s.tables[True]
		if seed%2 == 0 {
			solver.Shuffle(seed)
		}
		var assumptions []Wire
		for range 60 {
			s.extend(t, 4)
			solver.SetFreshPhases(s.random.IntN(2) == 0)
			solver.Prefer(s.inputs[s.random.IntN(tableInputs)], s.random.IntN(2) == 0)
			if s.random.IntN(12) == 0 {
				clause := s.pickMany(1 + s.random.IntN(6))
				solver.AssertClause(clause...)
				asserted = asserted.and(s.any(clause))
			}
			assumptions = append(assumptions[:s.random.IntN(len(assumptions)+1)], s.pickMany(s.random.IntN(4))...)
			var result sat.Result
			background := asserted
			switch clause, lazy := s.pickMany(s.random.IntN(4)), s.random.IntN(len(assumptions)+1); s.random.IntN(4) {
			case 0:
				background = background.and(s.any(clause))
				result = solver.SolveWithClause(t.Context(), clause, assumptions...)
			case 1:
				background = background.and(s.any(clause))
				result = solver.SolveLazily(t.Context(), clause, assumptions[:lazy], assumptions[lazy:])
			default:
				result = solver.Solve(t.Context(), assumptions...)
			}
			counts[result]++
			if result != sat.Sat {
				core := solver.Core()
				if slices.ContainsFunc(core, func(w Wire) bool { return !slices.Contains(assumptions, w) }) ||
					background.and(s.all(core)) != (Block{}) {
					t.Fatalf("seed %d: %v is no core of %v", seed, core, assumptions)
				}
				continue
			}
			row := 0
			for i, input := range s.inputs {
				if solver.Value(input) {
					row |= 1 << i
				}
			}
			if !background.and(s.all(assumptions)).at(row) {
				t.Fatalf("seed %d: the model breaks the query", seed)
			}
			for _, w := range s.pickMany(10) {
				if solver.Value(w) != s.tables[w].at(row) {
					t.Fatalf("seed %d: wire %d disagrees with the inputs", seed, w)
				}
			}
		}
	}
	if counts[sat.Sat] < 3000 || counts[sat.Unsat] < 3000 || counts[sat.Unknown] > 0 {
		t.Errorf("results: %v", counts)
	}
}

func TestALazyCoreLeavesOutWhatNoModelCallsFor(t *testing.T) {
	c := New()
	a, b := c.Input(), c.Input()
	needed, stronger := a.Not(), c.And(a.Not(), b)
	solver := NewSolver(c)
	got := solver.SolveLazily(t.Context(), []Wire{a}, []Wire{c.Or(a, b), needed, stronger}, nil)
	if got != sat.Unsat || !slices.Equal(solver.Core(), []Wire{needed}) {
		t.Errorf("got %v, with the core %v", got, solver.Core())
	}
}

func TestPreferredModelIsFound(t *testing.T) {
	for seed := range uint64(50) {
		s := newSample(t, seed, 200)
		solver := NewSolver(s.Circuit)
		solver.SetFreshPhases(true)
		solver.Shuffle(seed)
		for range 20 {
			row, assumptions := s.random.IntN(BlockRows), s.pickMany(3)
			for i, w := range assumptions {
				assumptions[i] = w ^ Constant(!s.tables[w].at(row))
			}
			for _, input := range s.inputs {
				solver.Prefer(input, s.tables[input].at(row))
			}
			if solver.Solve(t.Context(), assumptions...) != sat.Sat ||
				slices.ContainsFunc(s.inputs, func(input Wire) bool { return solver.Value(input) != s.tables[input].at(row) }) {
				t.Fatalf("seed %d: the preferred phases are a model, and were not returned", seed)
			}
		}
	}
}

// system has the shape of an induction query: lemmas of many clauses over atoms, and steps that change a few inputs.
type system struct {
	*Circuit
	random          *rand.Rand
	inputs, atoms   []Wire
	lemmas, clauses []Wire
	cone            *Cone
}

// newSystem returns lemmas that hold where every input is false.
func newSystem(seed uint64, inputs, lemmas, clauses int) *system {
	s := &system{Circuit: New(), random: rand.New(rand.NewPCG(seed, 2))}
	for range inputs {
		s.inputs = append(s.inputs, s.Input())
	}
	s.atoms = slices.Clone(s.inputs)
	for range inputs {
		a, b, c := s.pick(s.inputs), s.pick(s.inputs), s.pick(s.atoms)
		s.atoms = append(s.atoms, [3]Wire{s.And(a, c), s.Xor(a, b), s.Ite(a, b, c)}[s.random.IntN(3)])
	}
	atZero := s.Eval(func(Wire) bool { return false }, s.atoms...)
	for range lemmas {
		for range clauses {
			i := s.random.IntN(len(s.atoms))
			s.clauses = append(s.clauses, s.OrAll([]Wire{s.atoms[i] ^ Constant(!atZero[i]), s.pick(s.atoms), s.pick(s.atoms)}))
		}
		s.lemmas = append(s.lemmas, s.AndAll(s.clauses[len(s.clauses)-clauses:]))
	}
	s.cone = s.NewCone(s.clauses...)
	return s
}

func (s *system) pick(wires []Wire) Wire {
	return wires[s.random.IntN(len(wires))] ^ Wire(s.random.IntN(2))
}

// violation says that a random step is enabled and breaks a clause.
func (s *system) violation(changed int) Wire {
	var changes []Change
	for range changed {
		changes = append(changes, Change{s.pick(s.inputs) &^ 1, s.pick(s.atoms)})
	}
	var broken []Wire
	for _, root := range s.cone.Substitute(changes) {
		broken = append(broken, root.Wire.Not())
	}
	return s.And(s.pick(s.atoms), s.OrAll(broken))
}

func TestLongLivedSolverAgainstCadical(t *testing.T) {
	cadical := testenv.Tool(t, "cadical")
	s := newSystem(1, 90, 20, 30)
	solver, counts := NewSolver(s.Circuit), map[sat.Result]int{}
	solver.Shuffle(1)
	for round := range 300 {
		solver.SetFreshPhases(round%2 == 0)
		assumptions := append(slices.Clone(s.lemmas[:len(s.lemmas)-round%3]), s.pick(s.atoms), s.pick(s.atoms), s.violation(2))
		result := solver.Solve(t.Context(), assumptions...)
		counts[result]++
		if result == sat.Sat && slices.Contains(s.Eval(solver.Value, assumptions...), false) {
			t.Fatalf("round %d: the model breaks an assumption", round)
		}
		if result == sat.Unsat {
			assumptions = solver.Core()
		}
		if counts[result] > 20 {
			continue
		}
		var text bytes.Buffer
		if err := solver.WriteDIMACS(&text, nil, assumptions...); err != nil {
			t.Fatal(err)
		}
		command := exec.Command(cadical, "-q", "-n")
		command.Stdin = &text
		output, _ := command.Output() // the exit status is the answer too
		if want := map[sat.Result]string{sat.Sat: "s SATISFIABLE\n", sat.Unsat: "s UNSATISFIABLE\n"}[result]; string(output) != want {
			t.Fatalf("round %d: got %v, and cadical said %q", round, result, output)
		}
	}
	t.Log(counts, solver.Statistics())
	if counts[sat.Sat] < 20 || counts[sat.Unsat] < 20 {
		t.Errorf("results: %v", counts)
	}
}

func TestUnchangedPartOfALemmaCostsNoConflicts(t *testing.T) {
	s := newSystem(1, 2000, 1, 1024)
	solver := NewSolver(s.Circuit)
	left, right, _ := s.Operands(s.lemmas[0])
	solver.SetBudget(0)
	if got := solver.Solve(t.Context(), s.lemmas[0], s.Or(left.Not(), s.And(right.Not(), s.inputs[0]))); got != sat.Unsat {
		t.Errorf("got %v", got)
	}
}

func TestOldConesStopCosting(t *testing.T) {
	s := newSystem(1, 300, 5, 100)
	solver := NewSolver(s.Circuit)
	solver.SetFreshPhases(true)
	ticks := func(calls int) int64 {
		before := solver.Statistics().Ticks
		for range calls {
			solver.Solve(t.Context(), append(slices.Clip(s.lemmas), s.violation(3))...)
		}
		return solver.Statistics().Ticks - before
	}
	first, _, last := ticks(100), ticks(1500), ticks(100)
	if last > 2*first {
		t.Errorf("the first calls took %d ticks, and the last %d", first, last)
	}
}

func BenchmarkInductionQuery(b *testing.B) {
	s := newSystem(1, 6000, 50, 200)
	solver := NewSolver(s.Circuit)
	solver.SetFreshPhases(true)
	solver.Solve(b.Context(), s.lemmas...)
	for b.Loop() {
		solver.Solve(b.Context(), append(slices.Clip(s.lemmas), s.violation(4))...)
	}
	b.ReportMetric(float64(solver.Statistics().Conflicts)/float64(b.N), "conflicts/op")
}
