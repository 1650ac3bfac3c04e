package gpu

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/gputest"
	"github.com/lemmine/lemmine/internal/kerneltest"
	"github.com/lemmine/lemmine/internal/workload"
	"github.com/lemmine/lemmine/kernels"
)

// openFaulty returns an evaluator whose fault is counted from the end of the self-test.
func openFaulty(t *testing.T, mode Mode, fault string, settings ...string) (*Evaluator, *journal) {
	t.Helper()
	trigger := filepath.Join(t.TempDir(), "trigger")
	gputest.Use(t, append(settings, "LEMMINE_STANDIN_FAULT="+fault, "LEMMINE_STANDIN_TRIGGER="+trigger)...)
	e, log := open(t, mode)
	if err := os.WriteFile(trigger, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	return e, log
}

func compareOneTable(t *testing.T, e *Evaluator, seed uint64) {
	t.Run("table", func(t *testing.T) {
		random := rand.New(rand.NewPCG(seed, 1))
		kerneltest.Compare(t, e, random, kerneltest.RandomTable(random, nil, 40, 20_000), 6)
	})
}

func TestLostDevice(t *testing.T) {
	for fault, want := range map[string]string{
		"cuMemGetInfo:1:999":         "cuMemGetInfo: Unknown",
		"cuMemAlloc:1:214":           "cuMemAlloc: EccUncorrectable",
		"cuMemFree:1:709":            "cuMemFree: ContextIsDestroyed",
		"cuMemcpyHtoDAsync:2:700":    "cuMemcpyHtoDAsync: IllegalAddress",
		"cuMemcpyDtoHAsync:3:700":    "cuMemcpyDtoHAsync: IllegalAddress",
		"cuMemsetD8Async:2:4":        "cuMemsetD8Async: Deinitialized",
		"cuLaunchKernel:2:719":       "cuLaunchKernel sweep: LaunchFailed",
		"cuStreamSynchronize:20:702": "cuStreamSynchronize: LaunchTimeout",
		"cuMemcpyHtoDAsync:1:die":    "the worker ended (signal: killed)",
		"cuLaunchKernel:9:die":       "the worker ended (signal: killed)",
		"cuLaunchKernel:3:hang":      "the worker was silent for 1s",
	} {
		t.Run(fault, func(t *testing.T) {
			e, log := openFaulty(t, Always, fault)
			if strings.HasSuffix(fault, "hang") {
				e.devices[0].worker.timeout = 1e9
			}
			compareOneTable(t, e, 1)
			compareOneTable(t, e, 2)
			if text := log.String(); strings.Count(text, "leaves the work") != 1 || !strings.Contains(text, want) {
				t.Errorf("the log lacks one line with %q:\n%s", want, text)
			}
			<-e.devices[0].worker.exited
		})
	}
}

// Wherever memory runs out, in a table that passes through in slabs, the device takes the next table.
func TestOutOfMemory(t *testing.T) {
	faults := []string{"cuMemAlloc:1", "cuMemAlloc:2", "cuMemcpyHtoDAsync:2", "cuMemcpyDtoHAsync:2", "cuLaunchKernel:3"}
	for _, fault := range faults {
		t.Run(fault, func(t *testing.T) {
			e, log := openFaulty(t, Always, fault+":2", "LEMMINE_STANDIN_MEMORY=120000")
			compareOneTable(t, e, 1)
			before := e.devices[0].spans.Load()
			compareOneTable(t, e, 2)
			if text := log.String(); !strings.Contains(text, "leaves a table to the CPU") || !strings.Contains(text, "OutOfMemory") {
				t.Errorf("the log does not tell of the fault:\n%s", text)
			}
			if done := e.devices[0].spans.Load() - before; done != 5 {
				t.Errorf("the device did %d of the next table's 5 batches:\n%s", done, log)
			}
		})
	}
}

func TestCandidateTooCostlyForOneLaunch(t *testing.T) {
	gputest.Use(t)
	e, log := open(t, Always)
	random := rand.New(rand.NewPCG(1, 1))
	kerneltest.Compare(t, e, random, kerneltest.RandomTable(random, kernels.Shape{1, 150, 150}, 2, 3), 2)
	if !strings.Contains(log.String(), "too many planes") {
		t.Errorf("the log does not tell of a refusal:\n%s", log)
	}
}

func TestAloneReportsAFault(t *testing.T) {
	e, _ := openFaulty(t, Alone, "cuLaunchKernel:1:719")
	for range 2 {
		if _, err := answers(t.Context(), e, selfTestTable(nil, 8)); err == nil || !strings.Contains(err.Error(), "LaunchFailed") {
			t.Errorf("got %v", err)
		}
	}
}

func TestCancelDoesNotWaitForAHungDevice(t *testing.T) {
	e, log := openFaulty(t, Always, "cuLaunchKernel:1:hang", "LEMMINE_GPU_TIMEOUT=24h")
	table, err := e.Load(t.Context(), workload.Filled(nil, 50, 600, rand.NewPCG(1, 1).Uint64))
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 1e8)
	defer cancel()
	_, err = table.SweepSubsets(ctx, kernels.Subsets{Literals: 50, Length: 3, Sampled: true, To: math.MaxUint64})
	if !errors.Is(err, context.DeadlineExceeded) || strings.Contains(log.String(), "leaves") {
		t.Errorf("got %v, and the log:\n%s", err, log)
	}
}

