package prover

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/verify"
)

// relay hands a job to a node in two steps, and refines Jobs, which does it in one. That a step of Finish is
// one of Jobs needs the lemma Apart, which Safety does not.
const relay = `---- MODULE Relay ----
CONSTANT Node
VARIABLES sent, done
Apart == sent \cap done = {}
TypeOK == sent \subseteq Node /\ done \subseteq Node
Init == sent = {} /\ done = {}
Send(n) == n \notin done /\ sent' = sent \cup {n} /\ UNCHANGED done
Finish(n) == n \in sent /\ sent' = sent \ {n} /\ done' = IF n \in done THEN done \ {n} ELSE done \cup {n}
Next == \E n \in Node : Send(n) \/ Finish(n)
Safety == done \subseteq Node
Ind == Apart
Few == \A m, n \in done : m = n
J == INSTANCE Jobs WITH finished <- done
Refines == J!Spec
Live == <>(done = Node)
====
---- MODULE Jobs ----
CONSTANT Node
VARIABLE finished
Start == finished = {}
Step == \E n \in Node \ finished : finished' = finished \cup {n}
Spec == Start /\ [][Step]_finished /\ WF_finished(Step)
====
`

func loadRelay(t *testing.T, cfg string, edits ...string) *model.Model {
	t.Helper()
	text := strings.NewReplacer(edits...).Replace(relay)
	if len(edits) > 0 && text == relay {
		t.Fatal("the edits change nothing")
	}
	m, err := model.FromText(text, "INIT Init\nNEXT Next\nCONSTANT Node = {n1, n2, n3}\nPROPERTY Refines\n"+cfg)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func wantProperties(t *testing.T, r *report.Report, names ...string) {
	t.Helper()
	if !slices.Equal(r.Properties, names) {
		t.Errorf("the properties are %v, want %v:\n%s", r.Properties, names, r.Text(false))
	}
}

func TestRefinementThatNeedsALemma(t *testing.T) {
	for cfg, properties := range map[string][]string{"": {"Refines"}, "INVARIANT Safety\nPROPERTY Live": {"Safety", "Refines"}} {
		r := Infer(t.Context(), loadRelay(t, cfg), Settings{Scope: report.Sizes})
		wantReport(t, r, report.Proved)
		wantProperties(t, r, properties...)
		supports := r.Proof.Supports()["Refines"]
		if r.Scope != report.Sizes || len(supports) != 1 || r.Proof.Lemma(supports[0]).Role != proof.Mined || strings.Contains(r.Module, "Refines") {
			t.Errorf("the scope is %s, and the refinement rests on %v:\n%s", r.Scope, supports, r.Module)
		}
		notices := strings.Join(r.Notices, "\n")
		if !strings.Contains(notices, "fairness conditions of Refines") || strings.Contains(notices, "Live is skipped") != (cfg != "") {
			t.Errorf("the notices are %q", notices)
		}
	}
}

func TestFalseRefinement(t *testing.T) {
	for _, c := range []struct {
		old, new string
		actions  []string
	}{
		{"Init == sent = {} /\\ done = {}", "Init == sent = {} /\\ done \\in SUBSET Node", []string{"Init"}},
		{"Start == finished = {}", "Start == FALSE", []string{"Init"}},
		{"Send(n) == n \\notin done /\\", "Send(n) ==", []string{"Init", "Send", "Finish", "Send", "Finish"}},
	} {
		for _, cfg := range []string{"", "INVARIANT Safety"} {
			r := Infer(t.Context(), loadRelay(t, cfg, c.old, c.new), Settings{})
			wantReport(t, r, report.Violated, "Refines is false")
			var actions []string
			for _, step := range r.Trace {
				actions = append(actions, step.Action)
			}
			if !slices.Equal(actions, c.actions) {
				t.Errorf("with %s the trace is %v", c.new, actions)
			}
		}
	}
}

func TestRefinementIsAboutStepsInsideTheConstraints(t *testing.T) {
	onlyFirst := []string{"Step == \\E", "Step == finished = {} /\\ \\E"}
	wantReport(t, Infer(t.Context(), loadRelay(t, "", onlyFirst...), Settings{}), report.Violated)
	wantReport(t, Infer(t.Context(), loadRelay(t, "CONSTRAINT Few", onlyFirst...), Settings{}), report.Proved)
}

func TestRefinementOutOfReachIsUnknown(t *testing.T) {
	m := loadRelay(t, "INVARIANT Safety")
	m.Grammar = &ir.Grammar{Atoms: []*ir.Expr{ir.New(ir.OpEq, ir.Read(m.Variables[0]), ir.New(ir.OpSet))}}
	r := Infer(t.Context(), m, Settings{})
	wantReport(t, r, report.Unknown, "Safety is proved, but the refinement is not", "Finish")
}

func TestCertificationChecksTheRefinement(t *testing.T) {
	m := loadRelay(t, "INVARIANT Safety")
	r := Infer(t.Context(), m, Settings{})
	wantReport(t, r, report.Proved)
	r.Proof.Lemmas = slices.DeleteFunc(r.Proof.Lemmas, func(l proof.Lemma) bool { return l.Role == proof.Mined })
	if err := graph.NewModule(m, r.Proof).Certify(t.Context(), m, Settings{}.Options, nil); !errors.Is(err, verify.ErrNotCertified) {
		t.Errorf("without its lemma, certification gives %v", err)
	}
}

func TestVerifyListsOnlyAnImpliedRefinement(t *testing.T) {
	r := Verify(t.Context(), loadRelay(t, "INVARIANT Safety"), "Ind", Settings{})
	wantReport(t, r, report.Proved, "implies Safety, Refines")
	r = Verify(t.Context(), loadRelay(t, "INVARIANT Safety"), "TypeOK", Settings{})
	wantReport(t, r, report.Proved, "TypeOK does not imply it for Finish")
	wantProperties(t, r, "Safety")
}

// With three nodes, the abstract spec allows every step. With four it does not.
var onlyThree = []string{"Step == \\E", "Step == (\\A a, b, c \\in finished : a = b \\/ a = c \\/ b = c) /\\ \\E"}

func TestRefinementIsCheckedAtEachSize(t *testing.T) {
	m := loadRelay(t, "INVARIANT Safety", onlyThree...)
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Proved)
	wantReport(t, Infer(t.Context(), m, Settings{Scope: report.Sizes}), report.Violated, "Refines is false")
	r := Verify(t.Context(), m, "Ind", Settings{Scope: report.Sizes})
	wantReport(t, r, report.Proved, "implies Safety.", "Refines is not claimed")
	wantProperties(t, r, "Safety")
}

