package syntax

import (
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/lemmine/lemmine/internal/tla/source"
)

var exprCases = []struct{ text, want string }{
	// Precedence.
	{`a + b * c - d`, `(a + ((b * c) - d))`},
	{`a - b - c`, `((a - b) - c)`},
	{`-7 \div 2`, `(-. (7 \div 2))`},
	{`-7 % 2`, `((-. 7) % 2)`},
	{`-(a) * b + c`, `((-. (Paren(a) * b)) + c)`},
	{`a * -b + c`, `((a * (-. b)) + c)`},
	{`~a = b /\ c => d`, `(((~ (a = b)) /\ c) => d)`},
	{`SUBSET a \cup DOMAIN f[x]`, `((SUBSET a) \cup (DOMAIN Index(f; x)))`},
	{`UNCHANGED <<a, <<b>>>> /\ c`, `((UNCHANGED Tuple(a, Tuple(b))) /\ c)`},
	{`a \X b \X (c \X d)`, `Product(a, b, Paren(Product(c, d)))`},
	{`1 :> a @@ 2 :> b`, `((1 :> a) @@ (2 :> b))`},
	{`f'[x].y' + 1`, `(Postfix('; Dot(Index(Postfix('; f); x); y)) + 1)`},
	{`a + IF b THEN c ELSE d + e`, `(a + If(b; c; (d + e)))`},
	{`a + l(i) :: b * c`, `(a + Label(l; i; (b * c)))`},

	// Bullet lists.
	{"/\\ a\n/\\ \\/ b\n   \\/ c\n/\\ d", `/\{a, \/{b, c}, d}`},
	{"/\\ a\n/\\ b\n=> c", `(/\{a, b} => c)`},
	{"/\\ a\n/\\ b\n => c", `/\{a, (b => c)}`},
	{"/\\ \\E x : p\n/\\ q", `/\{Quantifier(\E; Bound(x); p), q}`},
	{"/\\ \\E x : p\n /\\ q", `/\{Quantifier(\E; Bound(x); (p /\ q))}`},
	{" /\\ a\n/\\ b", `(/\{a} /\ b)`},
	{"/\\ a\n\\/ b", `(/\{a} \/ b)`},
	{"(/\\ a\n /\\ b) \\/ c", `(Paren(/\{a, b}) \/ c)`},
	{"\t\\/ a => b\n        \\/ c\n   \t\\/ d", `\/{(a => b), c, d}`},
	{"∀ x ∈ S : ∧ a ⇒ b\n          /\\ c", `Quantifier(\A; Bound(x; S); /\{(a => b), c})`},
	{"(* 加 *) /\\ a => b\n        /\\ c", `/\{(a => b), c}`},
	{"/\\ a\n\\* note\n(* more *)\n/\\ b", `/\{a, b}`},
	{"CASE a -> /\\ CASE b -> c\n             [] d -> e\n  [] f -> g", `Case(Arm(a; /\{Case(Arm(b; c), Arm(d; e))}), Arm(f; g))`},
	{`CASE a -> CASE b -> c [] OTHER -> d`, `Case(Arm(a; Case(Arm(b; c); d)))`},

	// Brackets and bounds.
	{`{x \in S}`, `Set((x \in S))`},
	{`{x \in S : x \in T}`, `SetFilter(Bound(x; S); (x \in T))`},
	{`{<<x, y>> \in S : p}`, `SetFilter(Bound(x, y; Tuple; S); p)`},
	{`{f[x] \in S : x, y \in T, z \in U}`, `SetMap((Index(f; x) \in S); Bound(x, y; T), Bound(z; U))`},
	{`[x \in S, <<y, z>> \in T |-> e]`, `Function(Bound(x; S), Bound(y, z; Tuple; T); e)`},
	{`[x, y \in S |-> e]`, `Function(Bound(x, y; S); e)`},
	{`[S -> [a : T]]`, `FunctionSet(S; RecordSet(Field(a; T)))`},
	{`[LEMMA |-> 1, 2b |-> r.2b]`, `Record(Field(LEMMA; 1), Field(2b; Dot(r; 2b)))`},
	{`[f EXCEPT ![a, b].c = @, !.d = 1]`, `Except(f; Update(Key(a, b), Key(c); OldValue()), Update(Key(d); 1))`},
	{`[][x \in S]_v /\ <><<A>>_<<x>>`, `(([] Action((x \in S); v)) /\ (<> Action(Angle; A; Tuple(x))))`},
	{`WF_v(A) /\ SF_v(i)(A(i))`, `(Fairness(v; A) /\ Fairness(Strong; Ref(v; i); Ref(A; i)))`},
	{`CHOOSE <<x, y>> : p`, `Choose(Bound(x, y; Tuple); p)`},
	{`LET RECURSIVE F(_) F(n) == n g[i \in S] == i IN a`,
		`Let(Recursive(Param(F; 1)), OperatorDef(F; Param(n); n), FunctionDef(g; Bound(i; S); i); a)`},

	// Names, selectors and operators as arguments.
	{`M(a)!Op!2!<<!>>!(b)!:!@`, `Path(Step(M; a), Step(Op), Step(1; 2), Step(2), Step(3), Step(4; b), Step(5), Step(6))`},
	{`M!=(a, b)`, `Path(Step(M), Step(=; a, b))`},
	{`F(\union, /\, -, -., LAMBDA x, y : x)`, `Ref(F; \cup, /\, -, -., Lambda(x, y; x))`},
	{`+(1, 2) * -(3, 4)`, `(Ref(+; 1, 2) * Ref(-; 3, 4))`},

	// Tokens.
	{`<<\b10, \o17, \hFf, 1.50, .5, 1..2>>`, `Tuple(Number(10; 2), Number(17; 8), Number(Ff; 16), Decimal(1.50), Decimal(.5), (1 .. 2))`},
	{`"a\"\\\t(* \* b"`, "String(a\"\\\t(* \\* b)"},
	{`S\T`, `(S \ T)`},
	{`<<x<1>>`, `Tuple((x < 1))`},
	{`⟨A⟩_v ∧ x ∈ ℕ`, `(Action(Angle; A; v) /\ (x \in Nat))`},
	{`a (* b (* c *) \* *) + d`, `(a + d)`},
}

