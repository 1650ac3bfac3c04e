package reach

import (
	"context"
	"iter"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
)

// A batch is a state in each lane, and what every step does to them.
//
// It holds the states both by row and by column. A lane's next state mostly differs from its last in a
// few bits, so loading flips just those, and nothing is transposed.
type batch struct {
	// rows gives the explorer's row for each lane in use.
	rows   []int32
	active lanes
	states []uint64
	inputs []circuit.Block
	// results is by group.
	results []result
	workers []worker

	// next holds the last successor, and words any number of states.
	next, words []uint64
}

type worker struct {
	scratch         circuit.Scratch
	guards, effects []circuit.Block
}

type result struct {
	firings []firing
	flips   []flip
}

// A firing is a step that some lane enables.
type firing struct {
	step *step
	// The step moves a lane to another state inside the constraints, or to one outside them that fits
	// the layout, or it escapes or fails there.
	moves, outside, faults lanes
	// beyond says that the successor is outside both the constraints and the layout.
	beyond lanes
	flips  []flip
}

// A flip is a bit that a step changes in some lanes.
type flip struct {
	lanes lanes
	bit   int
}

// parallelSize is the number of instructions below which waking a goroutine costs more than it saves.
const parallelSize = 20_000

func (s *system) borrowBatch() *batch {
	if b, ok := s.batches.Get().(*batch); ok {
		return b
	}
	width := bitset.WordsFor(s.bits)
	return &batch{
		states:  make([]uint64, circuit.BlockRows*width),
		inputs:  make([]circuit.Block, len(s.inputs)),
		results: make([]result, len(s.groups)),
		workers: make([]worker, min(s.workers, 1+s.size/parallelSize)),
		next:    make([]uint64, width),
	}
}

func (b *batch) state(lane int) []uint64 { return b.states[lane*len(b.next):][:len(b.next)] }

// evaluate loads the rows into a batch, runs every step on them, and notes what it shows.
func (x *Explorer) evaluate(ctx context.Context, b *batch, rows []int32) error {
	b.rows, b.active = append(b.rows[:0], rows...), lanes{}
	for lane, row := range rows {
		b.load(lane, x.State(int(row)))
	}
	sampling := len(x.system.sampled) > 0
	if sampling {
		x.drawChoices(ctx, b)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	var next atomic.Int32
	work := func(w *worker) {
		for i := int(next.Add(1)) - 1; i < len(b.results); i = int(next.Add(1)) - 1 {
			b.run(x.system.groups[i], w, &b.results[i])
		}
	}
	var others sync.WaitGroup
	for i := 1; i < len(b.workers); i++ {
		others.Go(func() { work(&b.workers[i]) })
	}
	work(&b.workers[0])
	others.Wait()
	if sampling {
		x.noteTaken(b)
	}
	x.noteFaults(b)
	return nil
}

func (b *batch) load(lane int, state []uint64) {
	old, word, mask := b.state(lane), lane>>6, uint64(1)<<(lane&63)
	b.active[word] |= mask
	for i, bitsNow := range state {
		for differs := old[i] ^ bitsNow; differs != 0; differs &= differs - 1 {
			b.inputs[i*64+bits.TrailingZeros64(differs)][word] ^= mask
		}
		old[i] = bitsNow
	}
}

func (b *batch) run(g *group, w *worker, r *result) {
	r.firings, r.flips = r.firings[:0], r.flips[:0]
	w.guards = slices.Grow(w.guards[:0], len(g.steps))[:len(g.steps)]
	g.guards.Run(&w.scratch, b.inputs, w.guards)
	var e *effects
	for i, s := range g.steps {
		enabled := (*lanes)(&w.guards[i])
		if enabled.empty() {
			continue
		}
		for k := range enabled {
			enabled[k] &= b.active[k]
		}
		if enabled.empty() {
			continue
		}
		if e == nil {
			e = g.effects()
			w.effects = slices.Grow(w.effects[:0], e.outputs)[:e.outputs]
			e.program.Run(&w.scratch, b.inputs, w.effects)
		}
		b.fire(s, enabled, e.places[i], w.effects, r)
	}
}

// fire adds the firing of a step to r.
func (b *batch) fire(s *step, enabled *lanes, places []int32, outputs []circuit.Block, r *result) {
	f, first := firing{step: s}, len(r.flips)
	inside, escapes := &outputs[places[0]], &outputs[places[1]]
	var changed lanes
	for i, change := range s.changes {
		now, next := &b.inputs[change.Bit], &outputs[places[2+i]]
		var differs lanes
		for k := range differs {
			differs[k] = (now[k] ^ next[k]) & enabled[k]
			changed[k] |= differs[k]
		}
		if !differs.empty() {
			r.flips = append(r.flips, flip{differs, change.Bit})
		}
	}
	for k := range changed {
		f.moves[k] = changed[k] &^ escapes[k] & inside[k]
		f.outside[k] = changed[k] &^ escapes[k] &^ inside[k]
		f.beyond[k] = enabled[k] & escapes[k] &^ inside[k]
		f.faults[k] = enabled[k] & escapes[k] & inside[k]
	}
	f.flips = r.flips[first:]
	r.firings = append(r.firings, f)
}

// firings yields the firings in the order of their actions.
func (b *batch) firings() iter.Seq[*firing] {
	return func(yield func(*firing) bool) {
		for i := range b.results {
			for k := range b.results[i].firings {
				if !yield(&b.results[i].firings[k]) {
					return
				}
			}
		}
	}
}

// successor returns the state that a firing takes a lane to. It lasts until the next call.
func (b *batch) successor(f *firing, lane int) []uint64 {
	copy(b.next, b.state(lane))
	word, shift := lane>>6&(circuit.BlockWords-1), lane&63
	for i := range f.flips {
		flip := &f.flips[i]
		b.next[flip.bit>>6] ^= flip.lanes[word] >> shift & 1 << (flip.bit & 63)
	}
	return b.next
}