func TestUnboundedRefinementNeedsZ3(t *testing.T) {
	testenv.Tool(t, "z3")
	settings := Settings{Scope: report.Unbounded}
	r := Infer(t.Context(), loadRelay(t, "INVARIANT Safety"), settings)
	wantReport(t, r, report.Proved, "for all sizes")
	wantProperties(t, r, "Safety", "Refines")
	r = Infer(t.Context(), loadRelay(t, "INVARIANT Safety", onlyThree...), settings)
	wantReport(t, r, report.Violated, "Refines is false", "n4")
	if r = Infer(t.Context(), loadRelay(t, "", onlyThree...), settings); r.Status == report.Proved {
		t.Errorf("a refinement that is false of four nodes is proved:\n%s", r.Text(false))
	}
}

func TestUnboundedRefinementIsOfTheSpecAsWritten(t *testing.T) {
	testenv.Tool(t, "z3")
	guarded := []string{"Step == \\E", "Allowed == FALSE\nStep == Allowed /\\ \\E"}
	r := Infer(t.Context(), loadRelay(t, "INVARIANT Safety\nCONSTANT Allowed = [Jobs] TRUE", guarded...), Settings{Scope: report.Unbounded})
	wantReport(t, r, report.Proved, "Proved: Safety, by", "Refines is not claimed")
	if wantProperties(t, r, "Safety"); r.Proof.Refinements() != nil {
		t.Error("the proof keeps the refinement")
	}
	r = Infer(t.Context(), loadRelay(t, "INVARIANT Safety\nCONSTANT Ind = TRUE"), Settings{Scope: report.Unbounded})
	wantProperties(t, r, "Safety", "Refines")
}

