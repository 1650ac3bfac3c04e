package compile

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

func TestValidHoldsOfEncodingsOnly(t *testing.T) {
	for _, set := range []string{`0..4`, `BOOLEAN`, `{"a"} \cup SUBSET {1, 2}`, `UNION {[1..n -> 0..2] : n \in 0..2}`,
		`UNION {[D -> SUBSET {1, 2}] : D \in SUBSET {3, 5}}`, `[a : BOOLEAN] \cup [a : {1}, b : 0..2] \cup {7}`, `[{1, 2} -> {<<>>, <<1>>, <<2>>}]`} {
		o := newOracle(t, "VARIABLE x\nType == x \\in "+set+"\nInit == Type\nNext == UNCHANGED x", "", Options{})
		want, _ := o.interpretedSteps(nil, nil)
		valid := 0
		for vector := range uint64(1) << len(o.State) {
			if !o.Circuit.Eval(func(input wire) bool { return vector>>(input.Node()-1)&1 != 0 }, o.Valid)[0] {
				continue
			}
			valid++
			state, again := o.Layout.Decode([]uint64{vector}), []uint64{0}
			if !o.Layout.Encode(state, again) || again[0] != vector {
				t.Fatalf("%s: the valid vector %b is not the encoding of %v", set, vector, state)
			}
		}
		if valid != len(want) {
			t.Errorf("%s: %d vectors are valid, but there are %d values", set, valid, len(want))
		}
	}
}

func TestMembersFollowTheStateAndTheBindings(t *testing.T) {
	o := formulas(t, nil, "Of(i) == {m.v + q[i] : m \\in ms} \\cup s\n", "")
	of := o.Spec.Definitions[slices.IndexFunc(o.Spec.Definitions, func(d *ir.Def) bool { return d.Name == "Of" })]
	states := o.randomStates(64, rand.New(rand.NewPCG(1, 1)))
	for _, i := range []int64{1, 2, 1, 4} {
		bindings := map[*ir.Local]value.Value{of.Params[0]: value.Int(i)}
		members, fails, err := o.Members(of.Body, bindings)
		if err != nil {
			t.Fatal(err)
		}
		l := o.load(states)
		for lane, state := range states {
			got := valuesOf(slices.DeleteFunc(slices.Clone(members), func(m Member) bool { return !l.at(m.In, lane) }))
			want, err := o.interpreter.Eval(of.Body, state, bindings)
			if err != nil {
				want = value.EmptySet
			}
			if l.at(fails, lane) != (err != nil) || !slices.EqualFunc(got, want.Members(), value.Equal) {
				t.Fatalf("with %d in %v: got %v, fails %v; want %v, %v", i, state, got, l.at(fails, lane), want, err)
			}
		}
	}
}

func TestLargeSetsAreCounted(t *testing.T) {
	var body string
	limits := []int{0, 3, 150, 199, 200, 201, 256, 399}
	for i, limit := range limits {
		body += fmt.Sprintf("F%d == Cardinality(x) > %d\n", 2*i, limit)
		body += fmt.Sprintf("F%d == Cardinality((x \\cup {n, 3 * n + 500}) \\ {n + 7}) = %d\n", 2*i+1, limit)
	}
	o := newOracle(t, "VARIABLES x, n\nType == x \\subseteq 1..400 /\\ n \\in 1..20\nInit == Type\nNext == UNCHANGED <<x, n>>\n"+body, "", Options{})
	random := rand.New(rand.NewPCG(2, 2))
	for i := range 2 * len(limits) {
		states := o.randomStates(64, random)
		for _, state := range states {
			state[0] = value.EmptySet
			for _, member := range random.Perm(400)[:min(max(limits[i/2]+random.IntN(5)-3, 0), 400)] {
				state[0] = state[0].With(value.Int(int64(member + 1)))
			}
		}
		if _, fault := o.comparePredicate(o.formula(t, i), nil, states); fault != nil {
			t.Fatalf("F%d: %v", i, fault)
		}
	}
}

