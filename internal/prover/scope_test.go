package prover

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// halves elects a leader by half of the nodes, rounded up. That is a majority only if their number is odd.
const halves = `CONSTANT Node
VARIABLES votes, leaders
TypeOK == votes \subseteq Node \X Node /\ leaders \subseteq Node
Init == votes = {} /\ leaders = {}
Vote(n, c) == (\A d \in Node : <<n, d>> \notin votes) /\ votes' = votes \cup {<<n, c>>} /\ UNCHANGED leaders
Won(c) == 2 * Cardinality({n \in Node : <<n, c>> \in votes}) >= Cardinality(Node)
Lead(c) == Won(c) /\ leaders' = leaders \cup {c} /\ UNCHANGED votes
Next == \E n, c \in Node : Vote(n, c) \/ Lead(c)
Safety == \A a, b \in leaders : a = b
Inv == /\ \A c \in leaders : Won(c)
       /\ \A v, w \in votes : v[1] = w[1] => v = w`

const threeNodes = "CONSTANT Node = {n1, n2, n3}"

func TestAFaultAtAnotherSizeComesWithThatInstance(t *testing.T) {
	m := specOf(t, halves, threeNodes)
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Proved)
	r := Infer(t.Context(), m, Settings{Scope: report.Sizes})
	if wantReport(t, r, report.Violated, "n4"); r.Scope != "" || len(r.Trace) != 7 {
		t.Errorf("the scope is %q, and the trace has %d states", r.Scope, len(r.Trace))
	}
	wantReport(t, Verify(t.Context(), m, "Inv", Settings{Scope: report.Sizes}), report.TooWeak, "n4")
}

func TestWhatHoldsAtOddSizesIsNeverUnbounded(t *testing.T) {
	testenv.Tool(t, "z3")
	m := specOf(t, halves, threeNodes)
	wantReport(t, Infer(t.Context(), m, Settings{Scope: report.Unbounded, SolverLimit: 100 * time.Millisecond}), report.Violated)
	wantReport(t, Verify(t.Context(), m, "Inv", Settings{Scope: report.Unbounded, SolverLimit: 100 * time.Millisecond}), report.Unknown, "Z3 left open")
}

func TestAReplacedInvariantIsNotClaimedForAllSizes(t *testing.T) {
	testenv.Tool(t, "z3")
	m := specOf(t, `VARIABLE x
TypeOK == x \in 0..1
Init == x = 0
Next == x' = 1 - x
Safety == x < 2
Part == x = 0 /\ x < 2
Weaker == x < 2 /\ x >= 0
Inv == Part`, "CONSTANT Part <- Weaker")
	wantReport(t, Verify(t.Context(), m, "Inv", Settings{}), report.Proved)
	wantReport(t, Verify(t.Context(), m, "Inv", Settings{Scope: report.Unbounded}), report.Unknown)
}

func TestLemmasThatAreAccidentsOfASizeAreReplaced(t *testing.T) {
	m := loadExample(t, "election/Election", model.Options{NoGrammar: true, Constants: []string{"Node={n1,n2}"}})
	small, r := Infer(t.Context(), m, Settings{}), Infer(t.Context(), m, Settings{Scope: report.Sizes})
	if wantReport(t, r, report.Proved, "Node has 3 members"); r.Scope != report.Sizes {
		t.Fatalf("the scope is %q", r.Scope)
	}
	for size, want := range map[string]string{"Node={n1,n2}": report.Proved, "Node={n1,n2,n3}": report.NotInductive} {
		sized, err := m.WithConstants([]string{size})
		if err != nil {
			t.Fatal(err)
		}
		for module, want := range map[string]string{small.Module: want, r.Module: report.Proved} {
			written, err := sized.Extend("Election_Ind", module, nil)
			if err != nil {
				t.Fatal(err)
			}
			wantReport(t, Verify(t.Context(), written, "IndAuto", Settings{}), want)
		}
	}
}