func TestExpressions(t *testing.T) {
	for _, c := range exprCases {
		file := source.New("e", c.text)
		x, err := ParseExpr(file)
		if err != nil {
			t.Errorf("%s\n%v", c.text, err)
			continue
		}
		if got := shape(x); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.text, got, c.want)
		}
		checkSpans(t, reflect.ValueOf(x), whole(file))
	}
}

func TestSynonymsAreEqual(t *testing.T) {
	for _, group := range []string{
		`/\ \land ∧`, `\/ \lor ∨`, `/= # ≠`, `<= =< \leq ≤`, `>= \geq ≥`, `<=> \equiv ≡ ⇔`, `\cup \union ∪`,
		`\cap \intersect ∩`, `\o \circ ∘`, `\oplus (+) ⊕`, `\otimes (\X) ⊗`, `\div ÷`, `.. ‥`, `\notin ∉`,
	} {
		symbols := strings.Fields(group)
		for _, symbol := range symbols {
			x, err := ParseExpr(source.New("e", "a "+symbol+" b"))
			if want := "(a " + symbols[0] + " b)"; err != nil || shape(x) != want || Canonical(symbol) != symbols[0] {
				t.Errorf("%s: got %s, %v; want %s", symbol, shape(x), err, want)
			}
		}
	}
}

