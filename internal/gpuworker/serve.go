//go:build cuda

// Package gpuworker drives one CUDA device for lemmine-gpu. Importing it starts the driver, and
// ends the process if that fails, so lemmine itself must never import it.
package gpuworker

import (
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"gorgonia.org/cu"

	"github.com/lemmine/lemmine/internal/gpuproto"
)

// signOfLife is the least time between Working replies.
const signOfLife = 100 * time.Millisecond

// List writes a Hello with every device that the driver knows.
func List(output io.Writer) error {
	count, err := cu.NumDevices()
	if err != nil {
		return driverError("cuDeviceGetCount", err)
	}
	version := cu.Version()
	hello := gpuproto.Hello{Version: gpuproto.Version, Driver: fmt.Sprintf("%d.%d", version/1000, version%1000/10)}
	for index := range count {
		device, _, err := describe(index)
		if err != nil {
			device.Problem = err.Error()
		}
		hello.Devices = append(hello.Devices, device)
	}
	return json.NewEncoder(output).Encode(hello)
}

// Serve answers requests on one device. It returns when its input ends, even if the driver hangs,
// so that a worker does not outlive lemmine. The process must then end.
func Serve(index int, input io.Reader, output io.Writer) error {
	requests, ended := make(chan *gpuproto.Request, 1), make(chan error, 2)
	go func() {
		for decoder := gob.NewDecoder(input); ; {
			request := new(gpuproto.Request)
			if err := decoder.Decode(request); errors.Is(err, io.EOF) {
				ended <- nil
				return
			} else if err != nil {
				ended <- fmt.Errorf("reading a request: %w", err)
				return
			}
			requests <- request
		}
	}()
	go func() { ended <- answer(index, requests, output) }()
	return <-ended
}

func answer(index int, requests <-chan *gpuproto.Request, output io.Writer) error {
	runtime.LockOSThread()
	encoder := gob.NewEncoder(output)
	var lastSign time.Time
	e, err := newEngine(index, func() {
		if time.Since(lastSign) > signOfLife {
			lastSign = time.Now()
			_ = encoder.Encode(gpuproto.Reply{Status: gpuproto.Working}) // the last reply reports a broken pipe
		}
	})
	if err == nil {
		err = json.NewEncoder(output).Encode(gpuproto.Hello{Version: gpuproto.Version})
	}
	for err == nil {
		request := <-requests
		lastSign = time.Now()
		err = encoder.Encode(e.reply(request))
	}
	return err
}

func (e *engine) reply(request *gpuproto.Request) gpuproto.Reply {
	words, err := e.do(request)
	// The next request may free or overwrite any buffer, so nothing may be left under way.
	if unfinished := errors.Join(e.compute.wait(), e.transfer.wait()); unfinished != nil {
		if err == nil {
			err = unfinished
		}
		return gpuproto.Reply{Status: gpuproto.Failed, Reason: err.Error()}
	}
	switch {
	case err == nil:
		return gpuproto.Reply{Status: gpuproto.Done, Words: gpuproto.ArrayOf(words)}
	case errors.Is(err, cu.OutOfMemory) || errors.Is(err, errTooCostly):
		return gpuproto.Reply{Status: gpuproto.Refused, Reason: err.Error()}
	}
	return gpuproto.Reply{Status: gpuproto.Failed, Reason: err.Error()}
}

// do trusts a batch to fit its table, which lemmine has checked.
func (e *engine) do(request *gpuproto.Request) ([]uint64, error) {
	for _, id := range request.Drop {
		if err := e.drop(id); err != nil {
			return nil, err
		}
	}
	switch t := e.tables[request.Table]; {
	case request.Load != nil:
		return nil, e.load(request.Table, request.Load)
	case t == nil:
		return nil, fmt.Errorf("table %d is not loaded", request.Table)
	case request.Sweep != nil:
		return e.sweepRuns(t, request.Sweep, request.LoadOnly)
	case request.Subsets != nil:
		return e.sweepSubsets(t, *request.Subsets)
	case request.Falsify != nil:
		return e.falsify(t, request.Falsify)
	case request.Score != nil:
		return e.score(t, request.Score)
	}
	return nil, errors.New("the request is empty")
}
