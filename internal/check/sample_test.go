package check

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/spectest"
	"github.com/lemmine/lemmine/internal/tla/value"
)

func sample(t *testing.T, spec *ir.Spec, options SampleOptions) []value.State {
	t.Helper()
	states, err := Sample(t.Context(), spec, options)
	if err != nil {
		t.Fatal(err)
	}
	return states
}

func TestASampleGoesDeep(t *testing.T) {
	states := sample(t, spectest.Load(t, `
VARIABLES n, noise
Init == n = 0 /\ noise \in [1..40 -> BOOLEAN]
Count == n' = n + 1 /\ UNCHANGED noise
Flip == \E i \in 1..40 : noise' = [noise EXCEPT ![i] = ~@] /\ UNCHANGED n
Next == Count \/ Flip`, ""), SampleOptions{States: 500})
	if len(states) != 500 || !slices.ContainsFunc(states, func(state value.State) bool { return state[0].Int() > 50 }) {
		t.Errorf("the sample has %d states, and ends in %v", len(states), states[len(states)-1])
	}
}

func TestASampleListsNoHugeChoice(t *testing.T) {
	for _, body := range endless[:3] {
		if states := sample(t, spectest.Load(t, body, ""), SampleOptions{States: 64}); len(states) < 32 {
			t.Errorf("%s: only %d states", body, len(states))
		}
	}
}

func TestOnlyTheContextFailsASample(t *testing.T) {
	for init, want := range map[string]int{"x = 5": 6, `x \in {}`: 0, `x = 1 \div 0`: 0} {
		spec := spectest.Load(t, "VARIABLE x\nInit == "+init+"\nNext == x' = x - 1 /\\ 1 \\div x >= 0", "")
		if states := sample(t, spec, SampleOptions{}); len(states) != want {
			t.Errorf("%s: got %v", init, states)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := Sample(ctx, spec, SampleOptions{}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
