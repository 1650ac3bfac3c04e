package reach

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/layout"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A subject is a spec that defines Type and Bad, with an explorer and an interpreter.
type subject struct {
	*Explorer
	machine     *compile.Machine
	interpreter *eval.Interpreter
}

func explore(t *testing.T, body, cfg string, options Options, budgets ...int) subject {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("%v\n%s", err, body)
		}
	}
	spec := spectest.Load(t, body, cfg)
	l, err := layout.Derive(t.Context(), spec, layout.Sources{Claims: []*ir.Expr{spectest.Body(t, spec, "Type")}})
	must(err)
	m, err := compile.New(t.Context(), spec, l, compile.Options{})
	must(err)
	start, err := m.Init()
	must(err)
	actions := make([]*compile.Action, len(spec.Actions))
	for i, action := range spec.Actions {
		actions[i], err = m.Action(action.Expr)
		must(err)
	}
	options.Bad, _, err = m.Predicate(spectest.Body(t, spec, "Bad"), nil)
	must(err)
	x, err := New(t.Context(), m, start, actions, options)
	must(err)
	for _, budget := range budgets {
		must(x.Grow(t.Context(), budget))
	}
	return subject{x, m, eval.New(t.Context(), spec, eval.Options{})}
}

func (s subject) state(row int) value.State { return s.machine.Layout.Decode(s.State(row)) }

// search is a plain breadth-first search by the interpreter.
func (s subject) search(t *testing.T) map[string]bool {
	t.Helper()
	seen := map[string]bool{}
	var queue []value.State
	visit := func(state value.State) bool {
		for _, constraint := range s.machine.Spec.Constraints {
			if inside, _ := s.interpreter.Holds(constraint.Expr, state, nil); !inside {
				return true
			}
		}
		if key := fmt.Sprint(state); !seen[key] {
			seen[key], queue = true, append(queue, state)
		}
		return true
	}
	err := s.interpreter.Initial(visit)
	for i := 0; err == nil && i < len(queue); i++ {
		err = s.interpreter.Successors(s.machine.Spec.Next, queue[i], visit)
	}
	if err != nil {
		t.Fatal(err)
	}
	return seen
}

func (s subject) mustReplay(t *testing.T, row int) {
	t.Helper()
	rows, actions := s.Path(row)
	for i, bits := range rows {
		state := s.machine.Layout.Decode(bits)
		allowed, err := s.interpreter.IsInitial(state)
		if i > 0 {
			allowed, err = s.interpreter.Allows(s.machine.Spec.Actions[actions[i]].Expr, s.machine.Layout.Decode(rows[i-1]), state)
		}
		if !allowed {
			t.Fatalf("step %d of the path to row %d is not allowed: %v", i, row, err)
		}
	}
}

func generatedSpec(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	actions := make([]string, 2+random.IntN(3))
	for i := range actions {
		actions[i] = fmt.Sprintf(`(\E i \in 0..3 : %s /\ %s /\ %s /\ %s)`,
			pick(`TRUE`, `i \in s`, `n < i`, `Len(q) # i`, `n % 2 = 0`),
			pick(`n' = n`, `n' = n + 1`, `n' = i`, `n' \in s`),
			pick(`s' = s`, `s' = s \cup {i}`, `s' = s \ {n}`, `s' \subseteq s`),
			pick(`q' = q`, `q' = Append(q, i % 2)`, `q # <<>> /\ q' = Tail(q)`))
	}
	return fmt.Sprintf(`VARIABLES n, s, q
Type == n \in 0..5 /\ s \subseteq 0..3 /\ q \in Seq(0..1)
Small == n <= 5 /\ Len(q) <= 2
Bad == FALSE
Init == %s /\ q = <<>>
Next == %s`, pick(`n = 0 /\ s = {}`, `n \in 0..7 /\ s = {1}`, `s \subseteq 0..3 /\ n \in s`), strings.Join(actions, ` \/ `))
}

func TestSmallSpacesAreListedWhole(t *testing.T) {
	total := 0
	for seed := range uint64(60) {
		body := generatedSpec(rand.New(rand.NewPCG(seed, 0)))
		s := explore(t, body, "CONSTRAINT Small", Options{Seed: seed}, 7, 40, 2000)
		want := s.search(t)
		if total += len(want); !s.Complete() || s.Len() != len(want) || s.States().Rows() != len(want) {
			t.Fatalf("%d states, complete %v; want %d\n%s", s.Len(), s.Complete(), len(want), body)
		}
		for row := range s.Len() {
			if !want[fmt.Sprint(s.state(row))] {
				t.Fatalf("%v cannot be reached\n%s", s.state(row), body)
			}
			for bit := range s.machine.State {
				if s.States().Get(row, bit) != hasBit(s.State(row), bit) {
					t.Fatalf("row %d differs from its columns\n%s", row, body)
				}
			}
		}
		s.mustReplay(t, s.Len()-1)
	}
	if total < 3000 {
		t.Errorf("only %d states were compared", total)
	}
}

