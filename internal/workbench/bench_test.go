package workbench

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/verify"
)

func TestAStoredStatusIsNotTrusted(t *testing.T) {
	config, _ := commitWithout(t, "PromiseIsKept")
	p := must(proof.Read(config.Path))
	p.Obligations = []proof.Obligation{{Lemma: gap().Lemma, Action: gap().Action, Status: proof.Proved, Support: []string{"Gone", "Safety"}}}
	p.Lemmas[1].TLA = "TRUE"
	write(t, config.Path, string(p.Encode()))
	u := start(t, config)
	v := u.expect(unfinished)
	if !slices.Equal(openIn(v), []key{gap()}) || v.Lemmas[1].TLA != "Safety" || v.Lemmas[1].Status == proof.Proved {
		t.Errorf("open: %v; the property: %+v", openIn(v), v.Lemmas[1])
	}
	if err := u.bench.Close(); err != nil || read(config.Path) != string(p.Encode()) {
		t.Errorf("looking at a proof changed its file (%v)", err)
	}
}

func TestEditsAreSavedAndUndone(t *testing.T) {
	config, _ := commitWithout(t)
	u := start(t, config)
	u.expect(complete)
	edge := request{key: gap(), Name: "PromiseIsKept"}
	u.do("unlink", edge)
	if open := openIn(u.expect(unfinished)); !slices.Equal(open, []key{gap()}) {
		t.Errorf("without the edge, open: %v", open)
	}
	u.do("link", edge)
	u.expect(complete)
	u.do("remove", request{key: key{Lemma: "PromiseIsKept"}})
	if saved := must(proof.Read(config.Path)); saved.Lemma("PromiseIsKept") != nil || saved.Status == "proved" || strings.Contains(read(config.Path), unchecked) {
		t.Errorf("after a removal the file holds %s", saved.Encode())
	}
	u.expect(unfinished)
	u.do("undo", request{})
	u.expect(complete)
	if err := u.bench.Close(); err != nil || must(proof.Read(config.Path)).Status != "proved" {
		t.Errorf("the complete proof was not saved (%v)", err)
	}
}

// The facts that the checker keeps across edits must give what a new check of the conjunction gives.
func TestRandomEditsAgreeWithVerify(t *testing.T) {
	config, _ := commitWithout(t)
	u, random, seen := start(t, config), rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	choices := append(commitLemmas()[2:], proof.Lemma{Name: "Wrong", TLA: `counted = {}`}, proof.Lemma{Name: "Spare", TLA: `counted \subseteq promises`})
	v := u.expect(complete)
	for range 60 {
		switch lemma := choices[random.IntN(len(choices))]; {
		case v.CanUndo && random.IntN(2) == 0:
			u.do("undo", request{})
		case v.proof.Lemma(lemma.Name) != nil:
			u.do("remove", request{key: key{Lemma: lemma.Name}})
		default:
			u.do("add", request{Name: lemma.Name, Text: lemma.TLA})
		}
		v = u.await("the end of the work", isAtRest)
		var conjuncts []ir.Formula
		for _, lemma := range v.Lemmas {
			conjuncts = append(conjuncts, ir.Formula{Name: lemma.Name, Expr: must(config.Model.Expr(source.New("lemma", lemma.TLA)))})
		}
		want := must(verify.Run(t.Context(), config.Model.Spec, conjuncts, config.Options)).Verdict == verify.Proved
		if seen[v.Phase] = true; want != (v.Phase == complete) || want != (len(openIn(v)) == 0) {
			t.Fatalf("the phase is %s, and verify proves it: %t\n%s", v.Phase, want, v.proof.Encode())
		}
	}
	if len(seen) != 2 {
		t.Errorf("saw only %v", seen)
	}
}

func TestOnlyACertifiedProofIsComplete(t *testing.T) {
	config, _ := commitWithout(t)
	// The obligations are those of the actions, and Certify takes Next whole.
	config.Model.Actions = slices.DeleteFunc(config.Model.Actions, func(a ir.Formula) bool { return a.Name == gap().Action })
	u := start(t, config)
	u.do("remove", request{key: key{Lemma: "PromiseIsKept"}})
	if v := u.expect(unfinished); len(openIn(v)) > 0 || !strings.Contains(strings.Join(v.Problems, ""), "certification") {
		t.Errorf("open: %v; problems: %q", openIn(v), v.Problems)
	}
}

