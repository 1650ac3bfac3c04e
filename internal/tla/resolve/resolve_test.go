package resolve_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// modules makes one file of a root called T and further modules, each given as "Name: body".
func modules(root string, others ...string) string {
	text := "---- MODULE T ----\n" + root + "\n====\n"
	for _, other := range others {
		name, body, _ := strings.Cut(other, ":")
		text += "---- MODULE " + name + " ----\n" + body + "\n====\n"
	}
	return text
}

func load(t *testing.T, text, cfg string) *model.Model {
	t.Helper()
	m, err := model.FromText(text, cfg)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func wantAssumptionsTrue(t *testing.T, m *model.Model) {
	t.Helper()
	if len(m.Assumptions) == 0 {
		t.Fatal("the module assumes nothing")
	}
	in := eval.New(t.Context(), m.Spec, eval.Options{})
	for _, assumption := range m.Assumptions {
		if holds, err := in.Holds(assumption.Expr, nil, nil); !holds {
			t.Errorf("%s is not true: %v", assumption.Name, err)
		}
	}
}

// Each file of testdata assumes what it tests. The assumptions must also hold once printed and read again.
func TestAssumptionsHold(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.tla")
	if err != nil || len(paths) == 0 {
		t.Fatal("no test data", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			m, err := model.Load(model.Options{Path: path})
			if err != nil {
				t.Fatal(err)
			}
			wantAssumptionsTrue(t, m)
			text := "---- MODULE Printed ----\nEXTENDS " + m.Root()
			var formulas []*ir.Expr
			for _, assumption := range m.Assumptions {
				formulas = append(formulas, assumption.Expr)
			}
			for _, name := range m.Imports(formulas...) {
				text += ", " + name
			}
			for _, formula := range formulas {
				text += "\nASSUME " + ir.Printer{Taken: m.Declares}.Print(formula)
			}
			printed, err := m.Extend("Printed", text+"\n====", nil)
			if err != nil {
				t.Fatalf("%v\n%s", err, text)
			}
			wantAssumptionsTrue(t, printed)
		})
	}
}

