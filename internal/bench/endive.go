package bench

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lemmine/lemmine/internal/report"
)

// endive writes beside the spec that it reads, so each case is copied to a scratch folder. It is started
// through endive.py: benchmark.py knows only its own cases, and stops at one without quant_vars.

// EndiveOptions say how to run endive. With no Checkout it is not run.
type EndiveOptions struct {
	// Python is a program. Java is a command, which endive gives to a shell.
	Checkout, Python, Java string
	Limit                  time.Duration
}

// endiveFlags are the settings of endive's benchmark.py, which differ from the defaults of endive.py.
var endiveFlags = strings.Fields("--ninvs 15000 --niters 3 --nrounds 4 --num_simulate_traces 50000 --simulate_depth 6")

const (
	endiveJar = "tla2tools-checkall.jar"
	// endiveSeed is what benchmark.py starts from when it is not reproducing the paper.
	endiveSeed = "10"
	// gaveUp is the status of a run of endive that ended with CTIs left.
	gaveUp = "gave_up"
)

var (
	// endiveCase is a row of the table in benchmark.py: the spec, whether to minimise quantifiers, the seed.
	endiveCase  = regexp.MustCompile(`(?m)^\s*\("[^"]*",\s*"(\w+)",\s*(True|False),\s*(\d+)\)`)
	endiveLemma = regexp.MustCompile(`(?m)^  /\\ \w+_def$`)
	moduleName  = regexp.MustCompile(`^\w+$`)
)

type endiveSetup struct {
	Java         string  `json:"java"`
	JavaVersion  string  `json:"java_version"`
	LimitSeconds float64 `json:"limit_seconds"`
}

type endive struct {
	endiveSetup
	options EndiveOptions
	cores   int
	// published has the flags with which the paper ran each spec.
	published map[string][]string
}

// An endiveRun that is proved has an invariant in which endive's sampling found no CTI.
// Ratio is its time over lemmine's.
type endiveRun struct {
	Status     string   `json:"status"`
	Message    string   `json:"message,omitempty"`
	Conjuncts  int      `json:"conjuncts,omitempty"`
	Seconds    float64  `json:"seconds"`
	Ratio      float64  `json:"ratio,omitempty"`
	LowerBound bool     `json:"lower_bound,omitempty"`
	Flags      []string `json:"flags,omitempty"`
}

// openEndive checks what endive needs, because without a working Java it finds no CTI and claims success.
func openEndive(ctx context.Context, o EndiveOptions, cores int) (e *endive, err error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("endive needs a Unix shell: run both tools under WSL")
	}
	if o.Checkout, err = filepath.Abs(o.Checkout); err != nil {
		return nil, err
	}
	for _, needed := range []string{"endive.py", filepath.Join("benchmarks", endiveJar)} {
		if _, err := os.Stat(filepath.Join(o.Checkout, needed)); err != nil {
			return nil, fmt.Errorf("--endive needs a checkout of endive: %w", err)
		}
	}
	if o.Python, err = exec.LookPath(o.Python); err == nil {
		o.Python, err = filepath.Abs(o.Python)
	}
	if err != nil {
		return nil, fmt.Errorf("endive needs Python, which --python can name: %w", err)
	}
	if _, err := probe(ctx, o.Python, "-B", "-c", "import pyeda.inter"); err != nil {
		return nil, fmt.Errorf("endive needs pyeda (`%s -m pip install pyeda`): %w", o.Python, err)
	}
	version, err := probe(ctx, "sh", "-c", o.Java+" -version")
	if err != nil {
		return nil, fmt.Errorf("endive needs Java, which --java can name: %w", err)
	}
	e = &endive{endiveSetup{o.Java, version, o.Limit.Seconds()}, o, cores, map[string][]string{}}
	table, err := os.ReadFile(filepath.Join(o.Checkout, "benchmark.py"))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	for _, row := range endiveCase.FindAllStringSubmatch(string(table), -1) {
		if e.published[row[1]] = []string{"--seed", row[3]}; row[2] == "True" {
			e.published[row[1]] = append(e.published[row[1]], "--opt_quant_minimize")
		}
	}
	return e, nil
}

