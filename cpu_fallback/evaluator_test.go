package cpufallback

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/kerneltest"
	"github.com/lemmine/lemmine/internal/workload"
	"github.com/lemmine/lemmine/kernels"
)

// evaluatorFor skips a tier that this CPU lacks, but not one that fails its self-test.
func evaluatorFor(t testing.TB, name string, workers int) *Evaluator {
	if _, present := nativeKernels(name); !present && name != "portable" {
		t.Skipf("this CPU lacks the %s tier", name)
	}
	evaluator, err := New(name, workers)
	if err != nil {
		t.Fatal(err)
	}
	return evaluator
}

func TestTiers(t *testing.T) {
	for _, name := range Tiers() {
		t.Run(name, func(t *testing.T) {
			evaluator := evaluatorFor(t, name, 3)
			kerneltest.Conformance(t, evaluator)
			table := kerneltest.RandomTable(rand.New(rand.NewPCG(1, 1)), nil, 70, 5000)
			if err := evaluator.LoadOnly(t.Context(), table, []kernels.Run{{Prefix: kernels.Clause{1}, To: 70}}); err != nil {
				t.Error(err)
			}
		})
	}
}

// One false bit must be seen in every word of every kind of tile.
func TestEveryWordIsRead(t *testing.T) {
	const rows = 6*512 + 70
	for _, name := range Tiers() {
		t.Run(name, func(t *testing.T) {
			for _, shape := range []kernels.Shape{{}, {1, 2, 2}} {
				table := kernels.Table{Shape: shape, Bits: bitset.New(rows, 102*shape.Planes())}
				for column := range table.Bits.Columns() {
					for row := range rows {
						table.Bits.Set(row, column, row != column/shape.Planes()*31)
					}
				}
				resident, err := evaluatorFor(t, name, 1).Load(t.Context(), table)
				if err != nil {
					t.Fatal(err)
				}
				if got, err := resident.Sweep(t.Context(), []kernels.Run{{To: 102}}); err != nil || len(got) > 0 {
					t.Errorf("shape %v: %v survived; error %v", shape, got, err)
				}
			}
		})
	}
}

func TestSelfTestCatchesEachBrokenKernel(t *testing.T) {
	for broken := range 6 {
		set := portableKernels
		slots := []*func(*pass) int{
			&set.flat.narrow, &set.flat.wide, &set.nested.narrow, &set.nested.wide, &set.falsify.narrow, &set.falsify.wide,
		}
		*slots[broken] = func(p *pass) int { return len(p.groups) }
		if selfTest(&tier{kernelSet: set}) == nil {
			t.Errorf("kernel %d did nothing, and passed", broken)
		}
	}
}

func TestUnknownTier(t *testing.T) {
	if _, err := New("mmx", 1); err == nil {
		t.Error("an unknown tier was accepted")
	}
}

// BenchmarkSweep has no early exit: every clause of 3 among 128 literals holds in 2^19 rows.
func BenchmarkSweep(b *testing.B) {
	table := workload.Ones(128, 1<<19)
	batch, candidates := workload.Triples(128)
	for _, name := range Tiers() {
		for _, workers := range []int{1, 2} {
			for _, loop := range []string{"sweep", "load-only"} {
				b.Run(fmt.Sprintf("%s/workers=%d/%s", name, workers, loop), func(b *testing.B) {
					evaluator := evaluatorFor(b, name, workers)
					resident, err := evaluator.Load(b.Context(), table)
					for err == nil && b.Loop() {
						if loop == "sweep" {
							_, err = resident.Sweep(b.Context(), batch)
						} else {
							err = evaluator.LoadOnly(b.Context(), table, batch)
						}
					}
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(b.N)*float64(candidates)*(1<<19)/b.Elapsed().Seconds()/1e9, "Gclause-rows/s")
				})
			}
		}
	}
}

// BenchmarkSmall is what inference mostly asks: few rows, and candidates that fail at once.
func BenchmarkSmall(b *testing.B) {
	batch, candidates := workload.Triples(64)
	clauses := kerneltest.Expand(batch)
	subsets := kernels.Subsets{Literals: 64, Length: 3, To: uint64(candidates)}
	sampled := kernels.Subsets{Literals: 64, Length: 5, To: uint64(candidates), Sampled: true}
	for _, shape := range []kernels.Shape{{}, {1, 3, 2}} {
		table := workload.Filled(shape, 64, 2000, rand.NewPCG(1, 1).Uint64)
		for _, call := range []struct {
			name string
			run  func(kernels.Resident) (any, error)
		}{
			{"runs", func(r kernels.Resident) (any, error) { return r.Sweep(b.Context(), batch) }},
			{"ranked", func(r kernels.Resident) (any, error) { return r.SweepSubsets(b.Context(), subsets) }},
			{"sampled", func(r kernels.Resident) (any, error) { return r.SweepSubsets(b.Context(), sampled) }},
			{"falsified", func(r kernels.Resident) (any, error) { return r.Falsified(b.Context(), clauses) }},
		} {
			b.Run(fmt.Sprintf("%v/%s", shape, call.name), func(b *testing.B) {
				evaluator := Best(1)
				for b.Loop() {
					resident, err := evaluator.Load(b.Context(), table)
					if err == nil {
						_, err = call.run(resident)
					}
					if err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*candidates), "ns/candidate")
			})
		}
	}
}

func BenchmarkSelfTest(b *testing.B) {
	for b.Loop() {
		if err := selfTest(Best(1).tier); err != nil {
			b.Fatal(err)
		}
	}
}
