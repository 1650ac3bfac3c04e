package eval_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const declarations = `
VARIABLES x, y, z
pair == <<x, y>>
nested == <<pair, <<<<z>>>>>>
total == x + y
Set(v, e) == v' = e
Is(v, e) == v = e
Keep(v) == UNCHANGED v
Both(A, B) == A /\ B
Each(A(_)) == \E n \in 1..2 : A(n)
RECURSIVE Down(_)
Down(n) == n > 0 /\ (x' = n \/ Down(n - 1))
`

func behaviour(t *testing.T, init, next string) (*ir.Spec, *eval.Interpreter) {
	t.Helper()
	spec := spectest.Load(t, declarations+"Init == "+init+"\nNext == "+next, "")
	return spec, eval.New(t.Context(), spec, eval.Options{})
}

func numbers(x, y, z int) value.State {
	return value.State{value.Int(int64(x)), value.Int(int64(y)), value.Int(int64(z))}
}

func text(state value.State) string { return fmt.Sprint(state[0], " ", state[1], " ", state[2]) }

func distinct(texts []string) string {
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), "; ")
}

const anyInit, anyNext = `x = 0 /\ y = 0 /\ z = 0`, `UNCHANGED nested`

func TestSuccessors(t *testing.T) {
	from := numbers(1, 2, 3)
	for next, want := range map[string]string{
		`UNCHANGED nested`:                                            "1 2 3",
		`x' = 5 /\ UNCHANGED nested`:                                  "",
		`x' \in 0..2 /\ Keep(nested)`:                                 "1 2 3",
		`Keep(<<y, <<z, y>>>>) /\ Set(x, y' + z')`:                    "5 2 3",
		`LET rest == <<y, z>> IN x' = 0 /\ UNCHANGED <<rest, <<>>>>`:  "0 2 3",
		`x' \in 0..3 /\ y' \in 2..3 /\ UNCHANGED <<total, z>>`:        "0 3 3; 1 2 3",
		`x' \in 0..3 /\ y' = 2 /\ total' > total /\ z' = total'`:      "2 2 4; 3 2 5",
		`x' \subseteq {y, z} /\ Keep(<<y, z>>)`:                       "{2, 3} 2 3; {2} 2 3; {3} 2 3; {} 2 3",
		`x' = {y} /\ x' \subseteq {z} /\ Keep(<<y, z>>)`:              "",
		`x' = 1 /\ x' = 2 /\ Keep(<<y, z>>)`:                          "",
		`x' = "a" /\ Keep(<<y, z>>)`:                                  `"a" 2 3`,
		`Both(Is(x', 7), y' = x' \/ y' = 0) /\ Keep(z)`:               "7 0 3; 7 7 3",
		`Each(LAMBDA n : z' = z + n) /\ Keep(pair)`:                   "1 2 4; 1 2 5",
		`Down(z) /\ Keep(<<y, z>>)`:                                   "1 2 3; 2 2 3; 3 2 3",
		`Keep(pair) /\ IF x > y THEN z' = 0 ELSE z' \in {8, 9}`:       "1 2 8; 1 2 9",
		`Keep(pair) /\ CASE x = 0 -> z' = 0 [] x = 1 -> z' = 1`:       "1 2 1",
		`Keep(pair) /\ (x = 1 => z' = 4) /\ (x = 2 => z' = 5)`:        "1 2 4",
		`Keep(pair) /\ \A n \in 1..2 : z' \in n..(n + 2)`:             "1 2 2; 1 2 3",
		`\E <<a, b>> \in {pair} : x' = b /\ y' = a /\ z' = z`:         "2 1 3",
		`[x' = 0 /\ Keep(<<y, z>>)]_nested`:                           "0 2 3; 1 2 3",
		`<<x' \in 0..1 /\ Keep(<<y, z>>)>>_x`:                         "0 2 3",
		`Keep(pair) /\ z' = <<ENABLED Down(x), ENABLED Down(x - 1)>>`: "1 2 <<TRUE, FALSE>>",
		`x' = 0 /\ ENABLED (x' = 1) /\ Keep(<<y, z>>)`:                "0 2 3",
		`x' \in 0..1 /\ (ENABLED Down(x))' /\ Keep(<<y, z>>)`:         "1 2 3",
		`LET d == x' * 2 IN x' \in 1..2 /\ y' = d /\ z' = d + 1`:      "1 2 3; 2 4 5",
	} {
		spec, in := behaviour(t, anyInit, next)
		var found []string
		err := in.Steps(from, func(action int, to value.State) bool {
			if allowed, err := in.Allows(spec.Actions[action].Expr, from, to); !allowed {
				t.Errorf("%s does not allow its own successor %s: %v", next, text(to), err)
			}
			found = append(found, text(to))
			return true
		})
		if got := distinct(found); err != nil || got != want {
			t.Errorf("%s leads to %q, %v; want %q", next, got, err, want)
		}
	}
}

