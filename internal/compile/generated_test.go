package compile

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const playground = `
INSTANCE Bags
INSTANCE FiniteSetsExt
INSTANCE SequencesExt
CONSTANTS Node, Nil
VARIABLES b, n, s, q, f, r, ms, p, u
Record == [k : {"ask"}, v : 0..3] \cup [k : {"tell", "drop"}, v : 0..3, w : Node]
Type == /\ b \in BOOLEAN /\ n \in 0..3 /\ s \subseteq 0..3
        /\ q \in UNION {[1..i -> 0..2] : i \in 0..3}
        /\ f \in [Node -> 0..2] /\ r \in Record /\ ms \subseteq Record
        /\ p \in UNION {[D -> 1..2] : D \in SUBSET (0..2)}
        /\ u \in {Nil, "text", 1, 2} \cup SUBSET {1, 2} \cup {<<>>, <<1>>} \cup [k : {"ask"}, v : {1}]
RECURSIVE Sum(_), Total(_), Down(_)
Sum(S) == IF S = {} THEN 0 ELSE LET x == CHOOSE x \in S : TRUE IN x + Sum(S \ {x})
Total(t) == LET rest == Total(Tail(t)) IN IF Len(t) = 0 THEN 0 ELSE Head(t) + rest
Down(i) == IF i <= 0 THEN 0 ELSE 1 + Down(i - 2)
fib[i \in Nat] == IF i < 2 THEN i + n ELSE fib[i - 1] + fib[i - 2]
First(x, y) == x
Pairs(S, k) == LET all == {<<x, y>> \in S \X S : x \div y < k} IN all
Twice(F(_), x) == F(F(x))
Below(S, x) == \A y \in S : y < x
Size == Cardinality(s)
Set(x, y) == x' = y
few == <<b, <<n, s>>>>
rest == <<q, f, r, ms, p, u>>
Init == Type
Next == UNCHANGED <<few, rest>>
`

const playgroundConstants = "CONSTANTS Node = {a3, a1, a2} Nil = Nil\n"

