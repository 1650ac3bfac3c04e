package sweep

import (
	"bufio"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/report"
)

// ListFormats are the values of Listing.Format.
var ListFormats = []string{"tla", "json", "csv"}

// A Listing chooses survivors, and how to write them.
type Listing struct {
	Format string
	// A survivor must read every variable of Mentions, and if Only has any, none beyond those.
	Mentions, Only []string
	// MaxLiterals and Limit do not limit where they are zero.
	MaxLiterals, Limit int
}

func (l Listing) admits(survivor Survivor) bool {
	within := func(some, all []string) bool {
		return !slices.ContainsFunc(some, func(name string) bool { return !slices.Contains(all, name) })
	}
	return within(l.Mentions, survivor.Variables) && (len(l.Only) == 0 || within(survivor.Variables, l.Only))
}

// List writes survivors, each with its number in the whole result and the states on which it holds.
func (r *Result) List(ctx context.Context, out io.Writer, l Listing) error {
	for _, name := range slices.Concat(l.Mentions, l.Only) {
		if !slices.Contains(r.Variables, name) {
			return fmt.Errorf("%s has no variable %q: it has %s", r.Spec, name, strings.Join(r.Variables, ", "))
		}
	}
	if !slices.Contains(ListFormats, l.Format) {
		return fmt.Errorf("unknown format %q: choose from %s", l.Format, strings.Join(ListFormats, ", "))
	}
	w := bufio.NewWriter(out)
	write, end := r.beginList(w, l.Format)
	var writeErr error
	number, written := 0, 0
	err := r.Each(func(survivor Survivor) bool {
		if number++; l.MaxLiterals > 0 && survivor.Literals > l.MaxLiterals {
			return false
		}
		if writeErr = ctx.Err(); writeErr == nil && l.admits(survivor) {
			writeErr = write("Survivor"+strconv.Itoa(number), survivor)
			written++
		}
		return writeErr == nil && (l.Limit == 0 || written < l.Limit)
	})
	if err != nil {
		return err
	}
	if writeErr != nil {
		return writeErr
	}
	end()
	return w.Flush()
}

// beginList writes the head of a list. The writer keeps any error until it is flushed.
func (r *Result) beginList(w *bufio.Writer, format string) (write func(name string, survivor Survivor) error, end func()) {
	holds := "sample"
	if r.AllStates {
		holds = "all"
	}
	switch format {
	case "csv":
		table := csv.NewWriter(w)
		fmt.Fprintln(w, "name,literals,variables,holds_on,tla")
		return func(name string, s Survivor) error {
			return table.Write([]string{name, strconv.Itoa(s.Literals), strings.Join(s.Variables, " "), holds, inert(s.TLA)})
		}, table.Flush
	case "json":
		fmt.Fprintf(w, `{"format":%d,"status":%q,"survivors":%d,"digest":%q,"states":%d,"all_states":%t,"lemmas":[`+"\n",
			report.Format, report.OK, r.Survivors, r.Digest, r.States, r.AllStates)
		encoder, separator := json.NewEncoder(w), " "
		encoder.SetEscapeHTML(false)
		return func(name string, s Survivor) error {
			fmt.Fprint(w, separator)
			separator = ","
			return encoder.Encode(struct {
				Name string `json:"name"`
				Survivor
				HoldsOn string `json:"holds_on"`
			}{name, s, holds})
		}, func() { fmt.Fprintln(w, "]}") }
	}
	fmt.Fprintf(w, "\\* These hold on %s of one instance of %s.\n", r.Evidence(), r.Spec)
	return func(name string, s Survivor) error {
		_, err := fmt.Fprintf(w, "%s == %s\n", name, s.TLA)
		return err
	}, func() {}
}

// inert puts a formula in parentheses if a spreadsheet would take it for one of its own.
func inert(tla string) string {
	if strings.IndexAny(tla, "=+-@") == 0 {
		return "(" + tla + ")"
	}
	return tla
}
