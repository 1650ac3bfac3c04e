package bench

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
)

func timed(status string, seconds ...float64) Case {
	var runs []run
	for i, s := range seconds {
		runs = append(runs, run{Seed: i + 1, Status: status, Seconds: s, Conjuncts: 2})
	}
	return newCase("A", runs)
}

func TestCaseSumsUpItsRuns(t *testing.T) {
	sweep := func(seconds float64) []progress.Phase { return []progress.Phase{{Name: "sweep", Seconds: seconds}} }
	runs := []run{
		{Status: report.Proved, Seconds: 9, Conjuncts: 3, PeakBytes: 5, Phases: sweep(8)},
		{Status: report.Proved, Seconds: 1, Conjuncts: 9, PeakBytes: 7},
		{Status: report.Proved, Seconds: 4, Conjuncts: 4, PeakBytes: 6, Phases: sweep(2)},
	}
	c := newCase("A", runs)
	if c.Seconds != 4 || c.MinSeconds != 1 || c.MaxSeconds != 9 || c.Conjuncts != 4 || c.PeakBytes != 7 ||
		c.phaseSeconds("sweep") != 2 || c.phaseSeconds(otherPhase) != 1 {
		t.Errorf("got %+v", c)
	}
	if c := newCase("A", runs[:2]); c.Seconds != 5 {
		t.Errorf("the median of 9 and 1 is %g", c.Seconds)
	}
	runs[0].Status = report.Violated
	if c := newCase("A", runs); c.Status != report.Error {
		t.Errorf("seeds that disagree give %s", c.Status)
	}
}

func TestCompareAllowsForNoise(t *testing.T) {
	proved := func(seconds ...float64) Case { return timed(report.Proved, seconds...) }
	for _, test := range []struct {
		then, now Case
		verdict   string
		exitCode  int
	}{
		{proved(1), proved(1.09), same, 0},
		{proved(1), proved(1.2), slower, 1},
		{proved(1), proved(0.8), faster, 0},
		{proved(0.002), proved(0.004), same, 0},
		{proved(1, 1, 2), proved(1.5, 3, 3), same, 0},
		{proved(1), timed(report.Error, 0.1), lost, 1},
		{proved(1), timed(report.Violated, 1), lost, 1},
		{timed(report.Timeout, 1), proved(5), gained, 0},
		{timed(report.Timeout, 1), timed(report.Timeout, 5), same, 3},
	} {
		test.now.Baseline = compare(test.now, &Result{Cases: []Case{test.then}}, 0.1)
		r := Result{Cases: []Case{test.now}}
		if r.summarise(1); test.now.Baseline.Verdict != test.verdict || r.ExitCode() != test.exitCode {
			t.Errorf("%v after %v is %s with exit code %d", test.now.Runs, test.then.Runs, test.now.Baseline.Verdict, r.ExitCode())
		}
	}
}

func TestMeanHasOnlyComparableCases(t *testing.T) {
	r := Result{Endive: &endiveSetup{}}
	add := func(ours string, theirs endiveRun) {
		c := timed(ours, 0.5)
		theirs.relate(c)
		c.Endive = &theirs
		r.Cases = append(r.Cases, c)
	}
	add(report.Proved, endiveRun{Status: report.Proved, Seconds: 1, Conjuncts: 2})
	add(report.Proved, endiveRun{Status: report.Proved, Seconds: 4, Conjuncts: 2})
	add(report.Proved, endiveRun{Status: report.Timeout, Seconds: 2000})
	add(report.Proved, endiveRun{Status: gaveUp, Seconds: 7})
	add(report.Proved, endiveRun{Status: report.Proved, Seconds: 7, Conjuncts: 1})
	add(report.Error, endiveRun{Status: report.Proved, Seconds: 7, Conjuncts: 2})
	r.summarise(len(r.Cases))
	if m := r.Summary.Endive; math.Abs(m.Value-40) > 1e-9 || !strings.Contains(r.Text(), "≥40× over 3 of 6 cases") {
		t.Errorf("got %+v in\n%s", m, r.Text())
	}
}

func TestTextStaysText(t *testing.T) {
	c := timed(report.Proved, 0.25, 30)
	c.Name = "=1+1|<b>&\"\x1b\n"
	r := Result{Cases: []Case{c}, Machine: Machine{CPU: "Some CPU"}}
	folder := t.TempDir()
	if err := r.write(folder); err != nil || len(r.Written) != 4 {
		t.Fatal(err, r.Written)
	}
	files := map[string][]byte{}
	for _, path := range r.Written {
		data, err := os.ReadFile(path)
		if err != nil || !bytes.Contains(data, []byte("Some CPU")) {
			t.Fatalf("%s does not name the machine: %v", path, err)
		}
		files[filepath.Ext(path)] = data
	}
	records, err := csv.NewReader(bytes.NewReader(files[".csv"])).ReadAll()
	if err != nil || records[1][0] != `'=1+1|<b>&"  ` || records[1][slices.Index(records[0], "max_seconds")] != "30" {
		t.Errorf("the CSV is %q: %v", records, err)
	}
	if !bytes.Contains(files[".md"], []byte(`| =1+1\|\<b\>\&"   | proved |`)) {
		t.Errorf("the table is\n%s", files[".md"])
	}
	var words []string
	for decoder := xml.NewDecoder(bytes.NewReader(files[".svg"])); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			words = append(words, string(text))
		}
	}
	if want := `100 ms;1 s;10 s;100 s;=1+1|<b>&"`; !strings.Contains(strings.Join(words, ";"), want) {
		t.Errorf("the plot says %q", words)
	}
}
