package ground

// Atoms are merged only when they are equal in every state of the layout. Two atoms that agree on the
// reachable states may still differ on a CTI, and a proof may need either.

import (
	"context"
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/sat"
)

const (
	// arbitraryStates is how many states, reachable or not, join the sample to tell atoms apart.
	arbitraryStates = 32
	// maxComparisons limits the SAT queries for an atom that looks like many others.
	maxComparisons = 6
	// comparisonConflicts limits one such query. Keeping an atom that says nothing new costs only time.
	comparisonConflicts = 50
)

// A signature stands for the quantifiers of a family and its wires.
type signature = xxh3.Uint128

// signatureOf hashes a family, with two quantifiers exchanged, by what code makes of each wire.
func signatureOf(f *family, swap [2]int, code func(circuit.Wire) uint64) signature {
	f = f.renamed(func(quantifier int) int {
		if at := slices.Index(swap[:], quantifier); at >= 0 {
			return swap[1-at]
		}
		return quantifier
	})
	var text []byte
	for _, axis := range f.axes {
		text = append(append(text, byte(axis.quantifier), ':'), axis.fields...)
	}
	for _, wire := range f.wires {
		text = binary.LittleEndian.AppendUint64(text, code(wire))
	}
	return xxh3.Hash128(text)
}

func plain(w circuit.Wire) uint64   { return uint64(w) }
func negated(w circuit.Wire) uint64 { return uint64(w.Not()) }

// keepDistinct sets Atoms to those that are not constant, and neither equal nor negate an earlier one.
func (s *Space) keepDistinct(ctx context.Context, atoms []*Atom, sample *bitset.Matrix) {
	s.Atoms = atoms
	s.compileProgram()
	values := s.Evaluate(s.probeStates(ctx, sample))
	behaviour := map[circuit.Wire]uint64{}
	for _, atom := range atoms {
		for i, wire := range atom.family.wires {
			if _, known := behaviour[wire]; !known {
				behaviour[wire], behaviour[wire.Not()] = values.hashes(atom.family.slots[i])
			}
		}
	}
	s.Atoms = nil
	s.solver.SetBudget(comparisonConflicts)
	alike := map[signature][]Literal{}
	for _, atom := range atoms {
		f := atom.family
		exact := signatureOf(f, [2]int{}, plain)
		if _, known := s.literals[exact]; known || s.isConstant(ctx, atom, behaviour) {
			continue
		}
		looks := signatureOf(f, [2]int{}, func(w circuit.Wire) uint64 { return behaviour[w] })
		rivals := alike[looks][:min(len(alike[looks]), maxComparisons)]
		literal := Literal(2 * len(s.Atoms))
		if at := slices.IndexFunc(rivals, func(rival Literal) bool { return s.equal(ctx, f, rival) }); at >= 0 {
			literal = rivals[at]
		} else {
			s.Atoms = append(s.Atoms, atom)
			opposite := signatureOf(f, [2]int{}, func(w circuit.Wire) uint64 { return behaviour[w.Not()] })
			alike[looks] = append(alike[looks], literal)
			alike[opposite] = append(alike[opposite], literal^1)
		}
		s.literals[exact] = literal
		s.literals[signatureOf(f, [2]int{}, negated)] = literal ^ 1
	}
}

// isConstant reports whether an atom says nothing. Under a quantifier whose domain may be empty, even
// a constant says something.
func (s *Space) isConstant(ctx context.Context, atom *Atom, behaviour map[circuit.Wire]uint64) bool {
	wires := atom.family.wires
	if len(wires) == 0 {
		return true
	}
	if slices.ContainsFunc(atom.Uses.list(), func(q int) bool { return s.quantifiers[q].reads != 0 }) ||
		slices.ContainsFunc(wires, func(w circuit.Wire) bool { return behaviour[w] != behaviour[wires[0]] }) {
		return false
	}
	return !s.possible(ctx, s.machine.Circuit.OrAll(wires)) || !s.possible(ctx, s.machine.Circuit.AndAll(wires).Not())
}

// equal reports whether a family has the meaning of a literal over the same axes.
func (s *Space) equal(ctx context.Context, f *family, literal Literal) bool {
	for i, wire := range s.Atoms[literal/2].family.wires {
		if literal&1 != 0 {
			wire = wire.Not()
		}
		if other := f.wires[i]; wire != other &&
			(s.solver.Solve(ctx, wire, other.Not()) != sat.Unsat || s.solver.Solve(ctx, wire.Not(), other) != sat.Unsat) {
			return false
		}
	}
	return true
}

// probeStates returns one block of states: some of the sample, and some that merely fit the layout.
func (s *Space) probeStates(ctx context.Context, sample *bitset.Matrix) *bitset.Matrix {
	states := Spread(sample, circuit.BlockRows-arbitraryStates)
	random := rand.New(rand.NewPCG(1, 1))
	for range arbitraryStates {
		oneIn := 2 << random.IntN(3)
		for _, input := range s.machine.State {
			s.solver.Prefer(input, random.IntN(oneIn) == 0)
		}
		if s.solver.Solve(ctx) != sat.Sat {
			break
		}
		states.Grow(1)
		for bit, input := range s.machine.State {
			states.Set(states.Rows()-1, bit, s.solver.Value(input))
		}
	}
	return states
}

// image returns what each literal becomes when two quantifiers are exchanged, or -1 if there is none.
func (s *Space) image(a, b int) []int {
	swap := [2]int{a, b}
	if known, found := s.images[swap]; found {
		return known
	}
	image := make([]int, 2*len(s.Atoms))
	for i, atom := range s.Atoms {
		image[2*i], image[2*i+1] = 2*i, 2*i+1
		if !atom.Uses.has(a) && !atom.Uses.has(b) {
			continue
		}
		image[2*i], image[2*i+1] = -1, -1
		if literal, found := s.literals[signatureOf(atom.family, swap, plain)]; found {
			image[2*i], image[2*i+1] = int(literal), int(literal^1)
		}
	}
	s.images[swap] = image
	return image
}