func TestTrials(t *testing.T) {
	config, _ := commitWithout(t, "PromiseIsKept")
	u := start(t, config)
	u.expect(unfinished)
	try := func(text string) *trial { return u.do("try", request{key: gap(), Text: text}).(*trial) }
	if m := try(`(* 😀 *) countedd = {}`).Mistake; m == nil || m.Start != 9 || m.End != 17 || !strings.Contains(m.Message, "`counted`") {
		t.Errorf("a misspelt name gives %+v", m)
	}
	for _, text := range []string{"", `counted' = {}`, `\A s \in`} {
		if got := try(text); got.Mistake == nil {
			t.Errorf("%q gives %+v", text, got)
		}
	}
	if steps := try(`counted = {}`).Trace; len(steps) != 3 || steps[2].Action != "Count" {
		t.Errorf("a false lemma gives the trace %+v", steps)
	}
	if got := try(`phase["nobody"] = "working"`); got.Undefined == "" && got.Mistake == nil {
		t.Errorf("a lemma with no value gives %+v", got)
	}
	ctis := u.do("ctis", request{key: gap()}).([]ctiView)
	if got := try(commitLemmas()[5].TLA); !got.Closes || len(got.Excludes) != len(ctis) || got.States != 288 || !got.AllStates {
		t.Errorf("the missing lemma gives %+v", got)
	}
	if got := try(`\A s \in promises : phase[s] # "working"`); got.Closes || len(got.Excludes) == 0 || len(got.Excludes) == len(ctis) {
		t.Errorf("half of the missing lemma gives %+v, of %d CTIs", got, len(ctis))
	}
}

func TestBadEditsChangeNothing(t *testing.T) {
	config, _ := commitWithout(t)
	u, before := start(t, config), read(config.Path)
	u.expect(complete)
	for name, requests := range map[string][]request{
		"add":     {{Text: "nonsense"}, {Text: "Safety"}, {Text: `counted = {}`, Name: "a b"}, {Text: `counted = {}`, Name: "IF"}, {Text: `counted = {}`, Name: "phase"}},
		"remove":  {{key: key{Lemma: "Safety"}}, {key: key{Lemma: "TypeOK"}}, {key: key{Lemma: "Absent"}}},
		"rewrite": {{key: key{Lemma: "Safety"}, Text: "TRUE"}, {key: key{Lemma: "PromiseIsKept"}, Text: "("}},
		"link":    {{key: gap(), Name: "Absent"}, {key: gap(), Name: gap().Lemma}, {key: key{"Safety", "Absent"}, Name: "PromiseIsKept"}},
		"infer":   {{key: key{"Safety", "Absent"}}},
		"export":  {{Format: "pdf"}},
		"undo":    {{}},
	} {
		for _, r := range requests {
			if _, err := u.bench.call(t.Context(), name, r); err == nil {
				t.Errorf("%s accepts %+v", name, r)
			}
		}
	}
	if u.expect(complete).CanUndo || read(config.Path) != before {
		t.Error("a refused edit left a mark")
	}
}

func TestTypedTextMeansTheSameInTheModule(t *testing.T) {
	config, _ := commitWithout(t, "PromiseIsKept")
	u := start(t, config)
	u.expect(unfinished)
	u.do("add", request{Text: "\\/ decision # \"none\" \\* a remark\n\\/ /\\ s1 \\in Shard\n   /\\ \\A s \\in promises : phase[s] = \"prepared\""})
	u.expect(complete)
	if text := u.do("export", request{Format: "tlaps"}).(download).Text; !strings.Contains(text, "EXTENDS Commit_Ind") || !strings.Contains(text, "Lemma1") {
		t.Errorf("the outline is\n%s", text)
	}
}

func TestAnOversizedFormulaSpoilsNoOther(t *testing.T) {
	config, _ := commitWithout(t, "PromiseIsKept")
	config.Options.MaxGates = 5000
	u := start(t, config)
	u.expect(unfinished)
	huge := request{Text: `\A a, b, c, d, e \in SUBSET Shard : a = counted \/ b = promises \/ c = counted \cap promises \/ d = counted \ promises \/ e = promises \ counted`}
	for range 2 {
		if m := u.do("try", huge).(*trial).Mistake; m == nil || !strings.Contains(m.Message, "gates") {
			t.Fatalf("the formula gives %+v", m)
		}
		u.expect(unfinished)
	}
	u.do("add", request{Text: commitLemmas()[5].TLA})
	u.expect(complete)
}

