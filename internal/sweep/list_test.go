package sweep

import (
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// storedRun was written in format 1, and is never written again: later versions must still read it.
const storedRun = "testdata/format1"

func list(t *testing.T, dir string, listing Listing) string {
	t.Helper()
	result, err := Open(dir)
	must(t, err)
	var out strings.Builder
	must(t, result.List(t.Context(), &out, listing))
	return out.String()
}

func TestAStoredRunOpens(t *testing.T) {
	status, err := Inspect(t.Context(), storedRun)
	must(t, err)
	lemmas := lemmasOf(t, storedRun)
	digest := fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lemmas, "\n")+"\n")))
	if status.State != Merged || status.Done != 3 || status.Shards != 2 || status.Digest != digest ||
		!slices.Contains(lemmas, `\A r \in Runner : holder = r => r \in ran`) {
		t.Errorf("got %+v, %q", status, lemmas)
	}
	s, err := openStore(storedRun)
	must(t, err)
	tables, err := s.readTables(s.plan)
	if err != nil || hashTables(tables) != s.Columns {
		t.Errorf("the columns were misread: %v", err)
	}
	var merged strings.Builder
	for index := range s.Sections {
		for piece := range s.pieces() {
			_, err := s.readPiece(piece, index, func(found record) error {
				_, err := merged.Write(found.line)
				return err
			})
			must(t, err)
		}
	}
	if !strings.Contains(filesOf(t, storedRun)["survivors.sweep"], "\n"+merged.String()+"{") {
		t.Errorf("the pieces hold\n%s", &merged)
	}
	visits := 0
	if must(t, Lemmas(storedRun, func(string) bool { visits++; return false })); visits != 1 {
		t.Errorf("%d lemmas came after the first was refused", visits-1)
	}
}

func TestEveryFormatListsTheSameSurvivors(t *testing.T) {
	lemmas := lemmasOf(t, storedRun)
	var object struct{ Lemmas []Survivor }
	must(t, json.Unmarshal([]byte(list(t, storedRun, Listing{Format: "json"})), &object))
	rows, err := csv.NewReader(strings.NewReader(list(t, storedRun, Listing{Format: "csv"}))).ReadAll()
	must(t, err)
	definitions := list(t, storedRun, Listing{Format: "tla"})
	_, err = baton(t).Extend("Found", "---- MODULE Found ----\nEXTENDS Baton\n"+definitions+"====", nil)
	must(t, err)
	if len(object.Lemmas) != len(lemmas) || len(rows) != len(lemmas)+1 {
		t.Fatalf("%d survivors, %d in JSON, %d rows", len(lemmas), len(object.Lemmas), len(rows))
	}
	for i, lemma := range lemmas {
		if row := rows[i+1]; object.Lemmas[i].TLA != lemma || row[4] != lemma || row[3] != "all" || !strings.Contains(definitions, row[0]+" == "+lemma+"\n") {
			t.Errorf("%s is %v and %v", lemma, object.Lemmas[i], row)
		}
	}
	if got := inert("-x < 0"); got != "(-x < 0)" {
		t.Errorf("a spreadsheet would run %s", got)
	}
}

func TestListsAreFiltered(t *testing.T) {
	lemmas := lemmasOf(t, storedRun)
	for _, c := range []struct {
		Listing
		keeps func(index int, tla string) bool
	}{
		{Listing{Mentions: []string{"asking"}}, func(_ int, tla string) bool { return strings.Contains(tla, "asking") }},
		{Listing{Only: []string{"holder", "ran"}}, func(_ int, tla string) bool { return !strings.Contains(tla, "asking") }},
		{Listing{Limit: 2}, func(index int, _ string) bool { return index < 2 }},
		{Listing{MaxLiterals: 2}, func(_ int, tla string) bool {
			return strings.Count(tla, "=>")+strings.Count(tla, `\/`)+strings.Count(tla, `/\`) < 2
		}},
	} {
		var got, want []string
		c.Format = "tla"
		for line := range strings.Lines(list(t, storedRun, c.Listing)) {
			if _, tla, found := strings.Cut(strings.TrimSpace(line), " == "); found {
				got = append(got, tla)
			}
		}
		for index, tla := range lemmas {
			if c.keeps(index, tla) {
				want = append(want, tla)
			}
		}
		if !slices.Equal(got, want) || len(want) == 0 || len(want) == len(lemmas) {
			t.Errorf("%+v lists %q, and not %q", c.Listing, got, want)
		}
	}
	result, err := Open(storedRun)
	must(t, err)
	expectError(t, result.List(t.Context(), io.Discard, Listing{Format: "tla", Only: []string{"hodler"}}), "it has holder, asking, ran")
	expectError(t, result.List(t.Context(), io.Discard, Listing{Format: "xml"}), "unknown format")
}