// probe returns the first line that a program prints. Like endive, it runs in a folder of its own.
func probe(ctx context.Context, program string, arguments ...string) (string, error) {
	scratch, err := os.MkdirTemp("", "lemmine-bench")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	cmd := exec.Command(program, arguments...)
	cmd.Dir = scratch
	e, err := execute(ctx, cmd, scratch, time.Minute)
	if err == nil && e.failure != nil {
		err = errors.New(e.complaint())
	}
	first, _, _ := strings.Cut(string(e.stderr)+string(e.stdout), "\n")
	return first, err
}

func (e *endive) run(ctx context.Context, b benchmark, scratch string) (*endiveRun, error) {
	r := &endiveRun{Status: report.Error}
	var err error
	if r.Flags, err = e.stage(b, filepath.Join(scratch, "benchmarks")); err != nil {
		r.Message = err.Error()
		return r, nil
	}
	script := []string{"-B", filepath.Join(e.options.Checkout, "endive.py"), "--spec", "benchmarks/" + b.spec, "--java_exe", e.Java}
	cmd := exec.Command(e.options.Python, append(script, r.Flags...)...)
	cmd.Dir = scratch
	cmd.Env = append(cmd.Environ(), "TMPDIR="+scratch)
	ran, err := execute(ctx, cmd, scratch, e.options.Limit)
	if err != nil {
		return nil, err
	}
	said := func(words string) bool { return bytes.Contains(ran.stdout, []byte(words)) }
	switch r.Seconds = ran.seconds; {
	case ran.stopped:
		r.Status, r.Seconds = report.Timeout, e.LimitSeconds
	case ran.failure != nil:
		r.Message = ran.complaint()
	case said("Error in TLC execution"):
		r.Message = "TLC failed"
	case said("REALLY DONE!"), said("No initial CTIs found"):
		r.Status, r.Conjuncts = report.Proved, len(endiveLemma.FindAll(ran.stdout, -1))+1
	case said("Not fully done"):
		r.Status = gaveUp
	default:
		r.Message = ran.complaint()
	}
	return r, nil
}

// stage copies a benchmark to a folder as endive expects it, and returns the flags for it.
func (e *endive) stage(b benchmark, folder string) ([]string, error) {
	if !moduleName.MatchString(b.spec) {
		return nil, fmt.Errorf("%q is not the name of a module, and endive would give it to a shell", b.spec)
	}
	text, err := os.ReadFile(b.grammarPath())
	if err != nil {
		return nil, err
	}
	var config struct {
		Minimise bool `json:"try_final_minimize"`
	}
	if err := json.Unmarshal(text, &config); err != nil {
		return nil, fmt.Errorf("%s: %w", b.grammarPath(), err)
	}
	// The checkout has modules that its specs extend. Those beside the spec take their place.
	shipped := filepath.Join(e.options.Checkout, "benchmarks")
	sources := map[string]string{endiveJar: filepath.Join(shipped, endiveJar), b.spec + grammarSuffix: b.grammarPath()}
	for _, from := range []string{shipped, b.folder} {
		entries, err := os.ReadDir(from)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if filepath.Ext(entry.Name()) == ".tla" && !entry.IsDir() {
				sources[entry.Name()] = filepath.Join(from, entry.Name())
			}
		}
	}
	if err := os.Mkdir(folder, 0o700); err != nil {
		return nil, err
	}
	for name, source := range sources {
		data, err := os.ReadFile(source)
		if err := cmp.Or(err, os.WriteFile(filepath.Join(folder, name), data, 0o600)); err != nil {
			return nil, err
		}
	}
	own, ok := e.published[b.spec]
	if !ok {
		own = []string{"--seed", endiveSeed}
	}
	flags := slices.Concat(endiveFlags, own, []string{"--tlc_workers", strconv.Itoa(e.cores)})
	if config.Minimise {
		flags = append(flags, "--try_final_minimize")
	}
	return flags, nil
}

// relate sets the ratio, if the two tools did the same job.
func (r *endiveRun) relate(ours Case) {
	switch {
	case r.Conjuncts == 1 && (ours.Conjuncts > 1 || ours.Status == report.Violated):
		// endive takes any failure of TLC for the absence of CTIs.
		r.Status, r.Conjuncts, r.Message = report.Unknown, 0, "it found no CTI where lemmine found some, so TLC may have failed"
	case ours.Status == report.Proved && (r.Status == report.Proved || r.Status == report.Timeout):
		r.Ratio, r.LowerBound = r.Seconds/ours.Seconds, r.Status == report.Timeout
	}
}
