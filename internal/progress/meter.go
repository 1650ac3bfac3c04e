// Package progress records where a run's time goes, and passes on what the run is doing.
package progress

import (
	"fmt"
	"slices"
	"time"
)

// The phases of a run.
const (
	Load     = "load"
	Compile  = "compile"
	Explore  = "explore"
	Ground   = "ground"
	Sweep    = "sweep"
	CTIs     = "CTIs"
	Cover    = "cover"
	Minimise = "minimise"
	Certify  = "certify"
	SMT      = "SMT"
	Write    = "write"
)

// A Phase is a kind of work, and the time spent on it.
type Phase struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
}

// A Meter is for one goroutine. The nil Meter records nothing.
type Meter struct {
	// OnStatus is given a line that replaces the one before, and OnNote a line to keep, and OnDetail a line
	// for those who follow the search. Each may be nil.
	OnStatus, OnNote, OnDetail func(line string)

	phases  []Phase
	current string
	since   time.Time
	held    bool
}

// Enter charges the time to a phase until leave is called, but for that of the phases entered meanwhile.
func (m *Meter) Enter(phase string) (leave func()) {
	if m == nil || m.held {
		return func() {}
	}
	outer := m.current
	m.switchTo(phase)
	return func() { m.switchTo(outer) }
}

// Hold is Enter for a phase that keeps the time of the phases entered meanwhile.
func (m *Meter) Hold(phase string) (leave func()) {
	if m == nil || m.held {
		return func() {}
	}
	leavePhase := m.Enter(phase)
	m.held = true
	return func() { m.held = false; leavePhase() }
}

func (m *Meter) switchTo(phase string) {
	now := time.Now()
	if m.current != "" {
		at := slices.IndexFunc(m.phases, func(p Phase) bool { return p.Name == m.current })
		if at < 0 {
			at, m.phases = len(m.phases), append(m.phases, Phase{Name: m.current})
		}
		m.phases[at].Seconds += now.Sub(m.since).Seconds()
	}
	m.current, m.since = phase, now
}

// Phases returns the time of each phase, in the order in which they began.
func (m *Meter) Phases() []Phase {
	if m == nil {
		return nil
	}
	return slices.Clone(m.phases)
}

// Status says what the run is doing now.
func (m *Meter) Status(format string, args ...any) {
	if m != nil && m.OnStatus != nil {
		m.OnStatus(fmt.Sprintf(format, args...))
	}
}

// Note says something that happened.
func (m *Meter) Note(format string, args ...any) {
	if m != nil && m.OnNote != nil {
		m.OnNote(fmt.Sprintf(format, args...))
	}
}

// Verbose reports whether details are wanted.
func (m *Meter) Verbose() bool { return m != nil && m.OnDetail != nil }

// Detail tells of one step of a search.
func (m *Meter) Detail(format string, args ...any) {
	if m.Verbose() {
		m.OnDetail(fmt.Sprintf(format, args...))
	}
}
