//go:build unix

package bench

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
)

func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func script(t *testing.T, text string) string {
	return filepath.Join(folderOf(t, map[string]string{"script": "#!/bin/sh\n" + text}), "script")
}

const prove = `echo '{"status": "proved", "lemmas": [{}, {}]}'`

// fake returns options in which a script plays lemmine, and another, if given, endive.
func fake(t *testing.T, lemmine, endive string) Options {
	o := Options{Program: script(t, lemmine), Seeds: 2, Limit: time.Minute, Folder: folderOf(t, map[string]string{
		"A.tla": "mine", "A.config.json": "{}", "A_b.tla": "", "A_b_c.config.json": `{"try_final_minimize": true}`,
		"deep/B.tla": "", "deep/B.config.json": "{}",
	})}
	if endive != "" {
		o.Endive = EndiveOptions{Python: script(t, `shift; [ "$1" = -c ] || exec sh "$@"`), Java: "echo Java", Limit: time.Minute}
		o.Endive.Checkout = folderOf(t, map[string]string{
			"endive.py": endive, "benchmarks/" + endiveJar: "", "benchmarks/A.tla": "theirs", "benchmarks/Library.tla": "",
			"benchmark.py": "specs = [\n    (\"a\", \"A_b\", True, 21),\n    (\"b\", None, True, None),\n]",
		})
	}
	return o
}

