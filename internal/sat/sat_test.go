package sat

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/testenv"
)

// formula is a solver together with the clauses that it was given.
type formula struct {
	*Solver
	inputs  []Lit
	clauses [][]Lit
}

func newFormula(variables int) *formula {
	f := &formula{Solver: New()}
	for range variables {
		f.inputs = append(f.inputs, f.NewInput())
	}
	return f
}

func (f *formula) add(clause ...Lit) {
	f.clauses = append(f.clauses, clause)
	f.AddClause(clause...)
}

func (f *formula) draw(random *rand.Rand, count int) []Lit {
	literals := make([]Lit, count)
	for i := range literals {
		literals[i] = f.inputs[random.IntN(len(f.inputs))] ^ Lit(random.IntN(2))
	}
	return literals
}

func (f *formula) holds(value func(Lit) bool, assumptions []Lit) bool {
	return !slices.ContainsFunc(assumptions, func(l Lit) bool { return !value(l) }) &&
		!slices.ContainsFunc(f.clauses, func(clause []Lit) bool { return !slices.ContainsFunc(clause, value) })
}

// check solves, tests a model itself, and gives a core to the oracle.
func (f *formula) check(t *testing.T, assumptions []Lit, satisfiable func([]Lit) bool) Result {
	t.Helper()
	result := f.Solve(t.Context(), -1, assumptions...)
	switch result {
	case Sat:
		if !f.holds(f.Value, assumptions) {
			t.Fatalf("the model breaks a clause or one of %v", assumptions)
		}
	case Unsat:
		if slices.ContainsFunc(f.Core(), func(l Lit) bool { return !slices.Contains(assumptions, l) }) {
			t.Fatalf("core %v is not within %v", f.Core(), assumptions)
		}
		if satisfiable(f.Core()) {
			t.Fatalf("core %v of %v is satisfiable", f.Core(), assumptions)
		}
	default:
		t.Fatal("unknown without a budget")
	}
	return result
}

func TestIncrementalAgainstBruteForce(t *testing.T) {
	counts := map[Result]int{}
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		f := newFormula(4 + random.IntN(7))
		bruteForce := func(assumptions []Lit) bool {
			for bits := range 1 << len(f.inputs) {
				if f.holds(func(l Lit) bool { return bits>>(l.variable()-1)&1 != int(l&1) }, assumptions) {
					return true
				}
			}
			return false
		}
		var assumptions []Lit
		for range 30 {
			for range random.IntN(3) {
				f.add(f.draw(random, 2+random.IntN(3))...)
			}
			assumptions = append(assumptions[:random.IntN(len(assumptions)+1)], f.draw(random, random.IntN(4))...)
			counts[f.check(t, assumptions, bruteForce)]++
		}
	}
	if counts[Sat] < 1000 || counts[Unsat] < 1000 {
		t.Errorf("lopsided test: %v", counts)
	}
}

func TestIncrementalAgainstCadical(t *testing.T) {
	cadical := testenv.Tool(t, "cadical")
	for seed := range uint64(3) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := newFormula(190)
		oracle := func(assumptions []Lit) bool {
			var text strings.Builder
			fmt.Fprintf(&text, "p cnf %d %d\n", len(f.inputs), len(f.clauses)+len(assumptions))
			for _, clause := range append(slices.Collect(slices.Chunk(assumptions, 1)), f.clauses...) {
				for _, l := range clause {
					fmt.Fprint(&text, int(l.variable())*(1-2*int(l&1)), " ")
				}
				text.WriteString("0\n")
			}
			command := exec.Command(cadical, "-q", "-n")
			command.Stdin = strings.NewReader(text.String())
			output, _ := command.Output() // the exit status is the answer too
			if !strings.Contains(string(output), "SATISFIABLE") {
				t.Fatalf("cadical said %q", output)
			}
			return !strings.Contains(string(output), "UNSATISFIABLE")
		}
		for range 730 {
			f.add(f.draw(random, 3)...)
		}
		var assumptions []Lit
		for range 12 {
			for range 6 {
				f.add(f.draw(random, 3)...)
			}
			assumptions = append(assumptions[:random.IntN(len(assumptions)+1)], f.draw(random, 2)...)
			f.check(t, assumptions, oracle)
		}
		if f.Statistics().Conflicts < reductionInterval {
			t.Errorf("too easy to reach a reduction: %+v", f.Statistics())
		}
	}
}

// pigeons puts one more pigeon than holes into the holes, if the returned literal is true.
func pigeons(holes int) (*formula, Lit) {
	f := newFormula((holes+1)*holes + 1)
	crowded := f.inputs[len(f.inputs)-1]
	for pigeon := range holes + 1 {
		places := f.inputs[pigeon*holes:][:holes]
		f.add(append(slices.Clone(places), crowded.Not())...)
		for hole, l := range places {
			for other := range pigeon {
				f.add(l.Not(), f.inputs[other*holes+hole].Not())
			}
		}
	}
	return f, crowded
}

func TestBudgetIsExactAndWorkResumes(t *testing.T) {
	f, crowded := pigeons(7)
	for _, budget := range []int64{0, 1, 50} {
		before := f.Statistics().Conflicts
		if got := f.Solve(t.Context(), budget, crowded); got != Unknown || f.Statistics().Conflicts-before != budget {
			t.Fatalf("budget %d: %v after %d conflicts", budget, got, f.Statistics().Conflicts-before)
		}
	}
	if got := f.Solve(t.Context(), -1, crowded); got != Unsat || !slices.Equal(f.Core(), []Lit{crowded}) {
		t.Fatalf("got %v with core %v", got, f.Core())
	}
	if got := f.Solve(t.Context(), -1); got != Sat || !f.holds(f.Value, nil) {
		t.Fatalf("without the assumption: %v", got)
	}
}

// endsAfter is a context that ends once it has been asked a number of times.
type endsAfter struct {
	context.Context
	polls int
}

func (c *endsAfter) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestContextInterrupts(t *testing.T) {
	f, crowded := pigeons(14)
	for polls := range 3 {
		if got := f.Solve(&endsAfter{t.Context(), polls}, -1, crowded); got != Unknown {
			t.Fatalf("got %v", got)
		}
	}
	if got := f.Solve(t.Context(), -1, crowded.Not()); got != Sat || !f.holds(f.Value, nil) {
		t.Fatalf("after the interruption: %v", got)
	}
}

func TestEmptyClauseIsFinal(t *testing.T) {
	f := newFormula(1)
	f.AddClause()
	if got := f.Solve(t.Context(), -1, f.inputs[0]); got != Unsat || len(f.Core()) != 0 {
		t.Fatalf("got %v with core %v", got, f.Core())
	}
}

func BenchmarkPigeons(b *testing.B) {
	for b.Loop() {
		f, crowded := pigeons(8)
		f.Solve(b.Context(), -1, crowded)
		b.ReportMetric(float64(f.Statistics().Conflicts), "conflicts")
	}
}

func (r Result) String() string { return [...]string{"unknown", "sat", "unsat"}[r] }
