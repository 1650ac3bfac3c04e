package prover

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/verify"
)

// A generator writes small specs over x in 0..3, s a subset of 1..2, and f in [1..2 -> BOOLEAN].
type generator struct{ *rand.Rand }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) literal(index string) string {
	atom := g.pick("x = 0", "x = 1", "x < 2", "x = 3", `x \in s`, "s = {}", index+` \in s`, "f["+index+"]", "f[1] = f[2]", `\E k \in s : f[k]`)
	return g.pick("(", "~(") + atom + ")"
}

func (g generator) clause() string {
	literals := []string{g.literal("i"), g.literal("i")}
	if g.IntN(2) == 0 {
		literals = append(literals, g.literal("i"))
	}
	return `(\A i \in 1..2 : ` + strings.Join(literals, ` \/ `) + ")"
}

func (g generator) action() string {
	guard := g.literal("i") + ` /\ ` + g.literal("i")
	if g.IntN(12) == 0 {
		guard += ` /\ f[x]` // an error for some x
	}
	return fmt.Sprintf(`(\E i \in 1..2 : %s /\ %s /\ %s /\ %s)`, guard,
		g.pick("x' = x", "x' = x", "x' = i", "x' = (x + 1) % 4", "x' = x + 1", `x' \in {0, x}`),
		g.pick("s' = s", "s' = s", `s' = s \cup {i}`, `s' = s \ {i}`, `s' \subseteq s`),
		g.pick("f' = f", "f' = [f EXCEPT ![i] = TRUE]", "f' = [f EXCEPT ![i] = ~@]"))
}

func (g generator) spec(t *testing.T) (*model.Model, string) {
	safety := g.clause()
	body := fmt.Sprintf(`VARIABLES x, s, f
TypeOK == x \in 0..3 /\ s \subseteq 1..2 /\ f \in [1..2 -> BOOLEAN]
Init == x = 0 /\ s = {} /\ f \in {[i \in 1..2 |-> FALSE], [i \in 1..2 |-> %s]}
Next == %s \/ %s
Safety == %s
Inv == %s /\ %s
Small == x < %s`, g.pick("FALSE", "i = 1"), g.action(), g.action(), safety, g.pick(safety, safety, "TRUE"), g.clause(), g.pick("3", "4"))
	return specOf(t, body, g.pick("", "CONSTRAINT Small")+"\nINVARIANT TypeOK"), body
}

// A bruteForce decides by listing every state of the type.
type bruteForce struct {
	*testing.T
	*model.Model
	interpreter *eval.Interpreter
}

func (b bruteForce) holds(state value.State, formulas ...ir.Formula) bool {
	return !slices.ContainsFunc(formulas, func(f ir.Formula) bool {
		holds, err := b.interpreter.Holds(f.Expr, state, nil)
		return !holds || err != nil
	})
}

func typeStates() (states []value.State) {
	sets := []value.Value{value.EmptySet, value.Range(1, 1), value.Range(2, 2), value.Range(1, 2)}
	for code := range 64 {
		states = append(states, value.State{value.Int(int64(code & 3)), sets[code>>2&3], value.Tuple(value.Bool(code&16 != 0), value.Bool(code&32 != 0))})
	}
	return states
}

func (b bruteForce) verify(invariant ...ir.Formula) string {
	invariant, status := append(invariant, *b.Type), report.Proved
	broken := false
	visit := func(next value.State) bool {
		broken = broken || b.holds(next, b.Constraints...) && !b.holds(next, invariant...)
		return true
	}
	if err := b.interpreter.Initial(visit); err != nil {
		b.Fatal(err)
	}
	for _, state := range typeStates() {
		if !b.holds(state, slices.Concat(invariant, b.Constraints)...) {
			continue
		}
		if err := b.interpreter.Successors(b.Next, state, visit); err != nil || broken {
			return report.NotInductive
		}
		if !b.holds(state, b.Safety...) {
			status = report.TooWeak
		}
	}
	if broken {
		return report.NotInductive
	}
	return status
}

func TestVerifyEqualsBruteForce(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(600) {
		m, body := generator{rand.New(rand.NewPCG(seed, 1))}.spec(t)
		invariant, err := m.Formula("Inv")
		if err != nil {
			t.Fatal(err)
		}
		want := bruteForce{t, m, eval.New(t.Context(), m.Spec, eval.Options{})}.verify(invariant)
		r := Verify(t.Context(), m, "Inv", Settings{})
		// Where the type is not inductive, verify looks for a real fault, and reports one if it finds it.
		if isReal := r.Trace != nil; r.Status != want && (!isReal || want != report.NotInductive) {
			t.Fatalf("seed %d: verify says %s, and brute force %s\n%s\n%s", seed, r.Status, want, body, r.Text(false))
		}
		seen[r.Status]++
	}
	if min(seen[report.Proved], seen[report.TooWeak], seen[report.NotInductive]) < 10 {
		t.Errorf("the generated specs are too alike: %v", seen)
	}
}

func TestCertificationEqualsBruteForceOnAnyNumberOfWorkers(t *testing.T) {
	seen := map[bool]int{}
	for seed := range uint64(400) {
		m, body := generator{rand.New(rand.NewPCG(seed, 3))}.spec(t)
		invariant, err := m.Formula("Inv")
		if err != nil {
			t.Fatal(err)
		}
		want := bruteForce{t, m, eval.New(t.Context(), m.Spec, eval.Options{})}.verify(invariant) == report.Proved
		conjuncts := append(verify.Conjuncts(invariant), *m.Type)
		hints := map[string][]string{conjuncts[0].Name: nil}
		err = verify.Certify(t.Context(), m.Spec, conjuncts, nil, hints, instance.Options{Workers: 1 + int(seed%4)}, nil)
		if seen[want]++; (err == nil) != want {
			t.Fatalf("seed %d: certification says %v, and brute force %t\n%s", seed, err, want, body)
		}
	}
	if min(seen[true], seen[false]) < 10 {
		t.Errorf("the generated specs are too alike: %v", seen)
	}
}

func TestInferAgreesWithCheckAndBruteForce(t *testing.T) {
	seen, withLemmas := map[string]int{}, 0
	for seed := range uint64(400) {
		m, body := generator{rand.New(rand.NewPCG(seed, 2))}.spec(t)
		r, checked := Infer(t.Context(), m, Settings{}), Check(t.Context(), m, Settings{})
		seen[r.Status]++
		if (r.Trace != nil) != (checked.Trace != nil) {
			// Only check must report a fault in the first state outside the constraint.
			if last := checked.Trace; last == nil || len(m.Constraints) == 0 || last[len(last)-1].State["x"] < "3" {
				t.Fatalf("seed %d: infer says %s, and check %s\n%s\n%s", seed, r.Status, checked.Status, body, r.Text(false))
			}
		}
		if r.Status != report.Proved {
			continue
		}
		withLemmas += min(len(r.Lemmas), 1)
		written, err := m.Extend("Test_Ind", r.Module, nil)
		if err != nil {
			t.Fatal(err)
		}
		invariant, err := written.Formula("IndAuto")
		if err != nil {
			t.Fatal(err)
		}
		if got := (bruteForce{t, written, eval.New(t.Context(), written.Spec, eval.Options{})}).verify(invariant); got != report.Proved {
			t.Fatalf("seed %d: the inferred invariant is %s\n%s\n%s", seed, got, body, r.Module)
		}
	}
	if withLemmas < 20 || seen[report.Violated] < 20 || seen[report.Unknown]+seen[report.Insufficient] > 4 {
		t.Errorf("%d proofs had lemmas, and the statuses were %v", withLemmas, seen)
	}
}