// wide has too many states to list, a step that must be sampled, and enough gates for several workers.
const wide = `VARIABLES s, f
Type == s \subseteq 1..40 /\ f \in [1..40 -> 0..3]
Bad == FALSE
Init == s \subseteq 1..40 /\ f = [i \in 1..40 |-> 0]
Turn == \E i, j \in 1..40 : i \in s /\ Cardinality({k \in s : f[k] = f[j] /\ k > i}) < 3 /\ f' = [f EXCEPT ![j] = (@ + 1) % 4] /\ s' = s
Swap == s' \subseteq 1..40 /\ Cardinality(s') = 2 /\ f' = f
Next == Turn \/ Swap`

func TestRowsDoNotDependOnWorkers(t *testing.T) {
	one, many := explore(t, wide, "", Options{Seed: 5}, 500, 1500), explore(t, wide, "", Options{Seed: 5, Workers: 4}, 500, 1500)
	if len(many.system.borrowBatch().workers) < 2 || len(one.system.sampled) == 0 {
		t.Fatal("the spec is too small for this test")
	}
	if one.Len() != 2000 || many.Len() != 2000 || one.Complete() || !slices.Equal(one.Enabled(), []bool{true, true}) {
		t.Fatalf("%d and %d states, complete %v, enabled %v", one.Len(), many.Len(), one.Complete(), one.Enabled())
	}
	for row := range one.Len() {
		if !slices.Equal(one.State(row), many.State(row)) {
			t.Fatalf("row %d differs", row)
		}
		if row%50 == 0 {
			one.mustReplay(t, row)
		}
	}
}

func TestManyInitialStatesAreListedWhole(t *testing.T) {
	for size, want := range map[int]int{12: 66, 24: 276} {
		s := explore(t, fmt.Sprintf("VARIABLE s\nType == s \\subseteq 1..%d\nBad == FALSE\nInit == Type /\\ Cardinality(s) = 2\nNext == s' = s", size),
			"", Options{}, 1000)
		if s.Len() != want || !s.Complete() {
			t.Errorf("%d states, complete %v; want %d", s.Len(), s.Complete(), want)
		}
	}
}

func TestStops(t *testing.T) {
	for _, test := range []struct {
		bad, start, next, cfg string
		kind                  Kind
		at, successor         string
	}{
		{"n = 4", "n = 0", "n' = (n + 1) % 9", "", Bad, "[4]", "[]"},
		{"n = 7", `n \in 0..8`, "n' = n", "", Bad, "[7]", "[]"},
		{"FALSE", "n = 5", `n' = n - 1 /\ 6 \div (n - 2) > 0`, "", Fails, "[2]", "[]"},
		{"FALSE", `n \in 0..3 /\ 1 \div n = 0`, "n' = n", "", Fails, "Init", "[]"},
		{"FALSE", "n = 0", "n' = n + 3", "", Escapes, "[6]", "[9]"},
		{"FALSE", `n \in {1, 11}`, "n' = n", "", Escapes, "Init", "[11]"},
		{"n = 5", "n = 0", "n' = n + 1", "CONSTRAINT Gap", Bad, "[5]", "[]"},
	} {
		s := explore(t, fmt.Sprintf("VARIABLE n\nType == n \\in 0..8\nGap == n %% 5 # 0 \\/ n = 0\nBad == %s\nInit == %s\nNext == %s",
			test.bad, test.start, test.next), test.cfg, Options{}, 100)
		stop, at := s.Stop(), "Init"
		if stop == nil || stop.Kind != test.kind || s.Complete() {
			t.Fatalf("%+v: got %+v", test, stop)
		}
		if stop.Row != none {
			at = fmt.Sprint(s.state(stop.Row))
			s.mustReplay(t, stop.Row)
		}
		if at != test.at || fmt.Sprint(stop.Next) != test.successor {
			t.Errorf("%+v: stopped at %s before %v", test, at, stop.Next)
		}
	}
}

func TestFromStartsAtTheGivenStates(t *testing.T) {
	s := explore(t, "VARIABLE n\nType == n \\in 0..8\nBad == FALSE\nInit == n = 1\nNext == n > 0 /\\ n' = n - 1", "", Options{}, 100)
	root := make([]uint64, 1)
	s.machine.Layout.Encode(value.State{value.Int(5)}, root)
	other := s.From([][]uint64{root, root}, 1)
	if err := other.Grow(t.Context(), 100); err != nil || s.Len() != 2 || other.Len() != 6 || !other.Complete() {
		t.Errorf("%d states from Init and %d from 5: %v", s.Len(), other.Len(), err)
	}
}