// In a pattern, $T is an expression of sort T. `#T#` binds a new name of sort T for the rest of the
// pattern after its domain, which ends at `;`, or up to a `?`. `%` is that name. The first few patterns are leaves.
var patterns = map[byte]struct {
	leaves int
	all    []string
}{
	'B': {3, []string{`b`, `TRUE`, `n > 1`, `~$B`, `$B /\ $B`, `$B \/ $B`, `$B => $B`, `$B <=> $B`, `$B = $B`, `$I < $I`, `$I <= $I`,
		`$I > $I`, `$I >= $I`, `$I = $I`, `$I # $I`, `$I \in $S`, `$S \subseteq $S`, `$S = $S`, `$Q = $Q`, `$F = $F`, `$R = $R`,
		`$R \in $M`, `$M = $M`, `$M \subseteq $M`, `$P = $P`, `$U = $U`, `$U \in $S`, `$U \notin {$U, $U}`, `$U \in Nat`, `$Q \in Seq($S)`,
		`$U \in Seq($S)`, `$S \in SUBSET $S`, `$U \in SUBSET Nat \cup STRING`, `$F \in [Node -> $S]`, `$P \in [$S -> $S]`,
		`$R \in [k : STRING, v : $S]`, `$Q \in $S \X $S`, `$M \subseteq Record`, `$R.k = "ask"`, `$R.w = $N`,
		`\A #I# \in $S ; : $B`, `\E #I# \in $S ; : $B`, `\A #R# \in $M ; : $B`, `\E #R# \in $M ; : $B`, `\E #S# \in SUBSET ($S \cap (0..2)) ; : $B`,
		`\A #R# \in $M ; : $B /\ %.k = "tell" => $B`, `\E #R# \in ms ; , #R# \in ms ; : $B /\ %.v = $I`, `\A #N# \in Node ; : $B`,
		`\E <<#I#, z%>> \in $S \X {1, 2} ; : z% < $I`, `Below($S, $I)`, `$I \in {#I# \in Nat ; : $B}`, `$I \in Int \ $S`,
		`$S \in {#S# \in SUBSET $S ; : $B}`, `$Q \notin Pairs($S, $I)`, `$S \in IF $B THEN SUBSET Nat ELSE {$S}`, `ENABLED ($B /\ n' \in $S /\ n' > $I)`, `IsFiniteSet($S)`, `Assert($B, "no")`}},
	'I': {5, []string{`n`, `0`, `1`, `2`, `Size`, `$I + $I`, `$I - $I`, `$I * $I`, `$I \div $I`, `$I %% $I`, `-$I`, `Len($Q)`, `Head($Q)`,
		`$Q[$I]`, `$F[$N]`, `$P[$I]`, `$R.v`, `Cardinality($S)`, `Cardinality($M)`, `CHOOSE #I# \in $S ; : $B`, `Sum($S \cap (0..3))`,
		`Total($Q)`, `Down($I %% 7)`, `fib[($I %% 5) - 1]`, `Twice(LAMBDA #I# ; : $I?, $I)`, `LET #I# == $I ; IN $I`,
		`CASE $B -> $I [] $B -> $I`, `CASE $B -> $I [] OTHER -> $I`, `[#I# \in $S ; |-> $I]?[$I]`, `Len(ToString($I))`, `Len($U)`,
		`FoldSet(LAMBDA #I# ; , z% : z% - $I?, $I, $S)`, `FoldLeft(LAMBDA #I# ; , z% : z% - $I?, $I, $Q)`, `BagCardinality($P)`, `Max($S)`,
		`[#I# \in $S ; , z% \in {1, 2} |-> z% + $I]?[$I, $I]`}},
	'S': {4, []string{`s`, `{}`, `{1, 2}`, `DOMAIN p`, `{$I}`, `{$I, $I}`, `$S \cup $S`, `$S \cap $S`, `$S \ $S`, `($I %% 5)..($I %% 5)`,
		`DOMAIN $Q`, `{#Q#[1] : % \in {$Q, $Q}}`, `{Cardinality(#S#) : % \in {$S, {$I}}}`, `DOMAIN $P`, `{#I# \in $S ; : $B}`, `{#R#.v : % \in $M}`, `{#I# + $I : % \in $S}`, `UNION {$S, $S}`, `UNION {0..#R#.v : % \in $M}`,
		`$S \cap Nat`, `CHOOSE #S# \in SUBSET s ; : $B`, `UNION (SUBSET ($S \cap (0..2)))`}},
	'Q': {3, []string{`q`, `<<>>`, `<<1, 0>>`, `<<$I>>`, `Append($Q, $I)`, `Tail($Q)`, `$Q \o $Q`, `SubSeq($Q, $I, $I)`,
		`SelectSeq($Q, LAMBDA #I# ; : $B)`, `[$Q EXCEPT ![$I] = $I]`, `[#I# \in 1..($I %% 4) ; |-> $I]`, `$P \o <<1>>`, `Reverse($Q)`, `SetToSeq($S)`}},
	'F': {1, []string{`f`, `[#N# \in Node ; |-> $I]`, `[$F EXCEPT ![$N] = @ + $I]`, `[$F EXCEPT ![$N] = $I, ![$N] = $I]`, `($N :> $I) @@ $F`}},
	'P': {2, []string{`p`, `q`, `$I :> $I`, `$P @@ $P`, `$P (+) SetToBag($S)`, `$P (-) $P`, `[#I# \in $S ; |-> $I]`, `[$P EXCEPT ![$I] = @ - 1]`, `$Q`}},
	'N': {1, []string{`CHOOSE z \in Node : f[z] >= n \/ \A y \in Node : f[y] <= f[z]`, `CHOOSE #N# \in Node ; : $B`, `$R.w`}},
	'R': {2, []string{`r`, `[k |-> "ask", v |-> n]`, `[k |-> "ask", v |-> $I]`, `[w |-> $N, k |-> "tell", v |-> $I]`, `[$R EXCEPT !.v = $I]`,
		`CHOOSE #R# \in $M ; : $B`, `[<<$R, $R>> EXCEPT ![$I].v = @ + 1][2]`}},
	'M': {1, []string{`ms`, `{$R}`, `ms \cup {$R}`, `$M \ {$R}`, `$M \cup $M`, `$M \cap $M`, `{#R# \in $M ; : $B}`, `[k : {"ask"}, v : $S]`}},
	'U': {2, []string{`u`, `Nil`, `$I`, `$S`, `$Q`, `$R`, `$B`, `"text"`}},
	'A': {3, []string{`UNCHANGED few`, `n' = 1 /\ UNCHANGED <<s, b>>`, `Set(b, ~b) /\ UNCHANGED <<n, s>>`, `$a /\ $c /\ $d`, `$d /\ $B /\ $c /\ $a`,
		`$A \/ $A`, `$B /\ $A`, `$A /\ $A`, `$A /\ Size' > $I`, `$A /\ (n' = $I \/ b')`, `$A /\ (n + Size)' # n`, `\E #I# \in $S ; : $A`, `\E #R# \in $M ; : $A`,
		`\E #S# \in SUBSET (0..8) ; : s' = % \cap $S /\ $a /\ $d`, `(\A #I# \in s ; : $a)? /\ $A`, `($B => $c) /\ $A`, `LET #I# == $I ; IN $A`,
		`CASE $B -> $A [] $B -> $A`, `$a /\ $c /\ b' = (n' \in s')`, `$a /\ $d`, `$A /\ UNCHANGED (n + Size)`}},
	'a': {1, []string{`UNCHANGED n`, `n' = $I`, `n' \in $S`, `Set(n, $I)`, `$a \/ $a`, `n' \in (0..300) \cap $S`, `n' \in {#I# \in 0..299 : % < $I}`}},
	'c': {1, []string{`s' = s`, `s' = $S`, `s' \subseteq $S \cap (0..4)`, `s' \in {$S, $S}`}},
	'd': {1, []string{`b' \in BOOLEAN`, `b' = $B`, `UNCHANGED b`}},
	'Z': {1, []string{`UNCHANGED rest`, `q' = $Q /\ UNCHANGED <<f, r, ms, p, u>>`, `f' = $F /\ r' = $R /\ UNCHANGED <<q, ms, p, u>>`,
		`ms' = $M /\ UNCHANGED <<q, f, r, p, u>>`, `p' = $P /\ UNCHANGED <<q, f, r, ms, u>>`, `u' = $U /\ UNCHANGED <<q, f, r, ms, p>>`,
		`f' \in [Node -> $S \cap (0..1)] /\ UNCHANGED <<q, r, ms, p, u>>`, `$Z \/ $Z`}},
}

