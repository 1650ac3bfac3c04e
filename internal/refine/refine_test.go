package refine

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/derive"
	"github.com/lemmine/lemmine/internal/infer"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// inherit returns the origins of what Paxos inherits within a budget, and the notices.
func inherit(ctx context.Context, t *testing.T, budget Budget) (origins map[string]int, notices string, err error) {
	t.Helper()
	m, err := model.Load(model.Options{Path: "../../examples/paxos/Paxos.tla", Constants: []string{"Ballot=0..1"}})
	if err != nil {
		t.Fatal(err)
	}
	evaluator, err := backend.Open(t.Context(), "auto", 1, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = evaluator.Close() })
	search := func(ctx context.Context, m *model.Model, options infer.Options) (*infer.Result, error) {
		in, err := instance.Build(ctx, m.Spec, instance.Goal{Properties: m.Safety}, instance.Options{Workers: 1})
		if err != nil {
			return nil, err
		}
		options.Evaluator, options.Taken = evaluator, m.Declares
		options.Stages = func(ctx context.Context, in *instance.Instance) ([]infer.Stage, error) {
			d, err := derive.New(ctx, in)
			if err != nil {
				return nil, err
			}
			return infer.DerivedStages(d, 4), nil
		}
		return infer.Run(ctx, in, options)
	}
	notice := func(format string, args ...any) { notices += fmt.Sprintf(format, args...) + "\n" }
	known, err := Hierarchy{Search: search, Notice: notice, Budget: budget}.Inherit(ctx, m)
	origins = map[string]int{}
	for _, lemma := range known {
		origins[lemma.Origin]++
	}
	return origins, notices, err
}

func TestLemmasKeepTheirLevel(t *testing.T) {
	origins, notices, err := inherit(t.Context(), t, DefaultBudget)
	if err != nil || notices != "" || origins[""] != 0 || origins["ImplicitPaxos"] == 0 || origins["SimplePaxos"] == 0 {
		t.Errorf("got %v, %q, %v", origins, notices, err)
	}
}

func TestALevelOverBudgetIsANotice(t *testing.T) {
	origins, notices, err := inherit(t.Context(), t, Budget{CTIs: 1})
	if err != nil || origins["ImplicitPaxos"] != 0 || !strings.Contains(notices, "ImplicitPaxos, which Paxos instantiates as I, was not proved: its search was stopped") {
		t.Errorf("got %v, %q, %v", origins, notices, err)
	}
}

func TestAnInterruptIsNoNotice(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, notices, err := inherit(ctx, t, DefaultBudget); !errors.Is(err, context.Canceled) || notices != "" {
		t.Errorf("got %q, %v", notices, err)
	}
}
