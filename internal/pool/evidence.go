package pool

import (
	"math/bits"
	"math/rand/v2"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
)

// The kinds of state that a lemma must hold in, in the order they are tried.
const (
	found       = iota // reachable, and either met during the search or rare enough to be tried first
	explored           // reachable, and owned by the explorer
	provisional        // in every inductive invariant of the grammar searched so far
	kinds
)

// Evidence is the states that a lemma must hold in.
type Evidence struct {
	states   [kinds]*bitset.Matrix
	compiler *circuit.Compiler
	// epoch counts the withdrawals of the provisional states.
	epoch int

	scratch circuit.Scratch
}

// NewEvidence starts from some reachable states, which it does not change.
func NewEvidence(machine *compile.Machine, reachable *bitset.Matrix) *Evidence {
	width := len(machine.State)
	return &Evidence{
		states:   [kinds]*bitset.Matrix{bitset.New(0, width), reachable, bitset.New(0, width)},
		compiler: machine.Circuit.NewCompiler(machine.State),
	}
}

// Explored returns the reachable states that were given.
func (e *Evidence) Explored() *bitset.Matrix { return e.states[explored] }

// SetExplored replaces the given states by a matrix that begins with them.
func (e *Evidence) SetExplored(reachable *bitset.Matrix) { e.states[explored] = reachable }

// AddReachable adds states for good.
func (e *Evidence) AddReachable(states *bitset.Matrix) { e.states[found].Append(states) }

// AddProvisional adds states until Withdraw.
func (e *Evidence) AddProvisional(states *bitset.Matrix) { e.states[provisional].Append(states) }

// Withdraw forgets the provisional states.
func (e *Evidence) Withdraw() {
	if e.states[provisional].Rows() > 0 {
		e.states[provisional] = bitset.New(0, e.states[provisional].Columns())
		e.epoch++
	}
}

// A Claim is a formula, and how much of the evidence it has passed.
type Claim struct {
	Wire circuit.Wire

	program *circuit.Program
	passed  [kinds]int
	epoch   int
}

// A Refutation is a few states in which a claim is false.
type Refutation struct {
	States      *bitset.Matrix
	Provisional bool
}

const (
	// maxWitnesses limits the states of a Refutation.
	maxWitnesses = 4
	// testRows is how many states are tested before looking at the result.
	testRows = 8 * circuit.BlockRows
)

// Refute tests a claim on the states that it has not yet passed. It returns nil if it holds in all.
func (e *Evidence) Refute(claim *Claim) *Refutation {
	if claim.epoch != e.epoch {
		claim.epoch, claim.passed[provisional] = e.epoch, 0
	}
	for kind, states := range e.states {
		for claim.passed[kind] < states.Rows() {
			if claim.program == nil {
				claim.program = e.compiler.Compile([]circuit.Wire{claim.Wire.Not()})
			}
			from := claim.passed[kind] / circuit.BlockRows * circuit.BlockRows
			to := min(from+testRows, states.Rows())
			if rows := someSet(claim.program.RunMatrix(&e.scratch, states, from, to).Column(0), from); len(rows) > 0 {
				claim.program = nil
				witnesses := pick(states, rows)
				if kind == explored && from >= testRows {
					// A state that refutes what so many have passed will refute more.
					e.states[found].Append(witnesses)
				}
				return &Refutation{witnesses, kind == provisional}
			}
			claim.passed[kind] = to
		}
	}
	return nil
}

// someSet returns a few of the rows whose bits are set, from different words, each plus base.
func someSet(column []uint64, base int) []int {
	var rows []int
	for i, word := range column {
		if word != 0 && len(rows) < maxWitnesses {
			rows = append(rows, base+64*i+bits.TrailingZeros64(word))
		}
	}
	return rows
}

func pick(states *bitset.Matrix, rows []int) *bitset.Matrix {
	picked := bitset.New(len(rows), states.Columns())
	for bit := range states.Columns() {
		from, to := states.Column(bit), picked.Column(bit)
		for i, row := range rows {
			to[i/64] |= from[row/64] >> (row % 64) & 1 << (i % 64)
		}
	}
	return picked
}

// blocks returns up to count blocks of different explored states, drawn at random.
func (e *Evidence) blocks(count int) []*bitset.Matrix {
	states := e.states[explored]
	order := rand.New(rand.NewPCG(1, 2)).Perm(states.Rows())
	var blocks []*bitset.Matrix
	for len(order) > 0 && len(blocks) < count {
		size := min(len(order), circuit.BlockRows)
		blocks, order = append(blocks, pick(states, order[:size])), order[size:]
	}
	return blocks
}
