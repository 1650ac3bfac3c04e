//go:build unix

package bench

import (
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"syscall"
)

// isolate gives a command a process group of its own, and a count of memory that is its own too.
func isolate(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if runtime.GOOS == "linux" {
		// A child's peak starts from that of its parent: see proc_pid_clear_refs(5) for the reset.
		// If that is refused the figure can be too high, never too low.
		debug.FreeOSMemory()
		_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
	}
}

// kill ends the group of a process. The error of a group that has ended already is of no use.
func kill(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }

func peakBytes(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	unit := int64(1024)
	if runtime.GOOS == "darwin" {
		unit = 1
	}
	return unit * int64(usage.Maxrss) //nolint:unconvert // the field has 32 bits on some systems
}
