package prover

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/report"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// choices gives what TLC 2.15 takes, with the files of choiceFiles.
var choices = map[string]string{
	`CHOOSE s \in {"zebra", "yak"} : TRUE`:                               `"zebra"`,
	`CHOOSE s \in {"zebra", "c", "b"} : TRUE`:                            `"b"`,
	`CHOOSE s \in {"zebra", "inherited"} : TRUE`:                         `"inherited"`,
	`CHOOSE s \in {"inherited", "instanced", "word"} : TRUE`:             `"word"`,
	`CHOOSE s \in {"inherited", "instanced", "image"} : s # "inherited"`: `"instanced"`,
	`CHOOSE s \in {"image", "domain"} : TRUE`:                            `"domain"`,
	`CHOOSE s \in {"b", "configured"} : TRUE`:                            `"configured"`,
	`CHOOSE s \in Node : TRUE`:                                           `Last`,
	`CHOOSE s \in SUBSET Node : s # {}`:                                  `{Last}`,
	`CHOOSE r \in [zz : 0..1, aa : 0..1] : r.zz # r.aa`:                  `[zz |-> 0, aa |-> 1]`,
	`CHOOSE r \in {[pp |-> 2, qq |-> 1], [pp |-> 1, rr |-> 1]} : TRUE`:   `[pp |-> 1, rr |-> 1]`,
	`(CHOOSE f \in [Node -> 0..20] : \E k \in Node : f[k] = 1)[Middle]`:  `1`,
}

func choiceFiles(choice, want string) map[string]string {
	return map[string]string{
		"Test.tla": "---- MODULE Test ----\nEXTENDS Naturals, Base\nCONSTANTS Node, Last, Middle, Text\nVARIABLE x\nI == INSTANCE Other\nC == " + choice +
			"\nInit == x = C\nNext == x' = C\nSafety == x = " + want + "\n====",
		"Base.tla":  "---- MODULE Base ----\nB == \"inherited\"\n====",
		"Other.tla": "---- MODULE Other ----\nO == \"instanced\"\nM(word) == {\"image\" : y \\in {\"domain\"}}\n====",
		"Test.cfg":  `INIT Init NEXT Next INVARIANT Safety CONSTANTS Node = {n4, n1, n2} Last = n4 Middle = n2 Text = "configured"`,
	}
}

func loadFiles(t *testing.T, path string, files map[string]string) *model.Model {
	t.Helper()
	m, err := model.Load(model.Options{Path: path, Overlay: files})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestChoiceIsThatOfTLC(t *testing.T) {
	for choice, want := range choices {
		t.Run(choice, func(t *testing.T) {
			files := choiceFiles(choice, want)
			m := loadFiles(t, "Test.tla", files)
			wantReport(t, Check(t.Context(), m, Settings{}), report.OK)
			r := Infer(t.Context(), m, Settings{})
			wantReport(t, r, report.Proved)

			// The written module is a new root, whose words are met first.
			module := graph.NewModule(m, r.Proof)
			words := "Words(aa, rr, c, yak, image, instanced) == 0\n===="
			maps.Copy(files, map[string]string{"Test_Ind.tla": strings.Replace(module.Text, "====", words, 1), "Test_Ind.cfg": module.Config})
			written := loadFiles(t, "Test_Ind.tla", files)
			if wantReport(t, Check(t.Context(), written, Settings{}), report.OK); len(written.Notices) > 0 {
				t.Errorf("the written files give the notices %q", written.Notices)
			}
		})
	}
}

func TestWarningOfOpenChoice(t *testing.T) {
	for choice, want := range map[string]bool{
		`CHOOSE s \in {"z", "y"} : TRUE`:                                   false,
		`CHOOSE r \in [z : 0..1, a : 0..1] : r.z # r.a`:                    false,
		`CHOOSE s \in {"z", "y" \o "y"} : TRUE`:                            true,
		`CHOOSE s \in {"z", "y" \o "y"} : s # "z"`:                         false,
		`CHOOSE s \in {"z", "state"} : TRUE`:                               true,
		`CHOOSE r \in {[pp |-> 2, qq |-> 1], [pp |-> 1, rr |-> 1]} : TRUE`: true,
		`LET F == INSTANCE Functions IN CHOOSE s \in {"z", "y"} : TRUE`:    true,
		`LET S == INSTANCE SequencesExt IN S!SetToSeq({"z", "y"})`:         true,
		`LET S == INSTANCE SequencesExt IN S!SetToSeq({<<2>>, <<1>>})`:     false,
	} {
		m := specOf(t, "VARIABLE x\nC == "+choice+"\nInit == x = C\nNext == UNCHANGED x\nSafety == x = C", "")
		for _, r := range []*report.Report{Infer(t.Context(), m, Settings{}), Verify(t.Context(), m, "Safety", Settings{})} {
			wantReport(t, r, report.Proved)
			if warned := slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "order of the candidates at") }); warned != want {
				t.Errorf("%s: the warnings are %q", choice, r.Warnings)
			}
		}
	}
}
