package compile

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/spectest"
)

// pointers has recursions that do not end where next has a cycle.
const pointers = `
VARIABLES next, at, seen
Node == 1..5
Type == next \in [Node -> 0..5] /\ at \in 0..5 /\ seen \subseteq Node
Init == Type
Next == UNCHANGED <<next, at, seen>>
RECURSIVE Last(_, _), Above(_), Even(_), Odd(_), Ends(_), Skip(_, _), Find(_, _), Closure(_), Both(_), Count(_)
RECURSIVE Path(_, _), Marked(_, _), Laps(_, _)
Path(n, path) == IF n = 0 THEN path ELSE LET rest == Path((next[n] + 1) % 3, Append(path, n)) IN <<0>> \o rest
Marked(n, S) == IF n = 0 THEN S ELSE Marked(next[n] % 4, S \ {n})
Laps(n, k) == IF n = 0 \/ k = 20 THEN k ELSE Laps(next[n], k + 1)
Last(f, n) == IF f[n] = 0 THEN n ELSE Last(f, f[n])
Above(n) == IF n = 0 THEN {} ELSE {n} \cup Above(next[n])
Even(n) == n = 0 \/ Odd(next[n])
Odd(n) == n # 0 /\ Even(next[n])
Ends(n) == \A m \in {k \in Node : next[k] = n} : Ends(m)
Skip(n, unused) == IF n = 0 THEN 0 ELSE IF n = 5 THEN unused ELSE Skip(next[n], 6 \div (n - 2))
Find(n, P(_)) == IF n = 0 \/ P(n) THEN n ELSE Find(next[n], P)
Both(n) == IF n \in {0, 1} THEN n ELSE Both(Both(next[n]))
Count(S) == IF S = {} THEN 0 ELSE 1 + Count(S \ {CHOOSE n \in S : TRUE})
depth[n \in 0..5] == IF n = 0 THEN 0 ELSE Count(seen \cap {n}) + depth[next[n]]
Closure(S) == IF S = {} THEN {} ELSE S \cup Closure({next[n] : n \in S} \ {0})
`

func TestEndlessRecursionFailsJustWhereTheInterpreterDoes(t *testing.T) {
	for _, text := range []string{
		`Last(next, at) \in seen`, `Above(at) \subseteq seen`, `Even(at) = Odd(1)`, `Ends(at)`, `Skip(at, 1) > 1`,
		`Find(at, LAMBDA n : n \in seen) = Find(2, LAMBDA n : n > at)`, `Both(at) = 1`, `depth[at] > 1`, `depth[1] = depth[2]`,
		`\E n \in seen : LET up[m \in 0..5] == m = n \/ (m # 0 /\ up[next[m]]) IN up[at]`,
		`Len(Path(at, <<>>)) > 2`, `Marked(at, seen) = seen`, `Laps(at, 0) = 20 /\ Last(next, 1) > 0`,
		`Last([next EXCEPT ![1] = at], 2) = Last(next, 2)`,
	} {
		o := newOracle(t, pointers+"F0 == "+text, "", Options{})
		states := o.randomStates(10, rand.New(rand.NewPCG(1, 1)))
		if answers, fault := o.comparePredicate(o.formula(t, 0), nil, states); fault != nil || answers == 0 || answers == len(states) {
			t.Errorf("%s: %d of %d states have an answer: %v", text, answers, len(states), fault)
		}
	}
}

func TestAnOperatorArgumentMayLeadBackIntoARecursion(t *testing.T) {
	o := newOracle(t, pointers+`RECURSIVE Via(_, _), Back(_)
Via(Op(_), k) == IF at = 0 THEN Via(Op, 0) ELSE Op(k)
Back(k) == IF k = 0 \/ k \in seen THEN k ELSE Via(Back, k - 1)
F0 == Via(Back, 5) > 2`, "", Options{})
	if answers, fault := o.comparePredicate(o.formula(t, 0), nil, o.randomStates(10, rand.New(rand.NewPCG(1, 1)))); fault != nil || answers == 0 {
		t.Errorf("%d answers: %v", answers, fault)
	}
}

func TestRecursionIsCutOnlyInAnAction(t *testing.T) {
	o := newOracle(t, pointers+"F0 == seen' = Closure(seen) /\\ UNCHANGED <<next, at>>\nF1 == at \\in Closure(seen)", "", Options{})
	if err := o.CutShort(); err != nil {
		t.Fatal(err)
	}
	action, err := o.Action(o.formula(t, 0))
	if err != nil {
		t.Fatal(err)
	}
	if steps, fault := o.compareSteps(o.formula(t, 0), action, o.randomStates(16, rand.New(rand.NewPCG(1, 1)))); fault != nil || steps == 0 {
		t.Errorf("%d steps: %v", steps, fault)
	}
	spectest.WantError(t, o.CutShort(), "only 32 calls")
	_, _, err = o.Predicate(o.formula(t, 1), nil)
	spectest.WantError(t, err, "deeper than the limit")
}

func TestGeneratedRecursionsAgreeWithTheInterpreter(t *testing.T) {
	// In a pattern, N is a node, K a number, B a test, and R what a call returns.
	patterns := map[rune][]string{
		'N': {"n", "next[n]", "next[next[n]]", "at", "k % 4", "(n + 1) % 4"},
		'K': {"k", "k", "n", "0", "(k + 1) % 3", `2 \div n`},
		'B': {"n = 0", "next[n] = 1", "k = 1", `n \in seen`, "n < at"},
		'R': {"f(N, K)", "f(N, K)", "g(N, K)", "K + f(N, K)", "f(N, f(N, K) % 2)", "IF f(N, K) > 0 THEN K ELSE 1", "LET r == f(N, K) IN IF B THEN K ELSE r"},
	}
	answers, tries := 0, 0
	for seed := range uint64(rounds(10)) {
		random := rand.New(rand.NewPCG(seed, 2))
		var expand func(pattern string) string
		expand = func(pattern string) string {
			words := strings.Fields(strings.NewReplacer("(", " ( ", ",", " , ", ")", " ) ").Replace(pattern))
			for i, word := range words {
				if choices := patterns[rune(word[0])]; len(word) == 1 && choices != nil {
					words[i] = "(" + expand(choices[random.IntN(len(choices))]) + ")"
				}
			}
			return strings.Join(words, " ")
		}
		body := "VARIABLES next, at, seen\nType == next \\in [0..3 -> 0..3] /\\ at \\in 0..3 /\\ seen \\subseteq 0..3\n" +
			"Init == Type\nNext == UNCHANGED <<next, at, seen>>\nRECURSIVE f(_, _), g(_, _)\n" +
			"f(n, k) == " + expand("IF B THEN K ELSE IF B THEN R ELSE R") + "\ng(n, k) == " + expand("IF B THEN R ELSE K") + "\nF0 == f(at, 0) > 0"
		o := newOracle(t, body, "", Options{})
		states := o.randomStates(6, random)
		count, fault := o.comparePredicate(o.formula(t, 0), nil, states)
		if fault != nil {
			t.Fatalf("seed %d: %s\n%v", seed, body, fault)
		}
		answers, tries = answers+count, tries+len(states)
	}
	if answers < tries/4 || answers == tries {
		t.Errorf("%d of %d evaluations had no error, so one side is hardly tested", answers, tries)
	}
}
