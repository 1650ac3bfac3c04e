package prover

import (
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/testenv"
)

// Each spec uses a built-in operator soundly on line 6, and with a fault on line 7.
func specWithFault(sound, faulty string) string {
	return `INSTANCE FiniteSetsExt INSTANCE TLC INSTANCE SequencesExt
VARIABLES s, t
Init == s = {1} /\ t = 0
Sound == t' = ` + sound + ` /\ UNCHANGED s
Faulty == s' = {} /\ t' = ` + faulty + `
Next == Sound \/ Faulty
Safety == t < 99`
}

func TestAnErrorInABuiltInModuleIsShownWhereTheUserAppliesIt(t *testing.T) {
	for _, faulty := range []string{`Max(s \ {1})`, `TLCGet("depth")`, `SumSet({"a"})`, `FoldSet(+, 0, {"a"})`, `Last(SetToSeq(s \ {1}))`} {
		m := specOf(t, specWithFault(`Max(s \cup {0})`, faulty), "")
		for _, r := range []*report.Report{Check(t.Context(), m, Settings{}), Infer(t.Context(), m, Settings{})} {
			if r.Status != report.Error || r.Line != 7 || r.Column < 27 || strings.Contains(r.File, "built in") {
				t.Errorf("%s: %s", faulty, r.Text(false))
			}
		}
	}
}

func TestARefusalInABuiltInModuleIsShownWhereTheUserAppliesIt(t *testing.T) {
	m := specOf(t, `INSTANCE FiniteSetsExt
VARIABLE s
TypeOK == s \subseteq 1..60
Init == s = {}
Next == \E i \in 1..60 : s' = s \cup {i}
Safety == \A pair \in kSubset(2, s) : 0 \notin pair`, "")
	if r := Verify(t.Context(), m, "Safety", Settings{}); r.Status != report.Error || r.Line != 8 {
		t.Errorf("the compiler: %s", r.Text(false))
	}
	testenv.Tool(t, "z3")
	m = specOf(t, specWithFault(`1`, `SumSet(s)`), "")
	wantReport(t, Infer(t.Context(), m, Settings{Scope: report.Unbounded}), report.Unknown, ".tla:7:27: cannot translate")
}
