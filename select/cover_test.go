package selection

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lemmine/lemmine/bitset"
	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
)

// plainGreedy scores every candidate bit by bit for every pick.
func plainGreedy(matrix *bitset.Matrix, options Options, accept func(int) bool) (offers []Pick, uncovered []int) {
	for row := range matrix.Rows() {
		uncovered = append(uncovered, row)
	}
	offered := map[int]bool{}
	for {
		var best Pick
		var bestRatio float64
		for column := range matrix.Columns() {
			gain := 0
			for _, row := range uncovered {
				if matrix.Get(row, column) {
					gain++
				}
			}
			ratio := float64(gain)
			if options.Weights != nil {
				ratio /= options.Weights[column]
			}
			cheaper := options.Costs != nil && options.Costs[column] < options.Costs[best.Column]
			if gain > 0 && !offered[column] && (ratio > bestRatio || ratio == bestRatio && cheaper) {
				best, bestRatio = Pick{column, gain}, ratio
			}
		}
		if best.Gain == 0 {
			return offers, uncovered
		}
		offers, offered[best.Column] = append(offers, best), true
		if accept(best.Column) {
			uncovered = slices.DeleteFunc(uncovered, func(row int) bool { return matrix.Get(row, best.Column) })
		}
	}
}

func TestLazyCoverEqualsPlainGreedy(t *testing.T) {
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 0))
		matrix := bitset.New(random.IntN(200), random.IntN(300))
		density := 2 + random.IntN(80)
		var options Options
		for column := range matrix.Columns() {
			for row := range matrix.Rows() {
				matrix.Set(row, column, random.IntN(density) == 0)
			}
			if seed&1 != 0 {
				options.Costs = append(options.Costs, random.IntN(3))
			}
			if seed&2 != 0 {
				options.Weights = append(options.Weights, float64(1+random.IntN(3)))
			}
		}
		if seed&4 != 0 {
			options.Evaluator = cpufallback.Best(2)
		}
		accept := func(column int) bool { return seed&8 == 0 || column%3 != 0 }
		cover, err := New(t.Context(), matrix, options)
		if err != nil {
			t.Fatal(err)
		}
		var offers []Pick
		for {
			pick, ok, err := cover.Next(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			if !ok {
				break
			}
			if offers = append(offers, pick); accept(pick.Column) {
				cover.Take(pick.Column)
			}
		}
		cover.Close()
		want, uncovered := plainGreedy(matrix, options, accept)
		if !slices.Equal(offers, want) || !slices.Equal(cover.uncoveredRows(), uncovered) || cover.remaining != len(uncovered) {
			t.Fatalf("seed %d: offered %v leaving %v, want %v leaving %v", seed, offers, cover.uncoveredRows(), want, uncovered)
		}
	}
}

func TestBadOptionsAndCancellation(t *testing.T) {
	for _, options := range []Options{
		{Costs: []int{1, 2}}, {Weights: []float64{}}, {Weights: []float64{0}},
		{Weights: []float64{math.NaN()}}, {Weights: []float64{math.Inf(1)}},
	} {
		if _, err := New(t.Context(), bitset.New(1, 1), options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := New(ctx, bitset.New(1, 1), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
}

// uncoveredRows returns the uncovered rows in ascending order.
func (c *Cover) uncoveredRows() []int {
	rows := make([]int, 0, c.remaining)
	for i, word := range c.uncovered {
		for ; word != 0; word &= word - 1 {
			rows = append(rows, i*64+bits.TrailingZeros64(word))
		}
	}
	return rows
}