var unitCases = []struct{ text, want string }{
	{`CONSTANTS N, F(_, _), _ ** _, -. _, _ ^+ VARIABLES x, y`,
		`Constants(Param(N), Param(F; 2), Param(**; 2), Param(-.; 1), Param(^+; 1)), Variables(x, y)`},
	{`a (+) b == a -. a == 1 a ^# == 2`,
		`OperatorDef(\oplus; Param(a), Param(b); a), OperatorDef(-.; Param(a); 1), OperatorDef(^#; Param(a); 2)`},
	{`LOCAL I(n) == INSTANCE N WITH a <- n, + <- - LOCAL INSTANCE O`,
		`InstanceDef(Local; I; Param(n); Instance(N; Substitution(a; n), Substitution(+; -))), Instance(Local; O)`},
	{"INSTANCE N WITH F <- +\nG == 1", `Instance(N; Substitution(F; +)), OperatorDef(G; 1)`},
	{`ASSUME A == p AXIOM q`, `Assume(A; p), Assume(Axiom; q)`},
	{"---- MODULE N ---- EXTENDS O, P\n====\n-----\nA == 1", `Module(N; O, P), OperatorDef(A; 1)`},
	{"(* --algorithm a { variable x = \"; (* inner *) } ==== *)\nA == 1", `OperatorDef(A; 1)`},
	{`LEMMA L == ASSUME NEW x \in S, STATE P, h :: ASSUME p PROVE q PROVE r
	  <1>1. CASE p BY ONLY <1>1!2, MODULE N DEF +, M!Op
	  <1> DEFINE d == 1 e(x) == 2
	  <1>a PICK y \in S : q
	    <+> SUFFICES ASSUME p PROVE q OBVIOUS
	    <*> TAKE z <2> WITNESS 1, 2 <2> HAVE p
	    <2> QED PROOF OMITTED
	  <1>. QED
	  USE L
	  A == 1`,
		`Theorem(L; AssumeProve(New(CONSTANT; Param(x); S), New(STATE; Param(P)), Label(h; AssumeProve(p; q)); r)), OperatorDef(A; 1)`},
}

func TestUnits(t *testing.T) {
	for _, c := range unitCases {
		file := source.New("M.tla", inModule(c.text))
		module, err := ParseFile(file)
		if err != nil {
			t.Errorf("%s\n%v", c.text, err)
			continue
		}
		if got := shape(module.Units); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.text, got, c.want)
		}
		checkSpans(t, reflect.ValueOf(module), whole(file))
	}
}

func TestTextAroundModules(t *testing.T) {
	text := "It's \"prose (* here\n" + inModule("A == 1") + "\n§ more \"\n---- MODULE N ----\n====\n---- MODULE of prose"
	module, err := ParseFile(source.New("M.tla", text))
	if want := `Module(M; OperatorDef(A; 1); Module(N))`; err != nil || shape(module) != want {
		t.Fatalf("got %v, %v; want %s", module, err, want)
	}
}

func TestEncodingsGiveOneTree(t *testing.T) {
	clean := inModule("(* é *) A == /\\ a => b\n             /\\ c")
	var wide []byte
	for _, unit := range utf16.Encode([]rune(clean)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, data := range []string{
		clean, "\uFEFF" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "é", "\xe9"), string(wide),
	} {
		file, err := source.Decode("M.tla", []byte(data))
		if err != nil {
			t.Fatal(err)
		}
		module, err := ParseFile(file)
		if err != nil || shape(module.Units) != `OperatorDef(A; /\{(a => b), c})` {
			t.Errorf("%q: got %v, %v", data, module, err)
		}
	}
}

func TestPrefix(t *testing.T) {
	for text, want := range map[string]string{
		``:                                    ``,
		`\A i,j \in Node : \E Q \in Quorum :`: `Binder(\A; Bound(i, j; Node)), Binder(\E; Bound(Q; Quorum))`,
		`∀ i \in {n \in S : p}, j \in f[i]`:   `Binder(\A; Bound(i; SetFilter(Bound(n; S); p)), Bound(j; Index(f; i)))`,
	} {
		binders, err := ParsePrefix(source.New("prefix", text))
		if err != nil || shape(binders) != want {
			t.Errorf("%s: got %s, %v; want %s", text, shape(binders), err, want)
		}
	}
	for _, text := range []string{`\A i \in S : p`, `\A i \in S \E j \in S :`, `\AA i :`, `\A i \in :`} {
		if _, err := ParsePrefix(source.New("prefix", text)); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}