func TestInitialStates(t *testing.T) {
	for init, want := range map[string]string{
		`x \in 1..2 /\ y = x + 1 /\ z = total`:                     "1 2 3; 2 3 5",
		`x \subseteq {1, 2} /\ y \in x /\ z = 0`:                   "{1, 2} 1 0; {1, 2} 2 0; {1} 1 0; {2} 2 0",
		`Each(LAMBDA n : Is(x, n)) /\ Both(y = 0, z = x \/ z = 1)`: "1 0 1; 2 0 1; 2 0 2",
		`x = 1 /\ y = 1 /\ z \in {}`:                               "",
	} {
		_, in := behaviour(t, init, anyNext)
		var found []string
		err := in.Initial(func(state value.State) bool {
			if initial, err := in.IsInitial(state); !initial {
				t.Errorf("%s does not allow its own state %s: %v", init, text(state), err)
			}
			found = append(found, text(state))
			return true
		})
		if got := distinct(found); err != nil || got != want {
			t.Errorf("%s gives %q, %v; want %q", init, got, err, want)
		}
	}
}

func TestFaultyActions(t *testing.T) {
	for next, want := range map[string]string{
		`Keep(pair)`:                     "gives `z'` no value",
		`x' = y' /\ Keep(<<y, z>>)`:      "`y'` is read before it is given a value",
		`x' \in Nat /\ Keep(<<y, z>>)`:   "cannot list the members of Nat",
		`x' = Nat /\ Keep(<<y, z>>)`:     "cannot list the members of Nat",
		`Keep(pair) /\ z' = z ^ (z * z)`: "integer overflow",
	} {
		_, in := behaviour(t, anyInit, next)
		spectest.WantError(t, in.Steps(numbers(1, 2, 9), func(int, value.State) bool { return true }), want)
	}
}

func TestAHugeInitIsNeverListed(t *testing.T) {
	spec, in := behaviour(t, `x \in [1..40 -> BOOLEAN] /\ y \subseteq 1..40 /\ z \in {n \in Nat : n \notin y}`, anyNext)
	states, err := in.RandomStates(spec.Init, 50)
	if err != nil || len(states) != 50 {
		t.Fatalf("drew %d states, %v", len(states), err)
	}
	for _, state := range states {
		if initial, err := in.IsInitial(state); !initial {
			t.Fatalf("%s is not initial: %v", text(state), err)
		}
		state[1] = state[1].With(value.Int(41))
		if initial, err := in.IsInitial(state); initial || err != nil {
			t.Fatalf("%s is initial: %v", text(state), err)
		}
	}
}

func TestDrawsAreMembersOfEveryKindOfSet(t *testing.T) {
	spec, in := behaviour(t, `y = 0 /\ z = 0 /\ (x \in Seq(Int) \/ x \in [a : SUBSET Nat, b : STRING] \/ x \in (Nat \ {0}) \cup (-9000..-5000))`, anyNext)
	states, err := in.RandomStates(spec.Init, 200)
	if err != nil {
		t.Fatal(err)
	}
	shapes := map[byte]bool{}
	for _, state := range states {
		if initial, err := in.IsInitial(state); !initial {
			t.Fatalf("%s is not initial: %v", text(state), err)
		}
		shapes[text(state)[0]] = true
	}
	if !shapes['<'] || !shapes['['] || !shapes['-'] || !shapes['1'] {
		t.Errorf("some kind is never drawn: %v", states)
	}
}