func TestVastChoicesAreNotListed(t *testing.T) {
	o := newOracle(t, `VARIABLES x, g
Type == x \subseteq 1..40 /\ g \in [1..20 -> 0..3]
Init == Type /\ \A i \in 1..20 : g[i] = 0 => i \in x
Next == \E S \in SUBSET x, h \in [1..20 -> 0..3] : x' = S /\ g' = h /\ \E T \in SUBSET S : Cardinality(T) = 3`, "", Options{})
	start, err := o.Init()
	if err != nil {
		t.Fatal(err)
	}
	next, err := o.Action(o.Spec.Next)
	if err != nil {
		t.Fatal(err)
	}
	if len(start.Steps) != 1 || len(next.Steps) != 1 || o.Circuit.Size() > 5000 {
		t.Fatalf("%d and %d steps in %d gates", len(start.Steps), len(next.Steps), o.Circuit.Size())
	}
	solver := circuit.NewSolver(o.Circuit)
	if solver.Solve(t.Context(), start.Steps[0].Enabled) != sat.Sat {
		t.Fatal("Init is never enabled")
	}
	if initial, err := o.interpreter.IsInitial(o.Successor(&start.Steps[0], solver.Value)); !initial {
		t.Errorf("Init gives a state that is not initial: %v", err)
	}
	if solver.Solve(t.Context(), o.Valid, next.Steps[0].Enabled) != sat.Sat || o.Successor(&next.Steps[0], solver.Value)[0].Len() < 3 {
		t.Error("Next does not keep three members")
	}
}

func TestCostlyCasesGiveWayToChoices(t *testing.T) {
	o := newOracle(t, `VARIABLES x, y
Type == x \subseteq 1..1000 /\ y \subseteq 1..16000
Init == Type
Next == \E m \in x : y' = {i \in y : i > m} /\ x' = x \ {m}`, "", Options{})
	action, err := o.Action(o.Spec.Next)
	if err != nil {
		t.Fatal(err)
	}
	if len(action.Steps) > 100 || len(action.Choices) == 0 {
		t.Fatalf("%d steps and %d choices", len(action.Steps), len(action.Choices))
	}
	state := value.State{value.Set(value.Int(1), value.Int(500), value.Int(1000)), value.Set(value.Int(2), value.Int(700), value.Int(2000))}
	if steps, fault := o.compareSteps(o.Spec.Next, action, []value.State{state}); steps != 3 {
		t.Errorf("%d steps: %v", steps, fault)
	}
}

func TestRefusals(t *testing.T) {
	const more = "RECURSIVE Loop(_), Wander(_)\nLoop(i) == IF i < 0 THEN 0 ELSE Loop(i + 1)\nWander(i) == IF b \\/ i < 0 THEN i ELSE Wander(i + 1)\n"
	for text, words := range map[string]string{
		`Loop(0) = n`:                         "or 20000 in all",
		`Wander(n) = 0`:                       "deeper than the limit of 1024",
		`\E S \in SUBSET (1..30) : n \in S`:   "needs a list of",
		`n = RandomElement(0..3)`:             "random",
		`f = [i \in Nat |-> 0]`:               "infinite set",
		`\A i \in 1..999 : fib[3] * i # Size`: "",
	} {
		o := formulas(t, []string{text, "n > 1"}, more, "")
		if words == "" {
			o.compiler.maxGates, words = o.Circuit.Size()+10, "--max-gates"
		}
		_, _, err := o.Predicate(o.formula(t, 0), nil)
		spectest.WantError(t, err, words)
		o.compiler.maxGates = DefaultMaxGates
		if _, fault := o.comparePredicate(o.formula(t, 1), nil, o.randomStates(8, rand.New(rand.NewPCG(3, 3)))); fault != nil {
			t.Errorf("after %s: %v", text, fault)
		}
	}
}

func TestAnEndedContextStopsTheWork(t *testing.T) {
	o := formulas(t, []string{`\A i, j, k \in 1..9999 : i + j + k + n > 0`}, "", "")
	ctx, cancel := context.WithCancel(t.Context())
	m, err := New(ctx, o.Spec, o.Layout, Options{})
	if err != nil {
		t.Fatal(err)
	}
	go cancel()
	if _, _, err := m.Predicate(o.formula(t, 0), nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestReadsNamesOnlyWhatMatters(t *testing.T) {
	o := formulas(t, []string{`n \in s /\ (b \/ TRUE) /\ Len(q) < 9`}, "", "")
	holds, _, err := o.Predicate(o.formula(t, 0), nil)
	if got := o.Reads(holds); err != nil || !slices.Equal(got, []int{1, 2}) {
		t.Errorf("got %v, %v", got, err)
	}
}

// Reads lists, in order, the indices of the variables that the wires depend on.
func (m *Machine) Reads(wires ...circuit.Wire) []int {
	var variables []int
	for _, input := range m.Circuit.Support(wires...) {
		if bit, isState := slices.BinarySearch(m.State, input); isState {
			variables = append(variables, m.Layout.VariableOf(bit))
		}
	}
	return slices.Compact(variables)
}
