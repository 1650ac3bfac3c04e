package gpu

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"sync"
	"testing"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/gputest"
	"github.com/lemmine/lemmine/internal/kerneltest"
	"github.com/lemmine/lemmine/kernels"
)

// A journal keeps what an evaluator logs.
type journal struct {
	mutex sync.Mutex
	lines []string
}

func (j *journal) add(line string) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	j.lines = append(j.lines, line)
}

func (j *journal) String() string {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	return strings.Join(j.lines, "\n")
}

func open(t *testing.T, mode Mode) (*Evaluator, *journal) {
	t.Helper()
	log := new(journal)
	e, err := New(t.Context(), Find(t.Context()), cpufallback.Best(2), mode, log.add)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.Close)
	return e, log
}

func TestConformance(t *testing.T) {
	gputest.Use(t)
	e, _ := open(t, Alone)
	kerneltest.Conformance(t, e)
	extremes(t, e)
}

// TestRealDevices is `make gpu-test`.
func TestRealDevices(t *testing.T) {
	worker := os.Getenv("LEMMINE_GPU_TEST")
	if worker == "" {
		t.Skip("`make gpu-test` runs this on a machine with a GPU")
	}
	t.Setenv(workerVariable, worker)
	survey := Find(t.Context())
	if survey.Missing != "" {
		t.Fatal(survey.Missing)
	}
	for i, device := range survey.Devices {
		t.Run(label(device), func(t *testing.T) {
			if device.Problem != "" {
				t.Skip(device.Problem)
			}
			one := survey
			one.Devices = survey.Devices[i : i+1]
			e, err := New(t.Context(), one, cpufallback.Best(0), Alone, nil)
			if err != nil {
				t.Fatal(err)
			}
			defer e.Close()
			kerneltest.Conformance(t, e)
			extremes(t, e)
		})
	}
}

// extremes reaches what the common tests do not: more columns than shared memory holds, the last
// literals that 16 bits can name, and a table that is sent in parts and scored in segments.
func extremes(t *testing.T, e *Evaluator) {
	random := rand.New(rand.NewPCG(9, 9))
	kerneltest.Compare(t, e, random, kerneltest.RandomTable(random, nil, 65535, 130), 2)
	kerneltest.Compare(t, e, random, kerneltest.RandomTable(random, kernels.Shape{1, 2, 2}, 900, 600), 2)
	kerneltest.Compare(t, e, random, kerneltest.RandomTable(random, nil, 33, 1<<20+5), 2)
}

// With little memory, tables pass through in slabs, and batches in many chunks.
func TestTablesLargerThanTheDevice(t *testing.T) {
	gputest.Use(t, "LEMMINE_STANDIN_MEMORY=100000")
	e, _ := open(t, Alone)
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []struct {
		shape          kernels.Shape
		literals, rows int
	}{
		{nil, 30, 40_001}, {nil, 10, 131_073}, {nil, 1000, 1000}, {nil, 300, 4100},
		{kernels.Shape{1, 3}, 40, 20_000}, {kernels.Shape{2, 2, 2}, 12, 9000}, {kernels.Shape{1, 2, 2, 2, 2}, 8, 9000},
	} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			kerneltest.Compare(t, e, random, kerneltest.RandomTable(random, size.shape, size.literals, size.rows), 25)
		})
	}
}
