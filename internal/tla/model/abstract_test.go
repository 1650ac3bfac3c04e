package model

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

const counter = `
---- MODULE Counter ----
EXTENDS Naturals
CONSTANTS Step(_), Top
VARIABLES n, seen
Range == Nat
Low(k) == n <= k
Begin == n = 0 /\ seen = {}
Advance == n' = Step(n) /\ seen' = seen \cup {n}
Behaviour == Begin /\ [][Advance]_<<n, seen>> /\ WF_n(Advance)
====
---- MODULE Library ----
CONSTANT Top
Twice == <<Top, Top>>
====
`

func loadOverCounter(t *testing.T, body, cfg string) *Model {
	t.Helper()
	m, err := FromText(`---- MODULE Spec ----
EXTENDS Naturals
CONSTANTS Limit, Other
VARIABLES x, past, y
Init == x = 0 /\ past = {} /\ y = 0
Next == UNCHANGED <<x, past, y>>
Inc(k) == k + 1
Few == 0..3
`+body+"\n===="+counter, "CONSTANTS Limit = 2 Other = {p, q}\n"+cfg)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

const plainCounter = "C == INSTANCE Counter WITH Step <- Inc, Top <- Limit + 1, n <- x, seen <- past\n"

func printAll(formulas []ir.Formula) (texts []string) {
	for _, formula := range formulas {
		texts = append(texts, ir.Print(formula.Expr))
	}
	return texts
}

func TestAbstractionTakesWhatItCanSay(t *testing.T) {
	m := loadOverCounter(t, plainCounter+`Again == INSTANCE Counter WITH Step <- Inc, Top <- Limit + 1, n <- x, seen <- past
L == INSTANCE Library WITH Top <- 1
Low(k) == x <= k
Safe == C!Low(7) /\ y = 0 /\ \A o \in Other : o \notin past
Bound == \A k \in past : k < 5 /\ k < y`, "INVARIANT Safe\nCONSTRAINT Bound\nCONSTANTS Range <- [Counter] Few Nat <- Few")
	levels := m.Abstractions()
	if len(levels) != 1 || levels[0].Err != nil {
		t.Fatalf("got %+v", levels)
	}
	abstract := levels[0].Model
	got := fmt.Sprint(abstract.InitText(), abstract.NextText(), printAll(abstract.Safety), printAll(abstract.Constraints))
	if want := `BeginAdvance[Low(7) /\ \A o \in Other : o \notin seen] [\A k \in seen : k < 5]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for name, want := range map[string]string{"Top": "2 + 1", "Range": "0..3", "Nat": "0..3"} {
		if got := ir.Print(abstract.scope.Definition(name).Body); got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	text, err := levels[0].Lower(`\A y \in Range : y \in seen => Low(Step(y)) \/ Top \in Other \/ y = p`)
	if want := `\A y1 \in C!Range : y1 \in past => Low(Inc(y1)) \/ Limit + 1 \in Other \/ y1 = p`; text != want || err != nil {
		t.Errorf("got %s and %v, want %s", text, err, want)
	}
}

func TestAbstractionWithAParameter(t *testing.T) {
	const instance = "C(o) == INSTANCE Counter WITH Step <- Inc, Top <- 1, n <- x[o], seen <- past[o]\n"
	levels := loadOverCounter(t, instance+`Fine(o) == C(o)!Low(1) /\ 0 \in past[o]
Safe == \A i \in Other : Fine(i)`, "INVARIANT Safe").Abstractions()
	if len(levels) != 1 || levels[0].Err != nil {
		t.Fatalf("got %+v", levels)
	}
	text, err := levels[0].Lower("Low(2)")
	if got := fmt.Sprint(printAll(levels[0].Model.Safety), text, err); got != `[Low(1) /\ 0 \in seen]\A o \in Other : x[o] <= 2<nil>` {
		t.Errorf("got %s", got)
	}
	if levels := loadOverCounter(t, instance+`Safe == \A i, j \in Other : x[i] = x[j]`, "INVARIANT Safe").Abstractions(); len(levels) != 0 {
		t.Errorf("a property of two copies was lifted: %v", printAll(levels[0].Model.Safety))
	}
	levels = loadOverCounter(t, strings.Replace(instance, "Top <- 1", "Top <- o", 1)+`Safe == \A i \in Other : C(i)!Low(1)`, "INVARIANT Safe").Abstractions()
	if len(levels) != 1 || levels[0].Err == nil {
		t.Errorf("a constant that depends on the parameter gives %+v", levels)
	}
}

func TestRefinementsAreKnownByTheirForm(t *testing.T) {
	for property, want := range map[string]bool{
		`C!Behaviour`:                     true,
		`[](y = 0) /\ C!Behaviour`:        true,
		`\A o \in Other : C!Behaviour`:    true,
		`\A o \in past : C!Behaviour`:     false,
		`C!Behaviour /\ <>(x = 1)`:        false,
		`C!Behaviour \/ WF_x(Next)`:       false,
		`y = 1 => C!Behaviour`:            false,
		`Init /\ [][Next]_<<x, past>>`:    false,
		`\E o \in Other : C!Behaviour`:    false,
		`C!Behaviour /\ [][y' = y + 1]_y`: true,
	} {
		refinements, others := loadOverCounter(t, plainCounter+"P == "+property, "PROPERTY P").Refinements()
		if len(refinements)+len(others) != 1 || (len(refinements) == 1) != want {
			t.Errorf("%s gives %d refinements and %d other properties", property, len(refinements), len(others))
		}
	}
}
