package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/dustin/go-humanize"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/report"
)

// Text is the result for a terminal.
func (r *Result) Text() string {
	var text strings.Builder
	text.WriteString(Align(r.rows()) + "\n")
	for _, line := range slices.Concat(r.failures(), r.conditions(), r.findings()) {
		text.WriteString(printable(line) + "\n")
	}
	for _, path := range r.Written {
		text.WriteString("wrote " + path + "\n")
	}
	return text.String() + r.Status + ": " + r.Message + "\n"
}

// Align sets rows in columns.
func Align(rows [][]string) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, join(row, "\t", printable))
	}
	_ = table.Flush() // a Builder does not fail
	return text.String()
}

func (r *Result) markdown() []byte {
	var text strings.Builder
	for i, row := range r.rows() {
		fmt.Fprintf(&text, "| %s |\n", join(row, " | ", escapeMarkdown))
		if i == 0 {
			fmt.Fprintf(&text, "|---|---|%s---|\n", strings.Repeat("--:|", len(row)-3))
		}
	}
	text.WriteString("\n")
	for _, line := range slices.Concat([]string{r.Message + "."}, r.findings(), r.conditions(), r.failures()) {
		fmt.Fprintf(&text, "- %s\n", escapeMarkdown(line))
	}
	return []byte(text.String())
}

// rows returns the table with its heading. A column that is empty throughout is left out.
func (r *Result) rows() [][]string {
	rows := [][]string{{
		"case", "result", "conjuncts", "median", "spread", "peak memory",
		"endive here", "ratio", "endive published", "baseline", "change", "longest phases",
	}}
	for _, c := range r.Cases {
		var conjuncts, memory, endive, ratio, published, baseline, change string
		if c.Conjuncts > 0 {
			conjuncts = strconv.Itoa(c.Conjuncts)
		}
		if c.PeakBytes > 0 {
			memory = humanize.IBytes(uint64(c.PeakBytes))
		}
		if c.Endive != nil {
			endive, ratio = c.Endive.outcome(), times(c.Endive.Ratio, c.Endive.LowerBound)
		}
		if c.Published != nil {
			published = fmt.Sprintf("%g s (%d)", c.Published.Seconds, c.Published.Conjuncts)
		}
		if c.Baseline != nil {
			baseline, change = duration(c.Baseline.Seconds), strings.TrimSpace(times(c.Baseline.Ratio, false)+" "+c.Baseline.Verdict)
		}
		rows = append(rows, []string{
			c.Name, c.Status, conjuncts, duration(c.Seconds), duration(c.MinSeconds) + " to " + duration(c.MaxSeconds), memory,
			endive, ratio, published, baseline, change, shares(longestFirst(c.Phases), 2),
		})
	}
	for column := len(rows[0]) - 2; column >= 2; column-- {
		if !slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			for i := range rows {
				rows[i] = slices.Delete(rows[i], column, column+1)
			}
		}
	}
	return rows
}

func (e *endiveRun) outcome() string {
	switch e.Status {
	case report.Proved:
		return fmt.Sprintf("%s (%d)", duration(e.Seconds), e.Conjuncts)
	case report.Timeout:
		return "over " + duration(e.Seconds)
	case gaveUp:
		return "gave up at " + duration(e.Seconds)
	}
	return e.Status
}

// line is a case as progress.
func (c Case) line() string {
	line := fmt.Sprintf("%s: %s in %s", printable(c.Name), c.Status, duration(c.Seconds))
	if c.Endive != nil {
		line += "; endive: " + c.Endive.outcome()
	}
	return line
}

