//go:build cuda

// Command lemmine-gpu is the CUDA worker that lemmine starts for each device. `make gpu` builds it.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"

	"github.com/lemmine/lemmine/internal/gpuworker"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(arguments []string) error {
	if len(arguments) == 1 && arguments[0] == "devices" {
		return gpuworker.List(os.Stdout)
	}
	if len(arguments) == 2 && arguments[0] == "serve" {
		if index, err := strconv.Atoi(arguments[1]); err == nil {
			signal.Ignore(os.Interrupt) // Ctrl-C reaches lemmine too, which decides when to stop
			return gpuworker.Serve(index, os.Stdin, os.Stdout)
		}
	}
	return errors.New("lemmine starts this program for itself. Usage: lemmine-gpu devices | serve INDEX")
}
