package ir_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const printPreamble = `---- MODULE T ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLES a, b, c
p ++ q == p
p ^+ == p
p ** q == q
Two(H(_, _)) == H(1, 2)
F(p) == p
G(H(_), p) == H(p)
LOCAL Hidden(p) == \E k \in a : k = p
LOCAL Bump(f, v) == [f EXCEPT ![1] = @ + v]
RECURSIVE Down(_)
LOCAL Down(n) == IF n = 0 THEN 0 ELSE Down(n - 1)
`

func loadWith(t *testing.T, definitions string) *model.Model {
	t.Helper()
	m, err := model.FromText(printPreamble+definitions+"\n====", "")
	if err != nil {
		t.Fatalf("%v\n%s", err, definitions)
	}
	return m
}

func TestPrint(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{text: `a /\ b => c \/ ~a`},
		{text: `(a /\ b) \/ c`},
		{text: `~(a = b) /\ a # b`},
		{text: `a - (b - c) - -1`},
		{text: `(a + b) * c \in 1..3 \cup (a + 1 .. b)`, want: `(a + b) * c \in 1..3 \cup a + 1 .. b`},
		{text: `(a \X b) \X c`},
		{text: `a.f["g"][b, c]' = (a + b)'`},
		{text: `a ++ b^+ = Two( ** )`},
		{text: `(\E x \in a : x) => \A x, y \in b, <<v, w>> \in c : x`},
		{text: `\A x \in a : \A y \in a : \A z \in x : y`, want: `\A x, y \in a : \A z \in x : y`},
		{text: `{(x \in a) : x \in b} = {a, (a \in b)}[(a \in b), c = 1]`},
		{text: `CASE a -> (CASE b -> 1) [] OTHER -> 2`},
		{text: `[a EXCEPT !.f[1] = @ + 1, ![b, c] = "q\"\\"]`},
		{text: `LET f[n \in a] == f[n] K(x) == x IN G(K, G(LAMBDA y : y, f))`},
		{text: `SelectSeq(a, F) = G(Len, a)`, want: `SelectSeq(a, F) = G(LAMBDA a1 : Len(a1), a)`},
		{text: `a /\ [][b' = 1]_<<a, b>> /\ <><<c' = 1>>_c /\ WF_a(ENABLED (b' = 1))`},
		{text: "/\\ a\n     /\\ \\/ b\n        \\/ c", want: `a /\ (b \/ c)`},
		{text: `\A k \in b : Hidden(k)`, want: `\A k \in b : \E k1 \in a : k1 = k`},
		{text: `[a EXCEPT !.f = Bump(b, @)]`, want: `[a EXCEPT !.f = LET old == @ IN [b EXCEPT ![1] = @ + old]]`},
		{text: `Down(2) + 1`, want: `(LET RECURSIVE Down(_) Down(n) == IF n = 0 THEN 0 ELSE Down(n - 1) IN Down(2)) + 1`},
	} {
		if c.want == "" {
			c.want = c.text
		}
		if got := ir.Print(spectest.Body(t, loadWith(t, "E == "+c.text).Spec, "E")); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestPrintRenames(t *testing.T) {
	x, y, free := &ir.Local{Name: "x"}, &ir.Local{Name: "y"}, &ir.Local{Name: "z"}
	set := ir.Constant(value.Set(value.Model("n")))
	e := ir.ForAll(x, set, ir.Exists(y, set, ir.New(ir.OpTuple, ir.Use(x), ir.Use(y), ir.Use(free), ir.Constant(value.Int(-1)))))
	printer := ir.Printer{Taken: func(name string) bool { return name == "n1" }, Names: map[*ir.Local]string{x: "n", free: "y"}}
	if got, want := printer.Print(e), `\A n2 \in {n} : \E y1 \in {n} : <<n2, y1, y, -1>>`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := fmt.Sprint(ir.ModelValues(e), ir.Modules(e)); got != "[n] [Integers]" {
		t.Errorf("the text needs %s", got)
	}
}

func TestPrintDoesNotExplode(t *testing.T) {
	text := "LOCAL D0(x) == x\n"
	for i := 1; i <= 60; i++ {
		text += fmt.Sprintf("LOCAL D%d(x) == D%d(x) + D%[2]d(x)\n", i, i-1)
	}
	m := loadWith(t, text+"E == D60(a)")
	printed := ir.Print(spectest.Body(t, m.Spec, "E"))
	if !strings.HasSuffix(printed, "D60(x) == D59(x) + D59(x) IN D60(a)") {
		t.Fatalf("got %.200s", printed)
	}
}

// forms are expressions in which $ is a new name, ? an operand that sees it, and ¿ one that does not.
var forms = strings.Split(`? /\ ?;? \/ ?;? => ?;? <=> ?;~?;? = ?;? # ?;? \in ?;? \notin ?;? \subseteq ?;? \cup ?;? \cap ?;`+
	`? \ ?;? \X ?;? \X ? \X ?;SUBSET ?;UNION ?;DOMAIN ?;? + ?;? - ?;? * ?;? \div ?;? % ?;? ^ ?;-?;? < ?;? >= ?;? .. ?;`+
	`? \o ?;? :> ?;? @@ ?;? ++ ?;?^+;F(?);Len(?);{};{?};{?, ?};<<?>>;<<?, ?>>;[? -> ?];[f |-> ?];[f : ?, g : ?];?.f;?[?];`+
	`?[?, ?];[? EXCEPT ![?] = ?, !.f = @];IF ? THEN ? ELSE ?;CASE ? -> ?;CASE ? -> ? [] ? -> ? [] OTHER -> ?;`+
	`\A $ \in ¿ : ?;\E $ \in ¿ : ?;\E $ : ?;CHOOSE $ \in ¿ : ?;{$ \in ¿ : ?};{? : $ \in ¿};[$ \in ¿ |-> ?];`+
	`LET $ == ¿ IN ?;G(LAMBDA $ : ?, ¿)`, ";")

// randomText writes an expression with every operand in parentheses.
func randomText(random *rand.Rand, depth int, names []string) string {
	if depth == 0 || random.IntN(8) == 0 {
		return names[random.IntN(len(names))]
	}
	form, name := forms[random.IntN(len(forms))], fmt.Sprintf("v%d", depth)
	inner := names
	if strings.Contains(form, "$") {
		inner = append(slices.Clone(names), name)
	}
	var text strings.Builder
	for _, r := range form {
		switch r {
		case '?':
			text.WriteString("(" + randomText(random, depth-1, inner) + ")")
		case '¿':
			text.WriteString("(" + randomText(random, depth-1, names) + ")")
		case '$':
			text.WriteString(name)
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}

// shape writes a tree in full. Only the nesting of junctions and of quantifiers does not show.
func shape(e *ir.Expr) string {
	var parts []string
	for _, b := range e.Bounds {
		part := b.Locals[0].Name
		if b.Domain != nil {
			part += shape(b.Domain)
		}
		parts = append(parts, part)
	}
	if e.Op == ir.OpForAll || e.Op == ir.OpExists {
		quantifier := fmt.Sprintf("(%d ", e.Op)
		return quantifier + strings.Join(parts, quantifier) + shape(e.Args[0]) + strings.Repeat(")", len(parts))
	}
	switch {
	case e.Op == ir.OpValue:
		parts = append(parts, e.Value.String())
	case e.Variable != nil:
		parts = append(parts, e.Variable.Name)
	case e.Local != nil:
		parts = append(parts, e.Local.Name)
	case e.Def != nil:
		parts = append(parts, e.Def.Name, shape(e.Def.Body))
	}
	for child := range e.Children() {
		text := shape(child)
		if (e.Op == ir.OpAnd || e.Op == ir.OpOr) && child.Op == e.Op {
			_, text, _ = strings.Cut(text[:len(text)-1], "[] ")
		}
		parts = append(parts, text)
	}
	return fmt.Sprintf("(%d%v %s)", e.Op, e.Names, strings.Join(parts, " "))
}

func TestPrintedTextParsesToTheSameTree(t *testing.T) {
	m := loadWith(t, "")
	parse := func(text string) *ir.Expr {
		e, err := m.Expr(source.New("generated", text))
		if err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		return e
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		text := randomText(random, 4, []string{"a", "b", "1", `"s"`, "TRUE"})
		e := parse(text)
		if printed := ir.Print(e); shape(parse(printed)) != shape(e) {
			t.Fatalf("%s\nis printed as\n%s", text, printed)
		}
	}
}
