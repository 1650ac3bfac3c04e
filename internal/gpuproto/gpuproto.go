// Package gpuproto is what lemmine and its GPU worker say to each other over a pipe.
//
// The worker first prints a Hello as one line of JSON, so that anything else, such as a complaint
// of the driver, can be shown to the user. Then each Request gets one Reply, both in gob, and any
// number of Working replies before it. The worker ends when its input does.
package gpuproto

import (
	"unsafe"

	"github.com/lemmine/lemmine/kernels"
)

// Version changes with the meaning of any message.
const Version = 1

// A Hello is all that `lemmine-gpu devices` prints. `lemmine-gpu serve N` prints it when ready.
type Hello struct {
	Version int      `json:"lemmine_gpu"`
	Driver  string   `json:"driver,omitempty"`
	Devices []Device `json:"devices,omitempty"`
}

// A Device is a GPU as the driver describes it.
type Device struct {
	Index           int    `json:"index"`
	Name            string `json:"name"`
	Architecture    string `json:"architecture"`
	Multiprocessors int    `json:"multiprocessors"`
	MemoryBytes     int64  `json:"memory_bytes"`
	// Problem is why the device cannot be used, or empty.
	Problem string `json:"problem,omitempty"`
}

// A Request has one of its pointers set.
type Request struct {
	// Drop lists tables to forget first.
	Drop  []uint64
	Table uint64

	Load *Load
	// Sweep and Subsets are answered by the survivors' ascending positions in the batch.
	Sweep   *Runs
	Subsets *kernels.Subsets
	// LoadOnly makes Sweep read its memory and do little else. The answer then means nothing.
	LoadOnly bool
	// Falsify takes each prefix as a clause, and is answered by ColumnWords words for each.
	Falsify *Runs
	// Score is answered by a word for each column.
	Score *Score
}

// A Load is part of a table whose columns, of ColumnWords words each, lie end to end. The parts
// come in order, and one may come twice. The shape has an odd number of blocks.
type Load struct {
	Shape         kernels.Shape
	Rows, Columns int
	Offset        int
	Words         Array[uint64]
}

// A Score asks for the columns [From, To).
type Score struct {
	From, To int
	Rows     Array[uint64]
}

// A Status says how a request went.
type Status int

const (
	// Done comes with the result.
	Done Status = iota + 1
	// Working is a sign of life.
	Working
	// Refused means that the device cannot do this, but may do other things.
	Refused
	// Failed means that the device is lost.
	Failed
)

// A Reply has Words if it is Done, and a Reason if it is Refused or Failed.
type Reply struct {
	Status Status
	Reason string
	Words  Array[uint64]
}

// An Array is numbers as they lie in memory, which gob copies whole instead of one at a time.
type Array[T uint16 | uint32 | uint64] []byte

// ArrayOf shares the memory of numbers.
func ArrayOf[T uint16 | uint32 | uint64](numbers []T) Array[T] { return Reinterpret[byte](numbers) }

// Numbers shares the memory of the array.
func (a Array[T]) Numbers() []T { return Reinterpret[T]([]byte(a)) }

// Reinterpret sees the same memory as elements of another type. Neither type may hold pointers.
func Reinterpret[To, From any](elements []From) []To {
	var to To
	var from From
	length := uintptr(len(elements)) * unsafe.Sizeof(from) / unsafe.Sizeof(to)
	if length == 0 {
		return nil
	}
	return unsafe.Slice((*To)(unsafe.Pointer(&elements[0])), length)
}

// Runs is a batch of runs. The prefix of run i is Prefixes[Starts[i]:Starts[i+1]], and its last
// literals are [Bounds[2*i], Bounds[2*i+1]).
type Runs struct {
	Starts           Array[uint32]
	Prefixes, Bounds Array[uint16]
}

// PackRuns packs count runs.
func PackRuns(count int, run func(i int) kernels.Run) *Runs {
	starts, bounds := make([]uint32, count+1), make([]uint16, 2*count)
	var prefixes []uint16
	for i := range count {
		r := run(i)
		prefixes = append(prefixes, r.Prefix...)
		starts[i+1], bounds[2*i], bounds[2*i+1] = uint32(len(prefixes)), r.From, r.To
	}
	return &Runs{Starts: ArrayOf(starts), Prefixes: ArrayOf(prefixes), Bounds: ArrayOf(bounds)}
}

// Len returns the number of runs.
func (r *Runs) Len() int { return len(r.Starts.Numbers()) - 1 }

// Run returns one run.
func (r *Runs) Run(i int) kernels.Run {
	starts, bounds := r.Starts.Numbers(), r.Bounds.Numbers()
	return kernels.Run{Prefix: r.Prefixes.Numbers()[starts[i]:starts[i+1]], From: bounds[2*i], To: bounds[2*i+1]}
}

// ColumnWords returns the words of a column on a device: whole 128-bit vectors, and for long
// columns whole cache lines of 128 bytes.
func ColumnWords(rows int) int {
	if rows > 4096 {
		return (rows + 1023) / 1024 * 16
	}
	return (rows + 127) / 128 * 2
}

// Gather fills target, starting at a word offset, from columns that are laid end to end and are
// each cut or padded with zeros to width words.
func Gather(target []uint64, offset, width int, column func(int) []uint64) {
	for len(target) > 0 {
		part := target[:min(len(target), width-offset%width)]
		source := column(offset / width)
		clear(part[copy(part, source[min(len(source), offset%width):]):])
		target, offset = target[len(part):], offset+len(part)
	}
}
