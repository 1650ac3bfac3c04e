package value

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// randomValue draws from so few values that equal ones, built in different ways, are common.
func randomValue(draws *rand.Rand, depth int) Value {
	kinds := 4
	if depth > 0 {
		kinds = 8
	}
	switch draws.IntN(kinds) {
	case 0:
		return Int(draws.Int64N(5) - 1)
	case 1:
		return Bool(draws.IntN(2) == 0)
	case 2:
		return String([]string{"a", "b", strings.Repeat("long", maxSharedLength)}[draws.IntN(3)])
	case 3:
		return Model([]string{"a", "n2", "n10"}[draws.IntN(3)])
	case 4, 5:
		return Set(randomValues(draws, draws.IntN(3), depth-1)...)
	case 6:
		return Tuple(randomValues(draws, draws.IntN(3), depth-1)...)
	}
	count := draws.IntN(3)
	return Function(randomValues(draws, count, depth-1), randomValues(draws, count, depth-1))
}

func randomValues(draws *rand.Rand, count, depth int) []Value {
	values := make([]Value, count)
	for i := range values {
		values[i] = randomValue(draws, depth)
	}
	return values
}

func TestEqualityOrderHashAndTextAgree(t *testing.T) {
	values := randomValues(rand.New(rand.NewPCG(1, 1)), 700, 2)
	slices.SortFunc(values, Compare)
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.String()
	}
	for i, a := range values {
		for k := i; k < len(values); k++ {
			b, same, order := values[k], texts[i] == texts[k], -1
			if same {
				order = 0
			}
			if a.Equal(b) != same || (a.Hash() == b.Hash()) != same || Compare(a, b) != order || Compare(b, a) != -order {
				t.Fatalf("%v and %v: Equal %v, Compare %d, hashes %x and %x", a, b, a.Equal(b), Compare(a, b), a.Hash(), b.Hash())
			}
		}
	}
}

func TestEqualHashesAreConfirmed(t *testing.T) {
	a, b := Set(Int(1)), Set(Int(2))
	b.word = a.word
	if a.Equal(b) || Set(a).Contains(b) || Int(int64(True.word)).Equal(True) {
		t.Error("values are taken for equal because their hashes are")
	}
}

func TestSetOperationsAgainstLists(t *testing.T) {
	draws := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		// The sizes lie on both sides of maxScan, and a set is searched often enough to get an index.
		left, right := randomValues(draws, draws.IntN(90), 1), randomValues(draws, draws.IntN(1<<draws.IntN(7)), 1)
		a, b, both := Set(left...), Set(right...), slices.Concat(left, right)
		var shared, onlyLeft []Value
		for _, x := range both {
			inLeft, inRight := slices.ContainsFunc(left, x.Equal), slices.ContainsFunc(right, x.Equal)
			if a.Contains(x) != inLeft || inLeft && !a.Members()[a.IndexOf(x)].Equal(x) {
				t.Fatalf("%v is looked up wrongly in %v", x, a)
			}
			if inLeft && inRight {
				shared = append(shared, x)
			} else if inLeft {
				onlyLeft = append(onlyLeft, x)
			}
		}
		x := randomValue(draws, 1)
		wantEqual(t, Union(a, b), Set(both...))
		wantEqual(t, Intersect(a, b), Set(shared...))
		wantEqual(t, Difference(a, b), Set(onlyLeft...))
		wantEqual(t, a.With(x), Set(append(left, x)...))
		wantEqual(t, Bool(Subset(b, a)), Bool(Set(shared...).Len() == b.Len()))
	}
}

