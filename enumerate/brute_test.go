package enumerate_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/bitset"
	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/kernels"
)

// A world is a random table, which it can also answer for in the plainest way.
type world struct {
	format enumerate.RowFormat
	space  enumerate.Space
	// truth is by row, plane and literal.
	truth     [][][]bool
	resident  kernels.Resident
	maxLength int
}

var shapes = []kernels.Shape{nil, nil, nil, {1, 2, 2}, {2, 2}, {1, 3, 2}, {1, 2, 2, 2}}

// eachWorld runs a test on seeded worlds. In some, three variables can be exchanged.
func eachWorld(t *testing.T, count int, test func(w *world, random *rand.Rand)) {
	for seed := range count {
		random := rand.New(rand.NewPCG(uint64(seed), 7))
		w := &world{maxLength: 5}
		literals := 1 + random.IntN(13)
		if seed%20 == 19 {
			literals, w.maxLength = 64+seed/20%4*2, 3 // around the end of a word
		}
		w.format = enumerate.RowFormat{Literals: literals, Shape: shapes[random.IntN(len(shapes))]}
		w.space.Literals = literals
		density := 0.25 + 0.4*random.Float64()
		for range random.IntN(14) {
			w.truth = append(w.truth, w.randomRow(random, density))
		}
		if seed%2 == 1 {
			w.makeSymmetric(random)
		}
		w.load(t)
		if test(w, random); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func (w *world) load(t *testing.T) {
	var err error
	if w.resident, err = cpufallback.Best(1).Load(t.Context(), w.format.Table(w.pack(w.truth...))); err != nil {
		t.Fatal(err)
	}
}

func (w *world) randomRow(random *rand.Rand, density float64) [][]bool {
	row := make([][]bool, w.format.Planes())
	for plane := range row {
		for range w.format.Literals {
			row[plane] = append(row[plane], random.Float64() < density)
		}
	}
	return row
}

// makeSymmetric takes literals in threes, as P(a), P(b), P(c), and adds every renaming of every row.
// The last literal may have no image under one exchange.
func (w *world) makeSymmetric(random *rand.Rand) {
	for _, pair := range [][2]int{{0, 1}, {0, 2}, {1, 2}} {
		renaming := make([]int, w.space.Literals)
		for literal := range renaming {
			renaming[literal] = literal
			if at := slices.Index(pair[:], literal%3); at >= 0 && literal < w.space.Literals/3*3 {
				renaming[literal] += pair[1-at] - pair[at]
			}
		}
		w.space.Renamings = append(w.space.Renamings, renaming)
		for _, row := range w.truth {
			var image [][]bool
			for _, plane := range row {
				image = append(image, make([]bool, len(plane)))
				for literal, truth := range plane {
					image[len(image)-1][renaming[literal]] = truth
				}
			}
			w.truth = append(w.truth, image)
		}
	}
	if last := w.space.Literals - 1; w.space.Literals%3 != 0 && random.IntN(2) == 0 {
		w.space.Renamings[random.IntN(3)][last] = -1
	}
}

func (w *world) pack(rows ...[][]bool) (words []uint64) {
	for _, row := range rows {
		for _, plane := range row {
			packed := make([]uint64, bitset.WordsFor(len(plane)))
			for literal, truth := range plane {
				if truth {
					packed[literal/64] |= 1 << (literal % 64)
				}
			}
			words = append(words, packed...)
		}
	}
	return words
}

func holdsIn(clause kernels.Clause, planes [][]bool, shape kernels.Shape, universal bool) bool {
	if len(shape) == 0 {
		return slices.ContainsFunc(clause, func(literal kernels.Literal) bool { return planes[0][literal] })
	}
	held := 0
	for part := range slices.Chunk(planes, len(planes)/shape[0]) {
		if holdsIn(clause, part, shape[1:], !universal) {
			held++
		}
	}
	return held == shape[0] || !universal && held > 0
}

func (w *world) holds(clause kernels.Clause) bool {
	return !slices.ContainsFunc(w.truth, func(row [][]bool) bool { return !holdsIn(clause, row, w.format.Shape, true) })
}

func (w *world) isMinimal(clause kernels.Clause) bool {
	if !w.holds(clause) {
		return false
	}
	for i := range clause {
		if len(clause) > 1 && w.holds(slices.Delete(slices.Clone(clause), i, i+1)) {
			return false
		}
	}
	return true
}

// clauses returns all those of a length, in lexical order.
func (w *world) clauses(length int) (all []kernels.Clause) {
	if length == 0 {
		return []kernels.Clause{nil}
	}
	for _, prefix := range w.clauses(length - 1) {
		for literal := range kernels.Literal(w.space.Literals) {
			if length == 1 || literal > prefix[length-2] {
				all = append(all, append(slices.Clone(prefix), literal))
			}
		}
	}
	return all
}

func (w *world) minimal(length int) []kernels.Clause {
	return slices.DeleteFunc(w.clauses(length), func(clause kernels.Clause) bool { return !w.isMinimal(clause) })
}

// leastWithin returns the first of the clauses that up to a number of renamings make.
func (w *world) leastWithin(clause kernels.Clause, steps int) kernels.Clause {
	least := clause
	for _, renaming := range w.space.Renamings {
		if steps == 0 || slices.ContainsFunc(clause, func(literal kernels.Literal) bool { return renaming[literal] < 0 }) {
			continue
		}
		var image kernels.Clause
		for _, literal := range clause {
			image = append(image, kernels.Literal(renaming[literal]))
		}
		slices.Sort(image)
		if image = w.leastWithin(image, steps-1); slices.Compare(image, least) < 0 {
			least = image
		}
	}
	return least
}

// least relies on three exchanges making every order of three variables.
func (w *world) least(clause kernels.Clause) kernels.Clause { return w.leastWithin(clause, 3) }

func expectClauses(t *testing.T, got, want []kernels.Clause) {
	t.Helper()
	if !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}
