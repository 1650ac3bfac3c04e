package enumerate_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/kernels"
)

// randomSearch has a sieve of any length, and may need a literal from some threes. Wanted says which
// clauses it should keep, but for renamings.
func (w *world) randomSearch(random *rand.Rand) (search *enumerate.Search, wanted func(kernels.Clause) bool) {
	search = &enumerate.Search{Table: w.resident, Space: w.space}
	search.Sieve.Length = random.IntN(enumerate.MaxSieveLength + 1)
	for length := 1; length <= search.Sieve.Length; length++ {
		for _, clause := range w.minimal(length) {
			search.Sieve.Add(clause)
		}
	}
	var needs [][]bool
	for range random.IntN(3) {
		need := w.randomRow(random, 0.7)[0]
		for literal := range need {
			need[literal] = need[literal/3*3]
		}
		needs, search.Needs = append(needs, need), append(search.Needs, w.pack([][]bool{need}))
	}
	return search, func(clause kernels.Clause) bool {
		return w.isMinimal(clause) && holdsIn(clause, append(needs, slices.Repeat([]bool{true}, w.space.Literals)), kernels.Shape{len(needs) + 1}, true)
	}
}

func collect(into *[]kernels.Clause) enumerate.Visitor {
	return func(clause kernels.Clause) error {
		*into = append(*into, slices.Clone(clause))
		return nil
	}
}

func TestRangesAgreeWithBruteForceHoweverTheyAreCut(t *testing.T) {
	var candidates, evaluated uint64
	eachWorld(t, 160, func(w *world, random *rand.Rand) {
		search, wanted := w.randomSearch(random)
		for length := 1; length <= w.maxLength; length++ {
			all := w.clauses(length)
			var inParts uint64
			for from := 0; from < len(all); {
				to := min(from+1+random.IntN(1+len(all)/3), len(all))
				var got []kernels.Clause
				count, err := search.Range(t.Context(), length, uint64(from), uint64(to), collect(&got))
				if err != nil {
					t.Error(err)
				}
				expectClauses(t, got, slices.DeleteFunc(slices.Clone(all[from:to]), func(clause kernels.Clause) bool {
					return !wanted(clause) || !slices.Equal(w.least(clause), clause)
				}))
				from, inParts = to, inParts+count
			}
			if whole, _ := search.Range(t.Context(), length, 0, uint64(len(all)), collect(new([]kernels.Clause))); whole != inParts {
				t.Errorf("%d candidates were evaluated at once, and %d in parts", whole, inParts)
			}
			candidates, evaluated = candidates+uint64(len(all)), evaluated+inParts
		}
	})
	if evaluated == 0 || evaluated > candidates*3/4 {
		t.Errorf("%d of %d candidates were evaluated", evaluated, candidates)
	}
}

func TestSampleKeepsTheDrawsThatAreMinimalSurvivors(t *testing.T) {
	kept := 0
	eachWorld(t, 100, func(w *world, random *rand.Rand) {
		search, wanted := w.randomSearch(random)
		draws := kernels.Subsets{Literals: w.space.Literals, Length: 1 + random.IntN(min(w.space.Literals, 5)), Sampled: true, Seed: random.Uint64()}
		var got, want []kernels.Clause
		for number := range uint64(300) {
			if clause := draws.AppendClause(nil, number); wanted(clause) {
				want = append(want, w.least(clause))
			}
		}
		cut := random.Uint64N(300)
		if err := errors.Join(
			search.Sample(t.Context(), draws.Length, draws.Seed, 0, cut, collect(&got)),
			search.Sample(t.Context(), draws.Length, draws.Seed, cut, 300, collect(&got)),
		); err != nil {
			t.Error(err)
		}
		expectClauses(t, got, want)
		kept += len(want)
	})
	if kept < 500 {
		t.Errorf("only %d draws survived", kept)
	}
}

// With a row for each of six literals, in which it alone is true, just one clause is minimal.
// Many batches come before and after it.
func TestRangeCarriesOnOverBatches(t *testing.T) {
	const literals, length = 44, 6
	w := &world{format: enumerate.RowFormat{Literals: literals}, space: enumerate.Space{Literals: literals}}
	want := kernels.Clause{3, 9, 17, 20, 31, 43}
	for _, literal := range want {
		plane := make([]bool, literals)
		plane[literal], w.truth = true, append(w.truth, [][]bool{plane})
	}
	w.load(t)
	search := enumerate.Search{Table: w.resident, Space: w.space}
	var got []kernels.Clause
	evaluated, err := search.Range(t.Context(), length, 0, w.space.Count(length), collect(&got))
	if err != nil || evaluated != w.space.Count(length) {
		t.Errorf("%d candidates were evaluated: %v", evaluated, err)
	}
	expectClauses(t, got, []kernels.Clause{want})
	stop := errors.New("stop")
	if _, err := search.Range(t.Context(), length, 0, evaluated, func(kernels.Clause) error { return stop }); !errors.Is(err, stop) {
		t.Errorf("got %v in place of the visitor's error", err)
	}
}

func TestLeastSeesBeyondOneRenaming(t *testing.T) {
	// Literal 3x+y is R(x, y), and the renamings exchange two of three variables.
	w := &world{space: enumerate.Space{Literals: 9}}
	for _, to := range [][]int{{1, 0, 2}, {2, 1, 0}, {0, 2, 1}} {
		var renaming []int
		for literal := range 9 {
			renaming = append(renaming, 3*to[literal/3]+to[literal%3])
		}
		w.space.Renamings = append(w.space.Renamings, renaming)
	}
	beyond := 0
	for _, clause := range slices.Concat(w.clauses(2), w.clauses(3), w.clauses(4)) {
		expectClauses(t, []kernels.Clause{enumerate.LeastRenaming(w.space, clause)}, []kernels.Clause{w.least(clause)})
		if w.space.Canonical(clause) && !slices.Equal(clause, w.least(clause)) {
			beyond++
		}
	}
	if beyond == 0 {
		t.Error("no clause needed two renamings")
	}
}
