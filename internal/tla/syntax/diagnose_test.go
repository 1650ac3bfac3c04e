package syntax

import (
	"errors"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// In each text, § stands just before the place of the fault.
var faultCases = []struct{ text, want string }{
	{"A §= 1", "a definition is written with `==`"},
	{"A == 1\nB(x) §= y\nC == 2", "a definition is written with `==`"},
	{"A == §x == 1", "to compare, write `=`"},
	{"A == x' §== 1", "to compare, write `=`"},
	{"A == 1 +\n§B == 2", "found the definition of `B`"},
	{"A == (1 + {2}\n§B == 2", "`)` to close the `(` at line 2, column 6"},
	{"A == <<1, 2§]", "`>>` to close the `<<`"},
	{"A == IF a THEN b\n§B == 2", "`ELSE` for the `IF`"},
	{"A == /\\ (a\n  §)", "right of the bullet at line 2, column 6"},
	{"A == /\\ (a\n     §)", "right of the bullet"},
	{"A == /\\ \\A x :\n     §/\\ p", "right of the bullet"},
	{"A == \\/ a /\\ b\n      §\\/ c", "if these are bullets, align"},
	{"A == a = b §= c", "precedence conflict"},
	{"A == a \\cup b §\\cap c", "precedence conflict"},
	{"A == a + b §% c", "precedence conflict"},
	{"A == []a §= b", "precedence conflict"},
	{"A == a * §l :: b + c", "changes how `*` and `+` group"},
	{"A == a §!= b", "`/=` or `#`"},
	{"A == a §!= (b)", "`/=` or `#`"},
	{"A == a §\\neq b", "did you mean `/=`?"},
	{"A == a §\\subsetq b", "unknown operator"},
	{"A == x§<-1", "between `<` and `-`"},
	{"A == §-.5", "expected an expression"},
	{"A == [x \\in S §-> 1]", "expected `|->`"},
	{"A == F(§)", "without `()`"},
	{"A == §LAMBDA x : x", "only be the argument"},
	{"A == CHOOSE §x, y \\in S : p", "one name or one tuple"},
	{"A == \\A x \\in S, y §: p", "expected `\\in`"},
	{"A == LET §LOCAL b == 1 IN b", "expected a definition"},
	{"A == §\"abc\nB == \"", "string is never closed"},
	{"§(* a (* b *)", "comment is never closed"},
	{"A ==§\u00a01", "plain space"},
	{"§VARIABELS x", "did you mean `VARIABLES`?"},
	{"VARIABLE §STATE", "reserved word"},
	{"A == 1 §EXTENDS N", "must come first"},
	{"LOCAL §VARIABLE x", "after `LOCAL`"},
	{"THEOREM p <1>1. q\n§A == 1", "`QED` of level 1"},
	{"THEOREM p <1> QED §<1> QED", "expected a definition"},
}

func TestFaults(t *testing.T) {
	for _, c := range faultCases {
		checkFault(t, inModule(c.text), c.want)
	}
	checkFault(t, "§A == 1", "no module")
	checkFault(t, "---- MODULE M ----\nA == 1§\n\n", "add a line `====`")
	checkFault(t, "---- MODULE M ----\nA == 1\n§===\n", "add a line `====`")
	checkFault(t, "---- MODULE M ----\nA == x\n§===\n", "add a line `====`")
}

func checkFault(t *testing.T, marked, want string) {
	t.Helper()
	before, after, _ := strings.Cut(marked, "§")
	_, err := ParseFile(source.New("M.tla", before+after))
	fault, ok := errors.AsType[*source.Error](err)
	if !ok {
		t.Errorf("%s\ngot %v, want a fault", marked, err)
	} else if int(fault.Span.Start) != len(before) || !strings.Contains(fault.Render(), want) {
		t.Errorf("%s\ngot %s\nwant %s", marked, fault.Render(), want)
	}
}

func TestNestingLimit(t *testing.T) {
	defer func(was int) { MaxNesting = was }(MaxNesting)
	MaxNesting = 200
	for _, form := range [][2]string{
		{"(", ")"}, {"{", "}"}, {"<<", ">>"}, {"~", ""}, {"-(", ")"}, {"F(", ")"}, {"f[", "]"}, {"l :: ", ""},
		{`[x \in `, " |-> 1]"}, {`{x \in `, " : p}"}, {"LET a == ", " IN a"}, {"WF_(", ")(A)"}, {`/\ `, ""},
		{"F(LAMBDA x : ", ")"}, {"", " + 1"}, {"", "'"}, {"", ".a"}, {"", "[1]"},
	} {
		nest := func(depth int) error {
			_, err := ParseExpr(source.New("e", strings.Repeat(form[0], depth)+"a"+strings.Repeat(form[1], depth)))
			return err
		}
		if err := nest(60); err != nil {
			t.Errorf("%q: %v", form, err)
		}
		if err := nest(201); err == nil || !strings.Contains(err.Error(), "limit of 200; raise the limit with --max-nesting") {
			t.Errorf("%q: got %v, want a refusal", form, err)
		}
	}
	chain := strings.Repeat(" + 1", 150)
	for _, text := range []string{
		"A == (1" + chain + ")" + chain,
		strings.Repeat("---- MODULE N ----\n", 201),
		"THEOREM " + strings.Repeat("ASSUME ", 201),
		"THEOREM p" + strings.Repeat(" <+> p", 201),
	} {
		if _, err := ParseFile(source.New("M.tla", inModule(text))); err == nil || !strings.Contains(err.Error(), "--max-nesting") {
			t.Errorf("%.30s: got %v, want a refusal", text, err)
		}
	}
}

func TestWidthIsNotDepth(t *testing.T) {
	width := 2 * MaxNesting
	for _, text := range []string{"{" + strings.Repeat("a + 1, ", width) + "1}", strings.Repeat("/\\ a = 1\n", width)} {
		if _, err := ParseExpr(source.New("e", text)); err != nil {
			t.Error(err)
		}
	}
}

func TestNestingHasACeiling(t *testing.T) {
	defer func(was int) { MaxNesting = was }(MaxNesting)
	MaxNesting = 1 << 30
	_, err := ParseExpr(source.New("e", strings.Repeat("(", nestingCeiling+1)))
	if err == nil || !strings.Contains(err.Error(), "can go no higher") {
		t.Errorf("got %v, want a refusal", err)
	}
}
