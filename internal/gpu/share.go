package gpu

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/lemmine/lemmine/internal/gpuproto"
)

// A block is 512 rows of one column. The rates are round guesses: they decide only who works.
const (
	coreBlocksPerSecond = 1e9
	pipeBytesPerSecond  = 1e9
	roundTripSeconds    = 1e-3
	// advantage is how many times longer than the transfer the CPU must need for a device to join.
	advantage = 2

	leastCoreBlocks   = 1 << 21
	leastDeviceBlocks = 1 << 26
	mostSpanBytes     = 64 << 20
)

// A job is a batch as units, of which any span can be done anywhere.
type job struct {
	view  *view
	units uint64
	// blocks is the most that a unit reads, and bytes is what it sends through the pipe. Neither is 0.
	blocks, bytes float64

	onCPU   func(context.Context, span) error
	request func(span) *gpuproto.Request
	accept  func(span, []uint64) error
}

// staysOnCPU reports that sharing cannot pay, even if no candidate fails early.
func (e *Evaluator) staysOnCPU(j *job) bool {
	seconds := float64(j.units) * j.blocks / coreBlocksPerSecond / float64(e.cpu.Workers())
	return j.units == 0 || j.view.words == 0 || e.mode == WhenWorthwhile && seconds < advantage*j.pipeSeconds(j.units)
}

func (j *job) pipeSeconds(units uint64) float64 {
	return roundTripSeconds + float64(units)*j.bytes/pipeBytesPerSecond
}

// worthJoining weighs what the CPU would need for the remaining units against their transfer. The
// table is sent only once, so its cost is weighed against all the time that the CPU spends on it.
func (j *job) worthJoining(remaining uint64, secondsPerUnit float64) bool {
	seconds := float64(remaining) * secondsPerUnit
	spent := time.Duration(j.view.spent.Load()).Seconds()
	return seconds > advantage*j.pipeSeconds(remaining) && spent+seconds > advantage*8*float64(j.view.words)/pipeBytesPerSecond
}

func (e *Evaluator) share(ctx context.Context, j *job) error {
	q := newQueue(j.units, len(e.devices)+1)
	faults := make([]error, len(e.devices))
	var helpers sync.WaitGroup
	defer helpers.Wait()
	helping, dismiss := context.WithCancel(ctx)
	defer dismiss()

	join := func() {
		for i, d := range e.devices {
			if faults[i] = j.view.unfit(i, d); faults[i] != nil {
				continue
			}
			p := newPace(leastDeviceBlocks/j.blocks, mostSpanBytes/j.bytes)
			var reserved span
			if e.mode != WhenWorthwhile {
				if reserved, _ = q.take(p, false); reserved.size() == 0 {
					return
				}
			}
			helpers.Go(func() { faults[i] = e.help(helping, i, j, q, p, reserved) })
		}
	}
	joined := e.mode != WhenWorthwhile
	if joined {
		join()
	}
	if e.mode == Alone {
		helpers.Wait()
		if q.remaining() > 0 {
			return cmp.Or(ctx.Err(), errors.Join(faults...))
		}
		return ctx.Err()
	}

	p := newPace(leastCoreBlocks*float64(e.cpu.Workers())/j.blocks, float64(j.units))
	for s, ok := q.take(p, true); ok; s, ok = q.take(p, true) {
		start := time.Now()
		err := j.onCPU(ctx, s)
		q.settle(s, err == nil)
		if err != nil {
			return err
		}
		elapsed := time.Since(start)
		p.took(s, elapsed)
		j.view.spent.Add(int64(elapsed))
		if !joined && j.worthJoining(q.remaining(), elapsed.Seconds()/float64(s.size())) {
			joined = true
			e.startDevices()
			join()
		}
	}
	return ctx.Err()
}

// help works on one device until the queue is empty. Unless a span is reserved for it, it takes
// none before the device has the table, so that nobody waits for a device to get ready.
func (e *Evaluator) help(ctx context.Context, index int, j *job, q *queue, p *pace, reserved span) error {
	d := e.devices[index]
	err := j.view.send(ctx, index, d)
	s, holding := reserved, reserved.size() > 0
	for err == nil {
		if !holding {
			if s, holding = q.take(p, false); !holding {
				return nil
			}
		}
		start := time.Now()
		if err = j.onDevice(ctx, d, s); err == nil {
			p.took(s, time.Since(start))
			d.spans.Add(1)
			q.settle(s, true)
			holding = false
		}
	}
	if refused, ok := errors.AsType[refusal](err); ok {
		j.view.copies[index].refused.Store(&refused)
		d.saidRefusal.Do(func() { e.say("%s leaves a table to the CPU: %v", label(d.Device), err) })
	} else if ctx.Err() == nil {
		e.retire(d, "leaves the work, and its share is done again", err)
	}
	if holding {
		q.settle(s, false)
	}
	return err
}

func (j *job) onDevice(ctx context.Context, d *device, s span) error {
	request := j.request(s)
	request.Table = j.view.id
	words, err := d.worker.call(ctx, request)
	if err != nil {
		return err
	}
	return j.accept(s, words)
}
