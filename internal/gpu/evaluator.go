// Package gpu evaluates candidates on CUDA devices, through one lemmine-gpu process for each.
//
// The CPU always holds the table too. A batch is cut into spans, which the devices and the CPU take
// from one queue, and a span that a device fails goes back to it. All give the same answer for a
// span, so the clock and the faults decide only who does the work, never the result.
package gpu

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/gpuproto"
)

// A Mode says when the devices work.
type Mode int

const (
	// WhenWorthwhile starts them when a batch is first worth the transfer. The CPU does not wait.
	WhenWorthwhile Mode = iota
	// Always starts them at once and gives them the first spans of every batch.
	Always
	// Alone is Always with no help from the CPU, so that a fault is an error. It is for measuring
	// and testing the devices.
	Alone
)

// An Evaluator is a kernels.Evaluator that must be closed.
type Evaluator struct {
	cpu     *cpufallback.Evaluator
	mode    Mode
	survey  Survey
	devices []*device

	life     context.Context
	end      context.CancelFunc
	start    sync.Once
	starting sync.WaitGroup

	logging sync.Mutex
	log     func(string)
}

type device struct {
	gpuproto.Device
	// ready is closed when worker has passed its self-test, or problem is set.
	ready       chan struct{}
	worker      *worker
	problem     atomic.Pointer[error]
	spans       atomic.Int64
	saidRefusal sync.Once
}

// New returns an evaluator for the usable devices of a survey, or an error if there are none.
// log, which may be nil, is told when a device joins or leaves, by one goroutine at a time.
func New(ctx context.Context, survey Survey, cpu *cpufallback.Evaluator, mode Mode, log func(string)) (*Evaluator, error) {
	if survey.Missing != "" {
		return nil, errors.New(survey.Missing)
	}
	e := &Evaluator{cpu: cpu, mode: mode, survey: survey, log: log}
	e.life, e.end = context.WithCancel(context.Background())
	for _, found := range survey.Devices {
		d := &device{Device: found, ready: make(chan struct{})}
		if found.Problem != "" {
			d.problem.Store(new(errors.New(found.Problem)))
		}
		e.devices = append(e.devices, d)
	}
	if mode == WhenWorthwhile {
		return e, nil
	}
	if err := e.awaitDevices(ctx); err != nil {
		e.Close()
		return nil, err
	}
	return e, nil
}

// Check starts and tests each device of a survey, and records those that fail.
func Check(ctx context.Context, survey Survey, cpu *cpufallback.Evaluator) Survey {
	e, err := New(ctx, survey, cpu, WhenWorthwhile, nil)
	if err != nil {
		return survey
	}
	defer e.Close()
	if err := e.awaitDevices(ctx); err != nil {
		survey.Missing = err.Error()
	}
	survey.Devices = e.describe()
	return survey
}

// awaitDevices starts the devices, and returns an error unless one passes its self-test.
func (e *Evaluator) awaitDevices(ctx context.Context) error {
	stop := context.AfterFunc(ctx, e.end)
	e.startDevices()
	e.starting.Wait()
	if !stop() {
		return ctx.Err()
	}
	return noneUsable(e.describe())
}

func (e *Evaluator) startDevices() {
	e.start.Do(func() {
		for _, d := range e.devices {
			e.starting.Go(func() {
				defer close(d.ready)
				if d.problem.Load() != nil {
					return
				}
				if err := e.startDevice(d); err != nil {
					e.retire(d, "cannot be used", err)
				} else {
					e.say("%s passed its self-test and joins the work", label(d.Device))
				}
			})
		}
	})
}

func (e *Evaluator) startDevice(d *device) (err error) {
	if d.worker, _, err = startWorker(e.life, e.survey.Worker, e.survey.timeout, "serve", strconv.Itoa(d.Index)); err != nil {
		return err
	}
	untrusted := &device{Device: d.Device, ready: make(chan struct{}), worker: d.worker}
	close(untrusted.ready)
	if err := selfTest(e.life, &Evaluator{cpu: e.cpu, mode: Alone, devices: []*device{untrusted}}); err != nil {
		return fmt.Errorf("it failed its self-test: %w", err)
	}
	return nil
}

// retire gives up a device for good.
func (e *Evaluator) retire(d *device, verdict string, cause error) {
	if d.problem.CompareAndSwap(nil, &cause) {
		if d.worker != nil {
			d.worker.kill(cause)
		}
		e.say("%s %s: %v", label(d.Device), verdict, cause)
	}
}

func (e *Evaluator) say(format string, arguments ...any) {
	e.logging.Lock()
	defer e.logging.Unlock()
	if e.log != nil && e.life.Err() == nil {
		e.log(fmt.Sprintf(format, arguments...))
	}
}

// Name is that of the CPU's tier while the devices are only waiting for a batch that is worth it.
func (e *Evaluator) Name() string {
	if e.mode == WhenWorthwhile && !slices.ContainsFunc(e.devices, func(d *device) bool { return d.spans.Load() > 0 }) {
		return e.cpu.Name()
	}
	return "cuda"
}

// describe returns the devices, with the problems that they have had so far.
func (e *Evaluator) describe() []gpuproto.Device {
	var devices []gpuproto.Device
	for _, d := range e.devices {
		described := d.Device
		if problem := d.problem.Load(); problem != nil {
			described.Problem = (*problem).Error()
		}
		devices = append(devices, described)
	}
	return devices
}

// Usable names the devices that have had no problem, or returns their problems if all have.
func (e *Evaluator) Usable() (labels []string, err error) {
	devices := e.describe()
	for _, device := range devices {
		if device.Problem == "" {
			labels = append(labels, label(device))
		}
	}
	return labels, noneUsable(devices)
}

// Close stops the workers. No batch may be under way.
func (e *Evaluator) Close() {
	e.end()
	e.starting.Wait()
	var stopping sync.WaitGroup
	for _, d := range e.devices {
		if d.worker != nil {
			stopping.Go(d.worker.stop)
		}
	}
	stopping.Wait()
}
