package bench

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/lemmine/lemmine/internal/report"
)

// The verdicts of a comparison.
const (
	same   = "same"
	faster = "faster"
	slower = "slower"
	lost   = "lost"
	gained = "gained"
)

// noiseSeconds is about what starting a process varies by.
const noiseSeconds = 0.005

type baselineSetup struct {
	Version   string   `json:"version"`
	Machine   Machine  `json:"machine"`
	Arguments []string `json:"arguments,omitempty"`
	Margin    float64  `json:"margin"`
}

// A comparison is a case in the baseline. Ratio is the time now over the time then.
type comparison struct {
	Status  string  `json:"status"`
	Seconds float64 `json:"seconds"`
	Ratio   float64 `json:"ratio,omitempty"`
	Verdict string  `json:"verdict"`
}

func readBaseline(path string, chosen []benchmark) (*Result, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", err)
	}
	var baseline Result
	if err := json.Unmarshal(text, &baseline); err != nil {
		return nil, fmt.Errorf("%s is not the JSON of `lemmine bench`: %w", path, err)
	}
	if baseline.Format != report.Format || baseline.Cases == nil {
		return nil, fmt.Errorf("%s is not the JSON of `lemmine bench` in format %d", path, report.Format)
	}
	shared := false
	for _, c := range baseline.Cases {
		if c.Seconds < 1e-9 {
			return nil, fmt.Errorf("%s has no time for %q", path, c.Name)
		}
		shared = shared || slices.ContainsFunc(chosen, func(b benchmark) bool { return b.name == c.Name })
	}
	if !shared {
		return nil, fmt.Errorf("%s has none of the cases to run", path)
	}
	return &baseline, nil
}

// compare returns nil for a case that the baseline lacks. A time has changed only if the medians differ
// by more than the margin and the noise, and the runs of one side were all faster than those of the other.
func compare(now Case, baseline *Result, margin float64) *comparison {
	at := slices.IndexFunc(baseline.Cases, func(c Case) bool { return c.Name == now.Name })
	if at < 0 {
		return nil
	}
	then := baseline.Cases[at]
	result := &comparison{Status: then.Status, Seconds: then.Seconds, Verdict: same}
	switch {
	case answered(then.Status) && now.Status != then.Status:
		result.Verdict = lost
	case answered(then.Status):
		result.Ratio = now.Seconds / then.Seconds
		if math.Abs(now.Seconds-then.Seconds) > max(noiseSeconds, margin*min(now.Seconds, then.Seconds)) {
			if now.MinSeconds > then.MaxSeconds {
				result.Verdict = slower
			} else if now.MaxSeconds < then.MinSeconds {
				result.Verdict = faster
			}
		}
	case answered(now.Status):
		result.Verdict = gained
	}
	return result
}
