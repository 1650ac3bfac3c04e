package tlaps

import (
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/unbounded"
)

const relay = `---- MODULE Relay ----
CONSTANT Node
ASSUME Node # {}
VARIABLES asked, told
AllClaims == "a name that the export would like"
TypeOK == asked \subseteq Node /\ told \subseteq Node
Init == asked = {} /\ told = {}
Ask(n) == asked' = asked \cup {n} /\ UNCHANGED told
Tell(n) == n \in asked /\ told' = told \cup {n} /\ UNCHANGED asked
Next == \E n \in Node : Ask(n) \/ Tell(n)
Safety == told \subseteq asked
Spare == TRUE
====`

func TestExportFollowsTheGraph(t *testing.T) {
	m, err := model.FromText(relay, "CONSTANT Node = {n1}")
	if err != nil {
		t.Fatal(err)
	}
	var claims []unbounded.Claim
	for _, text := range []string{"TypeOK", "Safety", "Spare", `told \subseteq Node`} {
		e, err := m.Expr(source.New("claim", text))
		if err != nil {
			t.Fatal(err)
		}
		claims = append(claims, unbounded.Claim{Name: text, Expr: e, Type: text == "TypeOK"})
	}
	claims[1].Support = map[string][]string{"Tell": {`told \subseteq Node`}}
	claims[3].Descents = map[string][]string{"Tell": {`told \subseteq Node`}}
	text := Export(m, "Relay_Proof", "Relay", claims, []string{"IsFiniteSet(Node)"})
	for _, want := range []string{
		"EXTENDS Relay, FiniteSets, TLAPS, NaturalsInduction",
		"LEMMA LeastInteger ==",
		"the premise of Claim.\n    BY Assumption, Given, LeastInteger DEF",
		"has not been run through TLAPS",
		"ASSUME Assumption ==\n  IsFiniteSet(Node)",
		"THEOREM Keeps_Safety == AllClaims2 /\\ [Next]_<<asked, told>> => Safety'",
		"<1>1. TypeOK /\\ Safety /\\ Step_Ask => Safety'\n    BY Assumption, Given DEF TypeOK, Safety, Step_Ask, Ask\n",
		"<1>2. TypeOK /\\ Safety /\\ Claim /\\ Step_Tell => Safety'",
		"BY <1>1, <1>2, <1>3 DEF AllClaims2, Step_Ask, Step_Tell, Next\n",
		"THEOREM Invariance == Init /\\ [][Next]_<<asked, told>> => []AllClaims2",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the module lacks %q", want)
		}
	}
	if _, err := m.Extend("Relay_Proof", text, nil); err != nil || t.Failed() {
		t.Errorf("%v in\n%s", err, text)
	}
}
