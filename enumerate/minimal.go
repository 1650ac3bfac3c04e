// Package enumerate finds the clauses that hold in every row of a table.
//
// Minimal lists all the short ones, by length. Sample draws from the longer ones. A Miner finds those
// that are false in one given row, which reaches lengths at which the others cannot finish.
package enumerate

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// A Space is the literals of a table, with what is known of them beyond their columns.
type Space struct {
	Literals int
	// Renamings are exchanges of bound variables that keep a clause's meaning. Each maps a literal to
	// its image, or to -1 if the image is not in the table. Of a clause and its image, only the one
	// that sorts first is reported.
	Renamings [][]int
}

// Count returns the number of clauses of exactly the given length, or math.MaxUint64 if it is larger.
func (s Space) Count(length int) uint64 {
	count := 1.0
	for i := range length {
		count = count * float64(s.Literals-i) / float64(i+1)
	}
	if count >= math.MaxUint64 {
		return math.MaxUint64
	}
	return uint64(math.Round(max(count, 0)))
}

// Canonical reports whether no renaming turns the clause into one that sorts before it.
func (s Space) Canonical(clause kernels.Clause) bool {
	var buffer [8]kernels.Literal
renamings:
	for _, renaming := range s.Renamings {
		image := buffer[:0]
		for _, literal := range clause {
			if renaming[literal] < 0 {
				continue renamings
			}
			image = append(image, kernels.Literal(renaming[literal]))
		}
		slices.Sort(image)
		if slices.Compare(image, clause) < 0 {
			return false
		}
	}
	return true
}

// batchCandidates bounds the memory of one sweep, whatever the size of the level.
const batchCandidates = 1 << 22

// Minimal returns the clauses of at most maxLength literals that hold in every row while no part of
// them does. They come by length, and in lexical order within a length.
func Minimal(ctx context.Context, table kernels.Resident, space Space, maxLength int) ([]kernels.Clause, error) {
	search := levelSearch{ctx: ctx, table: table, space: space, known: newSurvivorIndex(space.Literals)}
	for search.length = 1; search.length <= maxLength; search.length++ {
		if err := search.extend(make(kernels.Clause, 0, search.length)); err != nil {
			return nil, err
		}
		if err := search.flush(); err != nil {
			return nil, err
		}
	}
	return search.found, nil
}

// A levelSearch sweeps one length at a time. It walks the prefixes again for each length instead of
// storing the clauses that failed, since nearly all fail.
type levelSearch struct {
	ctx    context.Context
	table  kernels.Resident
	space  Space
	known  *survivorIndex
	length int
	found  []kernels.Clause

	batch      []kernels.Run
	prefixes   []kernels.Literal // the storage of the batch's prefixes
	candidates int
}

// extend queues every candidate that begins with prefix, which contains no survivor.
func (s *levelSearch) extend(prefix kernels.Clause) error {
	from := 0
	if len(prefix) > 0 {
		from = int(prefix[len(prefix)-1]) + 1
	}
	if len(prefix) == s.length-1 {
		return s.queue(prefix, from)
	}
	for literal := from; literal < s.space.Literals; literal++ {
		if s.known.completes(prefix, kernels.Literal(literal)) {
			continue
		}
		if err := s.extend(append(prefix, kernels.Literal(literal))); err != nil {
			return err
		}
	}
	return nil
}

func (s *levelSearch) queue(prefix kernels.Clause, from int) error {
	if from >= s.space.Literals {
		return nil
	}
	s.prefixes = append(s.prefixes, prefix...)
	s.batch = append(s.batch, kernels.Run{
		Prefix: s.prefixes[len(s.prefixes)-len(prefix):],
		From:   kernels.Literal(from),
		To:     kernels.Literal(s.space.Literals),
	})
	s.candidates += s.space.Literals - from
	if s.candidates < batchCandidates {
		return nil
	}
	return s.flush()
}

func (s *levelSearch) flush() error {
	if len(s.batch) == 0 {
		return nil
	}
	positions, err := s.table.Sweep(s.ctx, s.batch)
	if err != nil {
		return err
	}
	run, start := 0, 0
	for _, position := range positions {
		for position >= start+int(s.batch[run].To-s.batch[run].From) {
			start += int(s.batch[run].To - s.batch[run].From)
			run++
		}
		prefix, last := s.batch[run].Prefix, s.batch[run].From+kernels.Literal(position-start)
		if s.known.completes(prefix, last) {
			continue
		}
		clause := append(slices.Clip(prefix), last)
		s.known.add(clause)
		if s.space.Canonical(clause) {
			s.found = append(s.found, clause)
		}
	}
	s.batch, s.prefixes, s.candidates = s.batch[:0], s.prefixes[:0], 0
	return nil
}

// A survivorIndex answers whether a clause contains a survivor. Nearly every such answer comes from a
// survivor of one or two literals, so those are kept as bits.
type survivorIndex struct {
	units  []bool
	pairs  *bitset.Matrix
	longer map[string]struct{}
	key    []byte
}

func newSurvivorIndex(literals int) *survivorIndex {
	return &survivorIndex{
		units:  make([]bool, literals),
		pairs:  bitset.New(literals, literals),
		longer: map[string]struct{}{},
	}
}

func (x *survivorIndex) add(clause kernels.Clause) {
	switch len(clause) {
	case 1:
		x.units[clause[0]] = true
	case 2:
		x.pairs.Set(int(clause[1]), int(clause[0]), true)
	default:
		last := len(clause) - 1
		x.longer[string(x.subsetKey(clause[:last], 1<<last-1, clause[last]))] = struct{}{}
	}
}

// completes reports whether some survivor is last together with a part of prefix.
func (x *survivorIndex) completes(prefix kernels.Clause, last kernels.Literal) bool {
	if x.units[last] {
		return true
	}
	for _, literal := range prefix {
		if x.pairs.Get(int(last), int(literal)) {
			return true
		}
	}
	if len(x.longer) == 0 {
		return false
	}
	for subset := 3; subset < 1<<len(prefix); subset++ {
		if subset&(subset-1) == 0 {
			continue
		}
		if _, found := x.longer[string(x.subsetKey(prefix, subset, last))]; found {
			return true
		}
	}
	return false
}

func (x *survivorIndex) subsetKey(prefix kernels.Clause, subset int, last kernels.Literal) []byte {
	x.key = x.key[:0]
	for i, literal := range prefix {
		if subset>>i&1 != 0 {
			x.key = binary.LittleEndian.AppendUint16(x.key, literal)
		}
	}
	x.key = binary.LittleEndian.AppendUint16(x.key, last)
	return x.key
}
