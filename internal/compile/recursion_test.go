package compile

import (
	"math/rand/v2"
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
		`Last([next EXCEPT ![1] = at], 2) = Last(next, 2)`,
	} {
		o := newOracle(t, pointers+"F0 == "+text, "", Options{})
		states := o.randomStates(10, rand.New(rand.NewPCG(1, 1)))
		if answers, fault := o.comparePredicate(o.formula(t, 0), nil, states); fault != nil || answers == 0 || answers == len(states) {
			t.Errorf("%s: %d of %d states have an answer: %v", text, answers, len(states), fault)
		}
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
