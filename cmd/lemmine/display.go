package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// How often the latest status is shown. A run that is over before the first showing prints none.
const (
	terminalInterval = 150 * time.Millisecond
	logInterval      = 10 * time.Second
)

// A display shows progress: one live line on a terminal, and plain lines in a log.
type display struct {
	out     io.Writer
	spinner *progressbar.ProgressBar // nil in a log
	done    chan struct{}

	mutex  sync.Mutex
	latest string
	closed bool
}

func newDisplay(out io.Writer, terminal bool) *display {
	d, interval := &display{out: out, done: make(chan struct{})}, logInterval
	if terminal {
		interval = terminalInterval
		d.spinner = progressbar.NewOptions(-1, progressbar.OptionSetWriter(out), progressbar.OptionSpinnerType(9),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetElapsedTime(true))
	}
	go d.tick(interval)
	return d
}

func (d *display) tick(interval time.Duration) {
	ticker, started := time.NewTicker(interval), time.Now()
	defer ticker.Stop()
	for {
		select {
		case <-d.done:
			return
		case <-ticker.C:
		}
		d.mutex.Lock()
		switch {
		case d.closed || d.latest == "":
		case d.spinner != nil:
			d.spinner.Describe(d.latest)
			_ = d.spinner.Add(1) // progress that cannot be shown is no reason to stop
		default:
			fmt.Fprintf(d.out, "%.0f s: %s\n", time.Since(started).Seconds(), d.latest)
		}
		d.mutex.Unlock()
	}
}

func (d *display) status(line string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.latest = line
}

func (d *display) note(line string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.clear()
	fmt.Fprintln(d.out, line)
}

func (d *display) clear() {
	if d.spinner != nil {
		_ = d.spinner.Clear() // as in tick
	}
}

// close ends the progress. It does nothing the second time, or to the nil display.
func (d *display) close() {
	if d == nil {
		return
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if !d.closed {
		d.closed = true
		close(d.done)
		d.clear()
	}
}
