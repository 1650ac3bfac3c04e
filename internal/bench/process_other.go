//go:build !unix

package bench

import (
	"os"
	"os/exec"
)

// Without process groups only the child itself is ended, and its memory is not measured.

func isolate(*exec.Cmd) {}

func kill(child *os.Process) { _ = child.Kill() }

func peakBytes(*os.ProcessState) int64 { return 0 }