func TestInferenceFromOneObligation(t *testing.T) {
	u := start(t, configOf(model.Options{Path: copyOfCommit(t)}))
	open := openIn(u.expect(unfinished))
	if len(open) != 2 {
		t.Fatalf("open: %v", open)
	}
	u.do("infer", request{key: key{"Safety", "GiveUp"}})
	v := u.await("the end of the work", isAtRest)
	if !slices.Equal(openIn(v), []key{{"Safety", "Obey"}}) {
		t.Errorf("after one obligation, open: %v", openIn(v))
	}
	u.do("infer", request{})
	u.expect(complete)
	u.do("undo", request{})
	u.do("undo", request{})
	if v := u.expect(unfinished); len(v.Lemmas) != 2 {
		t.Errorf("undo left %d lemmas", len(v.Lemmas))
	}
}

func TestInferenceCanBeStopped(t *testing.T) {
	config, searching := configOf(model.Options{Path: copyOfCommit(t)}), make(chan struct{})
	config.Stages = func(ctx context.Context, _ *model.Model, _ *instance.Instance) ([]infer.Stage, error) {
		close(searching)
		<-ctx.Done()
		return nil, ctx.Err()
	}
	u := start(t, config)
	u.do("infer", request{})
	<-searching
	if _, err := u.bench.call(t.Context(), "add", request{Text: "counted = {}"}); !errors.Is(err, errInferring) {
		t.Errorf("an edit meanwhile gives %v", err)
	}
	u.do("cancel", request{})
	if v := u.expect(unfinished); !strings.Contains(v.Outcome, "stopped") {
		t.Errorf("the outcome is %q", v.Outcome)
	}
}

func TestChecksOnDemand(t *testing.T) {
	config, _ := commitWithout(t, "PromiseIsKept")
	u := start(t, config)
	u.expect(unfinished)
	u.do("pause", request{})
	u.do("add", request{Text: commitLemmas()[5].TLA})
	u.do("ctis", request{key: gap()})
	v := u.await("the pause", func(v *view) bool { return v.Phase == paused })
	for _, o := range v.Obligations {
		if o.key == gap() && o.Status != proof.Proved || o.Lemma == "Lemma1" && o.Status != unchecked {
			t.Errorf("%v is %s", o.key, o.Status)
		}
	}
	u.do("check-all", request{})
	u.expect(complete)
}

func TestTheSpecChangesOnDisk(t *testing.T) {
	config, spec := commitWithout(t)
	u := start(t, config)
	u.do("add", request{Name: "Spare", Text: `vars = vars /\ counted \subseteq promises`})
	u.expect(complete)
	change(t, spec, "Count(s) ==", "Count(s ==")
	v := u.await("the syntax error", func(v *view) bool { return len(v.Problems) > 0 })
	if v.Phase == complete || len(v.Lemmas) != 7 || !strings.Contains(v.Problems[0], "Commit.tla:") {
		t.Errorf("the phase is %s, with %d lemmas and %q", v.Phase, len(v.Lemmas), v.Problems)
	}
	write(t, spec, strings.NewReplacer("Count(s ==", "Count(s) ==", "counted = Shard", "counted # {}", "vars", "variables").Replace(read(spec)))
	v = u.await("the new spec", func(v *view) bool { return len(v.Problems) == 0 && v.Phase == unfinished })
	if !slices.ContainsFunc(v.Obligations, func(o obligationView) bool { return o.Broke && o.Action == "DecideCommit" }) || !v.Lemmas[1].Refuted {
		t.Errorf("nothing broke: %+v", v.Obligations)
	}
	if v.Lemmas[6].Error == "" || must(proof.Read(config.Path)).Lemma("Spare") == nil {
		t.Errorf("the lemma that no longer reads: %+v", v.Lemmas[6])
	}
	for _, suffix := range []string{"cfg", "config.json"} {
		change(t, strings.TrimSuffix(spec, "tla")+suffix, ", s2, s3", "")
	}
	u.await("the new instance", func(v *view) bool { return slices.Contains(v.Instance, "Shard = {s1}") })
}