func originsOf(r *report.Report) []string {
	var origins []string
	for _, lemma := range r.Lemmas {
		origins = append(origins, lemma.Origin)
	}
	slices.Sort(origins)
	return slices.Compact(origins)
}

var twoBallots = model.Options{Constants: []string{"Ballot=0..1"}}

func TestPaxosInherits(t *testing.T) {
	for name, origin := range map[string]string{"MultiPaxos": "ImplicitPaxos", "FlexiblePaxos": "Paxos"} {
		r := Infer(t.Context(), loadExample(t, "paxos/"+name, twoBallots), Settings{})
		wantReport(t, r, report.Proved)
		if wantProperties(t, r, "Agreement", "Refinement"); !slices.Contains(originsOf(r), origin) {
			t.Errorf("%s has lemmas from %q", name, originsOf(r))
		}
	}
}

func TestWorkCountsEverySearch(t *testing.T) {
	voting := Infer(t.Context(), loadExample(t, "paxos/Voting", twoBallots), Settings{}).Work
	simple := Infer(t.Context(), loadExample(t, "paxos/SimplePaxos", twoBallots), Settings{}).Work
	if voting.CTIs == 0 || simple.CTIs <= voting.CTIs || simple.Candidates <= voting.Candidates || simple.Atoms < voting.Atoms {
		t.Errorf("SimplePaxos counts %+v, and its level Voting alone %+v", simple, voting)
	}
}

func TestOriginsLastThroughSizesAndNoInheritHasNone(t *testing.T) {
	m := loadExample(t, "paxos/ImplicitPaxos", twoBallots)
	r := Infer(t.Context(), m, Settings{Scope: report.Sizes, Pinned: []string{"Acceptor", "Quorum", "Ballot"}})
	wantReport(t, r, report.Proved, "from SimplePaxos")
	r = Infer(t.Context(), m, Settings{NoInherit: true})
	if wantReport(t, r, report.Proved); !slices.Equal(originsOf(r), []string{""}) {
		t.Errorf("the lemmas are from %q", originsOf(r))
	}
}

// withoutGuard loads an example of Paxos on two ballots, with a text taken out of one of its modules.
func withoutGuard(t *testing.T, name, module, guard string) *model.Model {
	t.Helper()
	path := examplePath("paxos/" + module)
	text, err := os.ReadFile(path)
	if err != nil || !strings.Contains(string(text), guard) {
		t.Fatalf("%s has no %q: %v", module, guard, err)
	}
	overlay := map[string]string{path: strings.Replace(string(text), guard, "", 1)}
	return loadExample(t, "paxos/"+name, model.Options{Constants: []string{"Ballot=0..1"}, Overlay: overlay})
}

func TestAFalseLevelCostsOnlyANotice(t *testing.T) {
	r := Infer(t.Context(), withoutGuard(t, "SimplePaxos", "Voting", `/\ Cleared(b, v)`), Settings{})
	if wantReport(t, r, report.Proved); !strings.Contains(strings.Join(r.Notices, "\n"), "Voting, which SimplePaxos instantiates as V, was not proved") {
		t.Errorf("the notices are %q", r.Notices)
	}
}

func TestPaxosWithoutAGuardIsViolated(t *testing.T) {
	for _, c := range [][3]string{
		{"Voting", "Voting", `/\ Cleared(b, v)`},
		{"SimplePaxos", "SimplePaxos", `/\ \A w \in Value : <<b, w>> \notin proposals`},
		{"ImplicitPaxos", "ImplicitPaxos", `/\ \E Q \in Quorum : Backs(Q, b, v)`},
		{"Paxos", "Paxos", `/\ b >= joined[a]`},
		{"MultiPaxos", "MultiPaxos", `/\ <<b, v>> \in proposals[s]`},
		{"FlexiblePaxos", "Paxos", `/\ \A a \in Q : Promised(a, b)`},
	} {
		r := Infer(t.Context(), withoutGuard(t, c[0], c[1], c[2]), Settings{})
		if wantReport(t, r, report.Violated, "Agreement is false"); len(r.Trace) < 3 {
			t.Errorf("%s has a trace of %d states", c[0], len(r.Trace))
		}
	}
}
