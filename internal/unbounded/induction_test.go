package unbounded

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/testenv"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// inducts reports whether an induction closes the obligation that a claim is true after an action. It fails
// the test if there is no descent to try.
func inducts(t *testing.T, m *model.Model, claims []Claim, claim, action string) (*success, bool) {
	t.Helper()
	p, err := newProof(t.Context(), m, claims, Options{})
	if err != nil {
		t.Fatal(err)
	}
	at := slices.IndexFunc(p.obligations, func(o *obligation) bool { return o.claim == claim && o.step.Name == action && !o.undefined })
	if at < 0 || !p.descends(p.obligations[at], true) {
		t.Fatalf("%s under %s has no descent", claim, action)
	}
	won, _, err := p.attempt(t.Context(), p.obligations[at], strategy{allClaims: true, instantiated: true, induction: true}, p.everyFact(), brief)
	if err != nil {
		t.Fatal(err)
	}
	return won, won != nil
}

// A lemma leads from each member of x[1] to another. The claim is that x[1] holds zero if a step finds any member.
func TestADescentEndsOnlyAtABound(t *testing.T) {
	const down, up = `\A n \in x[1] : \E m \in x[1] : m < n`, `\A n \in x[1] : \E m \in x[1] : m > n`
	for _, c := range []struct {
		name, set, lemma string
		proved           bool
	}{
		{"down to a bound", "Nat", `\A n \in x[1] : n = 0 \/ \E m \in x[1] : 0 <= m /\ m < n`, true},
		{"down through all integers", "Int", down, false},
		{"down from zero", `{n \in Int : n <= 0}`, down, false},
		{"up through the naturals", "Nat", up, false},
		{"no lower", "Nat", `\A n \in x[1] : n = 0 \/ \E m \in x[1] : m <= n`, false},
		{"down to another first", "Nat", `\A n \in x[1] : n <= 1 \/ \E m \in x[1] : 0 <= m /\ m < n`, false},
		{"down by another set", "Nat", `\A n \in x[1] : n = 0 \/ \E m \in Nat : m < n`, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := tiny{"", "", `x \in (SUBSET Int) \X {{}}`, `\E n \in x[1], low \in 0..0 : x' = <<x[1], x[2] \cup {<<low, n>>}>>`,
				`\A pair \in x[2] : pair[1] \in x[1]`, ""}.load(t)
			claims := claimsOf(t, m, `x[1] \subseteq `+c.set, c.lemma)
			if _, proved := inducts(t, m, claims, "Safety", "Next"); proved != c.proved {
				t.Errorf("proved: %v", proved)
			}
		})
	}
}

const (
	votesAreCleared = `\A b \in Ballot, v \in Value : (\E a \in Acceptor : <<a, b, v>> \in votes) => Cleared(b, v)`
	oneValueABallot = `\A s, t \in votes : s[2] = t[2] => s[3] = t[3]`
)

// voting returns the example with some text replaced, and its invariant.
func voting(t *testing.T, replacements ...string) (*model.Model, []Claim) {
	t.Helper()
	testenv.Tool(t, "z3")
	var texts []string
	for _, extension := range []string{".tla", ".cfg"} {
		text, err := os.ReadFile(filepath.Join("..", "..", "examples", "paxos", "Voting"+extension))
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, strings.ReplaceAll(string(text), "Agreement", "Safety"))
	}
	for i := 0; i < len(replacements); i += 2 {
		if !strings.Contains(texts[0], replacements[i]) {
			t.Fatalf("Voting lacks %s", replacements[i])
		}
		texts[0] = strings.Replace(texts[0], replacements[i], replacements[i+1], 1)
	}
	m, err := model.FromText(texts[0], texts[1])
	if err != nil {
		t.Fatal(err)
	}
	return m, claimsOf(t, m, votesAreCleared, oneValueABallot)
}

func TestVotingIsProvedByInductionAndCvc5Agrees(t *testing.T) {
	t.Parallel()
	m, claims := voting(t)
	folder := t.TempDir()
	result := mustProve(t, m, claims, Options{KeepDir: folder})
	if !result.Proved || len(result.Assumptions) > 0 || !slices.Contains(result.Claims[1].Descents["Vote"], votesAreCleared) {
		t.Fatalf("assuming %q, by induction on %q, open: %v", result.Assumptions, result.Claims[1].Descents, result.Open)
	}
	files, _ := filepath.Glob(filepath.Join(folder, "*-Vote-Safety.smt2"))
	if len(files) != 1 {
		t.Fatalf("the certificates are %q", files)
	}
	if verdict := cvc5Verdict(t, files[0], 0); verdict != "unsat" {
		t.Errorf("cvc5 says %s", verdict)
	}
}

// Each of these is safe on the four ballots of the instance, and not on more.
func TestVotingWithAGuardThatFailsLaterIsNotProved(t *testing.T) {
	for name, change := range map[string][2]string{
		"a look at the last three ballots": {`(last < c /\ c < b) =>`, `(last < c /\ c < b /\ c + 3 >= b) =>`},
		"no last vote in a high ballot":    {`last # -1 =>`, `last \in 0..2 =>`},
		"a promise of at most three":       {`joined[a] >= b`, `joined[a] >= b \/ joined[a] >= 3`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m, claims := voting(t, change[0], change[1])
			if won, proved := inducts(t, m, claims, "Safety", "Vote"); proved {
				t.Errorf("proved by\n%s", won.script)
			}
		})
	}
}
