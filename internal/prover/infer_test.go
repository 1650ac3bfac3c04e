package prover

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/gputest"
	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/induct"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
)

func TestExamplesAreProvedAndEachObligationStandsAlone(t *testing.T) {
	for _, name := range safeExamples {
		for _, noGrammar := range []bool{false, true} {
			m := loadExample(t, name, model.Options{NoGrammar: noGrammar})
			r := Infer(t.Context(), m, Settings{})
			if wantReport(t, r, report.Proved); len(r.Lemmas) == 0 || len(r.Lemmas) > 10 {
				t.Errorf("%s has %d lemmas", name, len(r.Lemmas))
			}
			checkEachObligation(t, m, r.Proof)
		}
	}
}

// checkEachObligation asks a new solver whether each listed support suffices, and has nothing to spare.
func checkEachObligation(t *testing.T, m *model.Model, p *proof.Proof) {
	t.Helper()
	in, err := instance.Build(t.Context(), m.Spec, instance.Goal{}, instance.Options{})
	if err != nil {
		t.Fatal(err)
	}
	nodes := map[string]*induct.Node{p.Lemmas[0].Name: in.Frame}
	for _, lemma := range p.Lemmas[1:] {
		e, err := m.Expr(source.New(lemma.Name, lemma.TLA))
		if err == nil {
			nodes[lemma.Name], err = in.Compile(ir.Formula{Name: lemma.Name, Expr: e})
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(p.Obligations) != len(p.Lemmas)*len(in.Actions) {
		t.Fatalf("%d obligations for %d lemmas and %d actions", len(p.Obligations), len(p.Lemmas), len(in.Actions))
	}
	for _, listed := range p.Obligations {
		at := slices.IndexFunc(in.Actions, func(a *induct.Action) bool { return a.Formula.Name == listed.Action })
		for without := -1; without < len(listed.Support); without++ {
			var support []*induct.Node
			for i, name := range listed.Support {
				if i != without {
					support = append(support, nodes[name])
				}
			}
			if holds, _, err := in.Holds(t.Context(), in.Obligations(nodes[listed.Lemma])[at], support); err != nil || holds != (without < 0) {
				t.Errorf("%s: %s under %s, without member %d of %v: holds is %t, %v", m.Name, listed.Lemma, listed.Action, without, listed.Support, holds, err)
			}
		}
	}
}

func TestOneSeedGivesOneResult(t *testing.T) {
	var names []string
	for _, tier := range backend.Devices(t.Context()).CPU.Tiers {
		if tier.Missing == "" {
			names = append(names, tier.Name)
		}
	}
	sameLemmas(t, names)
}

func TestCUDAGivesTheLemmasOfTheCPU(t *testing.T) {
	gputest.Use(t)
	sameLemmas(t, []string{"cuda"})
}

func sameLemmas(t *testing.T, backends []string) {
	t.Helper()
	for i, example := range safeExamples {
		m := loadExample(t, example, model.Options{NoGrammar: i == 0})
		want := Infer(t.Context(), m, Settings{Backend: "portable", Options: instance.Options{Seed: 7, Workers: 1}})
		wantReport(t, want, report.Proved)
		for _, name := range backends {
			got := Infer(t.Context(), m, Settings{Backend: name, Options: instance.Options{Seed: 7, Workers: 3}})
			if got.Backend != name || got.Proof == nil || string(got.Proof.Encode()) != string(want.Proof.Encode()) {
				t.Errorf("%s on %s gives\n%s\nwant\n%s", example, name, got.Text(false), want.Text(false))
			}
		}
	}
}

func TestADroppedGuardIsAViolation(t *testing.T) {
	m := editExample(t, "lock/Lock", model.Options{}, "    /\\ owner = Nobody\n    /\\ owner' = c", "    /\\ owner' = c")
	r := Infer(t.Context(), m, Settings{})
	if wantReport(t, r, report.Violated, "Safety is false"); r.Trace[0].Action != "Init" || r.Lemmas != nil {
		t.Errorf("the trace begins with %s, and there are lemmas %v", r.Trace[0].Action, r.Lemmas)
	}
}

func TestSATFindsAFaultThatSamplingMisses(t *testing.T) {
	m := specOf(t, `VARIABLES key, open
TypeOK == key \subseteq 1..40 /\ open \in BOOLEAN
Init == key = {} /\ open = FALSE
Next == \/ key' \in SUBSET (1..40) /\ UNCHANGED open
        \/ key = {i \in 1..40 : i % 3 = 0} /\ open' = TRUE /\ UNCHANGED key
Safety == ~open`, "")
	r := Infer(t.Context(), m, Settings{MaxLiterals: 1})
	if wantReport(t, r, report.Violated); len(r.Trace) != 3 {
		t.Errorf("the trace has %d states", len(r.Trace))
	}
}

func TestAHugeInitIsNotListed(t *testing.T) {
	m := specOf(t, `VARIABLES a, b
TypeOK == a \subseteq 1..40 /\ b \subseteq 1..40
Init == a \in SUBSET (1..40) /\ b = {}
Next == \E i \in a : b' = b \cup {i} /\ a' = a \ {i}
Safety == a \cap b = {}`, "")
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Proved)
	wantReport(t, Verify(t.Context(), m, "Safety", Settings{}), report.Proved)
}

const counters = `VARIABLES x, y
Init == x = 0 /\ y = 0
Safety == y <= x
Small == x < 5
`

func TestLayouts(t *testing.T) {
	const both = "Next == (x' = x + 1 /\\ y' = y) \\/ (y < x /\\ y' = y + 1 /\\ x' = x)\n"
	for _, c := range []struct {
		name, body, cfg, status string
		words                   []string
	}{
		{"unbounded", both, "", report.Unknown, []string{"cannot bound the variable", "CONSTRAINT"}},
		{"derived bounds", both, "CONSTRAINT Small", report.Proved, []string{"bounds", "constraint  Small"}},
		{"false type", both + `TypeOK == x \in 0..4 /\ y \in 0..1`, "CONSTRAINT Small", report.Proved, []string{"TypeOK is not used", "y = 2"}},
		{"false type as a property", both + `TypeOK == x \in 0..4 /\ y \in 0..1`, "CONSTRAINT Small INVARIANT TypeOK", report.Violated, []string{"TypeOK is false"}},
		{"a narrow type hides nothing", `Next == x' = x + 1 /\ y' = IF x = 3 THEN 9 ELSE y` + "\n" + `TypeOK == x \in 0..2 /\ y \in 0..2`, "", report.Violated, nil},
		{"an error in a step", `Next == x' = x + 1 /\ y' = <<0, 0>>[x + 1]`, "CONSTRAINT Small", report.Error, []string{"State 3"}},
		{"an idle action", "Idle == x > 9 /\\ UNCHANGED <<x, y>>\nNext == Idle \\/ (x' = x /\\ y' = y)", "", report.Proved, []string{"Idle is never enabled"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			wantReport(t, Infer(t.Context(), specOf(t, counters+c.body, c.cfg), Settings{}), c.status, c.words...)
		})
	}
}

func TestABoundIsProvedThoughTheGrammarIsSilentOnIt(t *testing.T) {
	m, err := model.Load(model.Options{Path: "E.tla", Overlay: map[string]string{
		"E.tla": `---- MODULE E ----
EXTENDS Naturals
VARIABLES epoch, failed
Init == epoch = 0 /\ failed = FALSE
Next == ~failed /\ failed' = TRUE /\ epoch' = epoch + 1
Safety == failed => epoch > 0
====`,
		"E.config.json": `{"preds": ["failed"], "safety": "Safety"}`,
	}})
	if err != nil {
		t.Fatal(err)
	}
	wantReport(t, Infer(t.Context(), m, Settings{}), report.Proved, "epoch \\in 0..")
}

func TestStatesThatGrowTooLargeHideNoShallowFault(t *testing.T) {
	const growing = "VARIABLE s\nInit == s = <<>>\nNext == \\E x \\in 1..3 : s' = Append(s, x)\n"
	limited := Settings{Options: instance.Options{MaxBits: 40}}
	wantReport(t, Infer(t.Context(), specOf(t, growing+"Safety == s # <<2, 1>>", ""), limited), report.Violated)
	wantReport(t, Infer(t.Context(), specOf(t, growing+"Safety == TRUE", ""), limited), report.Error, "--max-bits")
}

func TestNoInitialStateIsAnError(t *testing.T) {
	for _, init := range []string{`x \in {}`, "x = 7"} {
		m := specOf(t, "VARIABLE x\nTypeOK == x \\in 0..9\nInit == "+init+"\nNext == x' = x\nSafety == FALSE\nSmall == x < 5", "CONSTRAINT Small")
		wantReport(t, Infer(t.Context(), m, Settings{}), report.Error, "no initial state")
		wantReport(t, Verify(t.Context(), m, "Safety", Settings{}), report.Error, "no initial state")
	}
}

func poorLock(t *testing.T) *model.Model {
	t.Helper()
	grammar := filepath.Join(t.TempDir(), "poor.json")
	text := `{"preds": ["c \\in holding", "owner = c"], "quant_inv": "\\A c \\in Client : "}`
	if err := os.WriteFile(grammar, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return loadExample(t, "lock/Lock", model.Options{Grammar: grammar, Config: strings.TrimSuffix(examplePath("lock/Lock"), "tla") + "cfg"})
}

func TestAPoorGrammarIsExplainedAndCanBeExtended(t *testing.T) {
	r := Infer(t.Context(), poorLock(t), Settings{})
	wantReport(t, r, report.Insufficient, "Open: Safety under Enter", "holding, network", "up to 6 literals", "all 80 reachable states")
	if !strings.Contains(r.Module, "UNFINISHED") || r.Scope != "" {
		t.Errorf("a failed run has the scope %q and the module\n%s", r.Scope, r.Module)
	}
	wantReport(t, Infer(t.Context(), poorLock(t), Settings{Extend: true}), report.Proved)
}

func TestCertificationRefusesWhatIsNoProof(t *testing.T) {
	m := loadExample(t, "commit/Commit", model.Options{})
	p := Infer(t.Context(), m, Settings{}).Proof
	for i := 1; i < len(p.Lemmas); i++ {
		for _, text := range []string{"TRUE", "FALSE", "(" + p.Lemmas[i].TLA} {
			changed := *p
			changed.Lemmas = slices.Clone(p.Lemmas)
			changed.Lemmas[i].TLA = text
			// The lemmas may imply the property without it.
			if err := graph.NewModule(m, &changed).Certify(t.Context(), m, instance.Options{}, nil); err == nil && (i > 1 || text != "TRUE") {
				t.Errorf("certified with %s as %s", text, p.Lemmas[i].Name)
			}
		}
	}
}

func TestContinuingRepairsOnlyWhatBroke(t *testing.T) {
	out := t.TempDir()
	first := Infer(t.Context(), loadExample(t, "lock/Lock", model.Options{}), Settings{Out: out})
	from := filepath.Join(out, "Lock_Ind.proof.json")
	again := Infer(t.Context(), loadExample(t, "lock/Lock", model.Options{}), Settings{From: from})
	if wantReport(t, again, report.Proved); again.Work.CTIs != 0 || again.Broken != nil || string(again.Proof.Encode()) != string(first.Proof.Encode()) {
		t.Errorf("an unchanged spec gives\n%s\nafter\n%s", again.Proof.Encode(), first.Proof.Encode())
	}
	// A client now leaves without a message, and the server learns of it at once.
	changed := editExample(t, "lock/Lock", model.Options{}, "network' = network \\cup {Message(\"release\", c)}\n    /\\ UNCHANGED owner", "network' = network\n    /\\ owner' = Nobody")
	repaired := Infer(t.Context(), changed, Settings{From: from})
	wantReport(t, repaired, report.Proved, "had broken")
	for _, broken := range repaired.Broken {
		if broken.Action != "Leave" {
			t.Errorf("%v is reported as broken", broken)
		}
	}
}

func TestTheUsersLemmasAreProvedLikeAnyOther(t *testing.T) {
	m := editExample(t, "lock/Lock", model.Options{}, "\nSafety ==", "\nOwned == \\A c \\in holding : owner = c\nWrong == network = {}\nSafety ==")
	r := Infer(t.Context(), m, Settings{Lemmas: []string{"Owned", "Wrong"}})
	wantReport(t, r, report.Proved, "the lemma Wrong is false")
	if texts := lemmaTexts(r); !slices.Contains(texts, "Owned") || slices.Contains(texts, "Wrong") {
		t.Errorf("the lemmas are %v", texts)
	}
	unnamed := editExample(t, "lock/Lock", model.Options{NoGrammar: true}, "\nSafety ==", "\nOwned == \\A c \\in holding : owner = c\nSafety ==")
	grammar, err := Grammar(t.Context(), unnamed, 2, 2, Settings{})
	if err != nil || strings.Contains(string(grammar), "Owned") || strings.Contains(string(grammar), `\\in holding : owner`) {
		t.Errorf("a ready-made invariant was mined: %v\n%s", err, grammar)
	}
}

func TestAStoppedRunIsWrittenAndResumed(t *testing.T) {
	out, m := t.TempDir(), loadExample(t, "commit/Commit", model.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	meter := &progress.Meter{OnStatus: func(line string) {
		if strings.HasPrefix(line, "lemmas ") && !strings.HasPrefix(line, "lemmas 0,") {
			cancel()
		}
	}}
	stopped := Infer(ctx, m, Settings{Out: out, Options: instance.Options{Meter: meter}})
	if ctx.Err() == nil {
		t.Fatal("no status line counted a lemma, so the run was never stopped")
	}
	if wantReport(t, stopped, report.Unknown, "interrupted", "not proved"); len(stopped.Lemmas) == 0 || len(stopped.Written) == 0 {
		t.Fatalf("it kept %v, and wrote %v", stopped.Lemmas, stopped.Written)
	}
	resumed := Infer(t.Context(), m, Settings{Out: out})
	if wantReport(t, resumed, report.Proved); !strings.Contains(strings.Join(resumed.Notices, ""), "continuing from") {
		t.Errorf("the notices are %v", resumed.Notices)
	}
}

func TestNoFileOfTheUserIsReplaced(t *testing.T) {
	out := t.TempDir()
	mine := filepath.Join(out, "Lock_Ind.tla")
	if err := os.WriteFile(mine, []byte("mine"), 0o644); err != nil {
		t.Fatal(err)
	}
	wantReport(t, Infer(t.Context(), loadExample(t, "lock/Lock", model.Options{}), Settings{Out: out}), report.Error, "was not written by lemmine")
	if text, _ := os.ReadFile(mine); string(text) != "mine" {
		t.Errorf("it now holds %q", text)
	}
}

func TestFilesAreNamedAfterTheSpecEvenWithACompanion(t *testing.T) {
	m, err := model.Load(model.Options{Path: "S.tla", Overlay: map[string]string{
		"S.tla":         "---- MODULE S ----\nVARIABLE on\nFirst == FALSE\nInit == on = First\nNext == on' = on\nSafety == on\n====",
		"S_TLC.tla":     "---- MODULE S_TLC ----\nEXTENDS S\nOther == TRUE\n====",
		"S.config.json": `{"safety": "Safety", "tlc_specific_spec": true, "tlc_overrides": {"First": "Other"}}`,
	}})
	if err != nil {
		t.Fatal(err)
	}
	out := t.TempDir()
	wantReport(t, Infer(t.Context(), m, Settings{Out: out}), report.Proved)
	if text, err := os.ReadFile(filepath.Join(out, "S_Ind.tla")); err != nil || !strings.Contains(string(text), "EXTENDS S_TLC") {
		t.Errorf("the module is %q, %v", text, err)
	}
}

func TestAnEditedProofIsKept(t *testing.T) {
	out, m := t.TempDir(), loadExample(t, "lock/Lock", model.Options{})
	p := Infer(t.Context(), m, Settings{Out: out}).Proof
	p.Lemmas = append(p.Lemmas, proof.Lemma{Name: "Mine", Role: proof.Given, TLA: "owner = owner"})
	if err := p.Write(filepath.Join(out, "Lock_Ind.proof.json")); err != nil {
		t.Fatal(err)
	}
	wantReport(t, Infer(t.Context(), m, Settings{Out: out}), report.Proved)
	copies, _ := filepath.Glob(filepath.Join(out, "Lock_Ind.*.proof.json"))
	if len(copies) != 1 {
		t.Fatalf("the copies are %v", copies)
	}
	if kept, err := proof.Read(copies[0]); err != nil || kept.Lemma("Mine") == nil {
		t.Errorf("the copy is %v, %v", kept, err)
	}
}

func TestASmallerInstanceComesFirst(t *testing.T) {
	grammar := filepath.Join(t.TempDir(), "sizes.json")
	text := `{"safety": "Safety", "constants": {"Nobody": "Nobody", "Client": ["{c1, c2}", "{c1, c2, c3, c4}"]}}`
	if err := os.WriteFile(grammar, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	r := Infer(t.Context(), loadExample(t, "lock/Lock", model.Options{Grammar: grammar}), Settings{})
	small := Infer(t.Context(), loadExample(t, "lock/Lock", model.Options{Grammar: grammar, Constants: []string{"Client={c1, c2}"}}), Settings{})
	if wantReport(t, r, report.Proved, "c4"); r.Work.CTIs != small.Work.CTIs || len(r.Lemmas) == 0 {
		t.Errorf("%d lemmas took %d CTIs, and the small instance alone %d", len(r.Lemmas), r.Work.CTIs, small.Work.CTIs)
	}
}

func TestCaDiCaLRefutesEveryCertificate(t *testing.T) {
	cadical, out := testenv.Tool(t, "cadical"), t.TempDir()
	r := Infer(t.Context(), loadExample(t, "election/Election", model.Options{}), Settings{Out: out, Certificates: true})
	wantReport(t, r, report.Proved)
	files, _ := filepath.Glob(filepath.Join(out, "*_cnf", "*.cnf"))
	if len(files) < 2*len(r.Lemmas) {
		t.Fatalf("there are only %v", files)
	}
	for _, file := range files {
		if answer, _ := exec.Command(cadical, "-q", file).Output(); !strings.Contains(string(answer), "s UNSATISFIABLE") {
			t.Errorf("%s: %s", file, answer)
		}
	}
}

func TestTheMemoryLimitNamesItsFlag(t *testing.T) {
	m := specOf(t, counters+`Next == x' \in 0..2000 /\ y' \in 0..x'`+"\n"+`TypeOK == x \in 0..2000 /\ y \in 0..2000`, "")
	wantReport(t, Infer(t.Context(), m, Settings{MaxMemory: 1 << 20}), report.Error, "--max-memory")
}

func TestTheLimitOnAListFollowsItsFlag(t *testing.T) {
	m := specOf(t, `VARIABLE s
TypeOK == s \subseteq 1..30
Init == s = {}
Next == \E i \in 1..30 : s' = s \cup {i}
Safety == \A p \in SUBSET (s \cup {31}) : 0 \notin p`, "INVARIANT Safety")
	var settings Settings
	settings.MaxSetSize = 5_000_000
	wantReport(t, Infer(t.Context(), m, settings), report.Error, "the limit is 5000000 (--max-set-size)")
}
