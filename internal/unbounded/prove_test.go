package unbounded

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/sizes"
	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/verify"
)

// A tiny spec has one variable, x.
type tiny struct {
	name string
	// head holds the declarations, and any definition beside the three that follow.
	head, init, next, safety string
	cfg                      string
}

func (s tiny) load(t *testing.T) *model.Model {
	t.Helper()
	testenv.Tool(t, "z3")
	m, err := model.FromText("---- MODULE Tiny ----\nEXTENDS Integers, FiniteSets, Sequences, TLC\nVARIABLE x\n"+s.head+
		"\nInit == "+s.init+"\nNext == "+s.next+"\nSafety == "+s.safety+"\n====\n", s.cfg+"\nINVARIANT Safety")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

const (
	nodes      = "CONSTANT Node"
	threeNodes = "CONSTANT Node = {n1, n2, n3}"
	addNode    = `\E n \in Node : x' = x \cup {n}`
)

var onlyThree = tiny{"at most three nodes", nodes, `x = {}`, addNode, `x \subseteq Node /\ Cardinality(x) <= 3`, threeNodes}

// Each of these is inductive as configured, or would be under a careless reading, and is not so in general.
func TestAccidentsOfTheInstanceAreNotProved(t *testing.T) {
	for _, s := range []tiny{
		onlyThree,
		{"an odd number of nodes", nodes, `x = {}`, addNode, `x \subseteq Node /\ 2 * Cardinality(x) # Cardinality(Node)`, threeNodes},
		{"halves that meet only at odd sizes", nodes + "\nHalf == {s \\in SUBSET Node : 2 * Cardinality(s) >= Cardinality(Node)}",
			`x \in Half`, `x' \in Half`, `\A s \in Half : s \cap x # {}`, threeNodes},
		{"a set that is compared, but is not in the domain", nodes + "\nSmall == {s \\in SUBSET Node : Cardinality(s) <= 3}",
			`x = {}`, addNode, `\E s \in Small : s = x`, threeNodes},
		{"a size that is not three", nodes, `x = {}`, addNode, `x \subseteq Node /\ (Cardinality(x) = 3 => x = Node)`, threeNodes},
		{"more than one node", nodes, `x \in Node`, `x' \in Node`, `\E n \in Node : n # x`, threeNodes},
		{"an odd number", "CONSTANT N", `x = 0`, `x' = x + 2`, `x % 2 = 0 /\ x # N`, "CONSTANT N = 3"},
		{"a constraint", "Small == x < 3", `x = 0`, `x' = x + 1`, `x < 5`, "CONSTRAINT Small"},
		{"a small Nat", "Few == 0..3", `x = 0`, `x' \in Nat`, `x < 5`, "CONSTANT Nat <- Few"},
		{"a small Nat in the claim", "Few == 0..3", `x = 7`, `x' = x`, `\A n \in Nat : n < x`, "CONSTANT Nat <- Few"},
		{"a replaced bound", "Top == 9", `x = 0`, `x' \in 0..Top`, `x < 5`, "CONSTANT Top = 2"},
		{"a replaced action", "Up == x' = 9\nDown == x' = 0\nStay == x' = x\nMove == Up \\/ Down\nIdle == Stay \\/ Down",
			`x = 0`, `Move \/ x' = 1`, `x < 5`, "CONSTANT Move <- Idle"},
		{"a constant operator", "CONSTANT F(_)\nSame(v) == v", `x = 0`, `x' = F(x)`, `x = 0`, "CONSTANT F <- Same"},
		{"a constant operator that chooses between actions", "CONSTANT Send(_, _)\nUp(a, b) == a = 0 /\\ b = 1\nDown(a, b) == a = 1 /\\ b = 0\n" +
			"Both(a, b) == Up(a, b) \\/ Down(a, b)", `x = 0`, `Send(x, x')`, `x < 2`, "CONSTANT Send <- Both"},
		{"an empty set of pairs", "CONSTANTS Node, Broken", `x = 0`, `\E a, b \in Node : x' = IF <<a, b>> \in Broken THEN 1 ELSE 0`,
			`x = 0`, threeNodes + " Broken = {}"},
		{"a replaced property", "P == [](x = 1)\nQ == [](x = 0)", `x = 0`, `x' = x`, `x = 0`, "CONSTANT P <- Q PROPERTY P"},
		{"a constant Boolean", "CONSTANT Bug", `x = 0`, `x' = IF Bug THEN 1 ELSE 0`, `x = 0`, "CONSTANT Bug = FALSE"},
		{"a constant string", "CONSTANT Mode", `x = 0`, `x' = IF Mode = "bug" THEN 1 ELSE 0`, `x = 0`, `CONSTANT Mode = "safe"`},
		{"a subset that is listed", "CONSTANTS Node, Good", `x \in Good`, `x' \in Good`, `x \in Node`, threeNodes + " Good = {n1}"},
		{"quorums that do not meet", "CONSTANTS Node, Quorum", `x \in Quorum`, `x' \in Quorum`,
			`\A q \in Quorum : q \cap x # {}`, threeNodes + " Quorum = {{n1}, {n2}}"},
		{"the least member as CHOOSE", "", `x = 1`, `x' = CHOOSE n \in 1..2 : TRUE`, `x = 1`, ""},
		{"the first arm of a CASE", "", `x = 1`, `x' = CASE x > 0 -> 1 [] x > -1 -> 2`, `x = 1`, ""},
		{"an entry outside the domain", "CONSTANT N\nf == [i \\in 1..3 |-> TRUE]", `x = TRUE`, `x' = f[N]`, `x \in BOOLEAN`, "CONSTANT N = 3"},
		{"a claim outside the domain", "CONSTANT N", `x = [i \in 1..3 |-> 0]`, `x' = x`, `x[N] = 0`, "CONSTANT N = 3"},
		{"a division by zero", "CONSTANT N", `x = 0`, `x' = 0 \div N`, `x \in Int`, "CONSTANT N = 3"},
		{"the size of an infinite set", "", `x = {}`, `x' = Nat`, `Cardinality(x) >= 0`, ""},
		{"a false type invariant", "TypeOK == x \\in Nat", `x = 0`, `x' = "text"`, `x \in Nat`, ""},
		{"a step that leaves x open", "", `x = 0`, `x' = 0 \/ x = 0`, `x = 0`, ""},
		{"two null values of one set", nodes + "\nA == CHOOSE v : v \\notin Node\nB == CHOOSE v : v \\notin Node",
			`x = A`, `x' = x`, `x # B`, threeNodes + " A = A B = B"},
		{"nesting without end", "", `x = <<>>`, `x' = <<x>>`, `Len(x) < 2`, ""},
		{"a recursion over a set", nodes + "\nRECURSIVE Size(_)\nSize(s) == IF s = {} THEN 0 ELSE 1 + Size(s \\ {CHOOSE n \\in s : TRUE})",
			`x = {}`, addNode, `Size(x) <= 3`, threeNodes},
		{"a recursion", "RECURSIVE Down(_)\nDown(n) == IF n = 0 THEN 0 ELSE Down(n - 1)", `x = 1`, `x' = Down(x - 1)`, `x \in Nat`, ""},
	} {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			m := s.load(t)
			p, err := newProof(t.Context(), m, claimsOf(t, m), Options{})
			if err != nil {
				t.Fatal(err)
			}
			for _, o := range p.obligations {
				if o.proof == nil && o.broken != nil {
					if err := p.decide(t.Context(), o, glance); err != nil {
						t.Fatal(err)
					}
				}
				if o.proof == nil && o.reason != "" {
					return
				}
			}
			t.Errorf("proved, assuming %q", p.assumptions())
		})
	}
}

