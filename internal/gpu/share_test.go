package gpu

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/gpuproto"
	"github.com/lemmine/lemmine/internal/gputest"
	"github.com/lemmine/lemmine/internal/kerneltest"
	"github.com/lemmine/lemmine/internal/workload"
	"github.com/lemmine/lemmine/kernels"
)

func mustLoad(t *testing.T, evaluator kernels.Evaluator, table kernels.Table) *resident {
	t.Helper()
	loaded, err := evaluator.Load(t.Context(), table)
	if err != nil {
		t.Fatal(err)
	}
	return loaded.(*resident)
}

// One device of three is lost. The table is said to be costly, so that small batches have many spans.
func TestDevicesAndCPUShareABatch(t *testing.T) {
	e, log := openFaulty(t, Always, "cuLaunchKernel:1:die", "LEMMINE_STANDIN_DEVICES=3", "LEMMINE_STANDIN_FAULTY_DEVICE=1")
	random := rand.New(rand.NewPCG(1, 1))
	r := mustLoad(t, e, kerneltest.RandomTable(random, kernels.Shape{1, 2}, 30, 5000))
	r.clauses.blocks = 1 << 20
	runs, candidates := workload.Triples(30)
	for name, ask := range map[string]func(kernels.Resident) (any, error){
		"runs":   func(r kernels.Resident) (any, error) { return r.Sweep(t.Context(), runs) },
		"matrix": func(r kernels.Resident) (any, error) { return r.Falsified(t.Context(), kerneltest.Expand(runs)) },
		"ranks": func(r kernels.Resident) (any, error) {
			return r.SweepSubsets(t.Context(), kernels.Subsets{Literals: 30, Length: 3, From: 9, To: uint64(candidates)})
		},
		"samples": func(r kernels.Resident) (any, error) {
			return r.SweepSubsets(t.Context(), kernels.Subsets{Literals: 30, Length: 4, From: 9, To: 3000, Sampled: true})
		},
	} {
		want, _ := ask(r.local)
		first, last, cpu := e.devices[0].spans.Load(), e.devices[2].spans.Load(), r.clauses.spent.Load()
		if got, err := ask(r); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the result is not the CPU's; error %v", name, err)
		}
		if e.devices[0].spans.Load() == first || e.devices[2].spans.Load() == last || r.clauses.spent.Load() == cpu {
			t.Errorf("%s: a device or the CPU was idle", name)
		}
	}
	if usable, _ := e.Usable(); len(usable) != 2 {
		t.Errorf("%v are left:\n%s", usable, log)
	}
}

func TestDeviceJoinsALongBatch(t *testing.T) {
	gputest.Use(t)
	e, log := open(t, WhenWorthwhile)
	compareOneTable(t, e, 1)
	if e.devices[0].worker != nil || e.Name() == "cuda" {
		t.Fatalf("small batches started a worker:\n%s", log)
	}
	// The batch goes on until the device has done a span of it.
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := mustLoad(t, e, workload.Filled(nil, 10, 600, rand.NewPCG(1, 1).Uint64))
	subsets := kernels.Subsets{Literals: 10, Length: 2, To: 45}
	err := e.share(ctx, &job{
		view: r.clauses, units: 1 << 60, blocks: 1 << 20, bytes: 1e-9,
		onCPU: func(ctx context.Context, _ span) error {
			_, err := r.local.SweepSubsets(ctx, subsets)
			if _, lost := e.Usable(); lost != nil {
				return lost
			}
			return err
		},
		request: func(span) *gpuproto.Request { return &gpuproto.Request{Subsets: &subsets} },
		accept:  func(span, []uint64) error { cancel(); return nil },
	})
	if e.Name() != "cuda" || !strings.Contains(log.String(), "joins the work") {
		t.Errorf("the device did not join; error %v:\n%s", err, log)
	}
}

func TestWorthJoining(t *testing.T) {
	for _, test := range []struct {
		name           string
		words          int
		spent          int64
		secondsPerUnit float64
		want           bool
	}{
		{"a long batch", 1 << 20, 0, 1e-6, true},
		{"a batch that is quicker than its transfer", 1, 1e12, 1e-8, false},
		{"a table that is slower to send", 1 << 30, 0, 1e-6, false},
		{"that table, after many batches", 1 << 30, 1e11, 1e-6, true},
	} {
		j := job{view: &view{words: test.words}, bytes: 16}
		j.view.spent.Store(test.spent)
		if got := j.worthJoining(1e6, test.secondsPerUnit); got != test.want {
			t.Errorf("%s: got %v", test.name, got)
		}
	}
}

func TestMalformedSurvivors(t *testing.T) {
	var found survivors[int]
	for _, positions := range [][]uint64{{10}, {3, 3}, {4, 2}} {
		if found.accept(span{}, positions, 20, 30) == nil {
			t.Errorf("%v was accepted", positions)
		}
	}
	if err := found.accept(span{}, []uint64{0, 9}, 20, 30); err != nil || !slices.Equal(found.inOrder(), []int{20, 29}) {
		t.Errorf("got %v, error %v", found.inOrder(), err)
	}
}
