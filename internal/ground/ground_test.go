package ground_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/bitset"
	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/kernels"
)

const module = `---- MODULE G ----
EXTENDS Integers, Sequences
Node == 1..3
Quorum == {{1, 2}, {2, 3}, {1, 3}}
VARIABLES up, msgs, log
TypeOK == up \subseteq Node /\ msgs \subseteq [from : Node, to : Node] /\ log \in UNION {[1..n -> Node] : n \in 0..2}
Init == TypeOK
Next == UNCHANGED <<up, msgs, log>>
====`

func load(t *testing.T, prefix string, atoms ...string) (*model.Model, *instance.Instance, *ground.Space) {
	t.Helper()
	escape := strings.NewReplacer(`\`, `\\`).Replace
	grammar := `{"quant_inv": "` + escape(prefix) + `", "preds": ["` + escape(strings.Join(atoms, `", "`)) + `"]}`
	m, err := model.Load(model.Options{Path: "G.tla", Grammar: "G.json", Overlay: map[string]string{"G.tla": module, "G.json": grammar}})
	if err != nil {
		t.Fatal(err)
	}
	in, err := instance.Build(t.Context(), m.Spec, instance.Goal{}, instance.Options{})
	if err == nil {
		err = in.Explore(t.Context(), 2000)
	}
	if err != nil {
		t.Fatal(err)
	}
	space, err := ground.New(t.Context(), in.Machine, m.Grammar, in.Explorer.States())
	if err != nil {
		t.Fatal(err)
	}
	return m, in, space
}

// A candidate has five forms: its text, its wire, its rows, its lanes, and the rows that refute it.
func TestEveryFormOfACandidateMeansTheSame(t *testing.T) {
	shared := []string{`a \in up`, `b \in up`, "a = b", "a < b", "log[a] = b", "log[b] = a", "Head(log) = a", "up = {}",
		`a <= Len(log) /\ log[a] \in up`, `Len(log) = 2 /\ log[2] \in up`, "Len(log) = 2", "LET x == log[b] y == a IN x < 3"}
	for prefix, more := range map[string][]string{
		`\A a, b \in Node :`:                                           nil,
		`\A a \in Node : \E b \in Node :`:                              nil,
		`\E a \in Node : \A b \in up :`:                                nil,
		`\A a \in up : \E Q \in Quorum : \A b \in Q :`:                 {`a \in Q`},
		`\A Q \in Quorum : \E a \in Q : \A b \in up : \E m \in msgs :`: {"m.from = a", "m.to = b"},
		`\A m \in msgs : \A a \in Node : \E b \in up :`:                {"m.from = a", `m.to \in up`, "m.from = m.to"},
	} {
		m, in, space := load(t, prefix, slices.Concat(shared, more)...)
		states, random := ground.Spread(in.Explorer.States(), 64), rand.New(rand.NewPCG(1, 1))
		values, mixed := space.Evaluate(states), 0
		for _, template := range space.Templates(space.Weight()) {
			for range 25 {
				var clause kernels.Clause
				for range 1 + random.IntN(3) {
					clause = append(clause, kernels.Literal(random.IntN(len(template.Literals))))
				}
				slices.Sort(clause)
				clause = slices.Compact(clause)
				text := template.Text(clause, m.Declares)
				want := falseIn(t, m, in, text, states)
				for form, got := range formsOf(t, in, template, clause, values, states) {
					if got != want {
						t.Fatalf("%s\nis false in %064b, and by its %s in %064b", text, want, form, got)
					}
				}
				if want != 0 && ^want != 0 {
					mixed++
				}
			}
		}
		if mixed < 20 {
			t.Errorf("under %s only %d candidates told states apart", prefix, mixed)
		}
	}
}

// falseIn evaluates a text in the interpreter, where it must never be an error.
func falseIn(t *testing.T, m *model.Model, in *instance.Instance, text string, states *bitset.Matrix) (lanes uint64) {
	t.Helper()
	e, err := m.Expr(source.New("candidate", text))
	if err != nil {
		t.Fatal(err)
	}
	interpreter := in.Interpreter(t.Context())
	for row := range states.Rows() {
		if holds, err := interpreter.Holds(e, in.Machine.Layout.Decode(states.Row(row, nil)), nil); err != nil {
			t.Fatalf("%s: %v", text, err)
		} else if !holds {
			lanes |= 1 << row
		}
	}
	return lanes
}

func formsOf(t *testing.T, in *instance.Instance, template *ground.Template, clause kernels.Clause, values *ground.Values, states *bitset.Matrix) map[string]uint64 {
	t.Helper()
	program := in.Machine.Circuit.NewProgram(in.Machine.State, []circuit.Wire{template.Wire(clause).Not()})
	forms := map[string]uint64{"wire": program.RunMatrix(nil, states, 0, states.Rows()).Column(0)[0], "rows": 0, "refuting rows": 0, "lanes": 0}
	into := func(form string) ground.RowVisitor {
		return func(state int, row []uint64) {
			if !template.Format.Holds(clause, row) {
				forms[form] |= 1 << state
			}
		}
	}
	template.Rows(values, 0, into("rows"))
	template.Refuting(values, clause, 1, into("refuting rows"))
	narrow, renumbered := template.Narrow([]kernels.Clause{clause})
	resident, err := cpufallback.Best(1).Load(t.Context(), narrow.Lanes(values).Table())
	if err != nil {
		t.Fatal(err)
	}
	matrix, err := resident.Falsified(t.Context(), renumbered)
	if err = errors.Join(err, resident.Close()); err != nil {
		t.Fatal(err)
	}
	for _, word := range matrix.Column(0) {
		forms["lanes"] |= word
	}
	return forms
}

func TestAGuardIsPrintedOnceAndBeforeWhatItGuards(t *testing.T) {
	const guarded, first, second = `a <= Len(log) /\ log[a] \in up`, "log[a] = 1", `log[a] \in up`
	for want, c := range map[string]struct {
		atoms  []string
		clause kernels.Clause
	}{
		`n <= Len(log) => log[n] \notin up`:                {[]string{guarded}, kernels.Clause{1}},
		`n \in DOMAIN log /\ log[n] \in up => log[n] # 1`:  {[]string{first, second}, kernels.Clause{1, 3}},
		`n \in DOMAIN log /\ log[n] = 1 => log[n] \in up`:  {[]string{first, second}, kernels.Clause{1, 2}},
		`n \in DOMAIN log => ~LET x == log[n] IN x \in up`: {[]string{`LET x == log[a] IN x \in up`}, kernels.Clause{1}},
	} {
		m, _, space := load(t, `\A a \in Node :`, c.atoms...)
		templates := space.Templates(space.Weight())
		if got := templates[len(templates)-1].Text(c.clause, m.Declares); got != `\A n \in Node : `+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAtomsAreMergedOnlyIfTheyAreEqualEverywhere(t *testing.T) {
	_, _, space := load(t, `\A a, b \in Node :`,
		`a \in up`, `a \notin up`, `up = up \cup {a}`, `{a} \subseteq up`, "a = b /\\ up = up", "b # a", `a \in Node`, `b \in up`)
	if len(space.Atoms) != 3 {
		t.Errorf("there are %d atoms, want a in up, a = b and b in up", len(space.Atoms))
	}
}
