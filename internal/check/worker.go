package check

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A chunk is what a worker found among some consecutive states.
type chunk struct {
	notes     []note
	generated int
	// stopped says that the last note is sure to end the search.
	stopped bool
}

// A note is a state that may be new, or a fault, or both. Without a state it is about the parent.
type note struct {
	link
	state value.State
	// inside says that the state is inside the constraints. It then has a fingerprint, and its fault
	// counts only if it is the first to have that.
	inside      bool
	fingerprint uint64
	fault       *fault
}

type faultKind uint8

const (
	violation faultKind = iota
	deadlock
	badType
	evaluationError
)

type fault struct {
	kind     faultKind
	property string
	err      error
	// generated is the count of the chunk when the fault was met.
	generated int
}

type worker struct {
	search *search
	in     *eval.Interpreter
	orbits *orbitHasher

	constraints, safety, typeInvariant *conjunction
	enabled                            []bool

	chunk
	// noted holds the fingerprints that this worker has noted in this batch.
	noted fingerprintSet
	// room is where the states of notes are copied to.
	room []value.Value

	// from is the state being expanded, and at the link to the successor at hand.
	from        value.State
	at          link
	onSuccessor func(action int, next value.State) bool
}

func newWorker(s *search, group []permutation) *worker {
	spec, in := s.spec, s.in.Fork()
	w := &worker{search: s, in: in, enabled: make([]bool, len(spec.Actions))}
	w.constraints, w.safety = newConjunction(in, spec.Constraints...), newConjunction(in, spec.Safety...)
	if spec.Type != nil && !slices.ContainsFunc(spec.Safety, func(f ir.Formula) bool { return ir.Unfold(f.Expr) == ir.Unfold(spec.Type.Expr) }) {
		w.typeInvariant = newConjunction(in, *spec.Type)
	}
	if len(group) > 1 {
		w.orbits = newOrbitHasher(group)
	}
	w.onSuccessor = func(action int, next value.State) bool {
		w.enabled[action] = true
		w.consider(next)
		w.at.ordinal++
		return !w.stopped
	}
	return w
}

// begin considers the initial state with that number.
func (w *worker) begin(number int, state value.State) {
	w.from, w.at = nil, link{noParent, number}
	w.consider(state)
}

// expand considers the successors of the state with that number.
func (w *worker) expand(number int, state value.State) {
	w.from, w.at = state, link{number, 0}
	if err := w.in.Steps(state, w.onSuccessor); err != nil {
		w.stop(nil, &fault{kind: evaluationError, err: err})
	} else if w.at.ordinal == 0 && w.search.spec.CheckDeadlock {
		w.stop(nil, &fault{kind: deadlock})
	}
}

func (w *worker) stop(state value.State, f *fault) {
	w.note(note{state: state, fault: f})
	w.stopped = true
}

// consider notes state if it may be new or has a fault.
func (w *worker) consider(state value.State) {
	w.generated++
	// A VIEW can hide what a constraint reads. Without one, a known state needs no second look.
	hasView := w.search.spec.View != nil
	var fingerprint uint64
	if !hasView {
		if fingerprint = w.fingerprint(state); w.knows(fingerprint) {
			return
		}
	}
	inside, err := isInside(w.constraints, w.search.spec.ActionConstraints, w.from, state)
	if inside && hasView {
		var view value.Value
		if view, err = w.view(state); err == nil {
			if fingerprint = w.fingerprint(value.State{view}); w.knows(fingerprint) {
				return
			}
		}
	}
	if err != nil {
		w.stop(state, &fault{kind: evaluationError, err: err})
		return
	}
	f := w.faultOf(state, inside)
	if !inside {
		if f != nil {
			w.stop(state, f)
		}
		return
	}
	w.noted.add(fingerprint)
	w.note(note{state: state, inside: true, fingerprint: fingerprint, fault: f})
	// Any earlier state with this fingerprint has the same fault, unless it may be another state.
	w.stopped = f != nil && f.kind != badType && !hasView && w.orbits == nil
}

func (w *worker) knows(fingerprint uint64) bool {
	return w.noted.has(fingerprint) || w.search.seen.has(fingerprint)
}

func (w *worker) fingerprint(values value.State) uint64 {
	if w.orbits != nil {
		return w.orbits.fingerprint(values)
	}
	return values.Hash()
}

func (w *worker) view(state value.State) (value.Value, error) {
	e := w.search.spec.View
	view, err := w.in.Eval(e, state, nil)
	if err == nil && view.HasUnlisted() {
		err = source.Errorf(e.Span, "the VIEW is infinite, or past the set size limit (--max-set-size): %s", view.Brief())
	}
	return view, err
}

func (w *worker) faultOf(state value.State, inside bool) *fault {
	if broken, err := w.safety.firstFalse(state); err != nil {
		return &fault{kind: evaluationError, err: err}
	} else if broken != nil {
		return &fault{kind: violation, property: broken.Name}
	}
	if !inside || w.typeInvariant == nil || len(w.search.result.Warnings) > 0 {
		return nil
	}
	if broken, err := w.typeInvariant.firstFalse(state); broken != nil {
		return &fault{kind: badType, property: broken.Name, err: err}
	}
	return nil
}

// statesPerRoom is how many states share an allocation.
const statesPerRoom = 32

// note adds n to the chunk, with a copy of its state.
func (w *worker) note(n note) {
	if width := len(n.state); width > 0 {
		if len(w.room) < width {
			w.room = make([]value.Value, statesPerRoom*width)
		}
		copy(w.room, n.state)
		n.state, w.room = w.room[:width:width], w.room[width:]
	}
	if n.link = w.at; n.fault != nil {
		n.fault.generated = w.generated
	}
	w.notes = append(w.notes, n)
}
