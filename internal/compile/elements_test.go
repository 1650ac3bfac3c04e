package compile

import (
	"math/rand/v2"
	"testing"
)

// owners has sets of three elements, each with more values than can be listed.
const owners = `
VARIABLES own, spare, n
Type == own \in [1..3 -> SUBSET (1..22)] /\ spare \subseteq 1..22 /\ n \in 0..3
Init == Type
Next == UNCHANGED <<own, spare, n>>
All == {IF i = n THEN spare ELSE own[i] : i \in 1..3}
Some == {own[i] : i \in 1..n}
Low(S) == S \cap (1..2)
`

func TestSetsOfLargeElementsAgreeWithTheInterpreter(t *testing.T) {
	for _, text := range []string{
		`spare \in All`, `Some \subseteq All`, `\A S, T \in All : S = T \/ Low(S) \cap Low(T) = {}`, `\E S \in Some : 1 \in S`,
		`Cardinality(All \cup Some) = 4`, `Cardinality(Some \cup {{}}) = n`, `Cardinality(All \ Some) = 1`, `Cardinality(Some \cap All) = 2`,
		`Low(UNION Some) = {1}`, `{Low(S) : S \in All} = {{}, {1}}`, `Cardinality({S \in All : 2 \div Cardinality(Low(S)) = 2}) > 1`,
		`\E S \in All : 1 \div n = 1 /\ 3 \in S`, `spare \in UNION {Some, {{}}}`, `spare \in IF n = 1 THEN Some ELSE All`,
	} {
		o := newOracle(t, owners+"F0 == "+text, "", Options{})
		if answers, fault := o.comparePredicate(o.formula(t, 0), nil, o.randomStates(64, rand.New(rand.NewPCG(1, 1)))); fault != nil || answers == 0 {
			t.Errorf("%s: %d answers: %v", text, answers, fault)
		}
	}
	for _, text := range []string{
		`spare' \in All /\ UNCHANGED <<own, n>>`, `own' \in {[own EXCEPT ![i] = @ \cup {j}] : i \in 1..n, j \in 22..23} /\ UNCHANGED <<spare, n>>`,
		`\E S \in Some : spare' = S \ spare /\ n' = 2 \div Cardinality(Low(S)) /\ UNCHANGED own`,
		`spare' \in (IF n = 1 THEN Some ELSE All) /\ UNCHANGED <<own, n>>`, `\E g \in [1..2 -> Some] : spare' = g[1] \ g[2] /\ UNCHANGED <<own, n>>`,
		`ENABLED (spare' \in Some /\ 1 \in spare') /\ Next`,
	} {
		o := newOracle(t, owners+"F0 == "+text, "", Options{})
		action, err := o.Action(o.formula(t, 0))
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		if steps, fault := o.compareSteps(o.formula(t, 0), action, o.randomStates(32, rand.New(rand.NewPCG(1, 1)))); fault != nil || steps == 0 {
			t.Errorf("%s: %d steps: %v", text, steps, fault)
		}
	}
}
