package check

// The search takes each level in batches, and a batch in two phases. First the workers expand its
// states, a chunk at a time, and note each successor that the table of fingerprints lacks. The table is
// only read then, so there are no locks. Then one goroutine admits the notes in the order of the chunks.
// That is the order in which a plain queue would meet them, so states get the same numbers, and the same
// fault comes first, however the work was shared. The second phase costs one insertion for each note.
//
// Only the level being expanded and the next hold states. Of the others a link is kept, from which a
// trace is computed again.

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
	"github.com/lemmine/lemmine/internal/trace"
)

const (
	// A batch has up to chunksPerWorker chunks for each worker, so that none waits long for the last.
	chunksPerWorker = 32
	// A chunk below minChunk states does not repay a goroutine.
	minChunk, maxChunk = 4, 128
	// pulse is how many states are generated between two calls of Progress.
	pulse = 1 << 12
)

// noParent is the parent of an initial state.
const noParent = -1

// A link says how a state was reached: it is successor number ordinal of the state numbered parent.
type link struct{ parent, ordinal int }

type search struct {
	spec    *ir.Spec
	options Options
	in      *eval.Interpreter
	workers []*worker
	chunks  []chunk

	seen fingerprintSet
	// links has an entry for each state, in the order they were admitted.
	links []link
	// next gathers the states at the distance of level steps from Init.
	next  []value.State
	level int

	expanded, nextPulse int
	result              Result
}

func (s *search) run() error {
	s.in.SetLevel(0)
	if err := s.in.CheckAssumptions(); err != nil {
		return err
	}
	if s.spec.Init == nil && len(s.spec.Variables) == 0 {
		// Such a module is checked for its assumptions alone.
		return nil
	}
	group, err := symmetryGroup(s.in, s.spec.Symmetry)
	if err != nil {
		return err
	}
	for range s.options.Workers {
		s.workers = append(s.workers, newWorker(s, group))
	}
	s.chunks = make([]chunk, chunksPerWorker*len(s.workers))
	if err := s.start(); err != nil || s.result.Status != OK {
		return err
	}
	var states []value.State
	for len(s.next) > 0 {
		states, s.next = s.next, states[:0]
		s.level++
		for batch := range slices.Chunk(states, s.batchSize()) {
			if err := s.process(batch, s.expanded, (*worker).expand); err != nil || s.result.Status != OK {
				return err
			}
			s.expanded += len(batch)
			clear(batch)
		}
	}
	for i, action := range s.spec.Actions {
		if !slices.ContainsFunc(s.workers, func(w *worker) bool { return w.enabled[i] }) {
			s.result.NeverEnabled = append(s.result.NeverEnabled, action.Name)
		}
	}
	return nil
}

func (s *search) batchSize() int { return len(s.chunks) * maxChunk }

// start admits the initial states.
func (s *search) start() (err error) {
	var batch []value.State
	flush := func() bool {
		err = s.process(batch, s.result.Generated, (*worker).begin)
		batch = batch[:0]
		return err == nil && s.result.Status == OK
	}
	goOn := true
	initErr := s.in.Initial(func(state value.State) bool {
		if batch = append(batch, state); len(batch) == s.batchSize() {
			goOn = flush()
		}
		return goOn
	})
	switch {
	case !goOn || !flush():
		return err
	case initErr != nil:
		return &Failure{Err: initErr}
	case s.result.Generated == 0:
		return source.Errorf(ir.Unfold(s.spec.Init).Span, "there is no initial state").WithHint("no values of the variables satisfy this; check the constants")
	case s.result.States == 0:
		return source.Errorf(ir.Unfold(s.spec.Constraints[0].Expr).Span, "there is no initial state inside the constraints")
	}
	return nil
}

