package model

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
)

var lockFiles = map[string]string{
	"Lock.tla": `---- MODULE Lock ----
\* Café
EXTENDS Naturals, Shared
CONSTANTS Node, Limit
VARIABLES holder, turns
vars == <<holder, turns>>
Init == holder = {} /\ turns = 0
Take(n) == /\ holder = {}
           /\ holder' = {n}
           /\ turns' = turns + 1
Drop == holder' = {} /\ UNCHANGED turns
Next == Drop \/ \E n \in Node : Take(n)
Spec == Init /\ [][Next]_vars /\ \A n \in Node : WF_vars(Take(n))
TypeOK == holder \subseteq Node /\ turns \in Nat
Mutex == AtMostOne(holder)
Counted == holder # {} => turns > 0
Always == []Counted
Live == <>(holder # {})
Bounded == turns <= Limit
Few == turns <= 1
====
`,
	"Shared.tla": "---- MODULE Shared ----\nAtMostOne(S) == \\A a, b \\in S : a = b\n====\n",
	"Lock.cfg": `SPECIFICATION Spec
CONSTANTS Node = {n1, n2} Limit = 3
INVARIANT Mutex PROPERTIES Always Live CONSTRAINT Bounded
`,
	"other.json": `{
"preds": ["i \\in holder", "i\\in holder /\\ turns = turns", "holder = holder", "i = j"],
"quant_inv": "\\A i \\in Node : \\E j \\in Node \\ {i} :",
"safety": "Counted", "constraint": "",
"constants": {"Node": ["{a}", "{a, b, c}"], "Limit": 2}
}
`,
}

