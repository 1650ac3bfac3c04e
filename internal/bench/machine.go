package bench

import (
	"cmp"
	"fmt"
	"os"
	"runtime"

	"github.com/klauspost/cpuid/v2"
)

// A Machine is what a measurement was taken on.
type Machine struct {
	CPU string `json:"cpu"`
	// Cores counts those that this process may use.
	Cores       int    `json:"cores"`
	MemoryBytes int64  `json:"memory_bytes,omitempty"`
	System      string `json:"system"`
}

// ThisMachine describes the machine. The memory is known only on Linux.
func ThisMachine() Machine {
	m := Machine{CPU: cmp.Or(cpuid.CPU.BrandName, "unnamed CPU"), Cores: runtime.GOMAXPROCS(0), System: runtime.GOOS + "/" + runtime.GOARCH}
	if text, err := os.ReadFile("/proc/meminfo"); err == nil {
		if _, err := fmt.Sscanf(string(text), "MemTotal: %d kB", &m.MemoryBytes); err == nil {
			m.MemoryBytes *= 1024
		}
	}
	return m
}

func (m Machine) String() string {
	memory := ""
	if m.MemoryBytes > 0 {
		memory = fmt.Sprintf("%.0f GiB, ", float64(m.MemoryBytes)/(1<<30))
	}
	return fmt.Sprintf("%s, %s, %s%s", m.CPU, count(m.Cores, "core"), memory, m.System)
}
