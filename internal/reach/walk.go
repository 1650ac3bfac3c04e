package reach

// A uniform walk spends its steps on what is always possible, such as timeouts, and seldom lets a protocol
// finish anything. So a walk picks an action first and then one of its steps. Actions that are seldom
// enabled weigh more, and each walk skews the weights in its own way, as in swarm testing. A walk that ends
// starts again from a state that showed something rare or new: see novelty.go.

import (
	"context"
	"math/bits"

	"github.com/lemmine/lemmine/internal/circuit"
)

const (
	// stepsPerWalker is the share of a budget that each walker should get. More walkers cost less and go less deep.
	stepsPerWalker = 32
	fewestWalkers  = 16
	// A walk takes from shortestWalk to longestWalk steps, or ends after staleSteps known states in a row.
	shortestWalk, longestWalk = 8, 64
	staleSteps                = 6
	// weightSpread is the number of powers of two over which a walk skews the weights of actions.
	weightSpread = 7
	// outsideEvery is how many rounds pass between looks at the successors outside the constraints.
	outsideEvery = 16
)

// walks is a walker per lane.
type walks struct {
	// rows gives the state of each walker.
	rows    []int32
	walkers []walker
	// weights holds a weight per action for each walker.
	weights []float32
	// possible counts, by action, the steps at which it could be taken, among so many.
	possible []int
	steps    int
	// shallow is the number of rows that were found breadth-first.
	shallow int
	novelty *novelty
	rounds  int
	// yield is the recent share of steps that found a new state.
	yield float64
	// byAction holds the lanes that can take an action, and then those that picked it.
	byAction []lanes
}

type walker struct {
	left, stale int
	// choice is the step to take. It is drawn among options, of an action that is drawn by weight.
	choice  *firing
	options uint32
	action  int
	weight  float32
}

func newWalks(x *Explorer) *walks {
	actions := x.system.actions
	return &walks{possible: make([]int, actions), byAction: make([]lanes, actions), shallow: x.Len(), novelty: newNovelty(x.system), yield: 1}
}

// resize adds walkers to suit a budget.
func (w *walks) resize(budget int) {
	if more := min(max(budget/stepsPerWalker, fewestWalkers), circuit.BlockRows) - len(w.rows); more > 0 {
		w.rows = append(w.rows, make([]int32, more)...)
		w.walkers = append(w.walkers, make([]walker, more)...)
		w.weights = append(w.weights, make([]float32, more*len(w.possible))...)
	}
}

func (w *walks) productive() bool { return w.yield > 0.2 }

// walk takes one step with each walker.
func (x *Explorer) walk(ctx context.Context, b *batch) error {
	w := x.walks
	for lane := range w.walkers {
		if w.walkers[lane].left <= 0 {
			if err := x.restart(ctx, lane); err != nil {
				return err
			}
		}
	}
	if x.testNewRows(b); x.stop != nil {
		return nil
	}
	if err := x.evaluate(ctx, b, w.rows); err != nil || x.stop != nil {
		return err
	}
	x.pickActions(b)
	x.pickSteps(b)
	before := x.Len()
	for lane := 0; lane < len(w.walkers) && x.Len() < x.target; lane++ {
		x.advance(b, lane)
	}
	w.yield += (float64(x.Len()-before)/float64(len(w.rows)) - w.yield) / 4
	if x.testNewRows(b); w.rounds%outsideEvery == 0 {
		x.testOutside(b)
	}
	w.rounds++
	return nil
}

func (x *Explorer) restart(ctx context.Context, lane int) (err error) {
	w, row := x.walks, none
	switch draw := x.random.IntN(16); {
	case draw < 4 && !x.roots.spent() && x.Len() < x.target:
		row, err = x.addRoot(ctx)
	case draw < 2:
		row = x.random.IntN(max(w.shallow, 1))
	case draw < 10:
		row = w.novelty.rareRow(x.random)
	case draw < 14:
		row = w.novelty.novelRow(x.random)
	}
	if row == none {
		row = x.random.IntN(x.Len())
	}
	w.rows[lane] = int32(row)
	w.walkers[lane] = walker{left: shortestWalk + x.random.IntN(longestWalk-shortestWalk)}
	weights := w.weights[lane*len(w.possible):]
	for action, possible := range w.possible {
		rarity := float32(w.steps+1) / float32(possible+w.steps/32+1)
		weights[action] = rarity * float32(int(1)<<x.random.IntN(weightSpread))
	}
	return err
}

// pickActions leaves in byAction the lanes that picked each action.
func (x *Explorer) pickActions(b *batch) {
	w := x.walks
	clear(w.byAction)
	for firing := range b.firings() {
		for k, word := range &firing.moves {
			w.byAction[firing.step.action][k] |= word
		}
	}
	for lane := range w.walkers {
		walker := &w.walkers[lane]
		walker.choice, walker.options, walker.action, walker.weight = nil, 0, none, 0
	}
	w.steps += len(w.walkers)
	for action := range w.byAction {
		w.possible[action] += w.byAction[action].count()
		for lane := range w.byAction[action].all() {
			walker, weight := &w.walkers[lane], w.weights[lane*len(w.possible)+action]
			if walker.weight += weight; x.random.Float32()*walker.weight <= weight {
				walker.action = action
			}
		}
	}
	clear(w.byAction)
	for lane := range w.walkers {
		if action := w.walkers[lane].action; action != none {
			putBit(w.byAction[action][:], lane, true)
		}
	}
}

func (x *Explorer) pickSteps(b *batch) {
	w := x.walks
	for firing := range b.firings() {
		for k, picked := range &w.byAction[firing.step.action] {
			for word := picked & firing.moves[k]; word != 0; word &= word - 1 {
				walker := &w.walkers[k*64+bits.TrailingZeros64(word)]
				if walker.options++; walker.options == 1 || x.random.Uint32N(walker.options) == 0 {
					walker.choice = firing
				}
			}
		}
	}
}

func (x *Explorer) advance(b *batch, lane int) {
	w := x.walks
	walker := &w.walkers[lane]
	if walker.choice == nil {
		walker.left = 0
		return
	}
	next := b.successor(walker.choice, lane)
	row, added := x.add(next, origin{w.rows[lane], int32(walker.action)})
	w.rows[lane] = int32(row)
	walker.left--
	if walker.stale++; added {
		walker.stale = 0
		w.novelty.note(b.state(lane), next, row, x.random)
	} else if walker.stale == staleSteps {
		walker.left = 0
	}
}