func TestAnUnboundedProofStatesItsAssumptions(t *testing.T) {
	testenv.Tool(t, "z3")
	out := t.TempDir()
	r := Infer(t.Context(), loadExample(t, "election/Election", model.Options{}), Settings{Scope: report.Unbounded, Out: out, TLAPS: true, Certificates: true})
	wantReport(t, r, report.Proved, "for all sizes")
	for _, assumption := range r.Assumptions {
		if !strings.Contains(r.Module, "ASSUME "+assumption) {
			t.Errorf("the module does not assume %s:\n%s", assumption, r.Module)
		}
	}
	queries, _ := filepath.Glob(filepath.Join(out, "*_smt", "*.smt2"))
	proofs, err := os.ReadFile(filepath.Join(out, "Election_Ind_Proofs.tla"))
	if r.Scope != report.Unbounded || len(queries) == 0 || err != nil || !strings.Contains(string(proofs), "THEOREM") {
		t.Errorf("scope %q, %d queries, proofs %q, %v", r.Scope, len(queries), proofs, err)
	}
}

func TestWithoutZ3TheInstanceProofIsStillWritten(t *testing.T) {
	out := t.TempDir()
	r := Infer(t.Context(), loadExample(t, "lock/Lock", model.Options{}), Settings{Scope: report.Unbounded, Out: out, Z3: filepath.Join(out, "absent")})
	wantReport(t, r, report.Error, "absent")
	if text, err := os.ReadFile(filepath.Join(out, "Lock_Ind.tla")); err != nil || !strings.Contains(string(text), "is inductive on the instance") {
		t.Errorf("the module is %q, %v", text, err)
	}
}

func TestInferenceGoesOnWithTheConstantsOfAModel(t *testing.T) {
	testenv.Tool(t, "z3")
	m := specOf(t, `CONSTANT Copy
VARIABLES x, y
TypeOK == x \in 0..1 /\ y \in 0..1
Init == x = 0 /\ y = 0
Next == x' = (IF Copy THEN y ELSE 0) /\ y' = x
Safety == x = 0`, "CONSTANT Copy = FALSE")
	first, r := Infer(t.Context(), m, Settings{}), Infer(t.Context(), m, Settings{Scope: report.Unbounded})
	if wantReport(t, r, report.Proved, "for all sizes"); len(first.Lemmas) != 0 || len(r.Lemmas) == 0 {
		t.Errorf("the instance needs %v, and all sizes %v", first.Lemmas, r.Lemmas)
	}
}

func TestAFaultBeyondTheNextSizeIsFoundByAModel(t *testing.T) {
	testenv.Tool(t, "z3")
	m := specOf(t, `CONSTANT N
VARIABLE x
TypeOK == x \in 0..N
Init == x = 0
Next == x < N /\ x' = x + 1
Safety == x < 5`, "CONSTANT N = 3")
	wantReport(t, Infer(t.Context(), m, Settings{Scope: report.Sizes}), report.Proved)
	wantReport(t, Infer(t.Context(), m, Settings{Scope: report.Unbounded}), report.Violated, "N = 5")
}

func TestAFaultWithUnusualConstantsIsOnlyAHint(t *testing.T) {
	testenv.Tool(t, "z3")
	m := specOf(t, `CONSTANT Bug
VARIABLE x
TypeOK == x \in 0..1
Init == x = 0
Next == x' = IF Bug THEN 1 ELSE 0
Safety == x = 0`, "CONSTANT Bug = FALSE")
	wantReport(t, Infer(t.Context(), m, Settings{Scope: report.Unbounded}), report.Unknown, "Safety is violated where Bug=TRUE")
	wantReport(t, Infer(t.Context(), m, Settings{Scope: report.Unbounded, Assume: []string{"~Bug"}}), report.Proved)
}

