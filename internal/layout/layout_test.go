package layout

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// In a pattern, $T is a set of values, $S a small set of scalars, and $C a claim about x.
var patterns = map[byte][]string{
	'S': {`0..2`, `Node`, `{"a", "b"}`, `BOOLEAN`, `{-1, 4}`, `{Nil}`, `Node \cup {Nil}`, `{1}`},
	'T': {`$S`, `SUBSET $S`, `[$S -> $T]`, `[a : $T, b : $S]`, `[k : {"a"}, v : $S] \cup [k : {"b"}, v : $S, w : $S]`, `$S \X $T`,
		`UNION {[1..n -> $T] : n \in 0..2}`, `UNION {[D -> $S] : D \in SUBSET $S}`, `$T \cup $T`, `$T \ $S`, `SUBSET ($S \X $S)`, `{<<>>}`, `{{}}`},
	'C': {`x \in $T`, `x \in $T /\ $C`, `$C \/ $C`, `x \in Seq($T) /\ Len(x) < 3`, `x \in Int /\ x > -2 /\ ~(x >= 2)`, `~(x \notin $T)`,
		`x \in SUBSET Nat /\ \A m \in x : m < 3`, `x \in [$S -> Nat] /\ \A k \in DOMAIN x : x[k] <= 1`, `IF x = Nil THEN TRUE ELSE $C`,
		`x # Nil => $C`, `\E S \in {$S, $S} : x \in SUBSET S`, `x \in [1..2 -> Int] /\ \A i \in 1..2 : x[i] \in 0..i`,
		`x \in SUBSET [a : $S, b : $S] /\ \A m \in x : m.a \notin {m.b}`},
}

func generate(sort byte, depth int, random *rand.Rand) string {
	choices := patterns[sort]
	if depth <= 0 && sort != 'S' {
		choices = choices[:1]
	}
	pieces := strings.Split(choices[random.IntN(len(choices))], "$")
	for i := 1; i < len(pieces); i++ {
		below := depth - 1
		if pieces[i][0] != sort && sort == 'C' {
			below = depth
		}
		pieces[i] = generate(pieces[i][0], below, random) + pieces[i][1:]
	}
	// A bound name may not be bound again inside its scope.
	fresh := fmt.Sprint(random.Uint32())
	return "(" + strings.NewReplacer("1..n ", "1..n"+fresh+" ", ": n ", ": n"+fresh+" ").Replace(strings.Join(pieces, "")) + ")"
}

// load returns a spec of one variable x that defines Claim, and whose Init draws x from a set.
func load(t *testing.T, claim, drawn string, modelValues ...string) (*ir.Spec, *eval.Interpreter) {
	t.Helper()
	names, cfg := "Node, Nil", "CONSTANTS Node = {a1, a2} Nil = Nil"
	for _, name := range modelValues {
		names, cfg = names+", "+name, cfg+" "+name+" = "+name
	}
	spec := spectest.Load(t, fmt.Sprintf("CONSTANTS %s\nVARIABLE x\nClaim == %s\nInit == x \\in %s\nNext == UNCHANGED x", names, claim, drawn), cfg)
	return spec, eval.New(t.Context(), spec, eval.Options{})
}

func draw(t *testing.T, set string, count int) []value.State {
	t.Helper()
	spec, interpreter := load(t, "TRUE", set)
	states, err := interpreter.RandomStates(spec.Init, count)
	if err != nil {
		t.Fatalf("%s: %v", set, err)
	}
	return states
}

// universe holds values of many types, to try claims on.
func universe(t *testing.T) (states []value.State) {
	random := rand.New(rand.NewPCG(0, 0))
	for i := range 150 {
		states = append(states, draw(t, generate('T', 1+i%2, random), 8)...)
	}
	return append(states, draw(t, `(-3..3) \cup SUBSET (0..3) \cup [1..2 -> -1..3]`, 60)...)
}

func mustRoundTrip(t *testing.T, l *Layout, state value.State, about string) {
	t.Helper()
	words := make([]uint64, l.Words())
	if !l.Encode(state, words) || !l.Fits(0, state[0]) {
		t.Fatalf("%s: %v does not fit", about, state)
	}
	if back := l.Decode(words); !back.Equal(state) {
		t.Fatalf("%s: %v comes back as %v", about, state, back)
	}
}

