package smt

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

var (
	formulaCount = flag.Int("formulas", 60, "how many random formulas to compare with the interpreter")
	formulaSeed  = flag.Uint64("seed", 1, "the seed of those formulas")
)

// In this spec Init pins every variable, and Next makes its shape say little about its value.
const zoo = `---- MODULE Zoo ----
EXTENDS Integers, Sequences, FiniteSets, TLC
CONSTANTS Node, a, b, c, Nil, N
VARIABLES x, n, s, q, f, m, ms, ss, qs
Pins == Node = {a, b, c} /\ a # b /\ b # c /\ a # c /\ Nil \notin Node /\ N = 3 /\ IsFiniteSet(Node)
        /\ "p" \notin Node \cup {Nil} /\ "q" \notin Node \cup {Nil}
Twice(F(_), v) == F(F(v))
RECURSIVE Sum(_)
Sum(k) == IF k = 0 THEN 0 ELSE k + Sum(k - 1)
Init == /\ x = b /\ n = 2 /\ s = {a, b} /\ q = <<a, c>> /\ f = (a :> 1 @@ b :> -1)
        /\ m = [kind |-> "p", from |-> a] /\ ms = {[kind |-> "p", from |-> b], [kind |-> "q"]}
        /\ ss = {{a}, {b, c}} /\ qs = {<<>>, <<a>>}
Next == /\ x' \in Node \cup {Nil} /\ q' = Append(q, x) /\ m' \in ms /\ qs' = qs \cup {q}
        /\ UNCHANGED <<n, s, f, ms, ss>>
====`

// productions is a grammar of expressions by type. The first of each type are leaves, up to the "|".
var productions = map[string][]string{
	"B": {`TRUE`, `x = a`, `n > 1`, `x \in s`, "|", `~%B`, `%B /\ %B`, `%B \/ %B`, `%B => %B`, `%B <=> %B`, `%A = %A`, `%I = %I`,
		`%I < %I`, `%I >= %I`, `%A \in %S`, `%S \subseteq %S`, `%S = %S`, `%Q = %Q`, `%F = %F`, `%M = %M`, `%M \in %Z`, `%S \in %P`,
		`%P = %P`, `%Q \in qs`, `%I \in %J`, `%J = %J`, `%Z \subseteq %Z`, `\A #A \in %S : %B`, `\E #A \in %S : %B`, `\E #I \in %J : %B`,
		`\A #M \in %Z : %B`, `\E #S \in %P : %B`, `\E #Q \in qs : %B`, `%F \in [%S -> %J]`, `%Q \in Seq(%S)`, `%Q \in %S \X %S`,
		`2 * Cardinality(%S) > Cardinality(%S)`, `Cardinality(%S) > Cardinality(%S) \div 2`, `Cardinality(%S) <= 1`,
		`Cardinality(%S) >= Cardinality(Node) \div 2 + 1`, `%F \in {%F, %F}`, `%M.kind = "p"`, `%Q = %F`, `\E <<#A, #I>> \in %S \X %J : %B`,
		`%M \in [kind : {"p"}, from : %S]`, `IsFiniteSet(%S)`, `Cardinality(%S) = 2`, `%I - 1 < %I`, `%I <= %I + 1`,
		`\E k@ \in %P : k@ = %S /\ %A \in k@`, `\A k@ \in %P : %B => k@ # %S`, `\E k@ \in %S : k@ = %A /\ %B`, `%I \in Nat`},
	"A": {`a`, `c`, `x`, `Nil`, "|", `%Q[%I]`, `Head(%Q)`, `%M.from`, `IF %B THEN %A ELSE %A`, `CHOOSE #A \in %S : %B`},
	"I": {`0`, `1`, `n`, `N`, `-2`, "|", `%I + %I`, `%I - %I`, `2 * %I`, `%I \div 2`, `%I %% %I`, `Len(%Q)`, `%F[%A]`, `Cardinality(%S)`,
		`Cardinality(%J)`, `Cardinality(%Z)`, `CASE %B -> %I [] %B -> %I`, `Twice(LAMBDA #I : %I, n)`, `Sum(3)`, `LET #I == n + 1 IN %I`},
	"S": {`Node`, `s`, `{}`, `{x}`, "|", `{%A, %A}`, `%S \cup %S`, `%S \cap %S`, `%S \ %S`, `{#A \in %S : %B}`, `DOMAIN %F`, `UNION %P`,
		`{%Q[i@] : i@ \in %J}`, `IF %B THEN %S ELSE %S`},
	"J": {`1..n`, `{0, N}`, "|", `%I..%I`, `DOMAIN %Q`, `{%I} \cup %J`, `{%F[k@] : k@ \in %S}`},
	"Q": {`q`, `<<>>`, `<<a>>`, "|", `<<%A, %A>>`, `Append(%Q, %A)`, `Tail(%Q)`, `%Q \o %Q`, `SubSeq(%Q, %I, %I)`,
		`[%Q EXCEPT ![%I] = %A]`, `[#I \in 1..%I |-> %A]`, `IF %B THEN %Q ELSE %Q`},
	"F": {`f`, `[k@ \in Node |-> 0]`, "|", `[#A \in %S |-> %I]`, `[%F EXCEPT ![%A] = @ + %I]`, `%A :> %I`, `%F @@ %F`, `IF %B THEN %F ELSE %F`},
	"M": {`m`, `[kind |-> "q"]`, "|", `[from |-> %A, kind |-> "p"]`, `[%M EXCEPT !.from = %A]`, `IF %B THEN %M ELSE %M`},
	"Z": {`ms`, `{m}`, "|", `%Z \cup {%M}`, `%Z \ {%M}`, `{#M \in %Z : %B}`, `[kind : {"p"}, from : %S]`},
	"P": {`ss`, `{s}`, "|", `SUBSET %S`, `{%S, %S}`, `%P \cup %P`, `{#S \in %P : %B}`},
}

