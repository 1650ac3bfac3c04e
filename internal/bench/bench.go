// Package bench times lemmine on a folder of benchmarks, alone, beside endive, or against an earlier run.
//
// Every run is a child process, so that its time includes start-up and its memory is its own. Runs never
// overlap, and both tools have all the cores that this process has. A ratio is given only where both
// answers can be compared, and a summary says how many cases it leaves out.
package bench

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
)

// Options say what to run.
type Options struct {
	// Program is lemmine, and Arguments are added to each `lemmine infer`.
	Program, Version string
	Arguments        []string
	Folder           string
	// Only and Skip are patterns for the names of cases.
	Only, Skip []string
	Seeds      int
	Limit      time.Duration
	Endive     EndiveOptions
	// Baseline is the JSON file of an earlier run. A change of less than the fraction Margin is noise.
	Baseline string
	Margin   float64
	// Out is the folder for the files, or empty for none.
	Out   string
	Meter *progress.Meter
}

// grace is how long a run has, after its limit, to report where its time went.
const grace = 5 * time.Second

// Run measures every chosen case. If the context ends, it returns the cases that were finished.
func Run(ctx context.Context, o Options) (*Result, error) {
	switch {
	case o.Seeds < 1:
		return nil, errors.New("--seeds must be at least 1")
	case o.Limit <= 0 || o.Endive.Checkout != "" && o.Endive.Limit <= 0:
		return nil, errors.New("a time limit must be above zero")
	case !(o.Margin >= 0 && o.Margin <= 10):
		return nil, errors.New("--margin must be from 0 to 10")
	}
	all, err := find(o.Folder)
	if err != nil {
		return nil, err
	}
	chosen, err := choose(all, o.Only, o.Skip)
	if err != nil {
		return nil, err
	}
	s := session{Options: o}
	if err := s.prepare(ctx, chosen); err != nil {
		return nil, err
	}
	for {
		done := len(s.result.Cases)
		// The files are kept up to date, since a run beside endive takes hours.
		s.result.summarise(len(chosen))
		if ctx.Err() != nil && done < len(chosen) {
			stop := report.New().Fail(ctx.Err())
			s.result.Status, s.result.Message = stop.Status, stop.Message+": "+s.result.Message
		}
		if err := s.result.write(o.Out); err != nil {
			return nil, err
		}
		if done == len(chosen) || ctx.Err() != nil {
			return s.result, nil
		}
		c, err := s.measure(ctx, chosen[done])
		switch {
		case err == nil:
			s.result.Cases = append(s.result.Cases, c)
			o.Meter.Note("%d/%d %s", done+1, len(chosen), c.line())
		case ctx.Err() == nil:
			return nil, fmt.Errorf("%s: %w", chosen[done].name, err)
		}
	}
}

// A session is one call of Run.
type session struct {
	Options
	published publication
	endive    *endive
	baseline  *Result
	result    *Result
}

// prepare finds what can be found wrong before the first run.
func (s *session) prepare(ctx context.Context, chosen []benchmark) (err error) {
	s.result = &Result{
		Format: report.Format, Version: s.Version, Started: time.Now().UTC().Truncate(time.Second), Machine: ThisMachine(),
		Seeds: s.Seeds, LimitSeconds: s.Limit.Seconds(), Arguments: s.Arguments, Cases: []Case{},
	}
	if s.published, err = readPublication(); err != nil {
		return err
	}
	if s.Baseline != "" {
		if s.baseline, err = readBaseline(s.Baseline, chosen); err != nil {
			return err
		}
		s.result.Baseline = &baselineSetup{s.baseline.Version, s.baseline.Machine, s.baseline.Arguments, s.Margin}
	}
	if s.Endive.Checkout != "" {
		if s.endive, err = openEndive(ctx, s.Endive, s.result.Machine.Cores); err != nil {
			return err
		}
		s.result.Endive = &s.endive.endiveSetup
	}
	return nil
}

func (s *session) measure(ctx context.Context, b benchmark) (c Case, err error) {
	scratch, err := os.MkdirTemp("", "lemmine-bench")
	if err != nil {
		return c, err
	}
	// A process that was just killed may still add a file. Litter is no reason to lose a measurement.
	defer func() { _ = os.RemoveAll(scratch) }()
	var runs []run
	for seed := 1; seed <= s.Seeds; seed++ {
		s.Meter.Status("%s: seed %d of %d", b.name, seed, s.Seeds)
		r, err := s.infer(ctx, b, seed, scratch)
		if err != nil {
			return c, err
		}
		if runs = append(runs, r); !answered(r.Status) {
			break
		}
	}
	c = newCase(b.name, runs)
	if result, ok := s.published.Specs[b.spec]; ok {
		c.Published, s.result.Published = &result, &publication{Source: s.published.Source, Hardware: s.published.Hardware}
	}
	if s.baseline != nil {
		c.Baseline = compare(c, s.baseline, s.Margin)
	}
	if s.endive != nil {
		s.Meter.Status("%s: endive, for at most %s", b.name, s.Endive.Limit)
		if c.Endive, err = s.endive.run(ctx, b, scratch); err != nil {
			return c, err
		}
		c.Endive.relate(c)
	}
	return c, nil
}

func (s *session) infer(ctx context.Context, b benchmark, seed int, scratch string) (run, error) {
	number := strconv.Itoa(seed)
	arguments := append([]string{"infer"}, s.Arguments...)
	arguments = append(arguments, "--grammar", b.grammarPath(), "--seed", number, "--timeout", s.Limit.String(),
		"--out", filepath.Join(scratch, "seed"+number), "--json", "--quiet", "--", b.specPath())
	e, err := execute(ctx, exec.Command(s.Program, arguments...), scratch, s.Limit+grace)
	if err != nil {
		return run{}, err
	}
	r := run{Seed: seed, Seconds: e.seconds, PeakBytes: e.peakBytes}
	var answer report.Report
	switch {
	case e.stopped:
		r.Status, r.Message = report.Timeout, "the run was killed after its time limit"
	case json.Unmarshal(e.stdout, &answer) != nil || answer.Status == "":
		r.Status, r.Message = report.Error, e.complaint()
	case answer.Status == report.Proved:
		// As endive counts: the lemmas, and the property as one more.
		r.Status, r.Conjuncts = answer.Status, len(answer.Lemmas)+1
	default:
		r.Status, r.Message = answer.Status, answer.Message
	}
	r.Phases, r.Backend = answer.Phases, answer.Backend
	return r, nil
}
