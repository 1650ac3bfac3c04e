package bench

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"time"
)

// An execution is how a child process went.
type execution struct {
	seconds   float64
	peakBytes int64
	// stopped means that the limit was reached.
	stopped bool
	// failure is nil if the exit code was 0.
	failure        error
	stdout, stderr []byte
}

// execute runs a command for at most limit, and leaves none of its descendants running.
// The output goes to files in scratch, as a pipe would make the wait last as long as any descendant.
func execute(ctx context.Context, cmd *exec.Cmd, scratch string, limit time.Duration) (e execution, err error) {
	var files [2]*os.File
	for i := range files {
		if files[i], err = os.CreateTemp(scratch, "output"); err != nil {
			return e, err
		}
		defer func() { err = errors.Join(err, files[i].Close()) }()
	}
	cmd.Stdout, cmd.Stderr = files[0], files[1]
	isolate(cmd)
	started := time.Now()
	if err := cmd.Start(); err != nil {
		return e, err
	}
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	spare := context.AfterFunc(limited, func() { kill(cmd.Process) })
	e.failure = cmd.Wait()
	e.seconds, e.stopped = time.Since(started).Seconds(), !spare()
	kill(cmd.Process)
	if ctx.Err() != nil {
		return e, ctx.Err()
	}
	e.peakBytes = peakBytes(cmd.ProcessState)
	if e.stdout, err = os.ReadFile(files[0].Name()); err == nil {
		e.stderr, err = os.ReadFile(files[1].Name())
	}
	return e, err
}

// complaint says in one line why a process gave no answer.
func (e execution) complaint() string {
	said := bytes.TrimSpace(e.stderr)
	last := string(said[bytes.LastIndexByte(said, '\n')+1:])
	switch {
	case e.failure == nil:
		return "it printed no result"
	case last == "":
		return e.failure.Error()
	}
	return e.failure.Error() + ": " + last
}
