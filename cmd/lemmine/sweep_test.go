package main

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"

	"github.com/lemmine/lemmine/internal/testenv"
)

// A sweeper runs the built program on one sweep, in a folder whose name a shell or Slurm could misread.
type sweeper struct {
	*testing.T
	program, spec, folder string
}

type sweepAnswer struct {
	Format                                          int
	Status, Message, Digest, Backend, State, Script string
	Survivors                                       *int
	Seconds                                         float64
	Jobs                                            []string
	Missing                                         []int `json:"missing_shards"`
	Lemmas                                          []struct{ TLA string }
	exitCode                                        int
}

func TestSweepCommand(t *testing.T) {
	program := filepath.Join(t.TempDir(), "lemmine.exe")
	if out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), "build", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	spec, err := filepath.Abs("../../examples/lock/Lock.tla")
	if err != nil {
		t.Fatal(err)
	}
	for name, test := range map[string]func(sweeper){
		"report": sweeper.testReport, "mistakes": sweeper.testMistakes, "SIGTERM": sweeper.testSIGTERM, "Slurm": sweeper.testSlurm,
	} {
		t.Run(name, func(t *testing.T) {
			s := sweeper{t, program, spec, filepath.Join(t.TempDir(), "it's 100%j $HOME")}
			s.must(os.Mkdir(s.folder, 0o777))
			test(s)
		})
	}
}

func (s sweeper) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s sweeper) command(program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(s.Context(), program, args...)
	command.Dir = s.folder
	return command
}

func (s sweeper) ask(args ...string) (answer sweepAnswer) {
	s.Helper()
	command := s.command(s.program, append([]string{"sweep", "--json"}, args...)...)
	out, _ := command.Output() // the exit code is part of the answer
	s.must(json.Unmarshal(out, &answer))
	answer.exitCode = command.ProcessState.ExitCode()
	return answer
}

func (s sweeper) arguments(more ...string) []string {
	return append([]string{s.spec, "--max-literals=4", "--piece-size=500", "--const", "Client={c1, c2, c3}"}, more...)
}

func (s sweeper) sweep(more ...string) sweepAnswer {
	s.Helper()
	answer := s.ask(s.arguments(more...)...)
	if answer.Status != "ok" || answer.exitCode != 0 {
		s.Fatalf("%v gave %+v", more, answer)
	}
	return answer
}

func (s sweeper) expectSameResult(dir string) {
	s.Helper()
	s.sweep("--out=single")
	got, err := os.ReadFile(filepath.Join(s.folder, dir, "survivors.sweep"))
	s.must(err)
	if want, err := os.ReadFile(filepath.Join(s.folder, "single", "survivors.sweep")); err != nil || !slices.Equal(got, want) {
		s.Errorf("the result is not that of one process (%v):\n%s", err, got)
	}
}

func (s sweeper) testReport() {
	if dry := s.sweep("--dry-run"); dry.Survivors != nil || s.ask("status").exitCode != 2 {
		s.Errorf("a dry run gave %+v, or left a run", dry)
	}
	first, again, listed := s.sweep(), s.sweep("--backend=portable", "--workers=1"), s.ask("list")
	if first.Format != 1 || first.Backend == "" || first.Seconds <= 0 || len(first.Digest) != 64 || *first.Survivors == 0 ||
		again.Digest != first.Digest || again.Backend != "portable" || len(listed.Lemmas) != *first.Survivors {
		s.Errorf("got %+v, then %+v, and the list %+v", first, again, listed)
	}
	s.Setenv("PATH", "") // whatever cluster this machine belongs to is not asked for its limits
	if script := s.sweep("--slurm", "--print-script", "--shards=3", "--gpus=1", "--out=printed").Script; !strings.Contains(script, "set -- 1 2 3\n") ||
		!strings.Contains(script, " '--const=Client={c1, c2, c3}' ") || strings.Contains(script, "--gpus") || strings.Contains(script, "--json") {
		s.Error(script)
	}
	command := s.command(s.program, append([]string{"sweep"}, s.arguments("--out=allotted")...)...)
	command.Env = append(os.Environ(), "SLURM_CPUS_PER_TASK=7")
	if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), "--workers 7") {
		s.Errorf("got %v\n%s", err, out)
	}
}

func (s sweeper) testMistakes() {
	s.must(os.WriteFile(filepath.Join(s.folder, "file"), nil, 0o644))
	for flags, want := range map[string]string{
		"--shard=0/2":                        "I from 1 to N",
		"--shard=1/2 --merge":                "merge",
		"--merge":                            "holds no sweep",
		"--partition=long":                   "needs --slurm",
		"--slurm --shards=0":                 "--shards",
		"--slurm --sbatch=mem":               "one word",
		"--sample=1.5":                       "whole number",
		"--exhaustive-literals=2":            "needs --sample",
		"--sample=9 --exhaustive-literals=4": "below --max-literals",
		"--states=0":                         "--states",
		"--backend=abacus":                   "unknown back end",
		"--out=file":                         "file",
		"--out=":                             "--out",
	} {
		if answer := s.ask(s.arguments(strings.Fields(flags)...)...); answer.exitCode != 2 || answer.Status != "error" || !strings.Contains(answer.Message, want) {
			s.Errorf("%s gave %+v", flags, answer)
		}
	}
}