// process has the workers visit each state of batch, which they number from first, and admits their notes.
func (s *search) process(batch []value.State, first int, visit func(w *worker, number int, state value.State)) error {
	size := max(minChunk, (len(batch)+len(s.chunks)-1)/len(s.chunks))
	chunks := s.chunks[:(len(batch)+size-1)/size]
	var taken atomic.Int64
	work := func(w *worker) {
		w.noted.clear()
		w.in.SetLevel(s.level)
		for i := int(taken.Add(1)) - 1; i < len(chunks); i = int(taken.Add(1)) - 1 {
			w.chunk = chunk{notes: chunks[i].notes[:0]}
			for k := i * size; k < min((i+1)*size, len(batch)) && !w.stopped; k++ {
				visit(w, first+k, batch[k])
			}
			if chunks[i] = w.chunk; w.stopped {
				// The search ends at this chunk or at an earlier one, and all of those are taken.
				taken.Store(int64(len(chunks)))
			}
		}
	}
	var running sync.WaitGroup
	for i := 1; i < min(len(s.workers), len(chunks)); i++ {
		running.Go(func() { work(s.workers[i]) })
	}
	work(s.workers[0])
	running.Wait()
	for i := range chunks {
		if err := s.admit(&chunks[i]); err != nil || s.result.Status != OK {
			return err
		}
	}
	if s.options.Progress != nil && s.result.Generated >= s.nextPulse {
		s.nextPulse = s.result.Generated + pulse
		s.options.Progress(Progress{s.result.States, s.result.Generated, s.result.Depth, s.result.States - s.expanded})
	}
	return nil
}

func (s *search) admit(c *chunk) error {
	defer clear(c.notes)
	for i := range c.notes {
		n := &c.notes[i]
		admitted := n.inside && s.seen.add(n.fingerprint)
		if admitted {
			s.links, s.next = append(s.links, n.link), append(s.next, n.state)
			s.result.States, s.result.Depth = len(s.links), s.level+1
		}
		if last := c.stopped && i == len(c.notes)-1; n.fault == nil || !admitted && !last {
			continue
		}
		if err := s.report(n); err != nil || s.result.Status != OK {
			s.result.Generated += n.fault.generated
			return err
		}
	}
	s.result.Generated += c.generated
	return nil
}

// report turns the fault of n into a status, a warning or an error.
func (s *search) report(n *note) error {
	f := n.fault
	if _, inSpec := errors.AsType[*source.Error](f.err); f.err != nil && !inSpec {
		// The context has ended.
		return f.err
	}
	if f.kind == badType && len(s.result.Warnings) > 0 {
		return nil
	}
	at := n.link
	if n.state == nil {
		at = s.links[n.parent]
	}
	t, err := s.traceTo(at)
	if err != nil {
		return err
	}
	switch f.kind {
	case violation:
		s.result.Status, s.result.Property, s.result.Trace = Violated, f.property, t
	case deadlock:
		s.result.Status, s.result.Trace = Deadlock, t
	case badType:
		message := fmt.Sprintf("the type invariant `%s` is false in a reachable state", f.property)
		if f.err != nil {
			message = fmt.Sprintf("the type invariant `%s` cannot be evaluated in a reachable state: %v", f.property, f.err)
		}
		s.result.Warnings = append(s.result.Warnings, Warning{message, t})
	default:
		return &Failure{f.err, t}
	}
	return nil
}

// traceTo follows the links back from last, and then takes the same steps forward.
func (s *search) traceTo(last link) (trace.Trace, error) {
	ordinals := []int{last.ordinal}
	for last.parent != noParent {
		last = s.links[last.parent]
		ordinals = append(ordinals, last.ordinal)
	}
	var t trace.Trace
	for _, skipped := range slices.Backward(ordinals) {
		take := func(action string, state value.State) bool {
			if skipped--; skipped < 0 {
				t = append(t, trace.Step{Action: action, State: slices.Clone(state)})
			}
			return skipped >= 0
		}
		var err error
		if s.in.SetLevel(len(t)); len(t) == 0 {
			err = s.in.Initial(func(state value.State) bool { return take(trace.InitAction, state) })
		} else {
			err = s.in.Steps(t[len(t)-1].State, func(action int, next value.State) bool { return take(s.spec.Actions[action].Name, next) })
		}
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}
