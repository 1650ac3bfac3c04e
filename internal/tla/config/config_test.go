package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/lemmine/lemmine/internal/tla/source"
)

const fullConfig = `\* a comment
SPECIFICATION Spec (* nested (* comment *) *)
CONSTANTS N = -3, Name = "a\"b"
  Node = {n1, {TRUE}, {}}
  Nat <- [Clock] Small   ++ <- Join
  Cost(1, n1) = 2
INVARIANTS TypeOK, V!Inv PROPERTY Live
CONSTRAINT Bounded ACTION-CONSTRAINT Slow
SYMMETRY Perms VIEW Core CHECK_DEADLOCK FALSE ALIAS Pretty`

const fullGrammar = `{
  "preds": ["x \\in S", "", "\u00e9",],
  "quant_inv": "\\A i \\in Node :",
  "safety": "Safe", "typeok": " TypeOK ", "tlc_specific_spec": true,
  "constants": {"Node": ["{a}", "{a, b}"], "N": 3, "On": true, "Range": "0..N"},
  "constraint": "CONSTRAINT Bounded", "simulate": true, "symmetry": null
}`

func spelled(bindings []Binding) string {
	var lines []string
	for _, b := range bindings {
		line := fmt.Sprintf("%s%v[%s]", b.Name.Text, b.Args, b.Module.Text)
		switch {
		case b.Value != nil:
			line += "=" + b.Value.String()
		case b.Expr != nil:
			line += "==" + b.Expr.Text
		default:
			line += "<-" + b.Replacement.Text
		}
		lines = append(lines, strings.ReplaceAll(line, "[]", ""))
	}
	return strings.Join(lines, " ")
}

func TestParse(t *testing.T) {
	c, err := Parse(source.New("a.cfg", fullConfig))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := spelled(c.Bindings), `N=-3 Name="a\"b" Node={n1, {TRUE}, {}} Nat[Clock]<-Small ++<-Join Cost[1 n1]=2`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	got := fmt.Sprintln(c.Specification.Text, c.Invariants[1].Text, c.Properties[0].Text, c.Constraints[0].Text,
		c.ActionConstraints[0].Text, c.Symmetry.Text, c.View.Text, c.CheckDeadlock, c.Ignored[0].Text)
	if want := "Spec V!Inv Live Bounded Slow Perms Core false ALIAS\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestParseGrammar(t *testing.T) {
	g, err := ParseGrammar(source.New("a.json", fullGrammar))
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(len(g.Atoms), g.Atoms[0].Text, g.Atoms[1].Text, g.Type.Text, g.Companion, spelled(g.Bindings), g.Smaller, g.Constraints[0].Text)
	if want := "2 x \\in S é TypeOK true Node={a, b} N=3 On=TRUE Range==0..N [[Node={a}]] Bounded\n"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if place := span(g.Atoms[0], 6, 7).String(); place != "a.json:2:21" {
		t.Errorf("the S of the first atom is at %s", place)
	}
}

func TestConstantsAsLines(t *testing.T) {
	for _, constants := range []string{`"CONSTANTS\nN = 1\nM <- Big"`, `["CONSTANT N = 1", "CONSTANT M <- Big"]`, `["N = 1", "M <- Big"]`} {
		g, err := ParseGrammar(source.New("a.json", `{"constants": `+constants+`}`))
		if err != nil || spelled(g.Bindings) != "N=1 M<-Big" {
			t.Errorf("%s: %v", constants, err)
		}
	}
}

var configFaults = []struct{ text, want string }{
	{"INVARIENT Safe", "1:1: expected a keyword"},
	{"CONSTANT N 3", "1:10: expected `=` or `<-`"},
	{"CONSTANT N = 1..3", "1:15: unexpected `..`"},
	{"CONSTANT N = {1, ", "expected a number"},
	{"CONSTANT N = 99999999999999999999", "64 bits"},
	{"CONSTANT N <- 3", "the name of a definition"},
	{`CONSTANT N = "a`, "never closed"},
	{"INIT A INIT B", "given twice"},
	{"SPECIFICATION S INIT I", "not both"},
	{"CHECK_DEADLOCK no", "TRUE or FALSE"},
	{"(* open", "never closed"},
	{"CONSTANT N = " + strings.Repeat("{", 300), "nested more than"},
}

var grammarFaults = []struct{ text, want string }{
	{`{"preds": ["x \in S"]}`, "1:15: a single backslash"},
	{`{"preds": ["x \notin S"]}`, "1:15: a single backslash"},
	{`{"preds": ["p \/ q"]}`, "1:15: a single backslash"},
	{`{"preds": [1]}`, "1:12: expected a string"},
	{`{"preds": [] "safety": ""}`, "1:14: this is not JSON"},
	{`{"safety": "A", "safety": "B"}`, "given twice"},
	{`{"constants": {"N": []}}`, "empty list"},
	{`{"constants": "N = 1 INVARIANT I"}`, "only constants and constraints"},
	{`[]`, "a JSON object"},
	{strings.Repeat("[", 300), "nested more than"},
}

func TestFaults(t *testing.T) {
	check := func(text, want string, err error) {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want %s", text, err, want)
		}
	}
	for _, c := range configFaults {
		_, err := Parse(source.New("a.cfg", c.text))
		check(c.text, c.want, err)
	}
	for _, c := range grammarFaults {
		_, err := ParseGrammar(source.New("a.json", c.text))
		check(c.text, c.want, err)
	}
	_, err := ParseAssignment("N")
	check("N", "expected NAME=EXPR", err)
}

func wantPlaced(t *testing.T, err error, file *source.File) {
	t.Helper()
	fault, isFault := errors.AsType[*source.Error](err)
	if !isFault || !strings.HasPrefix(fault.Render(), file.Name+":") {
		t.Fatalf("an error without a place: %v", err)
	}
}

// FuzzConfig checks that a .cfg is refused with a place, or else that its values can be spelled and read again.
func FuzzConfig(f *testing.F) {
	f.Add(fullConfig)
	for _, c := range configFaults {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file := source.New("a.cfg", strings.ToValidUTF8(text, "?"))
		c, err := Parse(file)
		if err != nil {
			wantPlaced(t, err, file)
			return
		}
		for _, b := range c.Bindings {
			if b.Value == nil {
				continue
			}
			if again, err := ParseValue(source.New("value", b.Value.String())); err != nil || again.String() != b.Value.String() {
				t.Fatalf("%s is read as %s: %v", b.Value, again, err)
			}
		}
	})
}

// FuzzGrammar checks that a grammar is refused with a place, and that a string means what encoding/json says.
func FuzzGrammar(f *testing.F) {
	f.Add(fullGrammar)
	f.Add(`{"quant_inv": "\ud83d\ude00 \n\\A \"i\""}`)
	for _, c := range grammarFaults {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) {
			return
		}
		file := source.New("a.json", text)
		g, err := ParseGrammar(file)
		if err != nil {
			wantPlaced(t, err, file)
			return
		}
		var plain map[string]any
		if json.Unmarshal([]byte(text), &plain) == nil && g.Prefix != nil && plain["quant_inv"] != g.Prefix.Text {
			t.Fatalf("got %q, want %q", g.Prefix.Text, plain["quant_inv"])
		}
	})
}

func TestAKnownKeyIsNoMisspellingOfAnother(t *testing.T) {
	for _, key := range grammarKeys {
		g, err := ParseGrammar(source.New("g.json", `{"`+key+`": null}`))
		if err != nil || g.Notices != nil {
			t.Errorf("%s gives %v, %v", key, g, err)
		}
	}
}
