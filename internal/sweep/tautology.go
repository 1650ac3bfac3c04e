package sweep

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/sat"
	"github.com/lemmine/lemmine/kernels"
)

// A tautologyTest tells the survivors that hold in every state of the layout, reachable or not, such as
// `x = a /\ x = b => a = b`. SAT decides, but a state that it finds refutes many later survivors too,
// so its rows are kept and tried first.
type tautologyTest struct {
	*vocabulary
	solver *circuit.Solver
	random *rand.Rand
	// witnesses are rows of any states, by the quantifiers of their template. The useful ones rise.
	witnesses map[ground.Mask][][]uint64
	// startingSize is that of the circuit before the first question.
	startingSize int
}

const maxWitnesses = 1 << 10

func newTautologyTest(v *vocabulary, witnesses map[ground.Mask][][]uint64) *tautologyTest {
	machine := v.in.Machine
	test := &tautologyTest{
		vocabulary: v, solver: circuit.NewSolver(machine.Circuit), random: rand.New(rand.NewPCG(1, 1)),
		witnesses: witnesses, startingSize: machine.Circuit.Size(),
	}
	test.solver.Assert(machine.Valid)
	test.solver.SetFreshPhases(true)
	return test
}

// gates returns how many the questions have added to the circuit.
func (test *tautologyTest) gates() int { return test.in.Machine.Circuit.Size() - test.startingSize }

func (test *tautologyTest) isTautology(ctx context.Context, t *ground.Template, clause kernels.Clause) (bool, error) {
	rows := test.witnesses[t.Uses]
	for at, row := range rows {
		if !t.Format.Holds(clause, row) {
			rows[at], rows[at/2] = rows[at/2], row
			return false, nil
		}
	}
	switch test.solver.Solve(ctx, t.Wire(clause).Not()) {
	case sat.Unsat:
		return true, nil
	case sat.Sat:
		test.learn(t, clause)
		return false, nil
	}
	return false, errors.Join(ctx.Err(), errors.New("a tautology was not decided"))
}

// learn keeps a row of the solver's model that refutes a clause, and aims the next model elsewhere.
func (test *tautologyTest) learn(t *ground.Template, clause kernels.Clause) {
	inputs := test.in.Machine.State
	state := bitset.New(1, len(inputs))
	for bit, input := range inputs {
		state.Set(0, bit, test.solver.Value(input))
	}
	oneIn := 2 << test.random.IntN(3)
	for _, input := range inputs {
		test.solver.Prefer(input, test.random.IntN(oneIn) == 0)
	}
	kept := false
	t.Rows(test.space.Evaluate(state), 0, func(_ int, row []uint64) {
		if !kept && !t.Format.Holds(clause, row) {
			rows := test.witnesses[t.Uses]
			rows = rows[:min(len(rows), maxWitnesses-1)]
			test.witnesses[t.Uses], kept = slices.Insert(rows, len(rows)/2, slices.Clone(row)), true
		}
	})
}