// hold takes a lock of a run, so that the process which needs it waits.
func (s sweeper) hold(dir, name string) (release func()) {
	s.must(os.MkdirAll(filepath.Join(s.folder, dir, "locks"), 0o777))
	lock := flock.New(filepath.Join(s.folder, dir, "locks", name+".lock"))
	s.must(lock.Lock())
	return func() { s.must(lock.Close()) }
}

func (s sweeper) testSIGTERM() {
	if runtime.GOOS == "windows" {
		s.Skip("Windows has no SIGTERM")
	}
	s.sweep("--shard=1/2", "--out=run")
	release := s.hold("run", "shared")
	command := s.command(s.program, append([]string{"sweep"}, s.arguments("--out=run")...)...)
	var out strings.Builder
	command.Stdout = &out
	notes, err := command.StderrPipe()
	s.must(err)
	s.must(command.Start())
	for lines := bufio.NewScanner(notes); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "waiting") {
			s.must(command.Process.Signal(syscall.SIGTERM))
		}
	}
	if err := command.Wait(); command.ProcessState.ExitCode() != 3 || !strings.Contains(out.String(), "the same command resumes") {
		s.Errorf("got %v: %s", err, &out)
	}
	release()
	s.sweep("--merge", "--out=run")
	s.expectSameResult("run")
}

func (s sweeper) slurm(program string, args ...string) string {
	s.Helper()
	out, err := s.command(program, args...).CombinedOutput()
	if err != nil {
		s.Fatalf("%s %v: %v\n%s", program, args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func (s sweeper) await(what string, happened func() bool) {
	s.Helper()
	for deadline := time.Now().Add(time.Minute); !happened(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("gave up waiting for %s:\n%s", what, s.slurm("squeue"))
		}
	}
}

func (s sweeper) logs(pattern string) (text string) {
	entries, _ := os.ReadDir(filepath.Join(s.folder, "run", "logs")) // no log is no text
	for _, entry := range entries {
		if matches, _ := filepath.Match(pattern, entry.Name()); matches {
			data, _ := os.ReadFile(filepath.Join(s.folder, "run", "logs", entry.Name()))
			text += string(data)
		}
	}
	return text
}

// testSlurm runs only on the cluster of .ci/slurm-install, whose arrays have at most four tasks.
func (s sweeper) testSlurm() {
	if config, _ := os.ReadFile("/etc/slurm/slurm.conf"); !strings.Contains(string(config), ".ci/slurm-install") || os.Getenv("SLURM_CONF") != "" ||
		s.command(testenv.Tool(s, "scontrol"), "ping").Run() != nil {
		testenv.Missing(s, "a running cluster from .ci/slurm-install")
	}
	submit := func() []string {
		jobs := s.sweep("--slurm", "--shards=6", "--partition=main", "--time=5", "--out=run").Jobs
		s.Cleanup(func() { _ = exec.Command("scancel", jobs...).Run() }) // they have ended, unless the test failed
		return jobs
	}
	drain := func(jobs []string) {
		s.await("the merge", func() bool { return s.slurm("squeue", "--noheader", "--jobs="+strings.Join(jobs, ",")) == "" })
	}
	releaseSecond, releaseThird := s.hold("run", "2-of-6"), s.hold("run", "3-of-6")
	jobs := submit()
	if len(jobs) != 3 {
		s.Fatalf("two arrays and a merge became %v", jobs)
	}
	second, third := jobs[0]+"_1", jobs[0]+"_2"
	s.await("two tasks to start", func() bool { return strings.Count(s.logs("shard-"+jobs[0]+"_[12].log"), "-of-6.lock") == 2 })
	s.slurm("scancel", second)
	s.slurm("scontrol", "requeue", third)
	s.await("two tasks to stop", func() bool { return strings.Count(s.logs("shard-*"), "interrupted") == 2 })
	releaseSecond()
	releaseThird()
	// Slurm keeps a requeued task back for two minutes, unless it is told not to. It cannot start at once,
	// for the node refuses a credential that was issued in the second of the requeue.
	s.await("the requeued task", func() bool { return s.slurm("squeue", "--noheader", "--format=%T", "--jobs="+third) == "PENDING" })
	s.slurm("scontrol", "update", "JobId="+third, "StartTime=now+2")
	drain(jobs)
	if status := s.ask("status", "run"); status.State != "stopped" || !slices.Equal(status.Missing, []int{2}) || !strings.Contains(s.logs("merge-*"), "shards 2 of 6") {
		s.Fatalf("got %+v, with these logs:\n%s", status, s.logs("*"))
	}
	if jobs = submit(); len(jobs) != 2 {
		s.Fatalf("one task and a merge became %v", jobs)
	}
	drain(jobs)
	s.expectSameResult("run")
}