type generator struct {
	*rand.Rand
	names int
}

var hole = regexp.MustCompile(`%%|[%#][A-Z]\b|[ik]@`)

// expression fills the holes of a production. "%T" is an expression of type T. "#T" is a new name of
// that type, which the last hole may use.
func (g *generator) expression(kind string, depth int, bound map[string]string) string {
	choices, leaves := productions[kind], 0
	for choices[leaves] != "|" {
		leaves++
	}
	text := choices[g.IntN(leaves)]
	if depth > 0 && g.IntN(5) > 0 {
		text = choices[leaves+1+g.IntN(len(choices)-leaves-1)]
	} else if bound[kind] != "" && g.IntN(4) > 0 {
		return bound[kind]
	}
	inner := map[string]string{}
	for k, name := range bound {
		inner[k] = name
	}
	g.names++
	number, left := g.names, len(hole.FindAllString(text, -1))
	return "(" + hole.ReplaceAllStringFunc(text, func(h string) string {
		switch left--; {
		case h == "%%":
			return "%"
		case h[1] == '@':
			return fmt.Sprint(h[:1], number)
		case h[0] == '#':
			inner[h[1:]] = fmt.Sprint("v", h[1:], number)
			return inner[h[1:]]
		case left == 0:
			return g.expression(h[1:], depth-1, inner)
		}
		return g.expression(h[1:], depth-1, bound)
	}) + ")"
}

func findZ3(t *testing.T) Z3 { return Z3(testenv.Tool(t, "z3")) }

func loadZoo(t *testing.T) (*model.Model, *System) {
	t.Helper()
	m, err := model.FromText(zoo, "CONSTANTS Node = {a, b, c} a = a b = b c = c Nil = Nil N = 3")
	if err != nil {
		t.Fatal(err)
	}
	constants := map[*ir.Def]*Constant{}
	for _, def := range m.Constants {
		constants[def] = &Constant{Sort: def.Name == "Node"}
		if def.Name == "N" {
			constants[def].Type = ir.New(ir.OpInt)
		}
	}
	return m, NewSystem(t.Context(), m.Spec, constants, nil)
}

func parse(t *testing.T, m *model.Model, text string) *ir.Expr {
	t.Helper()
	e, err := m.Expr(source.New("formula", text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return e
}

// With the state and the constants pinned, Z3 must never prove what the interpreter denies, nor prove
// defined what the interpreter cannot evaluate. For most formulas it must prove the interpreter right.
func TestRandomFormulasAgreeWithTheInterpreter(t *testing.T) {
	z3 := findZ3(t)
	m, system := loadZoo(t)
	pins, err := system.Before(parse(t, m, `Pins /\ Init`))
	if err != nil {
		t.Fatal(err)
	}
	interpreter := eval.New(t.Context(), m.Spec, eval.Options{})
	var state value.State
	if err := interpreter.Initial(func(s value.State) bool { state = s; return false }); err != nil {
		t.Fatal(err)
	}
	const instantiated = Broad + 1
	impossible := func(formula *Term, style Style) bool {
		q := &Query{Formulas: []*Term{pins.Truth, formula}, Style: style, Thorough: true}
		if _, possible := system.Given(q.Formulas[:1], formula); !possible {
			return true
		}
		check := func() (Answer, error) { return z3.Check(t.Context(), q, time.Minute, "rlimit=60000") }
		if style == instantiated {
			q.Style, check = Plain, func() (Answer, error) { return z3.Instantiate(t.Context(), q, time.Minute, 1_000_000) }
		}
		answer, err := check()
		if err != nil {
			t.Fatal(err)
		}
		return answer.Verdict == Unsatisfiable
	}
	g, b := &generator{Rand: rand.New(rand.NewPCG(*formulaSeed, 0))}, system.translator
	evaluated, confirmed := 0, 0
	for i := range *formulaCount {
		text := g.expression("B", 2+i%2, nil)
		e := parse(t, m, text)
		reading, err := system.Before(e)
		if err != nil {
			t.Logf("%s: %v", text, err)
			continue
		}
		holds, err := interpreter.Holds(e, state, nil)
		if err != nil {
			// TLA+ does not say which member CHOOSE takes, and another may have no error.
			if !strings.Contains(text, "CHOOSE") && impossible(reading.Undefined, Style(i/2%5)) {
				t.Errorf("%s is proved defined, but: %v", text, err)
			}
			continue
		}
		right := b.same(reading.Truth, b.boolean(holds))
		if impossible(b.or(reading.Undefined, right), Style(i/2%5)) {
			t.Errorf("%s is %v, but is proved the opposite", text, holds)
		}
		if evaluated++; impossible(b.or(reading.Undefined, b.not(right)), Style(i/2%5)) {
			confirmed++
		} else {
			t.Logf("not confirmed: %s", text)
		}
	}
	t.Logf("%d of %d confirmed", confirmed, evaluated)
	if confirmed < *formulaCount/4 {
		t.Errorf("only %d of %d formulas were confirmed", confirmed, *formulaCount)
	}
}