var effort = flag.Int("effort", 1, "multiplies the number of generated cases")

func rounds(n int) int { return n * *effort }

type generator struct {
	*rand.Rand
	names int
}

type boundName struct {
	name string
	sort byte
}

func (g *generator) expression(sort byte, depth int, scope []boundName) string {
	for i := len(scope) - 1; i >= 0; i-- {
		if scope[i].sort == sort && g.IntN(2+2*max(depth, 0)) == 0 {
			return scope[i].name
		}
	}
	choices := patterns[sort].all
	pattern := choices[g.IntN(len(choices))]
	switch own := "$" + string(sort); {
	case depth <= 0:
		pattern = choices[g.IntN(patterns[sort].leaves)]
	case g.IntN(10) == 0:
		pattern = "IF $B THEN " + own + " ELSE " + own
	case g.IntN(30) == 0:
		pattern = "First(" + own + ", 1 \\div 0)"
	case g.IntN(60) == 0 && strings.ContainsRune("BISQPR", rune(sort)):
		pattern = "u"
	}
	var text strings.Builder
	var pending boundName
	for i := 0; i < len(pattern); i++ {
		switch {
		case pattern[i] == '$':
			i++
			text.WriteString(g.expression(pattern[i], depth-1, scope))
		case pattern[i] == '#' && pattern[i+1] != ' ':
			g.names++
			pending, i = boundName{fmt.Sprint("v", g.names), pattern[i+1]}, i+2
			text.WriteString(pending.name)
		case pattern[i] == '?':
			scope = scope[:len(scope)-1]
		case pattern[i] == ';':
			scope = append(scope[:len(scope):len(scope)], pending)
		case strings.HasPrefix(pattern[i:], "%%"):
			text.WriteByte('%')
			i++
		case pattern[i] == '%':
			text.WriteString(pending.name)
		default:
			text.WriteByte(pattern[i])
		}
	}
	return "(" + text.String() + ")"
}

// formulas returns an oracle whose spec defines F0, F1 and so on.
func formulas(t *testing.T, texts []string, extra, cfg string) *oracle {
	t.Helper()
	body := playground + extra
	for i, text := range texts {
		body += fmt.Sprintf("F%d == %s\n", i, text)
	}
	return newOracle(t, body, playgroundConstants+cfg, Options{})
}

func (o *oracle) formula(t *testing.T, i int) *ir.Expr {
	return spectest.Body(t, o.Spec, fmt.Sprint("F", i))
}

func (o *oracle) randomStates(count int, random *rand.Rand) []value.State {
	states := make([]value.State, count)
	for i := range states {
		states[i] = o.randomState(random)
	}
	return states
}

func isTooLarge(err error) bool { return strings.Contains(err.Error(), "needs a list of") }

