package kerneltest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// Conformance runs the tests that every back end must pass.
func Conformance(t *testing.T, evaluator kernels.Evaluator) {
	shapes := []kernels.Shape{
		{}, {3}, {1, 3}, {1, 3, 2}, {2, 2, 3}, {2, 1, 2}, {1, 2, 2, 2}, {2, 2, 2, 2, 2}, {1, 2, 1, 2, 2, 2, 2},
	}
	for i, shape := range shapes {
		for _, rows := range []int{0, 1, 129, 512, 2000, 2500, 5003} {
			t.Run(fmt.Sprintf("shape %v, %d rows", shape, rows), func(t *testing.T) {
				random := rand.New(rand.NewPCG(uint64(i), uint64(rows)))
				literals := 5 + random.IntN(140/shape.Planes()+8)
				Compare(t, evaluator, random, RandomTable(random, shape, literals, rows), 10)
			})
		}
	}
	t.Run("many rows", func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		Compare(t, evaluator, random, RandomTable(random, nil, 70, 70_001), 20)
		Compare(t, evaluator, random, RandomTable(random, kernels.Shape{2, 2, 2}, 12, 20_000), 20)
	})
	t.Run("many literals, planes and runs", func(t *testing.T) {
		random := rand.New(rand.NewPCG(3, 4))
		Compare(t, evaluator, random, RandomTable(random, nil, 1500, 600), 6)
		Compare(t, evaluator, random, RandomTable(random, kernels.Shape{1, 12, 9}, 6, 600), 6)
		Compare(t, evaluator, random, RandomTable(random, nil, 40, 700), 3500)
	})
	t.Run("no literals", func(t *testing.T) {
		Compare(t, evaluator, rand.New(rand.NewPCG(5, 6)), kernels.Table{Bits: bitset.New(70, 0)}, 3)
	})
	t.Run("concurrent calls", func(t *testing.T) { concurrentCalls(t, evaluator) })
	t.Run("bad batches", func(t *testing.T) { badBatches(t, evaluator) })
}

// Compare checks every method on one table, with a batch of the given number of runs.
func Compare(t *testing.T, evaluator kernels.Evaluator, random *rand.Rand, table kernels.Table, runs int) {
	t.Helper()
	resident := load(t, evaluator, table)
	batch := RandomRuns(random, table.Literals(), runs)
	clauses := Expand(batch)
	want := Survivors(table, clauses)
	if got, err := resident.Sweep(t.Context(), batch); err != nil || !slices.Equal(got, want) {
		t.Errorf("Sweep: %d survivors of %d, want %d; error %v", len(got), len(clauses), len(want), err)
	}

	random.Shuffle(len(clauses), func(i, j int) { clauses[i], clauses[j] = clauses[j], clauses[i] })
	clauses = append(clauses[:min(len(clauses), 5*runs)], kernels.Clause{})
	if got, err := resident.Falsified(t.Context(), clauses); err != nil || !got.Equal(falsified(table, clauses)) {
		t.Errorf("Falsified is wrong; error %v", err)
	}

	for _, sampled := range []bool{false, true} {
		subsets := kernels.Subsets{Literals: table.Literals(), Length: 1 + random.IntN(5), Sampled: sampled, Seed: random.Uint64()}
		count, _ := kernels.CountSubsets(subsets.Literals, subsets.Length)
		if sampled && count > 0 {
			count = math.MaxUint64
		}
		size := min(count, uint64(20*runs))
		subsets.From = []uint64{0, count - size, random.Uint64N(count - size + 1)}[random.IntN(3)]
		subsets.To = subsets.From + size
		compareSubsets(t, resident, table, subsets)
	}

	rows := make([]uint64, bitset.WordsFor(table.Bits.Rows()))
	for i := range rows {
		rows[i] = random.Uint64()
	}
	scores := make([]int, table.Bits.Columns())
	for column := range scores {
		for row := range table.Bits.Rows() {
			if rows[row/64]>>(row%64)&1 != 0 && table.Bits.Get(row, column) {
				scores[column]++
			}
		}
	}
	if got, err := resident.Score(t.Context(), rows); err != nil || !slices.Equal(got, scores) {
		t.Errorf("Score is wrong; error %v", err)
	}
}