func TestAnInvariantIsReadAsWritten(t *testing.T) {
	const parts = "\nB1 == 1 > 0\nB2 == 2 > 0\nB == B1 /\\ B2\nInv == A /\\ x = 0"
	for _, c := range []struct {
		head, cfg string
		proved    bool
	}{
		{"A == 1 > 2", "CONSTANT A <- B", false},
		{"CONSTANT A", "CONSTANT A <- B", false},
		{"A == 3 > 2", "CONSTANT A <- B1", true},
	} {
		m := tiny{"", c.head + parts, `x = 0`, `x' = x`, `x = 0`, c.cfg}.load(t)
		invariant, err := m.Formula("Inv")
		if err != nil {
			t.Fatal(err)
		}
		var claims []Claim
		for _, part := range verify.Conjuncts(invariant) {
			claims = append(claims, Claim{Name: part.Name, Expr: part.Expr})
		}
		if result := mustProve(t, m, claims, Options{Invariant: "Inv"}); result.Proved != c.proved {
			t.Errorf("%s with %s: proved is %v, open: %v", c.head, c.cfg, result.Proved, result.Open)
		}
	}
}

func TestEveryAssumptionIsReported(t *testing.T) {
	const quorums = threeNodes + " Quorum = {{n1, n2}, {n2, n3}}"
	for _, c := range []struct {
		tiny
		want []string
	}{
		{tiny{"none", nodes, `x = {}`, addNode, `x \subseteq Node`, threeNodes}, nil},
		{tiny{"non-empty", nodes, `x = Node`, addNode, `x # {}`, threeNodes}, []string{`Node # {}`}},
		{tiny{"finite", nodes, `x = {}`, addNode, `x \subseteq Node /\ Cardinality(x) <= Cardinality(Node)`, threeNodes}, []string{`IsFiniteSet(Node)`}},
		{tiny{"a model value", "CONSTANTS Node, Nil", `x \in Node`, `x' \in Node`, `x # Nil`, threeNodes + " Nil = Nil"}, []string{`Nil \notin Node`}},
		{tiny{"a string", nodes, `x \in Node`, `x' \in Node`, `x # "none"`, threeNodes}, []string{`"none" \notin Node`}},
		{tiny{"a number", nodes, `x \in Node`, `x' \in Node`, `x # 0`, threeNodes}, []string{`\A x_2 \in Node : x_2 \notin Int`}},
		{tiny{"two sorts", "CONSTANTS Node, Key", `x \in Node`, `x' \in Node`, `x \notin Key`, threeNodes + " Key = {k}"}, []string{`Node \cap Key = {}`}},
		{tiny{"a null value", nodes + "\nNone == CHOOSE v : v \\notin Node", `x \in Node`, `x' \in Node`, `x # None`, threeNodes + " None = None"}, nil},
		{tiny{"an empty set with a type", "CONSTANTS Node, Bad\nASSUME Bad \\subseteq Node", `x = Bad`, addNode, `x \subseteq Node`, threeNodes + " Bad = {}"}, nil},
		{tiny{"a type", "CONSTANT N", `x = N`, `x' = x + 1`, `x >= 0`, "CONSTANT N = 3"}, []string{`N \in Nat`}},
		{tiny{"a declared type", "CONSTANT N\nASSUME N \\in Nat /\\ N > 0", `x = 0`, `x' = (x + 1) % N`, `x \in 0..N - 1`, "CONSTANT N = 3"}, nil},
		{tiny{"true integers", "Few == 0..3", `x = 0`, `x' = x + 1`, `x \in Nat`, "CONSTANT Nat <- Few"}, nil},
		{tiny{"a function", "CONSTANTS Node, Peer\nRing == [n \\in Node |-> n]", `x \in Node`, `x' = Peer[x]`, `x \in Node`, threeNodes + " Peer <- Ring"},
			[]string{`Peer \in [Node -> Node]`}},
		{tiny{"quorums", "CONSTANTS Node, Quorum", `x \in Quorum`, `x' \in Quorum`, `\A q \in Quorum : q \cap x # {}`, quorums},
			[]string{`Quorum \subseteq SUBSET Node`, `\A Q1, Q2 \in Quorum : Q1 \cap Q2 # {}`}},
		{tiny{"declared quorums", "CONSTANTS Node, Quorum\nASSUME \\A q \\in Quorum : q \\subseteq Node /\\ \\A r \\in Quorum : q \\cap r # {}",
			`x \in Quorum`, `x' \in Quorum`, `\A q \in Quorum : q \cap x # {}`, quorums}, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := c.load(t)
			if result := mustProve(t, m, claimsOf(t, m), Options{}); !result.Proved || !slices.Equal(result.Assumptions, c.want) {
				t.Errorf("assuming %q, want %q; open: %v", result.Assumptions, c.want, result.Open)
			}
		})
	}
}