func wantEqual(t *testing.T, got, want Value) {
	t.Helper()
	if !got.Equal(want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestChangedFunctionsEqualRebuiltOnes(t *testing.T) {
	draws := rand.New(rand.NewPCG(3, 3))
	for range 500 {
		count := 1 + draws.IntN(50)
		entries := randomValues(draws, count, 1)
		for _, f := range []Value{Function(randomValues(draws, count, 1), entries), Tuple(entries...)} {
			i, entry, changed := draws.IntN(f.Len()), randomValue(draws, 1), slices.Clone(f.Entries())
			changed[i] = entry
			g := f.WithEntry(i, entry)
			wantEqual(t, g, Function(f.Keys(), changed))
			got, _ := g.Apply(f.Key(i))
			wantEqual(t, got, entry)
			wantEqual(t, g.Domain(), Set(f.Keys()...))
			wantEqual(t, g.Restrict([]Value{f.Key(i), Int(-7)}), Function([]Value{f.Key(i)}, []Value{entry}))
		}
		cut := draws.IntN(count)
		wantEqual(t, Tuple(entries[:cut]...).Append(entries[cut:]...), FunctionOn(Range(1, int64(count)), entries))
	}
}

func TestApplyOutsideTheDomain(t *testing.T) {
	for _, f := range []Value{Tuple(True), Record([]string{"a"}, []Value{True}), Set(Int(0), Int(2)), Int(1), EmptyTuple} {
		for _, key := range []Value{Int(0), Int(2), Int(-1), Model("a"), True} {
			if entry, found := f.Apply(key); found {
				t.Errorf("%v[%v] = %v", f, key, entry)
			}
		}
	}
}

func TestText(t *testing.T) {
	pair := []Value{Int(-1), True}
	for want, v := range map[string]Value{
		`{n2, n10}`:                   Set(Model("n10"), Model("n2")),
		`"a\"\\\n"`:                   String("a\"\\\n"),
		`<<>>`:                        Function(nil, nil),
		`<<TRUE, -1>>`:                Function([]Value{Int(2), Int(1)}, pair),
		`(0 :> -1 @@ 1 :> TRUE)`:      Function([]Value{Int(0), Int(1)}, pair),
		`[a |-> TRUE, b |-> -1]`:      Record([]string{"b", "a"}, pair),
		`("IF" :> -1 @@ "a" :> TRUE)`: Record([]string{"IF", "a"}, pair),
		`("a b" :> -1)`:               Record([]string{"a b"}, pair),
	} {
		if got := v.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if brief := String(strings.Repeat("é", 500)).Brief(); len(brief) > 170 || !utf8.ValidString(brief) || !strings.HasSuffix(brief, "...") {
		t.Errorf("Brief gives %q", brief)
	}
}

func TestTableAgainstAMap(t *testing.T) {
	draws := rand.New(rand.NewPCG(4, 4))
	var table Table
	for _, count := range []int{2000, 3, 50} {
		table.Clear()
		numbers := map[string]int{}
		for _, v := range randomValues(draws, count, 2) {
			want, known := numbers[v.String()]
			if !known {
				want = len(numbers)
				numbers[v.String()] = want
			}
			found := table.Find(v)
			if got, added := table.Add(v); got != want || added == known || (found == want) != known || !table.At(got).Equal(v) {
				t.Fatalf("%v: Find %d, Add %d and %v, want %d", v, found, got, added, want)
			}
		}
	}
}

func TestArithmeticAgainstBigIntegers(t *testing.T) {
	edges := []int64{math.MinInt64, math.MinInt64 + 1, -1 << 32, -7, -2, -1, 0, 1, 2, 3, 7, 62, 63, 64, 1 << 31, 1 << 32, math.MaxInt64}
	for _, a := range edges {
		for _, b := range edges {
			x, y := big.NewInt(a), big.NewInt(b)
			expect := func(name string, operate func(a, b int64) (int64, error), want *big.Int) {
				got, err := operate(a, b)
				if want.IsInt64() && (err != nil || got != want.Int64()) || !want.IsInt64() && !errors.Is(err, ErrOverflow) {
					t.Errorf("%d %s %d = %d, %v; want %v", a, name, b, got, err, want)
				}
			}
			expect("+", Add, new(big.Int).Add(x, y))
			expect("-", Sub, new(big.Int).Sub(x, y))
			expect("*", Mul, new(big.Int).Mul(x, y))
			if b > 0 {
				expect(`\div`, Div, new(big.Int).Div(x, y))
				expect("%", Mod, new(big.Int).Mod(x, y))
			} else if b < 0 {
				expect(`\div`, Div, new(big.Int).Div(new(big.Int).Neg(x), new(big.Int).Neg(y)))
			}
			if b > 0 && b <= 64 {
				expect("^", Pow, new(big.Int).Exp(x, y, nil))
			}
		}
	}
}
