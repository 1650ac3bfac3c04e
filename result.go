package lemmine

import "github.com/lemmine/lemmine/internal/report"

// A Status is the answer of a run.
type Status string

// The statuses.
const (
	Proved       Status = report.Proved       // Verify, Infer: the invariant is inductive and implies the properties
	OK           Status = report.OK           // Check: no reachable state is at fault
	Violated     Status = report.Violated     // Trace breaks a property
	Deadlock     Status = report.Deadlock     // Check: Trace ends in a state with no successor
	NotInductive Status = report.NotInductive // Verify: an initial state or a step breaks the invariant
	TooWeak      Status = report.TooWeak      // Verify: it is inductive, and does not imply the properties
	Insufficient Status = report.Insufficient // Infer: the grammar holds no proof
	Timeout      Status = report.Timeout      // the deadline of the context passed
	Unknown      Status = report.Unknown      // no answer was reached, and Message says why
)

// A Scope is the instances of which a proof speaks.
type Scope string

// The scopes.
const (
	Instance  Scope = report.Instance  // the configured one
	Sizes     Scope = report.Sizes     // and those in which one sort or bound is larger
	Unbounded Scope = report.Unbounded // all of them, which needs Z3 on PATH
)

// A Result is what a run found.
type Result struct {
	Status Status
	// Message says the same in a sentence.
	Message string
	// Scope is the widest that was established, or empty.
	Scope Scope
	// Lemmas are those of Infer, without the properties and the type invariant. Unless Scope is set,
	// they are only what it had found so far.
	Lemmas []Lemma
	// Module is the text of a TLA+ module that extends the spec and defines the invariant of Infer.
	Module string
	// Assumptions are the conditions of the theorem beyond the spec's ASSUMEs, as TLA+.
	Assumptions []string
	// States is the number of distinct states that Check met.
	States int
	// Trace begins with an initial state.
	Trace    []Step
	Warnings []string
}

// A Lemma is one conjunct of an invariant.
type Lemma struct {
	Name string
	// TLA is a closed formula over the spec's own names.
	TLA string
}

// A Step is a state, with each variable as TLA+, and the action that led to it.
type Step struct {
	Action string
	State  map[string]string
}

// An Error is a fault in the input. File is empty, or Line is zero, where the place is not known.
type Error struct {
	File         string
	Line, Column int
	// Message includes the place.
	Message string
	// Trace leads to the state in which an expression could not be evaluated, if that is the fault.
	Trace []Step
}

func (e *Error) Error() string { return e.Message }

func errorOf(r *report.Report) error {
	return &Error{File: r.File, Line: r.Line, Column: r.Column, Message: r.Message, Trace: stepsOf(r)}
}

func stepsOf(r *report.Report) (steps []Step) {
	for _, step := range r.Trace {
		steps = append(steps, Step(step))
	}
	return steps
}

func resultOf(r *report.Report) (*Result, error) {
	if r.Status == report.Error {
		return nil, errorOf(r)
	}
	result := &Result{
		Status: Status(r.Status), Message: r.Message, Scope: Scope(r.Scope), Module: r.Module,
		Assumptions: r.Assumptions, Trace: stepsOf(r), Warnings: r.Warnings,
	}
	for _, lemma := range r.Lemmas {
		result.Lemmas = append(result.Lemmas, Lemma{lemma.Name, lemma.TLA})
	}
	if r.States != nil {
		result.States = *r.States
	}
	return result, nil
}
