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
	// A survivor is kept as its last literal, in a list for the literals before it. The list for a and b
	// is triples[places[b][a]-1]: a search asks for one at every step, too often to hash.
	units   []kernels.Literal
	pairs   [][]kernels.Literal
	triples [][]kernels.Literal
	places  [][]int32
}

// Add records a survivor of at most MaxSieveLength literals.
func (s *Sieve) Add(survivor kernels.Clause) {
	last := survivor[len(survivor)-1]
	if len(survivor) == 1 {
		s.units = append(s.units, last)
		return
	}
	before := survivor[len(survivor)-2]
	for len(s.pairs) <= int(before) {
		s.pairs, s.places = append(s.pairs, nil), append(s.places, nil)
	}
	if len(survivor) == 2 {
		s.pairs[before] = append(s.pairs[before], last)
		return
	}
	if s.places[before] == nil {
		s.places[before] = make([]int32, before)
	}
	place := &s.places[before][survivor[0]]
	if *place == 0 {
		s.triples = append(s.triples, nil)
		*place = int32(len(s.triples))
	}
	s.triples[*place-1] = append(s.triples[*place-1], last)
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
		closeAll(m.closed[0], sieve.units)
	}
	return m
}

// descend fills the plane of a prefix from that of the prefix without its last literal.
func (m *mesh) descend(prefix kernels.Clause) {
	depth := len(prefix)
	plane, newest := m.closed[depth], prefix[depth-1]
	copy(plane, m.closed[depth-1])
	if m.length < 2 || int(newest) >= len(m.sieve.pairs) {
		return
	}
	closeAll(plane, m.sieve.pairs[newest])
	if places := m.sieve.places[newest]; m.length >= 3 && places != nil {
		for _, earlier := range prefix[:depth-1] {
			if place := places[earlier]; place != 0 {
				closeAll(plane, m.sieve.triples[place-1])
			}
		}
	}
}

func closeAll(plane []uint64, literals []kernels.Literal) {
	for _, literal := range literals {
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