func compareSubsets(t *testing.T, resident kernels.Resident, table kernels.Table, subsets kernels.Subsets) {
	t.Helper()
	var clauses []kernels.Clause
	for index := subsets.From; index < subsets.To; index++ {
		clauses = append(clauses, subsets.AppendClause(nil, index))
	}
	var want []uint64
	for _, position := range Survivors(table, clauses) {
		want = append(want, subsets.From+uint64(position))
	}
	if got, err := resident.SweepSubsets(t.Context(), subsets); err != nil || !slices.Equal(got, want) {
		t.Errorf("SweepSubsets(%+v): %d survivors, want %d; error %v", subsets, len(got), len(want), err)
	}
}

func load(t *testing.T, evaluator kernels.Evaluator, table kernels.Table) kernels.Resident {
	t.Helper()
	resident, err := evaluator.Load(t.Context(), table)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := resident.Close(); err != nil {
			t.Error(err)
		}
	})
	return resident
}

func concurrentCalls(t *testing.T, evaluator kernels.Evaluator) {
	table := RandomTable(rand.New(rand.NewPCG(7, 8)), nil, 20, 3000)
	resident := load(t, evaluator, table)
	var calls sync.WaitGroup
	for length := 1; length <= kernels.MaxSubsetLength; length += 3 {
		calls.Go(func() {
			count, _ := kernels.CountSubsets(20, length)
			compareSubsets(t, resident, table, kernels.Subsets{Literals: 20, Length: length, To: min(count, 500), Sampled: length%2 == 1})
		})
	}
	calls.Wait()
}

func badBatches(t *testing.T, evaluator kernels.Evaluator) {
	ctx := t.Context()
	for _, table := range []kernels.Table{
		{}, {Shape: kernels.Shape{0}, Bits: bitset.New(1, 0)}, {Shape: kernels.Shape{2}, Bits: bitset.New(1, 3)},
		{Shape: kernels.Shape{1 << 30, 1 << 30, 16}, Bits: bitset.New(1, 0)},
	} {
		if _, err := evaluator.Load(ctx, table); err == nil {
			t.Errorf("Load accepted %+v", table)
		}
	}
	resident := load(t, evaluator, kernels.Table{Bits: bitset.New(100, 1000)})
	for _, run := range []kernels.Run{{To: 1001}, {From: 2, To: 1}, {Prefix: kernels.Clause{1000}, To: 1}} {
		if _, err := resident.Sweep(ctx, []kernels.Run{run}); err == nil {
			t.Errorf("Sweep accepted %+v", run)
		}
	}
	for _, subsets := range []kernels.Subsets{
		{Literals: 1001, Length: 1}, {Literals: 4}, {Literals: 40, Length: 17}, {Literals: 4, Length: 2, To: 7},
		{Literals: 4, Length: 2, From: 2, To: 1}, {Literals: 1, Length: 2, To: 1, Sampled: true}, {Literals: 1000, Length: 16, To: 1},
	} {
		if _, err := resident.SweepSubsets(ctx, subsets); err == nil {
			t.Errorf("SweepSubsets accepted %+v", subsets)
		}
	}
	if _, err := resident.Falsified(ctx, []kernels.Clause{{1000}}); err == nil {
		t.Error("Falsified accepted a literal beyond the table")
	}
	if _, err := resident.Score(ctx, []uint64{0}); err == nil {
		t.Error("Score accepted too few rows")
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	endless := kernels.Subsets{Literals: 1000, Length: 3, Sampled: true, To: math.MaxUint64}
	if _, err := resident.SweepSubsets(cancelled, endless); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled sweep returned %v", err)
	}
}
