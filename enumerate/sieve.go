package enumerate

import (
	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// MaxSieveLength is the longest survivor that a Sieve can hold.
const MaxSieveLength = 3

// A Sieve holds the short minimal survivors of a table, so that a Search can skip the candidates that
// contain one. Those are the dear ones: a candidate that holds is read to the last row.
// The zero Sieve holds nothing. Many goroutines may read a Sieve while none adds to it.
type Sieve struct {
	// Length says that every minimal survivor of up to that many literals was added, renamings too.
	Length int
	// last lists the literals that make a survivor of the literals before them.
	last map[stem][]kernels.Literal
}

// A stem is up to two literals, each plus one, with the later in the low half.
type stem uint64

func (s stem) with(literal kernels.Literal) stem { return s<<32 | (stem(literal) + 1) }

// Add records a survivor of at most MaxSieveLength literals.
func (s *Sieve) Add(survivor kernels.Clause) {
	var before stem
	for _, literal := range survivor[:len(survivor)-1] {
		before = before.with(literal)
	}
	if s.last == nil {
		s.last = map[stem][]kernels.Literal{}
	}
	s.last[before] = append(s.last[before], survivor[len(survivor)-1])
}

// A mesh is a Sieve at work on the candidates of one length, for one goroutine.
type mesh struct {
	sieve *Sieve
	// length is that of the longest survivor that is a proper part of a candidate.
	length int
	// closed has a plane for each length of prefix, with the literals that would complete a survivor.
	closed [][]uint64
}

func newMesh(sieve *Sieve, literals, candidateLength int) *mesh {
	m := &mesh{sieve: sieve, length: min(sieve.Length, candidateLength-1)}
	for range candidateLength {
		m.closed = append(m.closed, make([]uint64, bitset.WordsFor(literals)))
	}
	if m.length >= 1 {
		m.close(m.closed[0], 0)
	}
	return m
}

// descend fills the plane of a prefix from that of the prefix without its last literal.
func (m *mesh) descend(prefix kernels.Clause) {
	depth := len(prefix)
	plane, newest := m.closed[depth], prefix[depth-1]
	copy(plane, m.closed[depth-1])
	if m.length >= 2 {
		m.close(plane, stem(0).with(newest))
	}
	if m.length >= 3 {
		for _, earlier := range prefix[:depth-1] {
			m.close(plane, stem(0).with(earlier).with(newest))
		}
	}
}

func (m *mesh) close(plane []uint64, before stem) {
	for _, literal := range m.sieve.last[before] {
		plane[literal>>6] |= 1 << (literal & 63)
	}
}

// passes reports whether no proper part of a candidate is in the sieve.
func (m *mesh) passes(candidate kernels.Clause) bool {
	for depth, literal := range candidate {
		if depth > 0 {
			m.descend(candidate[:depth])
		}
		if hasLiteral(m.closed[depth], literal) {
			return false
		}
	}
	return true
}
