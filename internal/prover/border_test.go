package prover

import (
	"testing"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
)

func TestViolationOutsideTheLayout(t *testing.T) {
	for _, c := range []struct{ init, limit, cfg string }{
		{"x = 0", "x < 5", "CONSTRAINT Limit"},
		{"x = 0", "x' < 5", "ACTION_CONSTRAINT Limit"},
		{`x \in {0, 4, 9}`, "x < 2", "CONSTRAINT Limit"},
	} {
		m := specOf(t, "VARIABLE x\nInit == "+c.init+"\nNext == x' = x + 1\nSafety == x < 5\nLimit == "+c.limit, c.cfg)
		checked, inferred := Check(t.Context(), m, Settings{}), Infer(t.Context(), m, Settings{})
		wantReport(t, checked, report.Violated)
		wantReport(t, inferred, report.Violated, checked.Message)
	}
}

// The derived bounds are false in the first state outside a constraint, which a model checker tests.
func TestWrittenConfigurationPassesUnderConstraints(t *testing.T) {
	const body = "VARIABLE x\nInit == x \\in {0, 9}\nNext == x' = x + 1 \\/ x' = x - 1\nSafety == x # 20\nLow == x < 5\nUp == x' > x"
	m := specOf(t, body, "CONSTRAINT Low\nACTION_CONSTRAINT Up")
	r := Infer(t.Context(), m, Settings{})
	wantReport(t, r, report.Proved)
	module := graph.NewModule(m, r.Proof)
	written, err := model.Load(model.Options{Path: "Test_Ind.tla", Overlay: map[string]string{
		"Test.tla": "---- MODULE Test ----\nEXTENDS Integers\n" + body + "\n====\n", "Test_Ind.tla": module.Text, "Test_Ind.cfg": module.Config,
	}})
	if err != nil {
		t.Fatal(err)
	}
	checked := Check(t.Context(), written, Settings{})
	if wantReport(t, checked, report.OK); *checked.States != 5 {
		t.Errorf("the written configuration has %d states, want 5", *checked.States)
	}
}

func TestErrorInConstraintOfInitialState(t *testing.T) {
	m := specOf(t, "VARIABLE x\nInit == x = 3\nNext == x' = x\nSafety == x > 0\nLimit == <<TRUE>>[x]", "CONSTRAINT Limit")
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Error, "outside the domain")
}

func TestLevelOfTheSearchBoundsCheckAlone(t *testing.T) {
	const body = "INSTANCE TLC\nVARIABLES x, y\nLevel == TLCGet(\"level\")\nInit == x = 0 /\\ y = Level\n" +
		"Next == x' = x + 1 /\\ y' = Level\nShallow == Level < 4\nTypeOK == x \\in 0..9 /\\ y \\in 0..9\nSafety == x = y"
	m := specOf(t, body, "CONSTRAINT Shallow")
	wantReport(t, Check(t.Context(), m, Settings{}), report.OK, "4 distinct")
	wantReport(t, Check(t.Context(), specOf(t, body+" /\\ Level < 3", ""), Settings{}), report.Violated, "y = 3")
	for _, m := range []*model.Model{m, specOf(t, "INSTANCE TLC\nVARIABLE x\nInit == x = 0\nNext == x' = x + 1\nSafety == x < 9\n"+
		"Shallow == TLCGet(\"level\") < 4", "CONSTRAINT Shallow")} {
		wantReport(t, Infer(t.Context(), m, Settings{}), report.Error, "nothing can be proved with it")
		wantReport(t, Verify(t.Context(), m, "Safety", Settings{}), report.Error, "nothing can be proved with it")
	}
}

func TestSetOfSetsTooLargeToLayOutInFull(t *testing.T) {
	m := specOf(t, `VARIABLE parts
Init == parts = {1..10, 11..20}
Next == \E p \in parts : Cardinality(p) = 10 /\ parts' = (parts \ {p}) \cup {{n \in p : n % 2 = k} : k \in 0..1}
TypeOK == parts \subseteq SUBSET (1..20)
Safety == {} \notin parts`, "")
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Proved, "{2, 4, 6, 8, 10}")
}