// folder writes the lock's files, with changes, and makes their folder the current one.
func folder(t *testing.T, changes map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	files := maps.Clone(lockFiles)
	maps.Copy(files, changes)
	for path, text := range files {
		if text == "" {
			continue
		}
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
}

func mustLoad(t *testing.T, options Options) *Model {
	t.Helper()
	if options.Path == "" {
		options.Path = "Lock.tla"
	}
	m, err := Load(options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func names(formulas []ir.Formula) []string {
	var list []string
	for _, formula := range formulas {
		list = append(list, formula.Name)
	}
	return list
}

func summary(m *Model) string {
	text := fmt.Sprint(m.Instance(), names(m.Safety), names(m.Properties), names(m.Constraints), m.CheckDeadlock)
	if m.Grammar != nil {
		for _, atom := range m.Grammar.Atoms {
			text += "; " + ir.Print(atom)
		}
	}
	return text
}

func want(t *testing.T, got any, wanted string) {
	t.Helper()
	if text := fmt.Sprint(got); text != wanted {
		t.Errorf("got  %s\nwant %s", text, wanted)
	}
}

func TestPrecedence(t *testing.T) {
	const atoms = `; i \in holder; i = j`
	for _, c := range []struct {
		options Options
		beside  bool
		want    string
	}{
		{Options{}, false, "[Node = {n1, n2} Limit = 3] [Mutex Always] [Live] [Bounded] true"},
		{Options{Path: "Lock"}, false, "[Node = {n1, n2} Limit = 3] [Mutex Always] [Live] [Bounded] true"},
		{Options{}, true, "[Node = {a, b, c} Limit = 2] [Counted] [] [Bounded] true" + atoms},
		{Options{NoGrammar: true}, true, "[Node = {a, b, c} Limit = 2] [Counted] [] [Bounded] true"},
		{Options{Config: "Lock.cfg"}, true, "[Node = {n1, n2} Limit = 3] [Mutex Always] [Live] [Bounded] true"},
		{Options{Grammar: "other.json"}, false, "[Node = {a, b, c} Limit = 2] [Counted] [] [] false" + atoms},
		{
			Options{Safety: []string{"Few", "Always", "Few"}, Constants: []string{"Node={x} \\cup 1..Limit"}}, true,
			`[Node = {x} \cup 1..Limit Limit = 2] [Few Always] [] [Bounded] true` + atoms,
		},
	} {
		changes := map[string]string{}
		if c.beside {
			changes["Lock.config.json"] = lockFiles["other.json"]
		}
		folder(t, changes)
		want(t, summary(mustLoad(t, c.options)), c.want)
	}
}

func TestBehaviourAndFiles(t *testing.T) {
	folder(t, map[string]string{"Shared.tla": "", "lib/Shared.tla": lockFiles["Shared.tla"]})
	m := mustLoad(t, Options{Lib: []string{"absent", "lib"}})
	want(t, []any{m.InitText(), m.NextText(), names(m.Actions), m.Type.Name, m.Notices}, "[Init Next [Drop Take] TypeOK []]")
	want(t, []any{m.ConfigPath, m.GrammarPath, len(m.Files), m.Files[2].Name}, "[Lock.cfg  3 "+filepath.Join("lib", "Shared.tla")+"]")
	want(t, []bool{m.Declares("holder"), m.Declares("Len"), m.Declares("n1"), m.Declares("IF"), m.Declares("n")}, "[true true true true false]")
}

func TestSpecificationForms(t *testing.T) {
	for spec, wanted := range map[string]string{
		`x = 0 /\ y = 0 /\ [][x' = y /\ y' = x]_<<x, y>>`:                 `x = 0 /\ y = 0; x' = y /\ y' = x; 0`,
		`LET v == <<x, y>> IN x = y /\ [][UNCHANGED v]_v /\ SF_v(x' = 1)`: `LET v == <<x, y>> IN x = y; LET v == <<x, y>> IN UNCHANGED v; 0`,
		`From(1) /\ <>(x = 2)`: `x = 1; x' = 1; 2`,
	} {
		m, err := FromText("---- MODULE T ----\nVARIABLES x, y\nFrom(n) == x = n /\\ [][x' = n]_x\nSpec == "+spec+"\n====", "")
		if err != nil {
			t.Fatal(err)
		}
		want(t, fmt.Sprintf("%s; %s; %d", m.InitText(), m.NextText(), len(m.Notices)), wanted)
	}
}

func TestReplacements(t *testing.T) {
	const text = `---- MODULE T ----
EXTENDS Naturals
CONSTANTS Op(_), Cost(_, _)
INSTANCE M WITH c <- 0
I(n) == INSTANCE M WITH c <- n
Two == 2
Small == 0..2
Twice(n) == 2 * n
All == <<Limit, Use, I(1)!Use, Big, Op(1), Cost(1, 2)>>
====
---- MODULE M ----
EXTENDS Naturals
CONSTANT c
Limit == c
Use == Limit
Big == Nat
====`
	const common = "CONSTANTS Op <- Twice Cost(1, 2) = 3 Cost(1, 2) = 4 Nat <- Small "
	unfolded := func(m *Model) string {
		all, err := m.Formula("All")
		if err != nil {
			t.Fatal(err)
		}
		var parts []string
		for _, e := range ir.Unfold(all.Expr).Args {
			for e.Op == ir.OpApply {
				e = ir.Inline(e)
			}
			parts = append(parts, ir.Print(e))
		}
		return strings.Join(parts[:4], " ") + fmt.Sprint(" ", len(m.Notices), "; ", parts[4], "; ", parts[5])
	}
	const rest = `; 2 * 1; CASE 1 = 1 /\ 2 = 2 -> 4 [] 1 = 1 /\ 2 = 2 -> 3`
	for cfg, wanted := range map[string]string{"": "0 0 1 0..2 0", "Limit <- Two": "2 0 1 0..2 1", "Limit <- [M] Two": "2 2 2 0..2 0"} {
		m, err := FromText(text, common+cfg)
		if err != nil {
			t.Fatal(err)
		}
		want(t, unfolded(m), wanted+rest)
		if m, err = m.WithConstants([]string{"Limit=7"}); err != nil {
			t.Fatal(err)
		}
		want(t, unfolded(m), "7 7 7 0..2 0"+rest)
	}
}

func TestCompanionAndSampler(t *testing.T) {
	companion := "---- MODULE Lock_TLC ----\nEXTENDS Lock, Randomization\nSample == holder \\in RandomSubset(1, SUBSET Node)\nTiny == turns = 0\n===="
	for constraint, root := range map[string]string{"Few": "Lock", "Tiny": "Lock_TLC"} {
		grammar := `{"tlc_specific_spec": true, "typeok": "Sample", "constraint": "` + constraint + `"}`
		folder(t, map[string]string{"Lock_TLC.tla": companion, "Lock.config.json": grammar})
		m := mustLoad(t, Options{})
		want(t, []string{m.Name, m.Root(), m.Type.Name, m.TypeSampler.Name}, "[Lock "+root+" TypeOK Sample]")
		want(t, mustLoad(t, Options{Type: "Few"}).Type.Name, "Few")
		extended, err := m.Extend("Proof", "---- MODULE Proof ----\nEXTENDS "+m.Root()+"\n====", nil)
		if err != nil {
			t.Fatal(err)
		}
		want(t, summary(extended), summary(m))
	}
}

func TestInstanceConfigReproducesTheInstance(t *testing.T) {
	folder(t, nil)
	m := mustLoad(t, Options{Constants: []string{"Node={<<p, -1>>, q}", "Few=TRUE"}})
	definitions, cfg := m.InstanceConfig("r")
	want(t, definitions, "CONSTANTS p, q, r\nInstance_Node == {<<p, -1>>, q}\n")
	want(t, strings.Fields(cfg), "[CONSTANTS p = p q = q r = r Node <- Instance_Node Limit = 3 Few = TRUE CONSTRAINT Bounded]")

	text := "---- MODULE Proof ----\nEXTENDS Lock, " + strings.Join(m.Imports(), ", ") + "\n" + definitions + "Lemma == r \\notin holder\n===="
	alone := mustLoad(t, Options{Path: "Proof.tla", Overlay: map[string]string{"Proof.tla": text, "Proof.cfg": cfg}})
	want(t, alone.Instance(), fmt.Sprint(m.Instance()))

	// What is on disk by now must not matter.
	if err := os.WriteFile("Lock.tla", []byte("spoilt"), 0o644); err != nil {
		t.Fatal(err)
	}
	extended, err := m.Extend("Proof", text, []string{"r"})
	if err != nil {
		t.Fatal(err)
	}
	want(t, summary(extended), summary(m))
	if _, err := extended.Formula("Lemma"); err != nil {
		t.Error(err)
	}
	if _, err := m.Extend("Proof", "---- MODULE Proof ----\n====", nil); err == nil {
		t.Error("a module that does not extend the spec was accepted")
	}
}

func TestSmallerInstances(t *testing.T) {
	folder(t, nil)
	m := mustLoad(t, Options{Grammar: "other.json"})
	smaller, err := m.WithConstants(m.Smaller[0])
	if err != nil {
		t.Fatal(err)
	}
	want(t, smaller.Instance(), "[Node = {a} Limit = 2]")
}

func TestExprAndFormula(t *testing.T) {
	folder(t, nil)
	m := mustLoad(t, Options{})
	e, err := m.Expr(source.New("lemma", `Cardinality(holder \ {n1, k}) > -1`), &ir.Local{Name: "k"})
	if err != nil {
		t.Fatal(err)
	}
	want(t, m.Imports(e), "[FiniteSets Integers Naturals]")
	_, err = m.Expr(source.New("lemma", "Drop"))
	want(t, err, "lemma:1:1: expected a formula about one state, but this is an action")
	_, err = m.Formula("Mutx")
	fault, _ := errors.AsType[*source.Error](err)
	want(t, fault.Render(), "unknown name `Mutx` in the module Lock\n   did you mean `Mutex`?")
}

func TestFaults(t *testing.T) {
	const constants = "CONSTANTS Node = {} Limit = 1\n"
	for _, c := range []struct {
		file, text string
		options    Options
		want       string
	}{
		{"Lock.cfg", "CONSTANTS Node = {} Limt = 1", Options{}, "is `Limt` at Lock.cfg:1:21 a slip"},
		{"Lock.cfg", "", Options{}, "Lock.tla:4:11: the constant `Node` has no value; nor has `Limit`"},
		{"Lock.cfg", constants + "INVARIANT Mutx", Options{}, "Lock.cfg:2:11: unknown name `Mutx`"},
		{"Lock.cfg", constants + "INVARIANT Drop", Options{}, "must be a state formula, but `Drop` is an action"},
		{"Lock.cfg", constants + "INIT Next NEXT Next", Options{}, "the initial predicate must be"},
		{"Lock.cfg", constants + "SPECIFICATION Live", Options{}, "is not of the form"},
		{"Lock.cfg", constants + "holder = 1", Options{}, "`holder` cannot be given a value"},
		{"Lock.cfg", constants + "Limit <- Take", Options{}, "`Take` takes 1 argument"},
		{"Lock.cfg", constants + "Few <- [Lokc] Mutex", Options{}, "did you mean `Lock`?"},
		{"Lock.cfg", constants + "Few <- Few", Options{}, "depends on `Few` itself"},
		{"Lock.cfg", constants, Options{Constants: []string{"Node={turns}"}}, "depends on a variable"},
		{"Lock.cfg", constants, Options{Constants: []string{"Node={a,"}}, "--const:1:9: expected an expression"},
		{"Lock.cfg", constants, Options{Safety: []string{"Live"}}, "is a temporal formula"},
		{"Lock.cfg", constants, Options{Type: "TypeOk"}, "did you mean `TypeOK`?"},
		{"Lock.cfg", constants, Options{Grammar: "absent.json"}, "cannot read absent.json"},
		{"Shared.tla", "---- MODULE Other ----\n====", Options{}, "should hold the module `Shared`"},
		{"Lock.config.json", "{\n" + `"preds": ["1 \\in hodler"]}`, Options{}, "Lock.config.json:2:19: unknown name `hodler`"},
		{"Lock.config.json", `{"preds": ["turns' = 1"]}`, Options{}, "1:13: expected a formula about one state"},
		{"Lock.config.json", `{"preds": ["i"], "quant_inv": "\\A i :"}`, Options{}, "must have the form"},
	} {
		folder(t, map[string]string{c.file: c.text})
		c.options.Path = "Lock.tla"
		_, err := Load(c.options)
		if fault, isFault := errors.AsType[*source.Error](err); !isFault || !strings.Contains(fault.Render(), c.want) {
			t.Errorf("%s: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestUndeclaredNameIsANotice(t *testing.T) {
	folder(t, map[string]string{"Lock.cfg": "CONSTANTS Node = {n1} n1 = n1 Limit = 1 Limits = 2"})
	want(t, mustLoad(t, Options{}).Notices, "[Lock.cfg:1:41: `Limits` is given a value, but the spec does not declare it; did you mean `Limit`?]")
}

func TestFileVariants(t *testing.T) {
	wide := func(order binary.AppendByteOrder) func(string) string {
		return func(text string) string {
			var data []byte
			for _, unit := range utf16.Encode([]rune("\uFEFF" + text)) {
				data = order.AppendUint16(data, unit)
			}
			return string(data)
		}
	}
	describe := func(m *Model) string { return summary(m) + ir.Print(m.Actions[1].Expr) }
	folder(t, nil)
	clean := describe(mustLoad(t, Options{Config: "Lock.cfg", Grammar: "other.json"}))
	for name, change := range map[string]func(string) string{
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"byte-order mark":  func(text string) string { return "\uFEFF" + text },
		"UTF-16LE":         wide(binary.LittleEndian),
		"UTF-16BE":         wide(binary.BigEndian),
		"Latin-1":          strings.NewReplacer("é", "\xe9").Replace,
		"no final newline": strings.TrimSpace,
		"tabs":             strings.NewReplacer("\n        ", "\n\t").Replace,
		"trailing comma":   strings.NewReplacer(`"],`, `",],`, "}\n}", "},\n}").Replace,
	} {
		t.Run(name, func(t *testing.T) {
			changed := map[string]string{}
			for path, text := range lockFiles {
				changed["my specs/"+path] = change(text)
			}
			folder(t, changed)
			want(t, describe(mustLoad(t, Options{Path: "my specs/Lock.tla", Config: "my specs/Lock.cfg", Grammar: "my specs/other.json"})), clean)
		})
	}
}
