// Package reach finds reachable states by running a spec's circuit on 512 of them at once.
//
// The search is breadth-first for a part of its first budget, which finds shallow faults by shortest
// paths. Then it walks at random, which finds the deep states that refute most false lemmas. When the
// walks stop finding new states, it takes every step from the states that it has, so a space that fits
// in the budget is listed whole.
//
// Workers share only the evaluation of the circuit. Every decision is made in one goroutine, from one
// seed, so the rows and their order do not depend on the number of workers.
package reach

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
)

// Options configure an Explorer.
type Options struct {
	Seed uint64
	// Workers limits the goroutines that evaluate the circuit. Zero means one.
	Workers int
	// Bad holds in the states to stop at. It reads only the machine's State.
	Bad circuit.Wire
}

// none is the parent and the action of a root.
const none = -1

// An Explorer holds distinct states, a row each, and the step by which it first reached each.
// It is for one goroutine, but different explorers may grow at once.
type Explorer struct {
	system *system
	random *rand.Rand

	rows    *bitset.RowSet
	origins []origin
	// columns holds the rows that have been tested for Bad: all of them, between calls.
	columns *bitset.Matrix
	// target is the number of rows at which the current call of Grow ends.
	target int

	roots *roots
	// pending lists the rows from which not every step has been taken.
	pending []int32
	walks   *walks
	chooser *chooser
	enabled []bool
	exits   [][]int
	stop    *stop
}

type origin struct{ parent, action int32 }

// New returns an explorer with no states yet. It copies what it needs of the circuit, which may grow
// afterwards.
func New(ctx context.Context, m *compile.Machine, init *compile.Action, actions []*compile.Action, options Options) (*Explorer, error) {
	s, err := newSystem(ctx, m, init, actions, options)
	if err != nil {
		return nil, err
	}
	x := newExplorer(s, options.Seed)
	if err := x.checkInit(ctx); err != nil {
		return nil, err
	}
	return x, nil
}

// From returns a new explorer of the same steps, whose roots are the given states. It is cheap. The
// distinct roots become its first rows, in order, and count against no budget.
func (x *Explorer) From(roots [][]uint64, seed uint64) *Explorer {
	fresh := newExplorer(x.system, seed)
	for _, root := range roots {
		fresh.add(root, origin{none, none})
	}
	b := x.system.borrowBatch()
	defer x.system.batches.Put(b)
	fresh.testNewRows(b)
	return fresh
}

func newExplorer(s *system, seed uint64) *Explorer {
	return &Explorer{
		system:  s,
		random:  rand.New(rand.NewPCG(seed, 0x7265616368)),
		rows:    bitset.NewRowSet(s.bits),
		columns: bitset.New(0, s.bits),
		roots:   &roots{found: bitset.NewRowSet(s.bits)},
		enabled: make([]bool, s.actions),
		exits:   make([][]int, s.actions),
	}
}

const (
	// breadthShare is the part of the first budget that is spent breadth-first.
	breadthShare = 8
	// patience is how many rounds in a row may find nothing, where choices are sampled.
	patience = 48
)

// Grow adds up to budget states. It adds fewer if it finds no more, or a reason to Stop.
func (x *Explorer) Grow(ctx context.Context, budget int) error {
	if budget <= 0 || x.stop != nil || x.Complete() {
		return ctx.Err()
	}
	b := x.system.borrowBatch()
	defer x.system.batches.Put(b)
	defer x.testNewRows(b)
	x.target = x.Len() + budget
	if x.walks == nil {
		if err := x.searchBreadthFirst(ctx, b, x.Len()+max(budget/breadthShare, 1)); err != nil {
			return err
		}
		x.walks = newWalks(x)
	}
	x.walks.resize(budget)
	for fruitless, expansions := 0, 1; x.searching() && (fruitless < patience || len(x.pending) > 0 || !x.roots.spent()); {
		before := x.Len()
		if err := x.walk(ctx, b); err != nil {
			return err
		}
		if x.walks.productive() {
			expansions = 1
		} else {
			if err := x.saturate(ctx, b, expansions); err != nil {
				return err
			}
			expansions = min(2*expansions, mostExpansions)
		}
		if fruitless++; x.Len() > before {
			fruitless = 0
		}
	}
	return ctx.Err()
}

// mostExpansions is how many batches are expanded between two rounds of walks that find little.
const mostExpansions = 8

func (x *Explorer) searching() bool { return x.stop == nil && x.Len() < x.target && !x.Complete() }

// add returns the row of a state, and whether it is new.
func (x *Explorer) add(state []uint64, from origin) (row int, added bool) {
	if row, added = x.rows.Add(state); added {
		x.origins = append(x.origins, from)
		x.pending = append(x.pending, int32(row))
	}
	return row, added
}

// Len is the number of states.
func (x *Explorer) Len() int { return x.rows.Len() }

// Complete reports whether the rows are all the states that can be reached inside the constraints.
func (x *Explorer) Complete() bool {
	return x.stop == nil && len(x.pending) == 0 && x.roots.spent() && (len(x.system.sampled) == 0 || x.Len() == 0)
}

// States has a row per state and a column per state bit. Grow appends rows to this same matrix.
// The caller must not change it.
func (x *Explorer) States() *bitset.Matrix { return x.columns }

// State returns the bits of one row. The caller must not change them.
func (x *Explorer) State(row int) []uint64 { return x.rows.Row(row) }

// Enabled says, by action, whether it was seen enabled, even if only for a step that changes nothing
// or leaves the constraints.
func (x *Explorer) Enabled() []bool { return slices.Clone(x.enabled) }

// Path returns states from a root to a row, and for each the action that led to it: -1 for the root.
// It is a shortest path only to a row that was found breadth-first. The path to row -1 is empty.
func (x *Explorer) Path(row int) (states [][]uint64, actions []int) {
	for ; row != none; row = int(x.origins[row].parent) {
		states, actions = append(states, x.State(row)), append(actions, int(x.origins[row].action))
	}
	slices.Reverse(states)
	slices.Reverse(actions)
	return states, actions
}
