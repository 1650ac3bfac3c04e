//go:build cuda

package gpuworker

import (
	"errors"
	"fmt"

	"gorgonia.org/cu"

	"github.com/lemmine/lemmine/internal/gpuproto"
)

// maxSlabBytes keeps the index of a vector within 32 bits.
const maxSlabBytes = 32 << 30

// A table stays on the device if it fits. Otherwise it stays on the host, and its rows pass
// through two buffers, a slab at a time.
type table struct {
	shape                  shapeArgument
	rows, columns, vectors int
	slabVectors            int
	host                   []uint64
	slabs                  [2]buffer
	middle                 buffer
}

func (e *engine) load(id uint64, part *gpuproto.Load) error {
	t := e.tables[id]
	if t == nil {
		t = &table{rows: part.Rows, columns: part.Columns, vectors: gpuproto.ColumnWords(part.Rows) / vectorWords}
		e.tables[id] = t
		if err := e.place(t, part); err != nil {
			return errors.Join(err, e.drop(id))
		}
	}
	if t.host != nil {
		copy(t.host[part.Offset:], part.Words.Numbers())
		return nil
	}
	return e.compute.upload(t.slabs[0].at(8*part.Offset), part.Words)
}

func (e *engine) place(t *table, part *gpuproto.Load) error {
	free, err := freeBytes()
	if err != nil {
		return err
	}
	buffers, bytesPerVector := t.slabs[:1], t.columns*vectorBytes
	if t.slabVectors = t.vectors; t.vectors*bytesPerVector > min(free/4*3, maxSlabBytes) {
		buffers, t.slabVectors = t.slabs[:], min(free/4, maxSlabBytes)/bytesPerVector
		if t.slabVectors == 0 {
			return fmt.Errorf("%d columns in %d free bytes: %w", t.columns, free, cu.OutOfMemory)
		}
		if t.slabVectors > warpLanes {
			t.slabVectors -= t.slabVectors % warpLanes
		}
		t.host = make([]uint64, t.columns*t.vectors*vectorWords)
	}
	for i := range buffers {
		if err := buffers[i].reserve(t.slabVectors * bytesPerVector); err != nil {
			return err
		}
	}

	t.shape = shapeArgument{planes: part.Shape.Planes(), some: 1, every: 1}
	if blocks := len(part.Shape); blocks > 1 {
		t.shape.some, t.shape.every, t.shape.middleBlocks = part.Shape[blocks-2], part.Shape[blocks-1], blocks-3
	}
	middle := make([]uint32, t.shape.middleBlocks)
	for i := range middle {
		middle[i] = uint32(part.Shape[1+i])
	}
	err = e.compute.put(&t.middle, gpuproto.ArrayOf(middle))
	t.shape.middle = t.middle.address
	return err
}

func (e *engine) drop(id uint64) error {
	t := e.tables[id]
	if t == nil {
		return nil
	}
	delete(e.tables, id)
	return errors.Join(e.compute.wait(), t.slabs[0].free(), t.slabs[1].free(), t.middle.free())
}

// slab returns the slab that starts at a vector. It has no rows if that is beyond the last.
func (t *table) slab(first int) slabArgument {
	vectors := min(t.slabVectors, t.vectors-first)
	return slabArgument{
		bits:    t.slabs[first/t.slabVectors%2].address,
		columns: t.columns, vectors: vectors,
		rows: max(0, min(vectors*vectorRows, t.rows-first*vectorRows)),
	}
}

// A slabCopy is a slab on its way to the device. The zero value has arrived.
type slabCopy struct {
	table       *table
	first       int
	sent, words int
}

func (t *table) copyOf(first int) slabCopy {
	slab := t.slab(first)
	if t.host == nil || slab.rows == 0 {
		return slabCopy{}
	}
	return slabCopy{table: t, first: first, words: slab.columns * slab.vectors * vectorWords}
}

func (c *slabCopy) step(s *stream) error {
	if c.sent == c.words {
		return nil
	}
	t, offset := c.table, c.sent
	slab, words := t.slab(c.first), min(len(s.staging)/8, c.words-c.sent)
	c.sent += words
	return s.send(slab.bits+cu.DevicePtr(8*offset), 8*words, func(staging []byte) {
		gpuproto.Gather(gpuproto.Reinterpret[uint64](staging), offset, slab.vectors*vectorWords, func(column int) []uint64 {
			return t.host[(column*t.vectors+c.first)*vectorWords:]
		})
	})
}

// eachSlab calls visit, which must finish its kernels, for as long as it wants more. first is the
// slab's first vector in the table.
func (e *engine) eachSlab(t *table, visit func(slab slabArgument, first int) (more bool, err error)) error {
	e.prefetch = t.copyOf(0)
	defer func() { e.prefetch = slabCopy{} }()
	for first := 0; first*vectorRows < t.rows; first += t.slabVectors {
		for e.prefetch.sent < e.prefetch.words {
			if err := e.prefetch.step(e.transfer); err != nil {
				return err
			}
			e.progress()
		}
		if err := e.transfer.wait(); err != nil {
			return err
		}
		e.prefetch = t.copyOf(first + t.slabVectors)
		if more, err := visit(t.slab(first), first); err != nil || !more {
			return err
		}
	}
	return nil
}
