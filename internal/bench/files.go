package bench

import (
	"bytes"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/atomicfile"
	"github.com/lemmine/lemmine/internal/report"
)

// write puts the result in a folder, in every format. It leaves earlier files alone until it has a case.
func (r *Result) write(folder string) error {
	if folder == "" {
		return nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil || len(r.Cases) == 0 {
		return err
	}
	// The files are for others to read, who have no use for the paths.
	r.Written = nil
	var asJSON, asCSV bytes.Buffer
	if err := errors.Join(report.WriteJSON(&asJSON, r), csv.NewWriter(&asCSV).WriteAll(r.records())); err != nil {
		return err
	}
	for _, file := range []struct {
		name string
		data []byte
	}{{"bench.md", r.markdown()}, {"bench.json", asJSON.Bytes()}, {"bench.csv", asCSV.Bytes()}, {"bench.svg", r.plot()}} {
		path := filepath.Join(folder, file.name)
		if err := atomicfile.Write(path, file.data); err != nil {
			return err
		}
		r.Written = append(r.Written, path)
	}
	return nil
}

// records returns the heading of the CSV, and a record for each case. What was not measured is empty.
func (r *Result) records() [][]string {
	phases := r.phaseTotals()
	heading := strings.Fields(`case status conjuncts seconds min_seconds max_seconds peak_bytes
		endive_status endive_conjuncts endive_seconds endive_ratio endive_ratio_is_lower_bound
		published_conjuncts published_seconds published_hardware baseline_seconds baseline_ratio baseline_verdict version machine`)
	for _, phase := range phases {
		heading = append(heading, cell(phase.Name+"_seconds"))
	}
	records := [][]string{heading}
	for _, c := range r.Cases {
		e, p, b := orZero(c.Endive), orZero(c.Published), orZero(c.Baseline)
		var lowerBound, hardware string
		if e.Ratio > 0 {
			lowerBound = strconv.FormatBool(e.LowerBound)
		}
		if c.Published != nil {
			hardware = r.Published.Hardware
		}
		record := []string{
			cell(c.Name), cell(c.Status), number(c.Conjuncts), number(c.Seconds), number(c.MinSeconds), number(c.MaxSeconds), number(c.PeakBytes),
			e.Status, number(e.Conjuncts), number(e.Seconds), number(e.Ratio), lowerBound,
			number(p.Conjuncts), number(p.Seconds), hardware, number(b.Seconds), number(b.Ratio), b.Verdict, cell(r.Version), cell(r.Machine.String()),
		}
		for _, phase := range phases {
			record = append(record, number(c.phaseSeconds(phase.Name)))
		}
		records = append(records, record)
	}
	return records
}

func orZero[T any](pointer *T) (value T) {
	if pointer != nil {
		value = *pointer
	}
	return value
}

func number[T int | int64 | float64](value T) string {
	if value == 0 {
		return ""
	}
	return strings.TrimSuffix(strconv.FormatFloat(float64(value), 'f', 6, 64), ".000000")
}

// cell marks as text whatever does not begin with a letter, lest a spreadsheet take it for a formula or a number.
func cell(text string) string {
	if text = printable(text); text != "" && !strings.ContainsAny(strings.ToLower(text[:1]), "abcdefghijklmnopqrstuvwxyz") {
		return "'" + text
	}
	return text
}
