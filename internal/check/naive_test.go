package check

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/trace"
)

// A naiveSearch is a queue of whole traces, and a map from the text of each state that was met.
type naiveSearch struct {
	t     *testing.T
	spec  *ir.Spec
	in    *eval.Interpreter
	seen  map[string]bool
	queue []trace.Trace
	Result
}

func (n *naiveSearch) must(holds bool, err error) bool {
	if err != nil {
		n.t.Fatal(err)
	}
	return holds
}

func (n *naiveSearch) meet(before trace.Trace, action string, state value.State) bool {
	n.Generated++
	steps := append(slices.Clone(before), trace.Step{Action: action, State: state})
	isFalse := func(f ir.Formula) bool { return !n.must(n.in.Holds(f.Expr, state, nil)) }
	forbids := func(f ir.Formula) bool {
		return before != nil && !n.must(n.in.Allows(f.Expr, before[len(before)-1].State, state))
	}
	if !slices.ContainsFunc(n.spec.Constraints, isFalse) && !slices.ContainsFunc(n.spec.ActionConstraints, forbids) {
		key := fmt.Sprint(state)
		if n.spec.View != nil {
			view, err := n.in.Eval(n.spec.View, state, nil)
			n.must(true, err)
			key = view.String()
		}
		if n.seen[key] {
			return true
		}
		n.seen[key], n.queue = true, append(n.queue, steps)
		n.States, n.Depth = len(n.queue), len(steps)
	}
	if i := slices.IndexFunc(n.spec.Safety, isFalse); i >= 0 {
		n.Status, n.Property, n.Trace = Violated, n.spec.Safety[i].Name, steps
	}
	return n.Status == OK
}

func searchNaively(t *testing.T, spec *ir.Spec) *naiveSearch {
	n := &naiveSearch{t: t, spec: spec, in: eval.New(t.Context(), spec, eval.Options{}), seen: map[string]bool{}}
	n.must(true, n.in.Initial(func(state value.State) bool { return n.meet(nil, "Init", state) }))
	enabled := map[string]bool{}
	for i := 0; i < len(n.queue) && n.Status == OK; i++ {
		steps, generated := n.queue[i], n.Generated
		for _, action := range spec.Actions {
			if n.Status == OK {
				n.must(true, n.in.Successors(action.Expr, steps[len(steps)-1].State, func(next value.State) bool {
					enabled[action.Name] = true
					return n.meet(steps, action.Name, next)
				}))
			}
		}
		if n.Generated == generated && spec.CheckDeadlock {
			n.Status, n.Trace = Deadlock, steps
		}
	}
	for _, action := range spec.Actions {
		if n.Status == OK && !enabled[action.Name] {
			n.NeverEnabled = append(n.NeverEnabled, action.Name)
		}
	}
	return n
}

// randomSpec has up to 11 * 11 * 16 states, and starts inside its constraint.
func randomSpec(t *testing.T, draws *rand.Rand) *ir.Spec {
	number := func() int { return 1 + draws.IntN(10) }
	cfg := "INVARIANTS Apart Small\n"
	for _, line := range []string{"CONSTRAINT Inside", "ACTION_CONSTRAINT Gentle", "VIEW Blurred", "CHECK_DEADLOCK FALSE"} {
		if draws.IntN(3) == 0 {
			cfg += line + "\n"
		}
	}
	return spectest.Load(t, fmt.Sprintf(`
VARIABLES x, y, s
Init == x \in 0..%d /\ y = 0 /\ s = {}
Turn == x # %d /\ x' = (x * %d + y) %% 11 /\ UNCHANGED <<y, s>>
Shift == x + y # %d /\ \E d \in {1, %d} : y' = (y + d) %% 11 /\ UNCHANGED <<x, s>>
Mark == y > %d /\ s' = s \cup {x %% 4} /\ UNCHANGED <<x, y>>
Next == Turn \/ Shift \/ Mark
Apart == x # %d \/ y # %d \/ Cardinality(s) < 3
Small == x >= 0 /\ Cardinality(s) + y < 8 + %d
Inside == y # %d
Gentle == y' - y < 1 + %d
Blurred == <<x, y, Cardinality(s)>>`, number(), number(), number(), number(), number(), number(), 2*number(), number(), 2*number(), number(), number()), cfg)
}

func TestAnyNumberOfWorkersAgainstANaiveSearch(t *testing.T) {
	draws, met := rand.New(rand.NewPCG(6, 6)), map[Status]int{}
	for range 80 {
		spec := randomSpec(t, draws)
		want := searchNaively(t, spec).Result
		met[want.Status]++
		for _, workers := range []int{1, 2, 7} {
			if got := run(t, spec, workers); fmt.Sprint(*got) != fmt.Sprint(want) {
				t.Fatalf("with %d workers\n got %+v\nwant %+v", workers, *got, want)
			}
		}
	}
	if len(met) != 3 {
		t.Errorf("the specs do not reach every outcome: %v", met)
	}
}

func TestSamplesAreReachableDifferentAndRepeatable(t *testing.T) {
	draws := rand.New(rand.NewPCG(7, 7))
	for range 20 {
		spec := randomSpec(t, draws)
		spec.Safety, spec.View, spec.CheckDeadlock = nil, nil, false
		unmet := searchNaively(t, spec).seen
		options := SampleOptions{States: 100, Seed: draws.Uint64()}
		states := sample(t, spec, options)
		if len(states) > 100 || len(states) < min(100, len(unmet)/2) || fmt.Sprint(states) != fmt.Sprint(sample(t, spec, options)) {
			t.Fatalf("the sample has %d of %d states, or differs from the next", len(states), len(unmet))
		}
		for _, state := range states {
			if !unmet[fmt.Sprint(state)] {
				t.Fatalf("%v is unreachable or repeated", state)
			}
			delete(unmet, fmt.Sprint(state))
		}
	}
}
