package backend

import (
	"context"
	"runtime"

	"github.com/klauspost/cpuid/v2"

	cpufallback "github.com/lemmine/lemmine/cpu_fallback"
	"github.com/lemmine/lemmine/internal/gpu"
)

// An Inventory is what this machine can evaluate candidates on, and what it lacks.
type Inventory struct {
	CPU  CPU        `json:"cpu"`
	CUDA gpu.Survey `json:"cuda"`
}

// A CPU lists every tier, the fastest first.
type CPU struct {
	// Name is empty where the CPU does not tell it.
	Name  string `json:"name"`
	Cores int    `json:"cores"`
	Best  string `json:"best"`
	Tiers []Tier `json:"tiers"`
}

// A Tier is a back end of the CPU.
type Tier struct {
	Name string `json:"name"`
	// Missing is why the tier cannot be used, or empty.
	Missing string `json:"missing,omitempty"`
}

// Devices takes stock. Every tier and GPU that it reports as usable has just passed its self-test.
func Devices(ctx context.Context) Inventory {
	best := cpufallback.Best(0)
	cpu := CPU{Name: cpuid.CPU.BrandName, Cores: runtime.GOMAXPROCS(0), Best: best.Name()}
	for _, name := range cpufallback.Tiers() {
		tier := Tier{Name: name}
		if _, err := cpufallback.New(name, 0); err != nil {
			tier.Missing = err.Error()
		}
		cpu.Tiers = append(cpu.Tiers, tier)
	}
	return Inventory{CPU: cpu, CUDA: gpu.Check(ctx, gpu.Find(ctx), best)}
}
