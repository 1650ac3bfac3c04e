// Package report is the result of a command, as JSON and as text for a person.
package report

import (
	"context"
	"encoding/json"
	"errors"
	"io"

	"github.com/lemmine/lemmine/internal/progress"
	"github.com/lemmine/lemmine/internal/proof"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/trace"
)

// Format is the version of the JSON report. Fields may be added to a version, and none is taken away.
const Format = 1

// The statuses.
const (
	Proved       = "proved"
	OK           = "ok"
	Violated     = "violated"
	Deadlock     = "deadlock"
	NotInductive = "not_inductive"
	TooWeak      = "too_weak"
	Error        = "error"
	Insufficient = "insufficient"
	Timeout      = "timeout"
	Unknown      = "unknown"
)

// The scopes, the narrowest first.
const (
	Instance  = "instance"
	Sizes     = "sizes"
	Unbounded = "unbounded"
)

// A Report is documented, field by field, in docs/commands.md.
type Report struct {
	Format  int    `json:"format"`
	Status  string `json:"status"`
	Scope   string `json:"scope,omitempty"`
	Message string `json:"message,omitempty"`
	Hint    string `json:"hint,omitempty"`
	File    string `json:"file,omitempty"`
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`

	Spec        string   `json:"spec,omitempty"`
	Config      string   `json:"config,omitempty"`
	Grammar     string   `json:"grammar,omitempty"`
	Instance    []string `json:"instance,omitempty"`
	Properties  []string `json:"properties,omitempty"`
	Constraints []string `json:"constraints,omitempty"`

	Lemmas      []Lemma  `json:"lemmas,omitzero"`
	Bounds      []string `json:"bounds,omitzero"`
	Assumptions []string `json:"assumptions,omitzero"`
	Sizes       []string `json:"sizes,omitempty"`
	Graph       *Graph   `json:"graph,omitempty"`
	// Broken lists the obligations of the proof that --from named that no longer held.
	Broken []Broken `json:"broken,omitempty"`

	States       *int     `json:"states,omitempty"`
	Depth        int      `json:"depth,omitempty"`
	Trace        []Step   `json:"trace,omitempty"`
	CTI          *CTI     `json:"cti,omitempty"`
	NeverEnabled []string `json:"never_enabled,omitzero"`

	Warnings      []string         `json:"warnings,omitempty"`
	Notices       []string         `json:"notices,omitempty"`
	Written       []string         `json:"written,omitempty"`
	Work          *Work            `json:"work,omitempty"`
	Phases        []progress.Phase `json:"phases,omitempty"`
	Backend       string           `json:"backend,omitempty"`
	BackendReason string           `json:"backend_reason,omitempty"`
	Seconds       float64          `json:"seconds"`

	// Proof is nil if there is no graph. Module is the text of the module that defines the invariant.
	Proof  *proof.Proof `json:"-"`
	Module string       `json:"-"`

	cause     *source.Error
	spec      *ir.Spec
	behaviour trace.Trace
}

// A Lemma is a conjunct of the invariant, other than the properties and the type invariant.
type Lemma struct {
	Name   string `json:"name"`
	TLA    string `json:"tla"`
	Origin string `json:"origin,omitempty"`
	Status string `json:"status"`
}

// A Graph is the obligations of a proof.
type Graph struct {
	Obligations []proof.Obligation `json:"obligations"`
}

// Broken names an obligation.
type Broken struct {
	Lemma  string `json:"lemma"`
	Action string `json:"action"`
}

// A Step is a state of a trace, with each variable as TLA+.
type Step struct {
	Action string            `json:"action"`
	State  map[string]string `json:"state"`
}

// A CTI is why an invariant is not inductive or, with no Action, too weak. Its states are whole.
type CTI struct {
	Lemma  string `json:"lemma"`
	Action string `json:"action,omitempty"`
	proof.CTI
}

// Work counts what an inference did.
type Work struct {
	States     int    `json:"states"`
	AllStates  bool   `json:"all_states"`
	Atoms      int    `json:"atoms"`
	Candidates uint64 `json:"candidates"`
	CTIs       int    `json:"ctis"`
	DeadEnds   int    `json:"dead_ends"`
	// SliceAtoms and SliceRows are the median shares of the atoms, and of the distinct sampled states,
	// that the slice of an obligation with support keeps.
	SliceAtoms float64 `json:"slice_atoms,omitempty"`
	SliceRows  float64 `json:"slice_rows,omitempty"`
}

// New returns a report with no status yet.
func New() *Report { return &Report{Format: Format} }

// ExitCode returns the exit code that goes with the status.
func (r *Report) ExitCode() int {
	switch r.Status {
	case Proved, OK:
		return 0
	case Violated, Deadlock, NotInductive, TooWeak:
		return 1
	case Insufficient, Timeout, Unknown:
		return 3
	}
	return 2
}

// Fail ends a report with an error. The end of a context is not the input's fault, and has its own status.
func (r *Report) Fail(err error) *Report {
	r.Status, r.Scope, r.Message = Error, "", err.Error()
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		r.Status, r.Message = Timeout, "the time limit was reached"
	case errors.Is(err, context.Canceled):
		r.Status, r.Message = Unknown, "interrupted"
	default:
		if cause, ok := errors.AsType[*source.Error](err); ok {
			r.cause, r.Hint = cause, cause.Hint
			if r.File, r.Line, r.Column = cause.Span.Position(); r.Hint != "" {
				r.Message += ": " + r.Hint
			}
		}
	}
	return r
}

// SetTrace records a behaviour of a spec.
func (r *Report) SetTrace(spec *ir.Spec, behaviour trace.Trace) {
	r.spec, r.behaviour, r.Trace = spec, behaviour, nil
	for _, step := range behaviour {
		state := map[string]string{}
		for i, variable := range spec.Variables {
			state[variable.Name] = step.State[i].String()
		}
		r.Trace = append(r.Trace, Step{step.Action, state})
	}
}

// WriteITF writes the trace in the Informal Trace Format.
func (r *Report) WriteITF(w io.Writer) error { return trace.WriteITF(w, r.spec, r.behaviour) }

// WriteJSON writes any result of a command as one JSON object.
func WriteJSON(w io.Writer, result any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}
