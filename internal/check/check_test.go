package check

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/examples"
	"github.com/lemmine/lemmine/internal/memory"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/trace"
)

// run also replays every trace of the result.
func run(t *testing.T, spec *ir.Spec, workers int) *Result {
	t.Helper()
	result, err := Run(t.Context(), spec, Options{Workers: workers})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != OK {
		replay(t, spec, result.Trace)
	}
	for _, warning := range result.Warnings {
		replay(t, spec, warning.Trace)
	}
	return result
}

func replay(t *testing.T, spec *ir.Spec, steps trace.Trace) {
	t.Helper()
	if err := trace.Replay(t.Context(), spec, steps); err != nil {
		t.Fatal(err)
	}
}

func summary(r *Result) string {
	if r.Status != OK {
		return fmt.Sprintf("%v %s at %v after %d steps", r.Status, r.Property, r.Trace[len(r.Trace)-1].State, len(r.Trace)-1)
	}
	return fmt.Sprintf("%d states, depth %d", r.States, r.Depth)
}

const grid = `
VARIABLES x, y
Init == x = 0 /\ y = 0
Right == x < 3 /\ x' = x + 1 /\ y' = y
Up == y < 3 /\ y' = y + 1 /\ x' = x
Fly == x > 3 /\ UNCHANGED <<x, y>>
Next == Right \/ Fly \/ Up
Low == y < 2
Away == x + y > 0
Below == y' <= x'
Sum == x + y
`

const pairs = `
CONSTANTS A, B
VARIABLES edges, last
Init == edges = {} /\ last \in [A -> B]
Next == \E a, b \in A : edges' = edges \cup {<<a, b>>} /\ UNCHANGED last
OfA == Permutations(A)
OfBoth == Permutations(A) \cup Permutations(B)
Rotation == {CHOOSE p \in OfA : \A a \in A : p[a] # a}
Numbers == Permutations(1..2)
Edges == edges
`

const pairsCfg = "CONSTANTS A = {a1, a2, a3} B = {b1, b2} "

// The expected outcomes are those of TLC. It ignores Rotation, whose orbits Burnside's lemma counts.
var outcomes = []struct{ body, cfg, want string }{
	{grid, "CHECK_DEADLOCK FALSE", "16 states, depth 7"},
	{grid, "", "deadlock  at [3 3] after 6 steps"},
	{grid, "INVARIANT Low", "violated Low at [0 2] after 2 steps"},
	{grid, "INVARIANTS Low Away", "violated Away at [0 0] after 0 steps"},
	{grid, "CONSTRAINT Low", "8 states, depth 5"},
	{grid, "CONSTRAINT Low INVARIANT Low", "violated Low at [0 2] after 2 steps"},
	{grid, "ACTION_CONSTRAINT Below CHECK_DEADLOCK FALSE", "10 states, depth 7"},
	{grid, "VIEW Sum CHECK_DEADLOCK FALSE", "7 states, depth 7"},
	{grid, "VIEW Sum CONSTRAINT Low INVARIANT Low", "violated Low at [3 2] after 5 steps"},
	{pairs, pairsCfg, "4096 states, depth 10"},
	{pairs, pairsCfg + "SYMMETRY OfA", "752 states, depth 10"},
	{pairs, pairsCfg + "SYMMETRY OfBoth", "376 states, depth 10"},
	{pairs, pairsCfg + "SYMMETRY Rotation", "1376 states, depth 10"},
	{pairs, pairsCfg + "SYMMETRY OfA VIEW Edges", "104 states, depth 10"},
}

func TestOutcomes(t *testing.T) {
	for _, c := range outcomes {
		if got := summary(run(t, spectest.Load(t, c.body, c.cfg), 3)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.cfg, got, c.want)
		}
	}
}

func TestExamples(t *testing.T) {
	for name, want := range map[string]string{
		"lock/Lock": "80 states, depth 8", "commit/Commit": "288 states, depth 11", "election/Election": "400 states, depth 8",
		"parcels/Parcels": "169 states, depth 7", "channel/Channel": "49 states, depth 7", "cache/Cache": "after 5 steps",
	} {
		module, moduleErr := examples.Files.ReadFile(name + ".tla")
		cfg, cfgErr := examples.Files.ReadFile(name + ".cfg")
		loaded, err := model.FromText(string(module), string(cfg))
		if err := errors.Join(moduleErr, cfgErr, err); err != nil {
			t.Fatal(err)
		}
		if result := run(t, loaded.Spec, 2); !strings.HasSuffix(summary(result), want) || result.NeverEnabled != nil {
			t.Errorf("%s: got %s, and %v never enabled", name, summary(result), result.NeverEnabled)
		}
	}
}

func TestNeverEnabled(t *testing.T) {
	if got := run(t, spectest.Load(t, grid, "CONSTRAINT Low"), 2).NeverEnabled; !slices.Equal(got, []string{"Fly"}) {
		t.Errorf("got %v", got)
	}
}