func TestGeneratedFormulasAgreeWithTheInterpreter(t *testing.T) {
	answers, tries := 0, 0
	for seed := range uint64(rounds(60)) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
		texts := make([]string, 50)
		for i := range texts {
			texts[i] = g.expression('B', 1+i%4, nil)
		}
		o := formulas(t, texts, "", "")
		states := o.randomStates(64, g.Rand)
		for i, text := range texts {
			count, fault := o.comparePredicate(o.formula(t, i), nil, states)
			if fault != nil && !isTooLarge(fault) {
				t.Fatalf("seed %d: %s\n%v", seed, text, fault)
			}
			answers, tries = answers+count, tries+len(states)
		}
	}
	if answers < tries/2 || answers > tries*19/20 {
		t.Errorf("%d of %d evaluations had no error, so one side is hardly tested", answers, tries)
	}
}

func TestGeneratedActionsAgreeWithTheInterpreter(t *testing.T) {
	const limits = "Small == n + Size < 6 /\\ Cardinality(ms) <= 7 /\\ \\A m \\in ms : m.v + Len(q) < 6\nSlow == n' <= n + 2\n"
	steps := 0
	for seed := range uint64(rounds(24)) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 2))}
		texts := make([]string, 24)
		for i := range texts {
			if texts[i] = g.expression('A', 1+i%3, nil) + ` /\ UNCHANGED rest`; i%2 == 0 {
				texts[i] = g.expression('A', i%4/2, nil) + ` /\ ` + g.expression('Z', 2+i%3, nil)
			}
		}
		o := formulas(t, texts, limits, []string{"", "CONSTRAINT Small ACTION_CONSTRAINT Slow"}[seed%2])
		for i, text := range texts {
			action, err := o.Action(o.formula(t, i))
			if err != nil && !isTooLarge(err) {
				t.Fatalf("seed %d: %s\n%v", seed, text, err)
			}
			if err != nil || len(action.Choices) > 10 {
				continue
			}
			count, fault := o.compareSteps(o.formula(t, i), action, o.randomStates(max(12>>len(action.Choices), 1), g.Rand))
			if steps += count; fault != nil {
				t.Fatalf("seed %d: %s\n%v", seed, text, fault)
			}
		}
	}
	if steps < 2000 {
		t.Errorf("only %d steps were compared", steps)
	}
}

func TestGeneratedInitsAgreeWithTheInterpreter(t *testing.T) {
	starts := []string{`n \in 0..2 /\ s \subseteq {0, n} /\ b \in BOOLEAN`, `\E i \in 0..19 : n = i % 5 /\ b = (i > 9) /\ s \in {{}, {i}}`,
		`b \in BOOLEAN /\ (n = 0 \/ n = 3) /\ IF b THEN s = {n} ELSE s \in SUBSET {1, 2} \ {{}}`}
	const others = `q = <<n>> /\ r = [k |-> "ask", v |-> 1] /\ ms = {r} /\ u = Nil`
	ends := []string{`f \in [Node -> {0, n}] /\ p = <<>>`, `f = [x \in Node |-> 0] /\ p \in [s \cap (0..1) -> $S \cap (0..2)]`,
		`f = [x \in Node |-> 1] /\ p \in UNION {[1..i -> {1, 2}] : i \in $S \cap (0..2)}`, `p = <<>> /\ f \in {x \in [Node -> 0..1] : \E y \in Node : x[y] = n}`}
	steps := 0
	for seed := range uint64(rounds(60)) {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 3))}
		end := strings.ReplaceAll(ends[g.IntN(len(ends))], "$S", []string{"s", "(0..n)", "{1}"}[g.IntN(3)])
		text := fmt.Sprintf(`%s /\ %s /\ (%s) /\ %s`, "("+starts[g.IntN(len(starts))]+")", others, end, g.expression('B', 2, nil))
		o := formulas(t, []string{text}, "Small == n < 3\n", "CONSTRAINT Small")
		o.Spec.Init = o.formula(t, 0)
		action, err := o.Init()
		if err != nil {
			t.Fatalf("seed %d: %s\n%v", seed, text, err)
		}
		for _, step := range action.Steps {
			if len(step.Changes) != len(o.State) || len(o.Reads(step.Enabled, step.Inside, step.Escapes)) > 0 {
				t.Fatalf("seed %d: %s\na step of Init reads the state, or leaves a bit unset", seed, text)
			}
		}
		if len(action.Choices) > 13 {
			continue
		}
		count, fault := o.compareSteps(nil, action, o.randomStates(1, g.Rand))
		if steps += count; fault != nil {
			t.Fatalf("seed %d: %s\n%v", seed, text, fault)
		}
	}
	if steps < 500 {
		t.Errorf("only %d initial states were compared", steps)
	}
}