func mustRun(ctx context.Context, t *testing.T, o Options) *Result {
	t.Helper()
	r, err := Run(ctx, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEachCaseAndSeedIsRun(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	o := fake(t, `for last; do :; done; echo "$2 ${4##*/} $6 ${last##*/}" >> '`+log+"'\n"+prove, "")
	o.Arguments, o.Skip = []string{"--extend"}, []string{"A"}
	r := mustRun(t.Context(), t, o)
	want := "--extend A_b_c.config.json 1 A_b.tla\n--extend A_b_c.config.json 2 A_b.tla\n--extend B.config.json 1 B.tla\n--extend B.config.json 2 B.tla\n"
	if got, err := os.ReadFile(log); string(got) != want || r.Status != report.OK || r.Summary.Conjuncts != 6 {
		t.Errorf("ran\n%s%v\n%s", got, err, r.Text())
	}
}

func TestACrashIsARowOfTheTable(t *testing.T) {
	r := mustRun(t.Context(), t, fake(t, "echo out of memory >&2; exit 7", ""))
	if c := r.Cases[2]; r.ExitCode() != 3 || len(c.Runs) != 1 || c.Message != "exit status 7: out of memory" {
		t.Error(r.Text())
	}
}

func TestPeakMemoryIsTheChildsOwn(t *testing.T) {
	const size = 128 << 20
	runtime.KeepAlive(slices.Repeat([]byte{1}, size))
	if peak := mustRun(t.Context(), t, fake(t, prove, "")).Cases[0].PeakBytes; peak < 1<<16 || peak > size*3/4 {
		t.Errorf("a shell took %d bytes", peak)
	}
}

func TestAStoppedRunKeepsItsCases(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := fake(t, prove, "")
	o.Out, o.Meter = t.TempDir(), &progress.Meter{OnStatus: func(line string) {
		if strings.HasPrefix(line, "B") {
			cancel()
		}
	}}
	mustRun(ctx, t, o)
	r, err := readBaseline(filepath.Join(o.Out, "bench.json"), []benchmark{{name: "A"}})
	if err != nil || r.Status != report.Unknown || !strings.HasPrefix(r.Message, "interrupted: 2 of 3") {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestMistakesAreFoundBeforeAnyRun(t *testing.T) {
	baseline := func(text string) func(*Options) {
		return func(o *Options) { o.Baseline = filepath.Join(folderOf(t, map[string]string{"b": text}), "b") }
	}
	for want, spoil := range map[string]func(*Options){
		"--seeds":            func(o *Options) { o.Seeds = 0 },
		"time limit":         func(o *Options) { o.Endive.Limit = 0 },
		"cannot read the":    func(o *Options) { o.Folder += "-absent" },
		"holds no benchmark": func(o *Options) { o.Folder = t.TempDir() },
		"two cases": func(o *Options) {
			o.Folder = folderOf(t, map[string]string{"x/A.config.json": "", "y/A.config.json": ""})
		},
		`matches "Z"`:       func(o *Options) { o.Only = []string{"A*", "Z"} },
		"syntax error":      func(o *Options) { o.Only = []string{"["} },
		"leaves no case":    func(o *Options) { o.Skip = []string{"*"} },
		"not a directory":   func(o *Options) { o.Out = filepath.Join(o.Program, "out") },
		"needs a checkout":  func(o *Options) { o.Endive.Checkout = o.Folder },
		"needs pyeda":       func(o *Options) { o.Endive.Python = "false" },
		"needs Java":        func(o *Options) { o.Endive.Java = "false" },
		"is not the JSON":   baseline(`{"format": 1, "status": "proved"}`),
		"has no time":       baseline(`{"format": 1, "cases": [{"name": "A"}]}`),
		"none of the cases": baseline(`{"format": 1, "cases": [{"name": "Z", "seconds": 1}]}`),
	} {
		o := fake(t, prove, "true")
		o.Meter = &progress.Meter{OnStatus: func(string) { t.Errorf("%s: a run began", want) }}
		spoil(&o)
		if _, err := Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestEndiveRunsInACopy(t *testing.T) {
	o := fake(t, prove, `set -e
		cat "$2.tla" "$2.config.json" benchmarks/Library.tla benchmarks/`+endiveJar+` > benchmarks/litter
		grep -q mine benchmarks/A.tla
		printf '%s\n' 'REALLY DONE!' 'Inv1_def == x' '  /\ Safety' '  /\ Inv1_def'`)
	o.Only = []string{"A*"}
	r := mustRun(t.Context(), t, o)
	for i, want := range []string{"--seed 10 --tlc_workers", "--seed 21 --opt_quant_minimize"} {
		c := r.Cases[i]
		if c.Endive.Conjuncts != 2 || c.Endive.Ratio != c.Endive.Seconds/c.Seconds || !strings.Contains(strings.Join(c.Endive.Flags, " "), want) ||
			slices.Contains(c.Endive.Flags, "--try_final_minimize") != (i == 1) {
			t.Errorf("%s: %+v", c.Name, c.Endive)
		}
	}
	for _, folder := range []string{o.Folder, o.Endive.Checkout} {
		if _, err := os.Stat(filepath.Join(folder, "benchmarks", "litter")); err == nil {
			t.Errorf("endive wrote in %s", folder)
		}
	}
}

func TestEndiveWithNoAnswerHasNoRatio(t *testing.T) {
	for endive, want := range map[string]string{
		"echo Not fully done.":                           gaveUp,
		"echo No initial CTIs found.":                    report.Unknown,
		"echo Error in TLC execution; echo REALLY DONE!": report.Error,
		"echo REALLY DONE!; exit 1":                      report.Error,
		"true":                                           report.Error,
	} {
		o := fake(t, prove, endive)
		o.Only = []string{"A"}
		if got := mustRun(t.Context(), t, o).Cases[0].Endive; got.Status != want || got.Ratio != 0 {
			t.Errorf("%s: %+v", endive, got)
		}
	}
}

// A descendant holds a named pipe open, whose reader gets its end only when the descendant has ended.
func TestEndiveLeavesNoProcess(t *testing.T) {
	for ending, limit := range map[string]time.Duration{"wait": 500 * time.Millisecond, "exit 1": time.Minute} {
		pipe := filepath.Join(t.TempDir(), "pipe")
		if err := syscall.Mkfifo(pipe, 0o600); err != nil {
			t.Fatal(err)
		}
		reader, err := os.OpenFile(pipe, os.O_RDONLY|syscall.O_NONBLOCK, 0)
		if err != nil {
			t.Fatal(err)
		}
		o := fake(t, prove, "exec 3> '"+pipe+"'; (sleep 20; echo survived >&3) & "+ending)
		o.Only, o.Endive.Limit = []string{"A"}, limit
		got := mustRun(t.Context(), t, o).Cases[0].Endive
		if stopped := ending == "wait"; got.LowerBound != stopped || stopped && got.Seconds != limit.Seconds() {
			t.Errorf("%s: %+v", ending, got)
		}
		if err := syscall.SetNonblock(int(reader.Fd()), false); err != nil {
			t.Fatal(err)
		}
		if said, err := io.ReadAll(reader); len(said) > 0 || err != nil || reader.Close() != nil {
			t.Errorf("%s: %s %v", ending, said, err)
		}
	}
}
