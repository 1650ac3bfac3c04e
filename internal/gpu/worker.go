package gpu

import (
	"bufio"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/lemmine/lemmine/internal/gpuproto"
)

// exitWait bounds the wait for a worker's end, since one that is stuck in the driver outlasts a kill.
const exitWait = 2 * time.Second

// A refusal is a request that a healthy worker cannot do.
type refusal string

func (r refusal) Error() string { return string(r) }

// A worker is a running lemmine-gpu.
type worker struct {
	// life ends, and the process with it, for the reason that kill is given.
	life    context.Context
	kill    context.CancelCauseFunc
	timeout time.Duration

	encoder *gob.Encoder
	decoder *gob.Decoder
	// turn is full while a request is under way.
	turn chan struct{}

	// ending, which is valid once exited is closed, is how the process ended, and its last words.
	exited chan struct{}
	ending string

	mutex sync.Mutex
	drops []uint64
}

// startWorker runs a worker until it says hello. It lives on after ctx ends.
func startWorker(ctx context.Context, path string, timeout time.Duration, arguments ...string) (*worker, gpuproto.Hello, error) {
	var hello gpuproto.Hello
	w := &worker{timeout: timeout, turn: make(chan struct{}, 1), exited: make(chan struct{})}
	w.life, w.kill = context.WithCancelCause(context.Background())
	output, err := w.spawn(path, arguments)
	if err != nil {
		w.kill(err)
		return nil, hello, fmt.Errorf("the worker cannot be started: %w", err)
	}
	defer context.AfterFunc(ctx, func() { w.kill(ctx.Err()) })()
	defer w.watch().Stop()

	line, err := output.ReadSlice('\n')
	switch {
	case len(line) == 0:
		err = w.explain(err)
	case json.Unmarshal(line, &hello) != nil || hello.Version == 0:
		err = fmt.Errorf("%s is not a lemmine worker: it said %.100q", path, line)
		// gorgonia.org/cu prints this and exits when cuInit fails.
		if _, code, found := strings.Cut(string(line), " for details on: "); found {
			err = fmt.Errorf("the CUDA driver did not start: %s", strings.TrimSpace(code))
		}
	case hello.Version != gpuproto.Version:
		err = fmt.Errorf("%s belongs to another version of lemmine (`make gpu` builds it again)", path)
	}
	if err != nil {
		w.stop()
		return nil, hello, err
	}
	w.decoder = gob.NewDecoder(output)
	return w, hello, nil
}

func (w *worker) spawn(path string, arguments []string) (*bufio.Reader, error) {
	// Wait would close a pipe from StdoutPipe before its last bytes were read.
	output, childOutput, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = childOutput.Close() }()
	context.AfterFunc(w.life, func() { _ = output.Close() })

	var complaint head
	command := exec.CommandContext(w.life, path, arguments...)
	command.Stdout, command.Stderr, command.WaitDelay = childOutput, &complaint, exitWait
	input, err := command.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := command.Start(); err != nil {
		return nil, err
	}
	context.AfterFunc(w.life, func() { _ = input.Close() })
	w.encoder = gob.NewEncoder(input)
	go func() {
		defer close(w.exited)
		_ = command.Wait() // the state says how it ended
		w.ending = fmt.Sprintf("the worker ended (%v)", command.ProcessState)
		if text := strings.Join(strings.Fields(string(complaint)), " "); strings.Contains(text, "libcuda.so.1: cannot open") {
			w.ending = "the NVIDIA driver is not installed: libcuda.so.1 was not found"
		} else if text != "" {
			w.ending += ": " + text
		}
	}()
	return bufio.NewReaderSize(output, 64<<10), nil
}

// A head keeps the start of what is written to it.
type head []byte

func (h *head) Write(text []byte) (int, error) {
	*h = append(*h, text[:min(len(text), 400-len(*h))]...)
	return len(text), nil
}

// watch kills the worker unless the timer is stopped or reset in time.
func (w *worker) watch() *time.Timer {
	return time.AfterFunc(w.timeout, func() { w.kill(fmt.Errorf("the worker was silent for %v", w.timeout)) })
}

// explain ends a worker whose pipe gave an error, and returns the first cause.
func (w *worker) explain(err error) error {
	var ofPipe *os.PathError
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.As(err, &ofPipe) {
		select {
		case <-w.exited:
			w.kill(errors.New(w.ending))
		case <-w.life.Done():
		}
	}
	w.kill(fmt.Errorf("the worker's answer is unreadable: %w", err))
	return context.Cause(w.life)
}

func (w *worker) stop() {
	w.kill(errors.New("the worker was stopped"))
	select {
	case <-w.exited:
	case <-time.After(exitWait):
	}
}

// drop tells the worker, with the next request, to forget a table.
func (w *worker) drop(table uint64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.drops = append(w.drops, table)
}

// call returns as soon as ctx ends. The exchange then goes on alone, so the request must share no
// memory with the caller.
func (w *worker) call(ctx context.Context, request *gpuproto.Request) ([]uint64, error) {
	select {
	case w.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	w.mutex.Lock()
	request.Drop, w.drops = w.drops, nil
	w.mutex.Unlock()

	var words []uint64
	done := make(chan error, 1)
	go func() {
		var err error
		words, err = w.exchange(request)
		<-w.turn
		done <- err
	}()
	select {
	case err := <-done:
		return words, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (w *worker) exchange(request *gpuproto.Request) ([]uint64, error) {
	if w.life.Err() != nil {
		return nil, context.Cause(w.life)
	}
	watchdog := w.watch()
	defer watchdog.Stop()
	if err := w.encoder.Encode(request); err != nil {
		return nil, w.explain(err)
	}
	for {
		var reply gpuproto.Reply
		if err := w.decoder.Decode(&reply); err != nil {
			return nil, w.explain(err)
		}
		switch reply.Status {
		case gpuproto.Working:
			watchdog.Reset(w.timeout)
		case gpuproto.Done:
			return reply.Words.Numbers(), nil
		case gpuproto.Refused:
			return nil, refusal(oneLine(reply.Reason))
		default:
			w.kill(errors.New(oneLine(reply.Reason)))
			return nil, context.Cause(w.life)
		}
	}
}

func oneLine(text string) string { return strings.ReplaceAll(text, "\n", "; ") }
