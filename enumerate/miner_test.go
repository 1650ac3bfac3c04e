package enumerate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/enumerate"
	"github.com/lemmine/lemmine/kernels"
)

func TestMinerAgreesWithBruteForce(t *testing.T) {
	var miner enumerate.Miner // one for all, as what it keeps must not leak from one search to the next
	answers, cutShort := 0, 0
	eachWorld(t, 200, func(w *world, random *rand.Rand) {
		target, allowed := w.randomRow(random, 0.3), w.randomRow(random, 0.85)[:1]
		aim := enumerate.Aim{
			Target: w.pack(target), Allowed: w.pack(allowed),
			MaxLength: 1 + random.IntN(w.maxLength), MaxClauses: math.MaxInt, Effort: math.MaxInt,
		}
		fits := func(clause kernels.Clause) bool {
			return len(clause) > 0 && len(clause) <= aim.MaxLength && !holdsIn(clause, target, w.format.Shape, true) &&
				!slices.ContainsFunc(clause, func(literal kernels.Literal) bool { return !allowed[0][literal] })
		}
		var want []kernels.Clause
		for length := 1; length <= aim.MaxLength; length++ {
			want = append(want, slices.DeleteFunc(w.minimal(length), func(clause kernels.Clause) bool { return !fits(clause) })...)
		}
		answers += len(want)
		check := func(aim enumerate.Aim) bool {
			mined := miner.Mine(w.format, w.pack(w.truth...), aim)
			got := slices.SortedFunc(slices.Values(mined.Clauses), slices.Compare)
			for i, clause := range got {
				if !fits(clause) || !w.holds(clause) || !slices.IsSorted(clause) || i > 0 && slices.Equal(clause, got[i-1]) || i >= aim.MaxClauses {
					t.Errorf("%v should not be answer %d", clause, i)
				}
			}
			for _, clause := range want {
				if _, found := slices.BinarySearchFunc(got, clause, slices.Compare); mined.Exhaustive && !found {
					t.Errorf("an exhaustive search missed %v", clause)
				}
			}
			return mined.Exhaustive
		}
		if !check(aim) {
			t.Error("a search with no limit was cut short")
		}
		if aim.MaxClauses, aim.Effort = 1+random.IntN(4), random.IntN(200); !check(aim) {
			cutShort++
		}
	})
	if answers < 500 || cutShort < 20 {
		t.Errorf("there were only %d answers, and %d searches that met a limit", answers, cutShort)
	}
}
