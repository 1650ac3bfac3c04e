package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
)

// regressed is the status of a result with a case that is worse than in the baseline.
const regressed = "regressed"

// A Result is a whole benchmark run. Its JSON can be the baseline of another.
type Result struct {
	Format       int            `json:"format"`
	Status       string         `json:"status"`
	Message      string         `json:"message"`
	Version      string         `json:"version"`
	Started      time.Time      `json:"started"`
	Machine      Machine        `json:"machine"`
	Seeds        int            `json:"seeds"`
	LimitSeconds float64        `json:"limit_seconds"`
	Arguments    []string       `json:"arguments,omitempty"`
	Published    *publication   `json:"published,omitempty"`
	Endive       *endiveSetup   `json:"endive,omitempty"`
	Baseline     *baselineSetup `json:"baseline,omitempty"`
	Summary      summary        `json:"summary"`
	Cases        []Case         `json:"cases"`
	Written      []string       `json:"written,omitempty"`
}

type summary struct {
	Answered int `json:"answered"`
	Proved   int `json:"proved"`
	// Seconds is the sum of the medians, and Conjuncts the sum over the proved cases.
	Seconds   float64 `json:"seconds"`
	Conjuncts int     `json:"conjuncts"`
	Endive    mean    `json:"endive_ratio,omitzero"`
	Baseline  mean    `json:"baseline_ratio,omitzero"`
}

// A mean is a geometric mean of ratios. If any of them is a lower bound, so is the mean.
type mean struct {
	Value       float64 `json:"geometric_mean"`
	Cases       int     `json:"cases"`
	LowerBounds int     `json:"lower_bounds"`
}

func (m *mean) add(ratio float64, lowerBound bool) {
	if ratio <= 0 {
		return
	}
	m.Cases++
	if m.Value == 0 {
		m.Value = ratio
	}
	m.Value *= math.Pow(ratio/m.Value, 1/float64(m.Cases))
	if lowerBound {
		m.LowerBounds++
	}
}

// A Case is the runs of one benchmark. Seconds, Conjuncts and each phase are medians over them.
type Case struct {
	Name       string           `json:"name"`
	Status     string           `json:"status"`
	Message    string           `json:"message,omitempty"`
	Conjuncts  int              `json:"conjuncts,omitempty"`
	Seconds    float64          `json:"seconds"`
	MinSeconds float64          `json:"min_seconds"`
	MaxSeconds float64          `json:"max_seconds"`
	PeakBytes  int64            `json:"peak_bytes,omitempty"`
	Phases     []progress.Phase `json:"phases"`
	Published  *publishedResult `json:"published,omitempty"`
	Endive     *endiveRun       `json:"endive,omitempty"`
	Baseline   *comparison      `json:"baseline,omitempty"`
	Runs       []run            `json:"runs"`
}

type run struct {
	Seed      int              `json:"seed"`
	Status    string           `json:"status"`
	Message   string           `json:"message,omitempty"`
	Conjuncts int              `json:"conjuncts,omitempty"`
	Seconds   float64          `json:"seconds"`
	PeakBytes int64            `json:"peak_bytes,omitempty"`
	Backend   string           `json:"backend,omitempty"`
	Phases    []progress.Phase `json:"phases,omitempty"`
}

func answered(status string) bool { return status == report.Proved || status == report.Violated }

// otherPhase is the time that no phase accounts for, such as starting and ending the process.
const otherPhase = "other"

// newCase sums up runs, of which only the last can lack an answer.
func newCase(name string, runs []run) Case {
	last := runs[len(runs)-1]
	c := Case{Name: name, Status: last.Status, Message: last.Message, MinSeconds: math.Inf(1), Runs: runs}
	var seconds, conjuncts []float64
	phases := map[string][]float64{}
	for i, r := range runs {
		if answered(c.Status) && r.Status != c.Status {
			c.Status, c.Message = report.Error, fmt.Sprintf("seed %d gives %s, and seed %d %s", r.Seed, r.Status, last.Seed, last.Status)
		}
		seconds, conjuncts = append(seconds, r.Seconds), append(conjuncts, float64(r.Conjuncts))
		c.MinSeconds, c.MaxSeconds, c.PeakBytes = min(c.MinSeconds, r.Seconds), max(c.MaxSeconds, r.Seconds), max(c.PeakBytes, r.PeakBytes)
		other := progress.Phase{Name: otherPhase, Seconds: r.Seconds}
		for _, phase := range r.Phases {
			other.Seconds = max(0, other.Seconds-phase.Seconds)
		}
		for _, phase := range append(slices.Clip(r.Phases), other) {
			if phases[phase.Name] == nil {
				phases[phase.Name], c.Phases = make([]float64, len(runs)), append(c.Phases, phase)
			}
			phases[phase.Name][i] = phase.Seconds
		}
	}
	for i := range c.Phases {
		c.Phases[i].Seconds = median(phases[c.Phases[i].Name])
	}
	if c.Seconds = median(seconds); c.Status == report.Proved {
		c.Conjuncts = int(math.Ceil(median(conjuncts)))
	}
	return c
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// summarise sets the summary and the status, when there are to be so many cases in the end.
func (r *Result) summarise(planned int) {
	s, worse := summary{}, 0
	for _, c := range r.Cases {
		s.Seconds, s.Conjuncts = s.Seconds+c.Seconds, s.Conjuncts+c.Conjuncts
		if answered(c.Status) {
			s.Answered++
		}
		if c.Status == report.Proved {
			s.Proved++
		}
		if c.Endive != nil {
			s.Endive.add(c.Endive.Ratio, c.Endive.LowerBound)
		}
		if c.Baseline != nil {
			s.Baseline.add(c.Baseline.Ratio, false)
			if c.Baseline.Verdict == slower || c.Baseline.Verdict == lost {
				worse++
			}
		}
	}
	r.Summary, r.Status = s, report.OK
	r.Message = fmt.Sprintf("%d of %s answered, %d proved with %s, in %s",
		s.Answered, count(planned, "case"), s.Proved, count(s.Conjuncts, "conjunct"), duration(s.Seconds))
	if worse > 0 {
		r.Status, r.Message = regressed, fmt.Sprintf("%s; %d worse than the baseline", r.Message, worse)
	} else if s.Answered < planned {
		r.Status = report.Unknown
	}
}

// ExitCode returns the exit code that goes with the status.
func (r *Result) ExitCode() int {
	if r.Status == regressed {
		return 1
	}
	return (&report.Report{Status: r.Status}).ExitCode()
}

// phaseTotals returns each phase with its time in all cases, the longest first.
func (r *Result) phaseTotals() []progress.Phase {
	var totals []progress.Phase
	for _, c := range r.Cases {
		for _, phase := range c.Phases {
			if at := slices.IndexFunc(totals, func(p progress.Phase) bool { return p.Name == phase.Name }); at >= 0 {
				totals[at].Seconds += phase.Seconds
			} else {
				totals = append(totals, phase)
			}
		}
	}
	return longestFirst(totals)
}

func longestFirst(phases []progress.Phase) []progress.Phase {
	return slices.SortedStableFunc(slices.Values(phases), func(a, b progress.Phase) int { return cmp.Compare(b.Seconds, a.Seconds) })
}

func (c Case) phaseSeconds(name string) float64 {
	for _, phase := range c.Phases {
		if phase.Name == name {
			return phase.Seconds
		}
	}
	return 0
}
