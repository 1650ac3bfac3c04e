package eval_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r", "")
}

// table returns the fields of each line of a file, and a spec that defines the first of line i as Ei.
func table(t *testing.T, name string) (rows [][]string, spec *ir.Spec) {
	t.Helper()
	var definitions strings.Builder
	for line := range strings.SplitSeq(read(t, name), "\n") {
		if line != "" && line[0] != '#' {
			fields := strings.Split(line, " ==> ")
			fmt.Fprintf(&definitions, "E%d == %s\n", len(rows), fields[0])
			rows = append(rows, fields)
		}
	}
	_, shared, _ := strings.Cut(read(t, "Definitions.tla"), "Randomization\n")
	shared, _, _ = strings.Cut(shared, "====")
	return rows, spectest.Load(t, "VARIABLE v\nInit == v = 0\nNext == v' = v\n"+shared+definitions.String(), "CONSTANTS m1 = m1 m2 = m2")
}

func TestValues(t *testing.T) {
	rows, spec := table(t, "values.txt")
	in := eval.New(t.Context(), spec, eval.Options{})
	for i, row := range rows {
		e := spectest.Body(t, spec, fmt.Sprint("E", i))
		// Constants are computed once and for all, so the other paths need numbers that vary.
		varied, bindings := withVariedNumbers(e)
		for _, e := range []*ir.Expr{e, varied, varied} {
			if got, err := in.Eval(e, nil, bindings); err != nil || got.String() != row[1] {
				t.Errorf("%s\n got %v, %v\nwant %s", row[0], got, err, row[1])
			}
		}
	}
}

// withVariedNumbers replaces the numbers among the operands and the domains of e by free Locals.
func withVariedNumbers(e *ir.Expr) (*ir.Expr, map[*ir.Local]value.Value) {
	bindings := map[*ir.Local]value.Value{}
	var vary func(e *ir.Expr) *ir.Expr
	vary = func(e *ir.Expr) *ir.Expr {
		if e.Op == ir.OpValue && e.Value.IsInt() {
			local := &ir.Local{Name: "number"}
			bindings[local] = e.Value
			return ir.Use(local)
		}
		varied := e.WithArgs(slices.Clone(e.Args)...)
		for i, arg := range e.Args {
			varied.Args[i] = vary(arg)
		}
		varied.Bounds = slices.Clone(e.Bounds)
		for i, bound := range e.Bounds {
			varied.Bounds[i].Domain = vary(bound.Domain)
		}
		return varied
	}
	return vary(e), bindings
}

func TestErrors(t *testing.T) {
	rows, spec := table(t, "errors.txt")
	in := eval.New(t.Context(), spec, eval.Options{})
	for i, row := range rows {
		// The second round shows that an error leaves nothing behind.
		for range 2 {
			got, err := in.Eval(spectest.Body(t, spec, fmt.Sprint("E", i)), nil, nil)
			located, ok := errors.AsType[*source.Error](err)
			if !ok {
				t.Errorf("%s gives %v, %v", row[0], got, err)
			} else if located.Span.Text() != row[1] || !strings.Contains(located.Message, row[2]) {
				t.Errorf("%s gives %q at `%s`", row[0], located.Message, located.Span.Text())
			}
		}
	}
}

func TestFolds(t *testing.T) {
	member, soFar := &ir.Local{Name: "member"}, &ir.Local{Name: "soFar"}
	appended := ir.New(ir.OpAppend, ir.Use(soFar), ir.Use(member))
	fold := func(op ir.Op, collection value.Value, params ...*ir.Local) *ir.Expr {
		operator := &ir.Expr{Op: ir.OpOperator, Def: &ir.Def{Params: params, Body: appended, Nested: true}}
		return ir.New(op, operator, ir.Constant(value.EmptyTuple), ir.Constant(collection))
	}
	numbers := []value.Value{value.Int(3), value.Int(1), value.Int(2)}
	in := eval.New(t.Context(), &ir.Spec{}, eval.Options{})
	for want, e := range map[string]*ir.Expr{
		"<<1, 2, 3>>": fold(ir.OpFoldSet, value.Set(numbers...), member, soFar),
		"<<3, 1, 2>>": fold(ir.OpFoldSeq, value.Tuple(numbers...), soFar, member),
	} {
		if got, err := in.Eval(e, nil, nil); err != nil || got.String() != want {
			t.Errorf("got %v, %v; want %s", got, err, want)
		}
	}
	_, err := in.Eval(&ir.Expr{Op: ir.OpUnsupported, Names: []string{"TLCGet"}}, nil, nil)
	spectest.WantError(t, err, "TLCGet is not supported")
}

func TestTheSetSizeLimitNamesItsFlag(t *testing.T) {
	for _, text := range []string{
		`{n + 1 : n \in 1..11}`, `{1..11}`, `{SUBSET (1..4)}`, `{[1..4 -> BOOLEAN]}`, `(1..6) \cup (7..12)`, `(1..10) \cup {0}`,
		`UNION {1..6, 7..12}`, `Append([n \in 1..10 |-> n], 0)`, `{[n \in 1..11 |-> n]}`, `RandomSubset(11, Nat)`,
	} {
		spec := spectest.Load(t, "VARIABLE v\nInit == v = 0\nNext == v' = v\nE == "+text, "")
		e := spectest.Body(t, spec, "E")
		_, err := eval.New(t.Context(), spec, eval.Options{MaxSetSize: 10}).Eval(e, nil, nil)
		spectest.WantError(t, err, "limit of 10 (--max-set-size)")
		if _, err := eval.New(t.Context(), spec, eval.Options{MaxSetSize: 16}).Eval(e, nil, nil); err != nil {
			t.Errorf("%s under a higher limit: %v", text, err)
		}
	}
}

func TestCancellationEndsALongLoop(t *testing.T) {
	spec := spectest.Load(t, "VARIABLE v\nInit == v \\in [1..50 -> BOOLEAN]\nNext == v' = v", "")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := eval.New(ctx, spec, eval.Options{}).Initial(func(value.State) bool { cancel(); return true })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
