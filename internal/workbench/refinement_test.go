package workbench

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// latch refines Once, because a press that toggles the light finds it off. Only the refinement needs that lemma.
const latch = `---- MODULE Latch ----
VARIABLES armed, lit
TypeOK == armed \in BOOLEAN /\ lit \in BOOLEAN
Init == armed = TRUE /\ lit = FALSE
Press == armed /\ armed' = FALSE /\ lit' = ~lit
Next == Press
Safety == armed \/ ~armed
O == INSTANCE Once
Refines == O!Spec
Both == O!Spec /\ []Safety
====
---- MODULE Once ----
VARIABLE lit
Spec == lit = FALSE /\ [][lit' = TRUE]_lit
====
`

func latchConfig(t *testing.T, cfg string) Config {
	t.Helper()
	spec := filepath.Join(t.TempDir(), "Latch.tla")
	write(t, spec, latch)
	write(t, strings.TrimSuffix(spec, ".tla")+".cfg", "INIT Init NEXT Next "+cfg)
	write(t, strings.TrimSuffix(spec, ".tla")+".config.json", `{"preds": ["armed", "lit"], "quant_inv": ""}`)
	return configOf(model.Options{Path: spec})
}

func TestARefinementIsCheckedAndClosed(t *testing.T) {
	closers := map[string]func(user, key){
		"by hand":    func(u user, k key) { u.do("add", request{key: k, Text: "armed => ~lit"}) },
		"from there": func(u user, k key) { u.do("infer", request{key: k}) },
		"with all":   func(u user, _ key) { u.do("infer", request{}) },
	}
	for _, cfg := range []string{"INVARIANT Safety PROPERTY Refines", "PROPERTY Refines", "PROPERTY Both"} {
		for how, closeIt := range closers {
			t.Run(cfg+" "+how, func(t *testing.T) {
				config := latchConfig(t, cfg)
				u := start(t, config)
				open := openIn(u.expect(unfinished))
				if len(open) != 1 || open[0].Action != "Press" {
					t.Fatalf("the open obligations are %v", open)
				}
				if len(u.do("ctis", request{key: open[0]}).([]ctiView)) == 0 {
					t.Error("the refinement has no CTI")
				}
				closeIt(u, open[0])
				u.expect(complete)
				if err := u.bench.Close(); err != nil {
					t.Fatal(err)
				}
				if stored := must(proof.Read(config.Path)); len(stored.Refinements()) != 1 {
					t.Errorf("the file has the refinements %v", stored.Refinements())
				}
				start(t, config).expect(complete)
			})
		}
	}
}

func TestARefinementIsTheSpecsClaim(t *testing.T) {
	config := latchConfig(t, "INVARIANT Safety PROPERTY Refines")
	u := start(t, config)
	u.expect(unfinished)
	for name, r := range map[string]request{
		"remove":  {key: key{Lemma: "Refines"}},
		"rewrite": {key: key{Lemma: "Refines"}, Text: "TRUE"},
		"link":    {key: key{"Safety", "Press"}, Name: "Refines"},
	} {
		if _, err := u.bench.call(t.Context(), name, r); err == nil {
			t.Errorf("%s is allowed", name)
		}
	}
	u.do("add", request{Text: "armed => ~lit"})
	u.expect(complete)

	change(t, config.Model.Files[0].Name, "lit = FALSE /\\ [][", "lit = TRUE /\\ [][")
	u.await("the abstract Init break", func(v *view) bool {
		return v.Phase == unfinished && slices.Equal(openIn(v), []key{{"Refines", "Init"}})
	})
	change(t, config.Model.ConfigPath, "PROPERTY Refines", "")
	if v := u.await("a proof without it", func(v *view) bool { return v.Phase == complete }); v.proof.Refinements() != nil {
		t.Errorf("%v is still claimed", v.proof.Refinements())
	}
}