func TestBitwiseRefusesNegativeNumbers(t *testing.T) {
	for _, text := range []string{"(-1) & 1", "shiftR(-1, 1)", "shiftR(-1, 63)"} {
		m, err := model.FromText("---- MODULE Bits ----\nEXTENDS Integers, Bitwise\nASSUME ("+text+") \\in Int\n====", "")
		if err == nil {
			_, err = eval.New(t.Context(), m.Spec, eval.Options{}).Holds(m.Assumptions[0].Expr, nil, nil)
		}
		if err == nil || !strings.Contains(err.Error(), "natural numbers") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestEveryStandardDefinitionResolves(t *testing.T) {
	files, err := os.ReadDir("library")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		text, err := os.ReadFile(filepath.Join("library", file.Name()))
		if err != nil {
			t.Fatal(err)
		}
		name := strings.TrimSuffix(file.Name(), ".tla")
		m := load(t, modules("EXTENDS "+name), "")
		for line := range strings.Lines(string(text)) {
			head, _, isDefinition := strings.Cut(line, " ==")
			if !isDefinition || strings.HasPrefix(line, " ") || strings.HasPrefix(line, "LOCAL") {
				continue
			}
			// `F(x, G(_)) ==` is used as `F(x, G)`.
			use := strings.NewReplacer("(_)", "", "(_, _)", "").Replace(head)
			params := strings.TrimLeft(head, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz")
			if operands := strings.Fields(head); strings.HasPrefix(params, " ") {
				params = "(" + operands[0] + ", " + operands[2] + ")"
			}
			if _, err := m.Extend("User", "---- MODULE User ----\nEXTENDS T\nUse"+params+" == "+use+"\n====", nil); err != nil {
				t.Errorf("%s: %s: %v", name, head, err)
			}
		}
	}
}

func TestFaults(t *testing.T) {
	const inner = "M: CONSTANT c VARIABLE v LOCAL hidden == 1 shown == c"
	for _, c := range []struct{ root, other, at, message, hint string }{
		{"VARIABLE holder A == hodler", "", "hodler", "unknown name `hodler`", "did you mean `holder`?"},
		{"A == 1 + 2", "", "+", "unknown name `+`", "`Naturals`"},
		{"EXTENDS Naturals A == -1", "", "-", "unknown name `-`", "`Integers`"},
		{"EXTENDS Sequences A == 1 < 2", "", "<", "unknown name", "`Naturals`"},
		{"A == Range(<<>>)", "", "Range", "unknown name", "`Functions`"},
		{"A == B B == 1", "", "B", "unknown name", "RECURSIVE"},
		{"F(x) == F(x)", "", "F", "unknown name", "RECURSIVE"},
		{`A == \A x \in {}, y \in x : TRUE`, "", "x", "unknown name", ""},
		{"A == 1 A == 2", "", "A", "already has a meaning", "T.tla:2:1"},
		{`VARIABLE x A == \E x \in {} : TRUE`, "", "x", "already has a meaning", ""},
		{"EXTENDS Sequences Len(s) == 1", "", "Len", "already has a meaning", "Sequences"},
		{"F(x) == x A == F(1, 2)", "", "F", "takes 1 argument, but is given 2", ""},
		{"f == <<1>> A == f(1)", "", "f", "takes no arguments", "square brackets"},
		{"F(G(_)) == G(1) A == F(2)", "", "2", "expected an operator", "LAMBDA"},
		{"F(G(_)) == G(1) H(a, b) == a A == F(H)", "", "H", "takes 2 arguments", ""},
		{"F(G(_)) == G(1) A == F(LAMBDA a, b : a)", "", "LAMBDA a, b : a", "takes 2 arguments", ""},
		{"F(x) == x A == F(LAMBDA a : a)", "", "LAMBDA a : a", "expected a value", ""},
		{"RECURSIVE F(_)", "", "F", "never defined", ""},
		{"RECURSIVE F(_) F(a, b) == 1", "", "F", "defined with 2", ""},
		{"A == @", "", "@", "EXCEPT", ""},
		{"A == [a |-> 1, a |-> 2]", "", "a", "given twice", ""},
		{"A == 9223372036854775808", "", "9223372036854775808", "64 bits", ""},
		{"VARIABLE x A == x' = 1 B == A'", "", "A", "already speaks of the next state", ""},
		{"VARIABLE x A == UNCHANGED <<x'>>", "", "<<x'>>", "cannot be UNCHANGED", ""},
		{"VARIABLE x ASSUME x = 1", "", "x = 1", "cannot depend on a variable", ""},
		{"EXTENDS Sequence", "", "Sequence", "cannot find the module", "`Sequences`"},
		{"EXTENDS Elsewhere", "", "Elsewhere", "cannot find the module", "--lib"},
		{"EXTENDS M", "M: INSTANCE T", "T", "T -> M -> T", ""},
		{"EXTENDS M A == hidden", inner, "hidden", "unknown name", ""},
		{"A == 1 INSTANCE M", "M: A(x) == x", "M", "brings in `A`", ""},
		{"INSTANCE M WITH c <- 1", inner, "M", "declares `v`", "WITH v <-"},
		{"INSTANCE M WITH c <- 1, v <- 1, w <- 1", inner, "w", "no constant or variable `w`", ""},
		{"INSTANCE M WITH c <- 1, c <- 2", inner, "c", "replaced twice", ""},
		{"VARIABLE x INSTANCE M WITH c <- 1, v <- x'", inner, "x'", "cannot put an action", ""},
		{"I == INSTANCE M WITH c <- 1, v <- 1 A == I!hidden", inner, "hidden", "no definition `hidden`", "LOCAL"},
		{"I == INSTANCE M WITH c <- 1, v <- 1 A == I!shwon", inner, "shwon", "no definition", "`shown`"},
		{"I == INSTANCE M WITH c <- 1, v <- 1 A == I", inner, "I", "is an instance", ""},
		{"A == <<1, 2>> B == A!3", "", "3", "no such operand", ""},
		{"A == <<1, 2>> B == A!first", "", "first", "no label", ""},
		{"VARIABLE x A == x!1", "", "x", "cannot follow", ""},
	} {
		text := modules(c.root)
		if c.other != "" {
			text = modules(c.root, c.other)
		}
		_, err := model.FromText(text, "")
		fault, isFault := errors.AsType[*source.Error](err)
		if !isFault {
			t.Errorf("%s: got %v", c.root, err)
		} else if fault.Span.Text() != c.at || !strings.Contains(fault.Message, c.message) || !strings.Contains(fault.Hint, c.hint) {
			t.Errorf("%s: got\n%s", c.root, fault.Render())
		}
	}
}

func TestRecursiveMarksCyclesOnly(t *testing.T) {
	m := load(t, modules(`RECURSIVE A(_), Early(_)
		B(n) == A(n)
		Bystander == 1
		Caller == A(1)
		A(n) == LET helper == B(n) IN helper
		Early(n) == n
		f[n \in {1}] == f[n]
		g[n \in {1}] == n`), "")
	var recursive []string
	for _, def := range m.Definitions {
		if def.Recursive {
			recursive = append(recursive, def.Name)
		}
	}
	if got := fmt.Sprint(recursive); got != "[A B f]" {
		t.Errorf("the recursive definitions are %s", got)
	}
	if spectest.Body(t, m.Spec, "A").Defs[0].Recursive {
		t.Error("a LET definition is recursive through the operator around it")
	}
}

func TestVisibleNames(t *testing.T) {
	m := load(t, modules(`EXTENDS Functions
		VARIABLE x
		LOCAL private == 1
		I == INSTANCE M WITH v <- x
		P(y) == INSTANCE M WITH v <- y
		LOCAL L == INSTANCE M WITH v <- x
		All == <<private, I!Get, I!J!Deep, P(2)!Get, L!Get, Range(x)>>`,
		"M: VARIABLE v Get == {v} J == INSTANCE N", "N: Deep == 0"), "")
	if got, want := ir.Print(spectest.Body(t, m.Spec, "All")), "<<1, I!Get, I!J!Deep, {2}, {x}, Range(x)>>"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := fmt.Sprint(m.Instances); got != "[{I M I!} {I!J N I!J!}]" {
		t.Errorf("the instances are %s", got)
	}
}

func TestOwnCopiesOfStandardModules(t *testing.T) {
	wantAssumptionsTrue(t, load(t, modules(`EXTENDS Integers, Functions, SequencesExt
		Last(s) == "mine"
		ASSUME 1 + 1 = 2 /\ Double(2) = 4
		ASSUME Range(<<1>>) = "copied" /\ ToSet(<<1>>) = {1}
		ASSUME Last(<<1>>) = "mine"`,
		"Naturals: LOCAL R == INSTANCE Absent  a + b == R!+(a, b)  Double(n) == n + n",
		`Functions: Range(f) == "copied"`), ""))
}

func TestInstancesOfInstancesAreBounded(t *testing.T) {
	others := []string{"M0: CONSTANT c"}
	for i := 1; i <= 40; i++ {
		others = append(others, fmt.Sprintf("M%d: CONSTANT c  INSTANCE M%d  INSTANCE M%[2]d", i, i-1))
	}
	_, err := model.FromText(modules("INSTANCE M40 WITH c <- 1", others...), "")
	spectest.WantError(t, err, "definitions")
}

// FuzzResolve checks that a module is refused with an error, or else that its assumptions print as TLA+.
func FuzzResolve(f *testing.F) {
	for _, name := range []string{"Instances", "Operators"} {
		text, err := os.ReadFile("testdata/" + name + ".tla")
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(text), "CONSTANT Nat <- Sum")
		f.Add(string(text), "")
	}
	f.Fuzz(func(t *testing.T, text, cfg string) {
		m, err := model.FromText(text, cfg)
		if err != nil {
			if _, isFault := errors.AsType[*source.Error](err); !isFault {
				t.Fatal(err)
			}
			return
		}
		for _, assumption := range m.Assumptions {
			if ir.Find(assumption.Expr, ir.OpUnsupported) != nil {
				continue
			}
			if _, err := syntax.ParseExpr(source.New("printed", ir.Print(assumption.Expr))); err != nil {
				t.Fatal(err, ir.Print(assumption.Expr))
			}
		}
	})
}