func TestASmallModelSuggestsAnInstance(t *testing.T) {
	const twoSystems = "CONSTANTS Node, A, B\nASSUME A \\subseteq SUBSET Node /\\ B \\subseteq SUBSET Node"
	for _, c := range []struct {
		tiny
		// want is true of the instance.
		want  string
		grown bool
	}{
		{onlyThree, `Cardinality(Node) = 4`, true},
		{tiny{"one node", nodes, `x \in Node`, `x' \in Node`, `\E n \in Node : n # x`, threeNodes}, `Cardinality(Node) = 1`, false},
		{tiny{"a larger number", "CONSTANT N", `x = 0`, `x' = N`, `x < 5`, "CONSTANT N = 3"}, `N = 5`, true},
		{tiny{"more ballots", "CONSTANT Ballot\nASSUME Ballot \\subseteq Nat", `x = 0`, `x' \in Ballot`, `x < 4`, "CONSTANT Ballot = {0, 1, 2}"}, `Ballot = 0..4`, true},
		{tiny{"a Boolean", "CONSTANT Bug", `x = 0`, `x' = IF Bug THEN 1 ELSE 0`, `x = 0`, "CONSTANT Bug = FALSE"}, `Bug`, false},
		{tiny{"two systems that differ", twoSystems, `x \in A \cap B`, `x' \in A`, `x \subseteq Node /\ x \in B`, threeNodes + " A = {{n1}} B = {{n1}}"}, `A \ B # {}`, false},
		{tiny{"a function", "CONSTANTS Node, Peer\nSelf == [n \\in Node |-> n]", `x \in Node`, `x' \in Node`, `Peer[x] = x`, threeNodes + " Peer <- Self"},
			`\E n \in Node : Peer[n] # n`, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := c.load(t)
			result := mustProve(t, m, claimsOf(t, m), Options{Hasty: true})
			if result.Proved || len(result.Instances) == 0 || result.Instances[0].Grown != c.grown {
				t.Fatalf("instances: %v, open: %v", result.Instances, result.Open)
			}
			if other := sizes.Given(t.Context(), m, result.Instances[0].Constants, sizes.Options{Assume: []string{c.want}}); other.Skipped != "" {
				t.Errorf("%s: %s", other.Description, other.Skipped)
			}
		})
	}
}