func wantNoDevice(t *testing.T, want string) {
	t.Helper()
	e, err := New(t.Context(), Find(t.Context()), cpufallback.Best(1), Always, nil)
	if err == nil {
		e.Close()
	}
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestDeviceThatCannotStart(t *testing.T) {
	for setting, want := range map[string]string{
		"DEVICES=0":                       "the CUDA driver did not start: NoDevice",
		"CAPABILITY=61":                   "need sm_70 or later, not sm_61",
		"MEMORY=1000":                     "OutOfMemory",
		"FAULT=cuInit:1:803":              "the CUDA driver did not start: SystemDriverMismatch",
		"FAULT=cuDeviceGetCount:1:999":    "cuDeviceGetCount: Unknown",
		"FAULT=cuDeviceGetName:1:101":     "cuDeviceGetName: InvalidDevice",
		"FAULT=cuCtxCreate:1:2":           "cuCtxCreate: OutOfMemory",
		"FAULT=cuModuleLoadData:1:218":    "cuModuleLoadData: InvalidPtx",
		"FAULT=cuModuleGetFunction:3:500": "cuModuleGetFunction screenDrawn: NotFound",
		"FAULT=cuStreamCreate:2:2":        "cuStreamCreate: OutOfMemory",
		"FAULT=cuMemAllocHost:1:2":        "cuMemAllocHost: error 2",
		"FAULT=cuCtxCreate:1:die":         "the worker ended (signal: killed)",
		"FAULT=cuLaunchKernel:1:corrupt":  "it failed its self-test: wrong survivors of runs",
		"FAULT=cuLaunchKernel:30:corrupt": "it failed its self-test",
	} {
		t.Run(setting, func(t *testing.T) {
			gputest.Use(t, "LEMMINE_STANDIN_"+setting)
			wantNoDevice(t, want)
		})
	}
}

func TestProgramThatIsNoWorker(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the programs are shell scripts")
	}
	const hello = `echo '{"lemmine_gpu":1,"devices":[{"name":"x"}]}'; `
	for i, test := range []struct{ script, timeout, want string }{
		{"echo hello", "", `is not a lemmine worker: it said "hello\n"`},
		{`echo '{"lemmine_gpu":99}'`, "", "belongs to another version"},
		{`echo '{"lemmine_gpu":1}'`, "", "found no GPU"},
		{"echo no luck >&2; exit 4", "", "the worker ended (exit status 4): no luck"},
		{"echo 'libcuda.so.1: cannot open shared object file' >&2; exit 127", "", "the NVIDIA driver is not installed"},
		{"exec sleep 1000", "50ms", "the worker was silent for 50ms"},
		{hello + `printf '\003abc'; exec cat >/dev/null`, "", "answer is unreadable"},
		{hello, "soon", `LEMMINE_GPU_TIMEOUT is "soon"`},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			folder := t.TempDir()
			if err := os.WriteFile(filepath.Join(folder, workerName), []byte("#!/bin/sh\n"+test.script), 0o755); err != nil {
				t.Fatal(err)
			}
			t.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))
			t.Setenv(workerVariable, "")
			t.Setenv(timeoutVariable, test.timeout)
			wantNoDevice(t, test.want)
		})
	}
	t.Setenv(workerVariable, filepath.Join(t.TempDir(), "absent"))
	wantNoDevice(t, "LEMMINE_GPU_WORKER names no program")
}
