package proof

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// The samples were written by releases. They are never regenerated.
func TestStoredProofsOpenWhole(t *testing.T) {
	samples, _ := filepath.Glob("testdata/format*.json")
	if len(samples) < 2 {
		t.Fatalf("the samples are %v", samples)
	}
	for _, path := range samples {
		p, err := Read(path)
		if err != nil {
			t.Fatal(err)
		}
		stored, _ := os.ReadFile(path)
		var before, after any
		if json.Unmarshal(stored, &before) != nil || json.Unmarshal(p.Encode(), &after) != nil || !reflect.DeepEqual(before, after) {
			t.Errorf("%s is written back as\n%s", path, p.Encode())
		}
	}
}

func TestWhatIsNoProofIsRefused(t *testing.T) {
	const first = `{"name": "T", "role": "type", "tla": "TRUE"}`
	for text, want := range map[string]string{
		"":                            "p.json:1:1",
		"{\n\"format\": 1,,":          "p.json:2:13",
		`{"preds": []}`:               "no `format`",
		`{"format": 2, "lemmas": 7}`:  "format 2",
		`{"format": 1, "lemmas": 7}`:  "`lemmas` cannot be a JSON number",
		`{"format": 1, "lemmas": []}`: "do not begin with",
		`{"format": 1, "lemmas": [` + first + "," + first + "]}":                               "two lemmas are named `T`",
		`{"format": 1, "lemmas": [` + first + `, {"name": "L", "role": "axiom", "tla": "x"}]}`: "unknown role",
	} {
		path := filepath.Join(t.TempDir(), "p.json")
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestALemmaIsProvedOnlyIfAllThatItRestsOnIs(t *testing.T) {
	p := &Proof{}
	for _, name := range []string{"T", "A", "B", "C", "D", "E", "F"} {
		p.Lemmas = append(p.Lemmas, Lemma{Name: name})
	}
	p.Obligations = []Obligation{
		{Lemma: "T", Status: Proved},
		{Lemma: "A", Status: Proved, Support: []string{"B"}}, {Lemma: "B", Status: Proved, Support: []string{"A"}},
		{Lemma: "C", Status: Proved, Support: []string{"D"}}, {Lemma: "D", Status: Proved}, {Lemma: "D", Status: Open},
		{Lemma: "E", Status: Proved, Support: []string{"F"}},
	}
	proved := func() (names string) {
		p.SetStatuses()
		for _, lemma := range p.Lemmas {
			if lemma.Status == Proved {
				names += lemma.Name
			}
		}
		return names
	}
	if got := proved(); got != "TAB" {
		t.Errorf("%q are proved", got)
	}
	if p.Obligations[0].Status = Open; proved() != "" {
		t.Errorf("%q are proved without the type", proved())
	}
}

func TestLemmaNamesAndRoles(t *testing.T) {
	for name, allowed := range map[string]bool{
		"Lemma1": true, "2b": true, "IF_2": true, "V!Agreement": true, "Ind!2!1_2": true, "x > 0": true, `A /\ B!1`: true,
		"my lemma": false, "IF": false, "L ==": false, "L\n": false, "L\n====": false, "(*": false, "_": false, "!1": false,
	} {
		for _, role := range []string{Property, Refinement, Given, Mined} {
			p := &Proof{Lemmas: []Lemma{{Name: "T", Role: Type, TLA: "TRUE"}, {Name: name, Role: role, TLA: "x"}}}
			path := filepath.Join(t.TempDir(), "p.json")
			if err := p.Write(path); err != nil {
				t.Fatal(err)
			}
			if _, err := Read(path); (err == nil) != allowed || err != nil && !strings.Contains(err.Error(), "cannot name a lemma") {
				t.Errorf("%q, of role %s, gives %v", name, role, err)
			}
		}
	}
}
