package prover

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// A walk that enters a definition once for each path to it would not end here.
func TestManyMutuallyRecursiveDefinitions(t *testing.T) {
	var declared, calls []string
	for i := range 14 {
		declared, calls = append(declared, fmt.Sprintf("F%d(_)", i)), append(calls, fmt.Sprintf("F%d(n - 1)", i))
	}
	definitions := "RECURSIVE " + strings.Join(declared, ", ")
	for i := range declared {
		definitions += fmt.Sprintf("\n  F%d(n) == IF n = 0 THEN x ELSE %s", i, strings.Join(calls, " + "))
	}
	for _, safety := range []string{definitions + "\nSafety == F0(1) = 14", "Safety == LET " + definitions + "\n  IN F0(1) = 14"} {
		m := specOf(t, "VARIABLE x\nInit == x = 1\nNext == x' = x\n"+safety, "")
		wantReport(t, Check(t.Context(), m, Settings{}), report.OK)
		wantReport(t, Infer(t.Context(), m, Settings{}), report.Proved)
	}
}

func TestAReplacementMayUseTheOriginalThroughAnInstance(t *testing.T) {
	m, err := model.Load(model.Options{Path: "MC.tla", Overlay: map[string]string{
		"Base.tla": "---- MODULE Base ----\nEXTENDS Naturals\nVARIABLE x\nMay(n) == n < 2\nInit == x = 0\nNext == May(x) /\\ x' = x + 1\n====",
		"MC.tla":   "---- MODULE MC ----\nEXTENDS Base\nMore(n) == LET B == INSTANCE Base IN B!May(n) \\/ n = 2\n====",
		"MC.cfg":   "INIT Init NEXT Next CONSTANT May <- More CHECK_DEADLOCK FALSE",
	}})
	if err != nil {
		t.Fatal(err)
	}
	wantReport(t, Check(t.Context(), m, Settings{}), report.OK, "4 distinct")
}

func TestRecursionThatEndsOnlyInReachableStates(t *testing.T) {
	const forest = `VARIABLES parent, found
RECURSIVE Root(_), Above(_)
Root(n) == IF parent[n] = 0 THEN n ELSE Root(parent[n])
Above(S) == IF S = {} THEN {} ELSE S \cup Above({parent[n] : n \in S} \ {0})
Init == parent = [n \in 1..3 |-> 0] /\ found = {}
Next == \E a, b \in 1..3 : Root(a) # Root(b) /\ parent' = [parent EXCEPT ![Root(a)] = b] /\ found' = Above({b})
TypeOK == parent \in [1..3 -> 0..3] /\ found \subseteq 1..3
Safety == \A n \in 1..3 : parent[Root(n)] = 0`
	m := specOf(t, forest, "")
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Proved)
	wantReport(t, Verify(t.Context(), m, "Safety", Settings{}), report.Proved)
	m = specOf(t, strings.Replace(forest, "Root(a) # Root(b)", "a # b", 1), "")
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Error, "recursi")
}

func TestReachableStateBeyondTheCutOfARecursion(t *testing.T) {
	m := specOf(t, `VARIABLES x, y
RECURSIVE Climb(_, _)
Climb(S, n) == IF (n >= 40 /\ S # {}) \/ y = 1 THEN 40 ELSE Climb(S, n + 1)
Init == x = {1} /\ y = 0
Next == x' = x /\ y' = Climb(x, 0)
TypeOK == x \subseteq {1} /\ y \in 0..40
Safety == y # 1`, "")
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Error, "only 32 calls")
}
