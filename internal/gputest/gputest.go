// Package gputest runs the real GPU worker on a stand-in driver, which executes the kernels'
// source on the host under AddressSanitizer. These variables set it up:
//
//	LEMMINE_STANDIN_DEVICES        the number of devices; 1
//	LEMMINE_STANDIN_MEMORY         the bytes that each has; 256 MiB
//	LEMMINE_STANDIN_CAPABILITY     their architecture; 70
//	LEMMINE_STANDIN_FAULT          FUNCTION:CALL:ACTION. At that call, counting from 1, of a function
//	                               of the driver, or of "any", return the error with that number,
//	                               or "hang", or "die", or "corrupt" the results from then on
//	LEMMINE_STANDIN_FAULTY_DEVICE  the only device that has the fault
//	LEMMINE_STANDIN_TRIGGER        a file that must exist before calls are counted
package gputest

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/lemmine/lemmine/internal/testenv"
)

// Environment builds the stand-in and the worker, and returns the NAME=value pairs under which
// lemmine uses them. Without the tools for that, it calls testenv.Missing.
func Environment(t testing.TB) []string {
	t.Helper()
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the stand-in driver runs on linux/amd64 only")
	}
	for _, tool := range []string{"make", "gcc", "g++", "flock"} {
		testenv.Tool(t, tool)
	}
	if !haveHeader() {
		testenv.Missing(t, "cuda.h (`make gpu-tools`)")
	}
	folder, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return []string{"LEMMINE_GPU_WORKER=" + filepath.Join(folder, "worker")}
}

// Use sets Environment, and any further NAME=value pairs, for the rest of a test.
func Use(t testing.TB, settings ...string) {
	t.Helper()
	for _, setting := range append(Environment(t), settings...) {
		name, value, _ := strings.Cut(setting, "=")
		t.Setenv(name, value)
	}
}

// root is found before any test can change the directory.
var root = func() string {
	folder, _ := os.Getwd()
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
	}
	return folder
}()

var haveHeader = sync.OnceValue(func() bool {
	return exec.Command("make", "-C", root, "-f", "kernels/gpu.mk", "gpu-header").Run() == nil
})

// build keeps its output in the user's cache, under a lock, so that the tests of all packages share it.
var build = sync.OnceValues(func() (string, error) {
	// Reading the sources' folders tells `go test` that its cached results depend on them.
	for _, sources := range []string{"kernels/cuda", "internal/gputest/standin", "internal/gpuworker", "cmd/lemmine-gpu"} {
		if _, err := os.ReadDir(filepath.Join(root, sources)); err != nil {
			return "", err
		}
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	folder := filepath.Join(cache, "lemmine", fmt.Sprintf("standin-%.6x", sha256.Sum256([]byte(root))))
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return "", err
	}
	command := exec.Command("flock", folder, "make", "-C", root, "-f", "kernels/gpu.mk", "gpu-standin", "GPU_STANDIN="+folder)
	if output, err := command.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the stand-in driver: %w\n%s", err, output)
	}
	return folder, nil
})