func TestRandomStepsCanBeReplayed(t *testing.T) {
	spec := spectest.Load(t, declarations+`Init == x = RandomElement(1..1000) /\ y = 0 /\ z = 0
		A == x' = RandomElement(1..1000) /\ Keep(<<y, z>>)
		B == z' = RandomElement(1..1000) /\ Keep(pair)
		Next == A \/ B`, "")
	in, steps := eval.New(t.Context(), spec, eval.Options{}), 0
	err := in.Steps(numbers(0, 0, 0), func(action int, to value.State) bool {
		allowed, err := in.Allows(spec.Actions[action].Expr, numbers(0, 0, 0), to)
		if allowed && err == nil {
			steps++
		}
		return true
	})
	if err != nil || steps != 2 {
		t.Errorf("%d of 2 steps are allowed, %v", steps, err)
	}
}

// randomAction assigns each of variables on every path, among guards that read those already assigned.
func randomAction(draws *rand.Rand, variables, readable []string, depth int) string {
	term := func() string { return readable[draws.IntN(len(readable))] }
	guard := func() string { return term() + []string{" = ", " # ", " <= "}[draws.IntN(3)] + term() }
	part := func(more ...string) string {
		return randomAction(draws, variables, slices.Concat(readable, more), depth-1)
	}
	if len(variables) == 0 {
		return "(" + guard() + ` \/ ` + guard() + ")"
	}
	if depth > 0 {
		name := fmt.Sprint("n", depth)
		switch draws.IntN(8) {
		case 0:
			return "(" + part() + ` \/ ` + part() + ")"
		case 1:
			return "(IF " + guard() + " THEN " + part() + " ELSE " + part() + ")"
		case 2:
			return `(\E ` + name + ` \in 0..` + term() + " : " + part(name) + ")"
		case 3:
			return `(\A ` + name + ` \in {0, ` + term() + "} : " + part(name) + ")"
		case 4:
			return "(LET " + name + " == (" + term() + " + 1) % 3 IN " + part(name) + ")"
		}
	}
	v := variables[0]
	first := []string{v + "' = " + term(), v + `' \in ` + term() + "..2", "Keep(" + v + ")", "Set(" + v + ", 2 - " + term() + ")"}[draws.IntN(4)]
	return "Both(" + first + ", " + randomAction(draws, variables[1:], slices.Concat(readable, []string{v + "'"}), depth-1) + ")"
}

func TestSolvingAgainstTestingEveryStep(t *testing.T) {
	draws, steps := rand.New(rand.NewPCG(5, 5)), 0
	var states []value.State
	for n := range 27 {
		states = append(states, numbers(n/9, n/3%3, n%3))
	}
	for range 150 {
		next := randomAction(draws, []string{"x", "y", "z"}, []string{"x", "y", "z", "1", "(total % 3)"}, 5)
		spec, in := behaviour(t, anyInit, next)
		for _, from := range states {
			var solved, tested []string
			err := in.Steps(from, func(_ int, to value.State) bool { solved = append(solved, text(to)); return true })
			for _, to := range states {
				if allowed, err := in.Allows(spec.Next, from, to); err != nil {
					t.Fatal(err)
				} else if allowed {
					tested = append(tested, text(to))
				}
			}
			if steps += len(tested); err != nil || distinct(solved) != distinct(tested) {
				t.Fatalf("%s from %s: solved %v, %v; tested %v", next, text(from), solved, err, tested)
			}
		}
	}
	if steps < 1000 {
		t.Errorf("the actions allow only %d steps", steps)
	}
}
