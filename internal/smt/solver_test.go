package smt

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lemmine/lemmine/internal/testenv"
)

func TestAMissingSolverSaysHowToInstallIt(t *testing.T) {
	if _, err := FindZ3(filepath.Join(t.TempDir(), "z3")); err == nil || !strings.Contains(err.Error(), "install") {
		t.Errorf("got %v", err)
	}
}

func fakeSolver(t *testing.T, script string) Z3 {
	t.Helper()
	path := filepath.Join(t.TempDir(), "solver")
	if err := os.WriteFile(path, []byte("#!"+testenv.Tool(t, "sh")+"\n"+script+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return Z3(path)
}

func TestOnlyACleanUnsatCounts(t *testing.T) {
	for _, c := range []struct {
		script string
		limit  time.Duration
		want   Verdict
	}{
		{"echo unsat", time.Minute, Unsatisfiable},
		{"echo unknown", time.Minute, Unknown},
		{"exec sleep 60", 10 * time.Millisecond, Unknown},
		{`echo '(error "line 3: unknown constant")'; echo unsat`, time.Minute, ""},
		{"echo unsatisfied", time.Minute, ""},
		{"exit 1", time.Minute, ""},
	} {
		ways := waysToRun(t, fakeSolver(t, c.script), c.limit)
		for _, way := range []string{"Check", "Instantiate"} {
			answer, err := ways[way](&Query{})
			if (err != nil) != (c.want == "") || err == nil && answer.Verdict != c.want {
				t.Errorf("%s of %s: got %q and %v", way, c.script, answer.Verdict, err)
			}
		}
	}
}

func TestCoresAreRead(t *testing.T) {
	z3, b := findZ3(t), newTerms()
	n, other := b.call(&theory{}, "n", intSort), b.call(&theory{}, "other", boolSort)
	q := &Query{Formulas: []*Term{b.same(n, b.integer(-7))}, Optional: []*Term{other, b.less(b.integer(0), n)}}
	for way, run := range waysToRun(t, z3, time.Minute) {
		if answer, err := run(q); err != nil || !slices.Equal(answer.Used, []int{1}) {
			t.Errorf("%s: got %v and %v", way, answer, err)
		}
	}
}

func waysToRun(t *testing.T, z3 Z3, limit time.Duration) map[string]func(*Query) (Answer, error) {
	return map[string]func(*Query) (Answer, error){
		"Check":       func(q *Query) (Answer, error) { return z3.Check(t.Context(), q, limit) },
		"Instantiate": func(q *Query) (Answer, error) { return z3.Instantiate(t.Context(), q, limit, 0) },
		"Skim": func(q *Query) (Answer, error) {
			answers, err := z3.Skim(t.Context(), []*Query{q}, limit)
			return answers[0], err
		},
	}
}

func TestSkimmedQueriesDoNotMix(t *testing.T) {
	b := newTerms()
	p := b.call(&theory{}, "p", boolSort)
	queries := []*Query{{Formulas: []*Term{p}}, {Formulas: []*Term{b.not(p)}}, {Formulas: []*Term{p, b.not(p)}}, {Formulas: []*Term{p}}}
	answers, err := findZ3(t).Skim(t.Context(), queries, time.Minute)
	for i, answer := range answers {
		if err != nil || (answer.Verdict == Unsatisfiable) != (i == 2) {
			t.Errorf("query %d: got %q and %v", i, answer.Verdict, err)
		}
	}
}

func TestSkimmingEndsIfAQueryIsNotTakenBack(t *testing.T) {
	solver := fakeSolver(t, `while read -r line; do case "$line" in
*pop*) echo '(error "canceled")';; *check-sat*) echo unsat;; *echo*) echo `+endOfReply+`;; esac; done`)
	answers, err := solver.Skim(t.Context(), []*Query{{}, {}}, time.Minute)
	if err != nil || answers[0].Verdict != Unsatisfiable || answers[1].Verdict != Unknown {
		t.Errorf("got %v and %v", answers, err)
	}
}

func TestAScriptOfInstancesAssumesOnlyWhatWasUsed(t *testing.T) {
	z3, b := findZ3(t), newTerms()
	// The name is that of the mark which ends a reply.
	n, x := b.call(&theory{}, endOfReply, intSort), b.variable(intSort)
	predicates := &theory{}
	holds := func(of *Term) *Term { return b.call(predicates, "holds", boolSort, of) }
	q := &Query{Formulas: []*Term{holds(n)}, Optional: []*Term{b.less(n, b.integer(9)), b.forAll([]*Term{x}, b.not(holds(x)))}}
	answer, err := z3.Instantiate(t.Context(), q, time.Minute, 0)
	if err != nil || !slices.Equal(answer.Used, []int{1}) || strings.Contains(answer.Script, optionalPrefix+"0") {
		t.Fatalf("got %v and %v", answer, err)
	}
	process := z3.command(t.Context(), time.Minute)
	process.Stdin = strings.NewReader(answer.Script)
	if output, err := process.CombinedOutput(); err != nil || strings.TrimSpace(string(output)) != "unsat" {
		t.Errorf("Z3 says %q and %v of\n%s", output, err, answer.Script)
	}
}
