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
