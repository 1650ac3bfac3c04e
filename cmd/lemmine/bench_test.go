package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The benchmark starts the program that it is part of, so these tests need the real one.
func TestBuiltProgram(t *testing.T) {
	folder := t.TempDir()
	program := filepath.Join(folder, "lemmine.exe")
	if said, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w -X main.version=v9.8.7", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	expect := func(line string, exitCode int, wanted ...string) {
		t.Helper()
		cmd := exec.Command(program, strings.Fields(line)...)
		cmd.Dir = folder
		said, err := cmd.Output()
		if cmd.ProcessState.ExitCode() != exitCode {
			t.Errorf("%s: %v, want exit code %d\n%s", line, err, exitCode, said)
		}
		if strings.Contains(line, "--json") {
			var result struct {
				Format int
				Status string
			}
			if err := json.Unmarshal(said, &result); err != nil || result.Format != 1 || (result.Status == "ok") != (exitCode == 0) {
				t.Errorf("%s: %+v, %v", line, result, err)
			}
		}
		for _, want := range wanted {
			if !strings.Contains(string(said), want) {
				t.Errorf("%s does not say %q:\n%s", line, want, said)
			}
		}
	}

	expect("version", 0, "lemmine version v9.8.7")
	expect("version --json", 0, `"version": "v9.8.7"`)
	expect("devices", 0, "usable, the fastest", "CUDA: ")
	expect("devices --json", 0, `"tiers"`)
	expect("completion bash", 0, "__start_lemmine")
	expect("__complete bench k", 0, "kernels")

	expect("examples", 0, "lock/Lock.tla")
	expect("examples mine --json", 0, `"written"`)
	edited := filepath.Join("mine", "commit", "Commit.tla")
	if err := os.WriteFile(filepath.Join(folder, edited), []byte("edited"), 0o600); err != nil {
		t.Fatal(err)
	}
	expect("examples mine", 0, "kept your own "+edited, "New files in mine: 0.")
	expect("examples lemmine.exe --json", 2, "cannot write the examples")

	expect("bench --only Commit,Cache --seeds 2 --out before --json", 0, `"status": "proved"`, `"status": "violated"`, `"seed": 2`)
	expect("bench mine --only Commit --baseline before/bench.json", 1, "lost", "Commit.tla:1:1")
	expect("bench mine --only Lock --limit 1ns --json", 3, `"status": "timeout"`)
	expect("bench mine --only Lock -- --workers -1", 3, "--workers must be")
	expect("bench mine before --json", 2, "takes one folder")
	expect("bench kernels --rows 512 --time 1ms", 0, "of ceiling", "Machine: ")
	expect("bench kernels --rows 512 --time 1ms --json", 0, "fraction_of_ceiling")
}
