package sweep

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An oracle judges TLA+ with the interpreter, on every reachable state and every state of the type.
type oracle struct {
	t                *testing.T
	model            *model.Model
	interpreter      *eval.Interpreter
	reachable, typed []value.State
}

func newOracle(t *testing.T, m *model.Model) *oracle {
	o := &oracle{t: t, model: m, interpreter: eval.New(t.Context(), m.Spec, eval.Options{})}
	seen := map[string]bool{}
	reach := func(state value.State) bool {
		if key := fmt.Sprint(state); !seen[key] {
			seen[key], o.reachable = true, append(o.reachable, slices.Clone(state))
		}
		return true
	}
	must(t, o.interpreter.Initial(reach))
	for i := 0; i < len(o.reachable); i++ {
		must(t, o.interpreter.Successors(m.Next, o.reachable[i], reach))
	}
	members := func(text string) []value.Value {
		set, err := o.interpreter.Eval(o.parse(text), o.reachable[0], nil)
		must(t, err)
		return set.Members()
	}
	for _, holder := range members(`Runner \cup {Ground}`) {
		for _, asking := range members("SUBSET Runner") {
			for _, ran := range members("SUBSET Runner") {
				o.typed = append(o.typed, value.State{holder, asking, ran})
			}
		}
	}
	return o
}

func (o *oracle) parse(text string) *ir.Expr {
	e, err := o.model.Expr(source.New("lemma", text))
	must(o.t, err)
	return e
}

func (o *oracle) holds(e *ir.Expr, states []value.State) bool {
	return !slices.ContainsFunc(states, func(state value.State) bool {
		holds, err := o.interpreter.Holds(e, state, nil)
		must(o.t, err)
		return !holds
	})
}

// meaning returns the truth of a formula in each state of the type.
func (o *oracle) meaning(e *ir.Expr) string {
	var truths strings.Builder
	for i := range o.typed {
		fmt.Fprint(&truths, o.holds(e, o.typed[i:i+1]))
	}
	return truths.String()
}

// quantified closes a clause under the quantifiers that whole needs.
func (o *oracle) quantified(clause, whole []*ir.Expr) *ir.Expr {
	e, free := ir.Or(clause...), ir.FreeLocals(ir.Or(whole...))
	for _, q := range slices.Backward(o.model.Grammar.Prefix) {
		if slices.Contains(free, q.Local) && q.Exists {
			e = ir.Exists(q.Local, q.Domain, e)
		} else if slices.Contains(free, q.Local) {
			e = ir.ForAll(q.Local, q.Domain, e)
		}
	}
	return e
}

// eachMinimal visits the clauses of the grammar that hold, while no part of them does.
func (o *oracle) eachMinimal(clause, atoms []*ir.Expr, room int, visit func(*ir.Expr)) {
	if len(clause) > 0 && o.holds(o.quantified(clause, clause), o.reachable) {
		for i := range clause {
			if len(clause) > 1 && o.holds(o.quantified(slices.Delete(slices.Clone(clause), i, i+1), clause), o.reachable) {
				return
			}
		}
		visit(o.quantified(clause, clause))
		return
	}
	for i := 0; i < len(atoms) && room > 0; i++ {
		o.eachMinimal(append(slices.Clip(clause), atoms[i]), atoms[i+1:], room-1, visit)
		o.eachMinimal(append(slices.Clip(clause), ir.Not(atoms[i])), atoms[i+1:], room-1, visit)
	}
}

// The spec's one property is false, which a sweep must not mind.
func TestSurvivorsAreWhatTheInterpreterFinds(t *testing.T) {
	m, settings := baton(t), settingsFor(t.TempDir())
	settings.MaxLiterals = 3
	outcome, o := sweepInto(t, m, settings), newOracle(t, m)
	if !outcome.AllStates || outcome.States != len(o.reachable) || outcome.Tautologies == 0 || outcome.Evaluated+outcome.Pruned != outcome.Candidates {
		t.Errorf("got %+v, %+v", outcome, outcome.Totals)
	}
	want := map[string]string{}
	o.eachMinimal(nil, m.Grammar.Atoms, settings.MaxLiterals, func(e *ir.Expr) {
		if !o.holds(e, o.typed) {
			want[o.meaning(e)] = ir.Print(e)
		}
	})
	found, texts := map[string]bool{}, map[string]bool{}
	for _, lemma := range lemmasOf(t, settings.Out) {
		meaning := o.meaning(o.parse(lemma))
		if want[meaning] == "" || texts[lemma] {
			t.Errorf("%s is false, a tautology, not minimal or a renaming", lemma)
		}
		found[meaning], texts[lemma] = true, true
	}
	for meaning, lemma := range want {
		if !found[meaning] {
			t.Errorf("%s is missing", lemma)
		}
	}
}

func TestDerivedAtomsGiveTrueLemmasAndExtendKeepsTheGivenOnes(t *testing.T) {
	o := newOracle(t, baton(t))
	meanings := func(noGrammar, extend bool) map[string]bool {
		settings := settingsFor(t.TempDir())
		settings.MaxLiterals, settings.Extend = 2, extend
		sweepInto(t, load(t, model.Options{Path: batonPath, NoGrammar: noGrammar}), settings)
		found := map[string]bool{}
		for _, lemma := range lemmasOf(t, settings.Out) {
			e := o.parse(lemma)
			if found[o.meaning(e)] = true; !o.holds(e, o.reachable) || o.holds(e, o.typed) {
				t.Errorf("%s is false, or a tautology", lemma)
			}
		}
		return found
	}
	given, derived, both := meanings(false, false), meanings(true, false), meanings(false, true)
	if len(given) == 0 || len(derived) == 0 {
		t.Fatalf("%d given and %d derived survivors", len(given), len(derived))
	}
	for _, part := range []map[string]bool{given, derived} {
		for meaning := range part {
			if !both[meaning] {
				t.Error("--extend lost a survivor")
			}
		}
	}
}

func TestTooFewStatesAreCalledASample(t *testing.T) {
	settings := settingsFor(t.TempDir())
	settings.MaxLiterals, settings.States = 2, 10
	sweepInto(t, baton(t), settings)
	if listed := list(t, settings.Out, Listing{Format: "csv", Limit: 1}); !strings.Contains(listed, ",sample,") {
		t.Error(listed)
	}
}

func TestSpecsWithNothingToSweep(t *testing.T) {
	for init, want := range map[string]string{"x = 0": "", "x = 0 /\\ FALSE": "no initial state"} {
		m, err := model.FromText("---- MODULE Still ----\nVARIABLE x\nInit == "+init+"\nNext == x' = x\n====", "INIT Init NEXT Next")
		must(t, err)
		settings := settingsFor(t.TempDir())
		if _, err := Run(t.Context(), m, settings); want != "" {
			expectError(t, err, want)
		} else if must(t, err); len(lemmasOf(t, settings.Out)) > 0 {
			t.Error("a spec with one state in its layout has survivors")
		}
	}
}
