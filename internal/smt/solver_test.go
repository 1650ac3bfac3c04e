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

func TestOnlyACleanUnsatCounts(t *testing.T) {
	shell := testenv.Tool(t, "sh")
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
		path := filepath.Join(t.TempDir(), "solver")
		if err := os.WriteFile(path, []byte("#!"+shell+"\n"+c.script+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
		answer, err := Z3(path).Check(t.Context(), &Query{}, c.limit)
		if answer.Verdict != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s: got %q and %v", c.script, answer.Verdict, err)
		}
	}
}

func TestCoresAndValuesAreRead(t *testing.T) {
	z3, b := findZ3(t), newTerms()
	n, other := b.call(&theory{}, "n", intSort), b.call(&theory{}, "other", boolSort)
	q := &Query{Formulas: []*Term{b.same(n, b.integer(-7))}, Optional: []*Term{other}, Values: []*Term{n, other}}
	if answer, err := z3.Check(t.Context(), q, time.Minute); err != nil || !slices.Equal(answer.Values, []int64{-7, 1}) {
		t.Errorf("got %v and %v", answer, err)
	}
	q.Optional = append(q.Optional, b.less(b.integer(0), n))
	if answer, err := z3.Check(t.Context(), q, time.Minute); err != nil || !slices.Equal(answer.Used, []int{1}) {
		t.Errorf("got %v and %v", answer, err)
	}
}
