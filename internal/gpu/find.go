package gpu

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/lemmine/lemmine/internal/gpuproto"
)

const (
	workerName      = "lemmine-gpu"
	workerVariable  = "LEMMINE_GPU_WORKER"
	timeoutVariable = "LEMMINE_GPU_TIMEOUT"
	// defaultTimeout leaves time for the driver to start and to compile the PTX.
	defaultTimeout = 30 * time.Second
)

// A Survey is what the worker found on this machine.
type Survey struct {
	Worker string `json:"worker,omitempty"`
	// Driver is the latest CUDA version that the driver supports.
	Driver  string            `json:"driver,omitempty"`
	Devices []gpuproto.Device `json:"devices"`
	// Missing is why no device can be used, or empty if one can.
	Missing string `json:"missing,omitempty"`

	// timeout is how long a worker may be silent.
	timeout time.Duration
}

// Find looks for the worker and asks it for the devices. It starts none of them.
func Find(ctx context.Context) Survey {
	survey := Survey{Devices: []gpuproto.Device{}, timeout: defaultTimeout}
	if err := survey.fill(ctx); err != nil {
		survey.Missing = err.Error()
	}
	return survey
}

func (s *Survey) fill(ctx context.Context) (err error) {
	if s.Worker, err = findWorker(); err != nil {
		return err
	}
	if text := os.Getenv(timeoutVariable); text != "" {
		if s.timeout, err = time.ParseDuration(text); err != nil || s.timeout <= 0 {
			return fmt.Errorf("%s is %q, which is not a duration such as 30s", timeoutVariable, text)
		}
	}
	worker, hello, err := startWorker(ctx, s.Worker, s.timeout, "devices")
	if err != nil {
		return err
	}
	worker.stop()
	s.Driver, s.Devices = hello.Driver, append(s.Devices, hello.Devices...)
	return noneUsable(s.Devices)
}

func findWorker() (string, error) {
	if named := os.Getenv(workerVariable); named != "" {
		path, err := exec.LookPath(named)
		if err != nil {
			return "", fmt.Errorf("%s names no program: %w", workerVariable, err)
		}
		return path, nil
	}
	if self, err := os.Executable(); err == nil {
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(self), workerName)); err == nil {
			return path, nil
		}
	}
	if path, err := exec.LookPath(workerName); err == nil {
		return path, nil
	}
	return "", fmt.Errorf("%s is not beside lemmine or on PATH (`make gpu` builds it)", workerName)
}

// noneUsable returns the problems of the devices if they all have one.
func noneUsable(devices []gpuproto.Device) error {
	if len(devices) == 0 {
		return errors.New("the driver found no GPU")
	}
	var problems []string
	for _, device := range devices {
		if device.Problem == "" {
			return nil
		}
		problems = append(problems, label(device)+": "+device.Problem)
	}
	return errors.New(strings.Join(problems, "; "))
}

func label(device gpuproto.Device) string {
	return fmt.Sprintf("GPU %d (%s)", device.Index, device.Name)
}
