package compile

import (
	"math/rand/v2"
	"testing"
)

const wideNumbers = `
VARIABLES x, y, z, gaps
Type == x \in 0..12 /\ y \in -5..9 /\ z \in -20..20 /\ gaps \in {-7, -4, -3, 0, 2, 5, 6, 9, 13}
Init == Type
Next == UNCHANGED <<x, y, z, gaps>>
Both == x + y
`

func TestLargeSumsAgreeWithTheInterpreter(t *testing.T) {
	for _, text := range []string{
		`x + y < 7`, `y - x >= -6`, `Both = 8`, `x + gaps > z`, `z <= y - gaps`, `x + y < z + gaps`, `x + y + z - gaps > 3`, `Both \in 2..9`,
		`x - y = z`, `(x + y) % 3 = 1`, `Both + Both > z`, `y + z < -9`, `(IF z > 0 THEN x + y ELSE y - x) > 2`, `12 \div x + y > 4`,
		`{x + y, 3} = {3}`, `Cardinality(1..x) + y > 6`, `x + y < 100 /\ x - y > -100 /\ x + gaps # 4`,
	} {
		o := newOracle(t, wideNumbers+"F0 == "+text, "", Options{})
		for seed := range uint64(4) {
			if answers, fault := o.comparePredicate(o.formula(t, 0), nil, o.randomStates(64, rand.New(rand.NewPCG(seed, 1)))); fault != nil || answers == 0 {
				t.Errorf("%s: %d answers: %v", text, answers, fault)
			}
		}
	}
}

func TestComparingASumTakesFewerGatesThanItHasPairsOfValues(t *testing.T) {
	o := newOracle(t, `VARIABLES x, y
Type == x \in 0..200 /\ y \in 0..200
Init == Type
Next == UNCHANGED <<x, y>>
F0 == x + y <= 200`, "", Options{})
	before := o.Circuit.Size()
	if _, _, err := o.Predicate(o.formula(t, 0), nil); err != nil || o.Circuit.Size()-before > 1000 {
		t.Errorf("%d gates: %v", o.Circuit.Size()-before, err)
	}
}