func TestDerivedBoundsBecomeTypesForAllSizes(t *testing.T) {
	testenv.Tool(t, "z3")
	const spec = `CONSTANT Node
VARIABLES mode, count, seen
Init == mode = "idle" /\ count = 0 /\ seen = {}
Small == count < 3
Count == mode' = "busy" /\ count' = count + 1 /\ UNCHANGED seen
See(n) == mode' = "idle" /\ seen' = (IF mode \in {"idle", "busy"} /\ count >= 0 GUARD THEN {} ELSE {n}) /\ UNCHANGED count
Next == Count \/ \E n \in Node : See(n)
Safety == seen = {}`
	prove := func(guard string) *report.Report {
		m := specOf(t, strings.Replace(spec, "GUARD", guard, 1), threeNodes+"\nCONSTRAINT Small")
		return Infer(t.Context(), m, Settings{Scope: report.Unbounded})
	}
	r := prove("")
	if wantReport(t, r, report.Proved, "for all sizes"); !strings.Contains(r.Module, `count \in Nat`) {
		t.Errorf("the invariant gives count no type:\n%s", r.Module)
	}
	wantReport(t, prove(`/\ count < 9`), report.Unknown, "Z3 left open")
}

func TestALemmaOverTheIndicesOfAnInstanceIsReworded(t *testing.T) {
	testenv.Tool(t, "z3")
	m := specOf(t, `CONSTANT Node
VARIABLES queue, waiting, served
TypeOK == queue \in Seq(Node) /\ waiting \subseteq Node /\ served \in BOOLEAN
Init == queue = <<>> /\ waiting = {} /\ served = TRUE
Ask(n) == n \notin waiting /\ queue' = Append(queue, n) /\ waiting' = waiting \cup {n} /\ UNCHANGED served
Serve == queue # <<>> /\ queue' = Tail(queue) /\ waiting' = waiting \ {Head(queue)} /\ served' = (Head(queue) \in waiting)
Next == Serve \/ \E n \in Node : Ask(n)
Safety == served`, threeNodes)
	r := Infer(t.Context(), m, Settings{Scope: report.Unbounded})
	if wantReport(t, r, report.Proved, "for all sizes"); strings.Contains(r.Module, "Cardinality") {
		t.Errorf("a lemma counts:\n%s", r.Module)
	}
}

func TestATypeInvariantThatNeedsTheConstraintIsWidenedUnlessItIsAProperty(t *testing.T) {
	testenv.Tool(t, "z3")
	m := specOf(t, `CONSTANT Max
VARIABLES sent, heard
Times == 0..Max
TypeOK == sent \in Times /\ heard \in Times
Small == sent <= Max
Init == sent = 0 /\ heard = 0
Next == (sent' = sent + 1 /\ UNCHANGED heard) \/ (heard' = sent /\ UNCHANGED sent)
Safety == heard >= 0`, "CONSTANT Max = 3\nCONSTRAINT Small")
	r := Infer(t.Context(), m, Settings{Scope: report.Unbounded})
	if wantReport(t, r, report.Proved, "for all sizes"); !slices.Contains(r.Bounds, "TypeOK") {
		t.Errorf("TypeOK is not among the bounds %q", r.Bounds)
	}
	named := func(o proof.Obligation) bool { return o.Lemma == "TypeOK" || slices.Contains(o.Support, "TypeOK") }
	if r.Proof.Lemma("TypeOK") != nil || slices.ContainsFunc(r.Proof.Obligations, named) ||
		!strings.Contains(strings.Join(r.Warnings, "\n"), "TypeOK is proved only on the instance") {
		t.Errorf("TypeOK passes for proved: %v, with the warnings %q", r.Proof.Lemmas, r.Warnings)
	}
	m.Safety = append(m.Safety, *m.Type)
	if r = Infer(t.Context(), m, Settings{Scope: report.Unbounded}); r.Scope == report.Unbounded {
		t.Errorf("TypeOK is proved:\n%s", r.Text(false))
	}
}