func TestWhatSatisfiesAClaimFits(t *testing.T) {
	others, random, satisfied := universe(t), rand.New(rand.NewPCG(1, 1)), 0
	for i := range 400 {
		claim := generate('C', 1+i%2, random)
		spec, interpreter := load(t, claim, "{}")
		formula := spectest.Body(t, spec, "Claim")
		l, err := Derive(t.Context(), spec, Sources{Claims: []*ir.Expr{formula}})
		if err != nil || len(l.Bounds) > 0 {
			t.Fatalf("%s does not bound x: %v", claim, err)
		}
		own, _ := interpreter.RandomStates(formula, 20)
		for _, state := range slices.Concat(own, others) {
			if holds, _ := interpreter.Holds(formula, state, nil); holds {
				satisfied++
				mustRoundTrip(t, l, state, claim)
			}
		}
	}
	if satisfied < 5000 {
		t.Errorf("only %d states satisfied a claim", satisfied)
	}
}

// mustBeStated checks that, of the states that satisfy the claim, just those fit that satisfy the bounds.
func mustBeStated(t *testing.T, l *Layout, claim string, states []value.State) {
	t.Helper()
	bounds := "(" + strings.Join(l.Bounds, `) /\ (`) + ")"
	spec, interpreter := load(t, claim+"\nBounds == "+bounds, "{}", l.ModelValues...)
	for _, state := range states {
		claimed, _ := interpreter.Holds(spectest.Body(t, spec, "Claim"), state, nil)
		bounded, err := interpreter.Holds(spectest.Body(t, spec, "Bounds"), state, nil)
		if fits := l.Fits(0, state[0]); fits && !bounded || claimed && bounded && !fits {
			t.Fatalf("%v: fits %v, but %s is %v (%v)", state, fits, bounds, bounded, err)
		}
	}
}

func TestBoundsStateAGuessedLayout(t *testing.T) {
	others, random := universe(t), rand.New(rand.NewPCG(2, 2))
	for i := range 200 {
		claim, set := "TRUE", generate('T', 1+i%2, random)
		if i%8 == 0 {
			claim, set = `x \in [Node -> Seq(Nat)]`, `[Node -> UNION {[1..n -> 0..3] : n \in 0..2}]`
		}
		samples := draw(t, set, 24)
		if len(samples) < 2 {
			continue
		}
		first := samples[:1+random.IntN(min(len(samples)-1, 4))]
		spec, _ := load(t, claim, "{}")
		l, err := Derive(t.Context(), spec, Sources{Claims: []*ir.Expr{spectest.Body(t, spec, "Claim")}, Samples: first})
		if err != nil {
			t.Fatalf("%v: %v", first, err)
		}
		for _, state := range first {
			mustRoundTrip(t, l, state, set)
		}
		mustBeStated(t, l, claim, slices.Concat(samples, others))
		wider, err := Widen(t.Context(), l, samples...)
		if err != nil {
			t.Fatalf("%v: %v", samples, err)
		}
		for _, state := range slices.Concat(samples, slices.DeleteFunc(slices.Clone(others), func(s value.State) bool { return !l.Fits(0, s[0]) })) {
			mustRoundTrip(t, wider, state, set)
		}
		mustBeStated(t, wider, claim, slices.Concat(samples, others))
	}
}

func TestLimits(t *testing.T) {
	derive := func(claim string, maxBits int) error {
		spec, _ := load(t, claim, "{}")
		_, err := Derive(t.Context(), spec, Sources{Claims: []*ir.Expr{spectest.Body(t, spec, "Claim")}, MaxBits: maxBits})
		return err
	}
	for _, claim := range []string{`x \in Nat`, `x \in Seq(Node)`, `x \in 0..3 \/ x > 7`, `x \in [Node -> STRING]`} {
		if unbounded, ok := errors.AsType[*UnboundedError](derive(claim, 0)); !ok || unbounded.Variable.Name != "x" {
			t.Errorf("%s: got %v", claim, unbounded)
		}
	}
	spectest.WantError(t, derive(`x \subseteq 1..100`, 99), "more than 99 bits")
}