func TestAProofThatDoesNotReadIsNeverReplaced(t *testing.T) {
	config, _ := commitWithout(t)
	good := read(config.Path)
	for _, text := range []string{"", "<<<<<<< ours\n", `{"format": 99}`} {
		write(t, config.Path, text)
		if _, err := Open(t.Context(), config); err == nil || read(config.Path) != text {
			t.Errorf("opening %q gives %v", text, err)
		}
	}
	write(t, config.Path, good)
	u := start(t, config)
	u.expect(complete)
	write(t, config.Path, "<<<<<<< ours\n")
	u.do("remove", request{key: key{Lemma: "PromiseIsKept"}})
	v := u.expect(unfinished)
	if err := u.bench.Close(); err == nil || len(v.Problems) != 1 || read(config.Path) != "<<<<<<< ours\n" {
		t.Errorf("Close gives %v, the page %q, and the file %q", err, v.Problems, read(config.Path))
	}
}

func TestAProofFromAnotherProgramIsTakenIn(t *testing.T) {
	config, _ := commitWithout(t, "PromiseIsKept")
	whole, _ := commitWithout(t)
	u := start(t, config)
	u.expect(unfinished)
	if err := os.Rename(whole.Path, config.Path); err != nil {
		t.Fatal(err)
	}
	u.await("the new proof", func(v *view) bool { return v.Phase == complete })
	u.do("undo", request{})
	u.expect(unfinished)
}

func TestStartingFromADefinitionWithGuessedBounds(t *testing.T) {
	spec := filepath.Join(t.TempDir(), "Pair.tla")
	write(t, spec, `---- MODULE Pair ----
EXTENDS Naturals
VARIABLES x, y
Init == x = 0 /\ y = 0
Next == x < 3 /\ x' = x + 1 /\ y' = y + 1
Safety == y <= 3
Same == x = y
Ind == Safety /\ Same /\ x # 7
====`)
	write(t, strings.TrimSuffix(spec, "tla")+"cfg", "INIT Init NEXT Next INVARIANT Safety")
	config := configOf(model.Options{Path: spec})
	config.Invariant = "Ind"
	for range 2 {
		u := start(t, config)
		if v := u.expect(complete); len(v.Lemmas) != 4 || v.Lemmas[2].Definition != "Same == x = y" || len(v.Bounds) == 0 {
			t.Errorf("the lemmas are %+v, within %q", v.Lemmas, v.Bounds)
		}
		if err := u.bench.Close(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAFaultOfTheSpecLeavesObligationsToCheck(t *testing.T) {
	config, spec := commitWithout(t)
	change(t, spec, "/\\ counted = Shard", "/\\ phase[CHOOSE s \\in counted : TRUE] # \"\" /\\ counted = Shard")
	config.Model = must(config.Reload())
	u := start(t, config)
	v, broken := u.expect(unfinished), key{"TypeOK", "DecideCommit"}
	if len(v.Problems) != 1 || !strings.Contains(v.Problems[0], "State 1") || !slices.Equal(openIn(v), []key{broken}) {
		t.Fatalf("open: %v; problems: %q", openIn(v), v.Problems)
	}
	if ctis := u.do("ctis", request{key: broken}).([]ctiView); !strings.Contains(ctis[0].Note, "cannot be evaluated") {
		t.Errorf("the CTI is %+v", ctis[0])
	}
}

func TestAnActionIsShownWithThoseThatItApplies(t *testing.T) {
	const step, move = "Step(d) == /\\ x < Top\n           /\\ x' = x + d", "Move == x >= 0 /\\ x # 9 /\\ (Step(1) \\/ Step(2)) /\\ x' # 9"
	m := must(model.FromText("---- MODULE M ----\nEXTENDS Naturals\nVARIABLE x\nTop == 3\nInit == x = 0\n"+step+"\n"+move+"\n====", "INIT Init NEXT Move"))
	if got := definitionOf(m, "Move"); got != move+"\n\n"+step || Actions(m)["Init"] != "Init == x = 0" {
		t.Errorf("the action is shown as\n%s", got)
	}
}
