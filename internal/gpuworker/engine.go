//go:build cuda

package gpuworker

import (
	_ "embed"
	"errors"
	"fmt"
	"unsafe"

	"gorgonia.org/cu"

	"github.com/lemmine/lemmine/internal/gpuproto"
)

//go:embed kernels.ptx
var ptx string

// A display's watchdog ends a kernel after about two seconds. These limits count reads of a vector.
const (
	// multiprocessorReads is 256 MiB: under 0.1 s of one multiprocessor's share of the bandwidth.
	multiprocessorReads = 1 << 24
	// threadReads is what a thread is given if the work can be divided, as each may wait for the last.
	threadReads = 1 << 15
	// maxThreadReads is what a thread is given at worst. A batch that needs more is refused.
	maxThreadReads = 1 << (maxMiddleBlocks + 1)
)

// sharedBytes is the shared memory that every device allows a block.
const sharedBytes = 48 << 10

var errTooCostly = errors.New("a single candidate has too many planes and literals for a short launch")

// An engine is one device. A context belongs to an OS thread, so only the goroutine that made it,
// locked to its thread, may use it. The driver releases everything when the process ends.
type engine struct {
	kernels           map[string]cu.Function
	compute, transfer *stream
	multiprocessors   int
	// capacity is the most groups that are on the device at once.
	capacity int
	tables   map[uint64]*table
	// prefetch is the slab that arrives, a part for each launch, while another is in use.
	prefetch slabCopy
	// progress is called whenever the device has finished something.
	progress func()

	// A kernel reads one buffer of a pair and writes the other, or writes one while the other is sent.
	pair                       [2]buffer
	prefixes, auxiliary, count buffer
}

func describe(index int) (gpuproto.Device, cu.Device, error) {
	described := gpuproto.Device{Index: index}
	device, err := cu.GetDevice(index)
	if err != nil {
		return described, device, driverError("cuDeviceGet", err)
	}
	if described.Name, err = device.Name(); err != nil {
		return described, device, driverError("cuDeviceGetName", err)
	}
	if described.MemoryBytes, err = device.TotalMem(); err != nil {
		return described, device, driverError("cuDeviceTotalMem", err)
	}
	var major, minor int
	for attribute, value := range map[cu.DeviceAttribute]*int{
		cu.ComputeCapabilityMajor: &major, cu.ComputeCapabilityMinor: &minor, cu.MultiprocessorCount: &described.Multiprocessors,
	} {
		if *value, err = device.Attribute(attribute); err != nil {
			return described, device, driverError("cuDeviceGetAttribute", err)
		}
	}
	described.Architecture = fmt.Sprintf("sm_%d%d", major, minor)
	if major < 7 {
		err = fmt.Errorf("the kernels need sm_70 or later, not %s", described.Architecture)
	}
	return described, device, err
}

func newEngine(index int, progress func()) (*engine, error) {
	described, device, err := describe(index)
	if err != nil {
		return nil, err
	}
	// The CPU's cores are at work too, so a waiting thread must not spin.
	if _, err := device.MakeContext(cu.SchedBlockingSync); err != nil {
		return nil, driverError("cuCtxCreate", err)
	}
	module, err := cu.LoadData(ptx)
	if err != nil {
		return nil, driverError("cuModuleLoadData", err)
	}
	e := &engine{
		kernels: map[string]cu.Function{}, tables: map[uint64]*table{},
		multiprocessors: described.Multiprocessors, progress: progress,
	}
	for _, name := range []string{"screenRuns", "screenRanked", "screenDrawn", "sweep", "loadOnly", "compact", "falsify", "score"} {
		if e.kernels[name], err = module.Function(name); err != nil {
			return nil, driverError("cuModuleGetFunction "+name, err)
		}
	}
	free, err := freeBytes()
	if err != nil {
		return nil, err
	}
	// A group needs up to 64 bytes in all, so batches take a sixteenth of the memory at most.
	e.capacity = min(max(free/1024, warpLanes), 1<<20)
	stagingBytes := min(e.capacity*groupBytes, 4<<20)
	if e.compute, err = newStream(stagingBytes); err != nil {
		return nil, err
	}
	e.transfer, err = newStream(stagingBytes)
	return e, err
}

func freeBytes() (int, error) {
	free, _, err := cu.MemInfo()
	return int(free), driverError("cuMemGetInfo", err)
}

// threadsFor returns how many threads that each make the given reads fit in one launch.
func (e *engine) threadsFor(reads int) int {
	return max(1, e.multiprocessors*multiprocessorReads/reads)
}

func divideUp(a, b int) int { return (a + b - 1) / b }

type grid struct{ width, height, sharedBytes int }

func gridOf(threads int) grid { return grid{width: divideUp(threads, blockThreads), height: 1} }

// launch starts a kernel. Function.Launch takes parameters of 8 bytes and copies them side by side,
// so given every field of a struct, it hands the driver that struct as the first parameter.
func launch[Argument any](e *engine, name string, grid grid, argument Argument) error {
	fields := make([]unsafe.Pointer, unsafe.Sizeof(argument)/8)
	for i := range fields {
		fields[i] = unsafe.Add(unsafe.Pointer(&argument), 8*i)
	}
	err := e.kernels[name].Launch(grid.width, grid.height, 1, blockThreads, 1, 1, grid.sharedBytes, e.compute.handle, fields)
	if err != nil {
		return driverError("cuLaunchKernel "+name, err)
	}
	return e.prefetch.step(e.transfer)
}

// finish waits for the kernels that were launched.
func (e *engine) finish() error {
	err := e.compute.wait()
	e.progress()
	return err
}