func TestAFalseTypeInvariantIsAWarning(t *testing.T) {
	for typeOK, words := range map[string]string{`y \in 0..1`: "`TypeOK` is false", `<<1, 1>>[y + 1] = 1`: "`TypeOK` cannot be evaluated"} {
		result := run(t, spectest.Load(t, grid+"TypeOK == "+typeOK, "CHECK_DEADLOCK FALSE"), 2)
		if result.Status != OK || result.States != 16 || len(result.Warnings) != 1 {
			t.Fatalf("got %+v", result)
		}
		if warning := result.Warnings[0]; !strings.Contains(warning.Message, words) || len(warning.Trace) != 3 {
			t.Errorf("got %+v", warning)
		}
	}
	if result := run(t, spectest.Load(t, grid+"TypeOK == Low", "INVARIANT TypeOK"), 2); result.Property != "TypeOK" || result.Warnings != nil {
		t.Errorf("as a property, got %+v", result)
	}
}

func TestAnErrorCarriesItsTrace(t *testing.T) {
	const body = "VARIABLE x\nInit == x = 5\nNext == x' = x - 1 /\\ 1 \\div x >= 0\nOdd == 1 \\div (x - 2) >= 0"
	for cfg, length := range map[string]int{"": 6, "INVARIANT Odd": 4, "CONSTRAINT Odd": 4, "VIEW Odd CHECK_DEADLOCK FALSE": 0} {
		spec := spectest.Load(t, body, cfg)
		_, err := Run(t.Context(), spec, Options{})
		failure, failed := errors.AsType[*Failure](err)
		if failed != (length > 0) || failed && len(failure.Trace) != length {
			t.Fatalf("%s: got %#v", cfg, err)
		}
		if failed {
			spectest.WantError(t, err, "division by zero")
			replay(t, spec, failure.Trace)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ body, cfg, want string }{
		{"VARIABLE x\nInit == x \\in {}\nNext == x' = x", "", "no initial state"},
		{"VARIABLE x\nInit == x \\in {1 \\div 0}\nNext == x' = x", "", "division by zero"},
		{grid, "CONSTRAINT Away", "no initial state inside the constraints"},
		{grid + "ASSUME Order == 2 < 1", "", "`Order` is false"},
		{pairs, pairsCfg + "SYMMETRY Numbers", "permutations of model values"},
		{"VARIABLE x\nInit == x = 0\nNext == x' = 1..101", "", "--max-set-size"},
	} {
		_, err := Run(t.Context(), spectest.Load(t, c.body, c.cfg), Options{MaxSetSize: 100})
		spectest.WantError(t, err, c.want)
	}
}

// Each of these has more states than any memory holds.
var endless = []string{
	"VARIABLE x\nInit == x = 0\nNext == x' = x + 1",
	"VARIABLE x\nInit == x \\in [1..40 -> BOOLEAN]\nNext == x' = x",
	"VARIABLE x\nInit == x = {}\nNext == x' \\subseteq 1..40",
	"VARIABLE x\nInit == x = <<0>>\nNext == \\E k \\in 1..2 : x' = [i \\in 1..20000 |-> 2 * x[1] + k]",
}

func TestTheMemoryLimitNamesItsFlag(t *testing.T) {
	for _, body := range endless {
		runtime.GC()
		result, err := Run(t.Context(), spectest.Load(t, body, ""), Options{Workers: 2, MaxMemory: int64(memory.Heap()) + 8<<20})
		spectest.WantError(t, err, "--max-memory")
		if heap := memory.Heap(); heap > 1<<30 {
			t.Errorf("%s: the heap reached %d bytes at %d states", body, heap, result.States)
		}
	}
}

func TestCancellationGivesThePartialResult(t *testing.T) {
	for _, body := range endless[:2] {
		ctx, cancel := context.WithCancel(t.Context())
		var last Progress
		result, err := Run(ctx, spectest.Load(t, body, ""), Options{Progress: func(p Progress) {
			if last = p; p.States > 5000 {
				cancel()
			}
		}})
		cancel()
		if _, failed := errors.AsType[*Failure](err); failed || !errors.Is(err, context.Canceled) || result.States < last.States || last.Queued == 0 {
			t.Errorf("got %+v, %v after %+v", result, err, last)
		}
	}
}

// BenchmarkStates shows that the cost of a state does not grow with their number.
func BenchmarkStates(b *testing.B) {
	for _, top := range []int{6, 9} {
		spec := spectest.Load(b, fmt.Sprintf(`
VARIABLE dial
Init == dial = [i \in 1..6 |-> 0]
Next == \E i \in 1..6 : dial' = [dial EXCEPT ![i] = (@ + 1) %% %d]
Safe == \A i \in 1..6 : dial[i] >= 0`, top+1), "INVARIANT Safe")
		b.Run(fmt.Sprintf("%d^6", top+1), func(b *testing.B) {
			var states int
			var peak uint64
			for b.Loop() {
				result, err := Run(b.Context(), spec, Options{Progress: func(Progress) { peak = max(peak, memory.Heap()) }})
				if err != nil {
					b.Fatal(err)
				}
				states = result.States
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*states), "ns/state")
			b.ReportMetric(float64(peak)/float64(states), "peak-B/state")
		})
	}
}

func (s Status) String() string { return [...]string{"ok", "violated", "deadlock"}[s] }
