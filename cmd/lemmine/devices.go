package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/backend"
	"github.com/lemmine/lemmine/internal/report"
)

func init() { commands = append(commands, devicesCommand) }

func devicesCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "devices",
		Short: "List the back ends that this machine has, and why it lacks the others",
		Args:  cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			inventory := backend.Devices(cmd.Context())
			if err := cmd.Context().Err(); err != nil {
				return err
			}
			a.print(struct {
				Format int    `json:"format"`
				Status string `json:"status"`
				backend.Inventory
			}{report.Format, report.OK, inventory}, describeDevices(inventory))
			return nil
		},
	}
}

func describeDevices(inventory backend.Inventory) string {
	var text strings.Builder
	cpu, cuda := inventory.CPU, inventory.CUDA
	fmt.Fprintf(&text, "CPU: %s; cores: %d\n", cmp.Or(cpu.Name, "unnamed"), cpu.Cores)
	for _, tier := range cpu.Tiers {
		state := cmp.Or(tier.Missing, "usable")
		if tier.Name == cpu.Best {
			state += ", the fastest"
		}
		fmt.Fprintf(&text, "  %-8s %s\n", tier.Name, state)
	}
	fmt.Fprintf(&text, "CUDA: %s\n", cmp.Or(cuda.Missing, "usable"))
	if cuda.Worker != "" {
		fmt.Fprintf(&text, "  worker   %s\n", cuda.Worker)
	}
	if cuda.Driver != "" {
		fmt.Fprintf(&text, "  driver   CUDA %s\n", cuda.Driver)
	}
	for _, device := range cuda.Devices {
		fmt.Fprintf(&text, "  GPU %-4d %s, %s, %d multiprocessors, %s: %s\n", device.Index, device.Name, device.Architecture,
			device.Multiprocessors, humanize.IBytes(uint64(device.MemoryBytes)), cmp.Or(device.Problem, "usable"))
	}
	return text.String()
}
