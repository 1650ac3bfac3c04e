package prover

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// safeExamples are those whose Safety is true and not inductive.
var safeExamples = []string{"lock/Lock", "commit/Commit", "election/Election", "parcels/Parcels", "channel/Channel"}

func examplePath(name string) string { return filepath.Join("..", "..", "examples", name+".tla") }

func loadExample(t testing.TB, name string, options model.Options) *model.Model {
	t.Helper()
	options.Path = examplePath(name)
	m, err := model.Load(options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// editExample loads an example with each of some texts replaced by the next.
func editExample(t testing.TB, name string, options model.Options, edits ...string) *model.Model {
	t.Helper()
	data, err := os.ReadFile(examplePath(name))
	if err != nil {
		t.Fatal(err)
	}
	text := string(data)
	for i := 0; i < len(edits); i += 2 {
		if !strings.Contains(text, edits[i]) {
			t.Fatalf("%s has no %q", name, edits[i])
		}
		text = strings.Replace(text, edits[i], edits[i+1], 1)
	}
	options.Overlay = map[string]string{examplePath(name): text}
	return loadExample(t, name, options)
}

// specOf loads a module with that body, which defines Init, Next and Safety.
func specOf(t testing.TB, body, cfg string) *model.Model {
	t.Helper()
	m, err := model.FromText("---- MODULE Test ----\nEXTENDS Integers, Sequences, FiniteSets\n"+body+"\n====\n",
		"INIT Init\nNEXT Next\nINVARIANT Safety\nCHECK_DEADLOCK FALSE\n"+cfg)
	if err != nil {
		t.Fatalf("%v\n%s", err, body)
	}
	return m
}

// wantReport fails the test unless a report has a status, and some words in its text.
func wantReport(t testing.TB, r *report.Report, status string, words ...string) {
	t.Helper()
	text := r.Text(false)
	if r.Status != status {
		t.Fatalf("the status is %s, want %s:\n%s", r.Status, status, text)
	}
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("the report lacks %q:\n%s", word, text)
		}
	}
}

func lemmaTexts(r *report.Report) (texts []string) {
	for _, lemma := range r.Lemmas {
		texts = append(texts, lemma.TLA)
	}
	return texts
}
