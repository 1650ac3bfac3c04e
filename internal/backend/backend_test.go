package backend

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/gputest"
	"github.com/lemmine/lemmine/internal/kerneltest"
	selection "github.com/lemmine/lemmine/select"
)

func mustOpen(t *testing.T, name string) *Backend {
	t.Helper()
	b, err := Open(t.Context(), name, 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := b.Close(); err != nil {
			t.Error(err)
		}
	})
	return b
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %s", part, text)
		}
	}
}

func asJSON(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestWithoutAWorker(t *testing.T) {
	t.Setenv("LEMMINE_GPU_WORKER", "")
	t.Setenv("PATH", t.TempDir())
	for name, want := range map[string]string{"cuda": "cuda is not available: lemmine-gpu is not beside", "mmx": "unknown back end"} {
		if _, err := Open(t.Context(), name, 1, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Open(%s): %v", name, err)
		}
	}
	contains(t, mustOpen(t, "portable").Reason(), "by name")
	auto, inventory := mustOpen(t, "auto"), Devices(t.Context())
	if auto.Name() != inventory.CPU.Best {
		t.Errorf("auto chose %s, not %s", auto.Name(), inventory.CPU.Best)
	}
	contains(t, auto.Reason(), "no GPU", "make gpu")
	contains(t, asJSON(t, inventory), `{"name":"portable"}`, `"missing":"this CPU has no`, `"cuda":{"devices":[],"missing":"lemmine-gpu`)
}

func TestChoiceWithAGPU(t *testing.T) {
	gputest.Use(t)
	random := rand.New(rand.NewPCG(1, 1))
	for name, reason := range map[string]string{"auto": "until a batch is worth the transfer to GPU 0", "cuda": "by name; GPU 0"} {
		b := mustOpen(t, name)
		kerneltest.Compare(t, b, random, kerneltest.RandomTable(random, nil, 20, 900), 5)
		if (b.Name() == "cuda") != (name == "cuda") {
			t.Errorf("after small batches, %s is called %s", name, b.Name())
		}
		contains(t, b.Reason(), reason)
	}
}

func TestCoverOnAGPUThatIsLost(t *testing.T) {
	trigger := filepath.Join(t.TempDir(), "trigger")
	gputest.Use(t, "LEMMINE_STANDIN_FAULT=cuLaunchKernel:2:719", "LEMMINE_STANDIN_TRIGGER="+trigger)
	b, random := mustOpen(t, "cuda"), rand.New(rand.NewPCG(2, 2))
	if err := os.WriteFile(trigger, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	matrix := bitset.New(700, 300)
	for range 60_000 {
		matrix.Set(random.IntN(700), random.IntN(300), true)
	}
	picks := func(options selection.Options) (picks []selection.Pick) {
		cover, err := selection.New(t.Context(), matrix, options)
		for ok := err == nil; ok; {
			var pick selection.Pick
			if pick, ok, err = cover.Next(t.Context()); ok {
				cover.Take(pick.Column)
				picks = append(picks, pick)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		cover.Close()
		return picks
	}
	if got, want := asJSON(t, picks(selection.Options{Evaluator: b})), asJSON(t, picks(selection.Options{})); got != want {
		t.Errorf("picked %s, want %s", got, want)
	}
	contains(t, b.Reason(), "the CPU took over from GPU 0", "cuLaunchKernel score: LaunchFailed")
}

func TestDevicesTestsEachGPU(t *testing.T) {
	gputest.Use(t, "LEMMINE_STANDIN_DEVICES=2", "LEMMINE_STANDIN_FAULT=cuLaunchKernel:1:corrupt", "LEMMINE_STANDIN_FAULTY_DEVICE=1")
	contains(t, asJSON(t, Devices(t.Context()).CUDA),
		`{"index":0,"name":"stand-in","architecture":"sm_70","multiprocessors":1,"memory_bytes":268435456}`,
		`"problem":"it failed its self-test: wrong survivors`, `"driver":"12.`)
}

func TestBenchKernels(t *testing.T) {
	gputest.Use(t)
	result, err := BenchKernels(t.Context(), BenchOptions{Workers: 2, Rows: 600, Time: time.Nanosecond})
	if err != nil {
		t.Fatal(err)
	}
	for _, rate := range result.Rates {
		if measured := rate.Sweep > 0 && rate.Ceiling > 0 && rate.Rows == 600; measured == (rate.Missing != "") {
			t.Errorf("%+v is neither measured nor missing", rate)
		}
	}
	contains(t, asJSON(t, result), `"candidates":341376`, `"backend":"cuda","workers":1`, `"backend":"portable","workers":2`, "this CPU has no")

	if _, err := BenchKernels(t.Context(), BenchOptions{Rows: -1}); err == nil {
		t.Error("a negative number of rows was accepted")
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := BenchKernels(cancelled, BenchOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled benchmark returned %v", err)
	}
}
