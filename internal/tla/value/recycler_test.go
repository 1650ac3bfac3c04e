package value

import (
	"math/rand/v2"
	"testing"
)

func TestRecycledValuesEqualNewOnes(t *testing.T) {
	draws := rand.New(rand.NewPCG(5, 5))
	var r Recycler
	for range 20000 {
		count := 1 + draws.IntN(1<<draws.IntN(8))
		members, x := randomValues(draws, count, draws.IntN(2)), randomValue(draws, 0)
		set, other := Set(members...), Set(randomValues(draws, draws.IntN(7), 0)...)
		entries := randomValues(draws, set.Len(), 0)
		f, i := FunctionOn(set, entries), draws.IntN(set.Len())
		for _, c := range []struct {
			build func() Value
			want  Value
		}{
			{func() Value { return r.Set(members...) }, set},
			{func() Value { return r.With(set, x) }, set.With(x)},
			{func() Value { return r.Union(set, other) }, Union(set, other)},
			{func() Value { return r.FunctionOn(set, entries) }, f},
			{func() Value { return r.FunctionOn(Range(1, int64(count)), members) }, Tuple(members...)},
			{func() Value { return r.WithEntry(f, i, x) }, f.WithEntry(i, x)},
		} {
			// An impostor has the right hash, and the content of some other value.
			if impostor := []Value{set, other, f, Tuple(entries...), other.With(x)}[draws.IntN(5)]; draws.IntN(2) == 0 {
				r.keep(Value{node: impostor.node, word: c.want.word})
			}
			wantEqual(t, c.build(), c.want)
			wantEqual(t, c.build(), c.want)
		}
	}
	if a, b := r.Set(Int(1), True), r.With(r.Set(True), Int(1)); a.node != b.node {
		t.Error("a set that was just built is not recycled")
	}
}
