package gpu

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/lemmine/lemmine/internal/gpuproto"
	"github.com/lemmine/lemmine/internal/tables"
	"github.com/lemmine/lemmine/kernels"
)

// partWords is 4 MiB: as much of a table as is sent in one request.
const partWords = 1 << 19

var lastViewID atomic.Uint64

// A view is a table as the devices hold it. It is sent to each when first needed.
type view struct {
	id    uint64
	table func() kernels.Table
	// words is the size on a device, and blocks is what one literal reads, over all planes.
	words  int
	blocks float64
	copies []deviceCopy
	// spent is the CPU's time on this table so far, in nanoseconds.
	spent atomic.Int64
}

type deviceCopy struct {
	// turn is full while a goroutine is sending. It guards the two fields after it.
	turn    chan struct{}
	worker  *worker
	sent    int
	refused atomic.Pointer[refusal]
}

func newView(table kernels.Table, devices int) *view {
	shape := table.Shape.Reduced()
	folded := shape[:(len(shape)-1)|1].Planes()
	v := &view{
		id:     lastViewID.Add(1),
		table:  sync.OnceValue(func() kernels.Table { return tables.Fold(table) }),
		words:  table.Literals() * folded * gpuproto.ColumnWords(table.Bits.Rows()),
		blocks: float64(folded) * float64((table.Bits.Rows()+511)/512),
		copies: make([]deviceCopy, devices),
	}
	for i := range v.copies {
		v.copies[i].turn = make(chan struct{}, 1)
	}
	return v
}

// unfit returns why a device cannot work on this table, if that is known.
func (v *view) unfit(index int, d *device) error {
	if problem := d.problem.Load(); problem != nil {
		return *problem
	}
	if refused := v.copies[index].refused.Load(); refused != nil {
		return *refused
	}
	return nil
}

// send waits for a device to start, and sends it the table. If ctx ends, a later call carries on.
func (v *view) send(ctx context.Context, index int, d *device) error {
	c := &v.copies[index]
	select {
	case <-d.ready:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if err := v.unfit(index, d); err != nil {
		return err
	}
	c.worker = d.worker
	for c.sent < v.words {
		table, words := v.table(), make([]uint64, min(partWords, v.words-c.sent))
		gpuproto.Gather(words, c.sent, gpuproto.ColumnWords(table.Bits.Rows()), table.Bits.Column)
		_, err := d.worker.call(ctx, &gpuproto.Request{Table: v.id, Load: &gpuproto.Load{
			Shape: table.Shape, Rows: table.Bits.Rows(), Columns: table.Bits.Columns(), Offset: c.sent, Words: gpuproto.ArrayOf(words),
		}})
		if err != nil {
			return err
		}
		c.sent += len(words)
	}
	return nil
}

func (v *view) close() {
	for i := range v.copies {
		if worker := v.copies[i].worker; worker != nil && worker.life.Err() == nil {
			worker.drop(v.id)
		}
	}
}
