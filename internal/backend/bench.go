package backend

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/gpu"
	"github.com/lemmine/lemmine/internal/workload"
	"github.com/lemmine/lemmine/kernels"
)

const (
	benchColumns = 128
	maxBenchRows = 1 << 25
)

// BenchOptions may be left zero.
type BenchOptions struct {
	// Workers is the most cores to use; all by default.
	Workers int
	// Rows is 2^19 by default. The GPUs get more if they finish so soon that the pipe would dominate.
	Rows int
	// Time is how long to go on repeating each measurement; a second by default.
	Time time.Duration
}

// A KernelBench times a sweep of every clause of three literals, in which none fails.
type KernelBench struct {
	Columns    int          `json:"columns"`
	Candidates int          `json:"candidates"`
	Rates      []KernelRate `json:"rates"`
}

// A KernelRate is the best of several runs, in clause-rows a second.
type KernelRate struct {
	Backend string `json:"backend"`
	// Missing is why the back end was not measured. The fields after it are then zero.
	Missing string `json:"missing,omitempty"`
	// Workers counts cores, or GPUs.
	Workers int     `json:"workers,omitempty"`
	Rows    int     `json:"rows,omitempty"`
	Sweep   float64 `json:"clause_rows_per_second,omitempty"`
	// Ceiling is the rate of a loop that only loads the same memory.
	Ceiling   float64 `json:"ceiling_clause_rows_per_second,omitempty"`
	OfCeiling float64 `json:"fraction_of_ceiling,omitempty"`
}

// BenchKernels measures the GPUs together, without the CPU, and each tier on one core and on all.
func BenchKernels(ctx context.Context, options BenchOptions) (KernelBench, error) {
	b := bench{BenchOptions: options}
	b.Rows, b.Time = cmp.Or(b.Rows, 1<<19), cmp.Or(b.Time, time.Second)
	if b.Rows < 1 || b.Rows > maxBenchRows {
		return KernelBench{}, fmt.Errorf("the benchmark takes from 1 to %d rows, not %d", maxBenchRows, b.Rows)
	}
	b.batch, b.candidates = workload.Triples(benchColumns)
	result := KernelBench{Columns: benchColumns, Candidates: b.candidates}
	add := func(name string, rate KernelRate, err error) {
		if err != nil {
			rate = KernelRate{Missing: err.Error()}
		}
		rate.Backend = name
		result.Rates = append(result.Rates, rate)
	}
	rate, err := b.gpus(ctx)
	add("cuda", rate, err)
	table := workload.Ones(benchColumns, b.Rows)
	for _, name := range cpufallback.Tiers() {
		for _, workers := range slices.Compact([]int{1, cpufallback.Best(b.Workers).Workers()}) {
			rate, err := b.tier(ctx, name, workers, table)
			if add(name, rate, err); err != nil {
				break
			}
		}
	}
	return result, ctx.Err()
}

type bench struct {
	BenchOptions
	batch      []kernels.Run
	candidates int
}

func (b *bench) tier(ctx context.Context, name string, workers int, table kernels.Table) (KernelRate, error) {
	cpu, err := cpufallback.New(name, workers)
	if err != nil {
		return KernelRate{}, err
	}
	return b.measure(ctx, cpu, workers, table, func(kernels.Resident) error { return cpu.LoadOnly(ctx, table, b.batch) })
}

func (b *bench) gpus(ctx context.Context) (KernelRate, error) {
	gpus, err := gpu.New(ctx, gpu.Find(ctx), cpufallback.Best(b.Workers), gpu.Alone, nil)
	if err != nil {
		return KernelRate{}, err
	}
	defer gpus.Close()
	usable, err := gpus.Usable()
	if err != nil {
		return KernelRate{}, err
	}
	for rows := b.Rows; ; rows *= 8 {
		rate, err := b.measure(ctx, gpus, len(usable), workload.Ones(benchColumns, rows), func(table kernels.Resident) error {
			return gpu.LoadOnly(ctx, table, b.batch)
		})
		if err != nil || 8*rows > maxBenchRows || float64(b.candidates)*float64(rows)/rate.Sweep > b.Time.Seconds()/10 {
			return rate, err
		}
	}
}

// measure alternates the two loops, so that a busy machine slows both.
func (b *bench) measure(ctx context.Context, evaluator kernels.Evaluator, workers int, table kernels.Table, loadOnly func(kernels.Resident) error) (KernelRate, error) {
	resident, err := evaluator.Load(ctx, table)
	if err != nil {
		return KernelRate{}, err
	}
	defer func() { _ = resident.Close() }() // no failure here can change the rates
	sweep := func(resident kernels.Resident) error {
		survivors, err := resident.Sweep(ctx, b.batch)
		if err == nil && len(survivors) != b.candidates {
			return fmt.Errorf("%d of %d candidates survived a table of ones", len(survivors), b.candidates)
		}
		return err
	}
	rate := KernelRate{Workers: workers, Rows: table.Bits.Rows()}
	best := []*float64{&rate.Sweep, &rate.Ceiling}
	// The first round also sends the table to the GPUs, so there must be a second.
	for round, end := 0, time.Now().Add(b.Time); round < 2 || time.Now().Before(end); round++ {
		for i, loop := range []func(kernels.Resident) error{sweep, loadOnly} {
			start := time.Now()
			if err := loop(resident); err != nil {
				return KernelRate{}, err
			}
			*best[i] = max(*best[i], float64(b.candidates)*float64(rate.Rows)/max(time.Since(start), 1).Seconds())
		}
	}
	rate.OfCeiling = rate.Sweep / rate.Ceiling
	return rate, nil
}
