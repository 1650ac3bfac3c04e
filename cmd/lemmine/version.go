package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/lemmine/lemmine/internal/report"
)

func init() { commands = append(commands, versionCommand) }

// version is set by a release, with -ldflags "-X main.version=v1.2.3".
var version string

// currentVersion falls back on what Go recorded of the module or of its commit.
func currentVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

func versionCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		Run: func(*cobra.Command, []string) {
			system := runtime.GOOS + "/" + runtime.GOARCH
			a.print(map[string]any{"format": report.Format, "status": report.OK, "version": currentVersion(), "go": runtime.Version(), "system": system},
				fmt.Sprintf("lemmine version %s (%s, %s)\n", currentVersion(), runtime.Version(), system))
		},
	}
}