// conditions says how the figures were taken.
func (r *Result) conditions() []string {
	lines := []string{
		"Machine: " + r.Machine.String() + ".",
		fmt.Sprintf("%s, %s: wall time of the whole process, over %s, each limited to %s.",
			describe(r.Version, r.Arguments), r.Started.Format(time.DateOnly), count(r.Seeds, "seed"), duration(r.LimitSeconds)),
	}
	if e := r.Endive; e != nil {
		lines = append(lines, fmt.Sprintf("endive here: one run on the same cores, limited to %s, with %s (%s).", duration(e.LimitSeconds), e.Java, e.JavaVersion))
	}
	if p := r.Published; p != nil {
		lines = append(lines, fmt.Sprintf("endive published: for the spec of that name, on other hardware (%s). Source: %s.", p.Hardware, p.Source))
	}
	if b := r.Baseline; b != nil {
		line := fmt.Sprintf("Baseline: %s, with a margin of %.3g%%.", describe(b.Version, b.Arguments), 100*b.Margin)
		if b.Machine.String() != r.Machine.String() {
			line += " It was taken on another machine: " + b.Machine.String() + "."
		}
		lines = append(lines, line)
	}
	return lines
}

func describe(version string, arguments []string) string {
	return strings.Join(append([]string{"lemmine", version}, arguments...), " ")
}

// findings sums up the cases.
func (r *Result) findings() (lines []string) {
	if phases := r.phaseTotals(); len(phases) > 0 {
		lines = append(lines, "Time by phase: "+shares(phases, len(phases))+".")
	}
	if r.Endive != nil || r.Published != nil {
		lines = append(lines, "After a time of endive, its conjuncts are in brackets. The property counts as one for both tools.")
	}
	if r.Endive != nil {
		lines = append(lines, "endive's time over lemmine's: "+r.Summary.Endive.describe(len(r.Cases)))
	}
	if r.Baseline != nil {
		lines = append(lines, "The time now over the baseline's: "+r.Summary.Baseline.describe(len(r.Cases)))
	}
	return lines
}

func (m mean) describe(cases int) string {
	if m.Cases == 0 {
		return "no case can be compared."
	}
	line := fmt.Sprintf("geometric mean %s over %d of %s", times(m.Value, m.LowerBounds > 0), m.Cases, count(cases, "case"))
	if m.LowerBounds > 0 {
		line += fmt.Sprintf("; a lower bound (≥), as endive reached its limit in %d", m.LowerBounds)
	}
	return line + "."
}

func (r *Result) failures() (lines []string) {
	for _, c := range r.Cases {
		if !answered(c.Status) {
			lines = append(lines, fmt.Sprintf("Case %s: %s", c.Name, c.Message))
		}
		if c.Endive != nil && c.Endive.Message != "" {
			lines = append(lines, fmt.Sprintf("Case %s, endive: %s", c.Name, c.Endive.Message))
		}
	}
	return lines
}

// shares names the first few phases, each with its part of the time of all.
func shares(phases []progress.Phase, most int) string {
	total := math.SmallestNonzeroFloat64
	for _, phase := range phases {
		total += phase.Seconds
	}
	return join(phases[:min(most, len(phases))], ", ", func(p progress.Phase) string {
		return fmt.Sprintf("%s %.0f%%", p.Name, 100*p.Seconds/total)
	})
}

func duration(seconds float64) string {
	if seconds < 0.9995 {
		return significant(1000*seconds) + " ms"
	}
	return significant(seconds) + " s"
}

func times(ratio float64, lowerBound bool) string {
	switch {
	case ratio == 0:
		return ""
	case lowerBound:
		return "≥" + significant(ratio) + "×"
	}
	return significant(ratio) + "×"
}

// significant gives three digits, or all those before the point.
func significant(value float64) string {
	if value >= 100 {
		return humanize.Comma(int64(math.Round(value)))
	}
	return strconv.FormatFloat(value, 'g', 3, 64)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func join[T any](items []T, separator string, show func(T) string) string {
	shown := make([]string, len(items))
	for i, item := range items {
		shown[i] = show(item)
	}
	return strings.Join(shown, separator)
}

// printable keeps text on one line, and from steering a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}

func escapeMarkdown(text string) string {
	var escaped strings.Builder
	for _, r := range printable(text) {
		if strings.ContainsRune("\\`*_[]<>|&~$", r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}