func TestTheSolverIsGivenTheSetsAndSizesThatItNeeds(t *testing.T) {
	for _, s := range []tiny{
		{"a set that is compared", nodes + "\nMost == {s \\in SUBSET Node : 2 * Cardinality(s) > Cardinality(Node)}",
			`x \in Most`, addNode, `\E s \in Most : s = x`, threeNodes},
		{"exactly two", nodes + "\nASSUME Cardinality(Node) = 2", `x \in Node`, `x' \in Node`, `\A a, b \in Node \ {x} : a = b`, "CONSTANT Node = {n1, n2}"},
	} {
		m := s.load(t)
		if result := mustProve(t, m, claimsOf(t, m), Options{}); !result.Proved {
			t.Errorf("%s: open: %v", s.name, result.Open)
		}
	}
}

func TestTheUsersAssumptions(t *testing.T) {
	m := tiny{"", "CONSTANT N", `x = N`, `x' = x + 1`, `x > 1`, "CONSTANT N = 3"}.load(t)
	claims, given := claimsOf(t, m), []string{`N \in Nat \ {0, 1}`}
	if result := mustProve(t, m, claims, Options{Assume: given}); !result.Proved || !slices.Equal(result.Assumptions, given) {
		t.Errorf("assuming %q, open: %v", result.Assumptions, result.Open)
	}
	for text, want := range map[string]string{"N > 3": "does not satisfy", "x > 3": "only of constants", "M > 3": "M"} {
		if _, err := Prove(t.Context(), m, claims, Options{Assume: []string{text}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("assuming %s: %v", text, err)
		}
	}
}

func TestAnAssumptionThatNeedsASmallNatProvesNothing(t *testing.T) {
	m := tiny{"", "CONSTANT N\nFew == 0..3\nASSUME \\A n \\in Nat : n <= N", `x = N`, `x' = x`, `FALSE`, "CONSTANTS N = 3 Nat <- Few"}.load(t)
	if result, err := Prove(t.Context(), m, claimsOf(t, m), Options{}); err == nil {
		t.Errorf("no error, and proved: %v", result.Proved)
	}
}

func TestTextOfTheSpecStaysText(t *testing.T) {
	const text = `"| \") (assert false) ; \\ \n(assert false)(check-sat)"`
	s := tiny{"", "CONSTANTS and, Atom, 1st", `x = [assert |-> ` + text + `]`, `x' = [assert |-> and]`,
		`x.assert \in {` + text + `, Atom, 1st}`, "CONSTANTS and = a Atom = b 1st = c"}
	m, folder := s.load(t), t.TempDir()
	claims := claimsOf(t, m)
	claims[0].Name = "../../x\n(assert false)"
	result := mustProve(t, m, claims, Options{KeepDir: folder})
	if len(result.Open) != 1 || !strings.Contains(result.Open[0].Reason, "a counterexample") {
		t.Errorf("open: %v", result.Open)
	}
	if files, _ := filepath.Glob(filepath.Join(folder, "*.smt2")); len(files) != result.Obligations {
		t.Errorf("kept %q for %d obligations", files, result.Obligations)
	}
}

func TestASupportThatFallsShortIsWidened(t *testing.T) {
	m := tiny{"", "", `x = 0`, `x' = x + 2`, `x # 1`, ""}.load(t)
	result := mustProve(t, m, claimsOf(t, m, "x >= 0"), Options{})
	if support := result.Claims[0].Support["Next"]; !result.Proved || !slices.Equal(support, []string{"x >= 0"}) {
		t.Errorf("support %q, open: %v", support, result.Open)
	}
}

func TestProveStopsWithItsContext(t *testing.T) {
	m := onlyThree.load(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Prove(ctx, m, claimsOf(t, m), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
