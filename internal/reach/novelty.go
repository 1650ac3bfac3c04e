package reach

import (
	"math/bits"
	"math/rand/v2"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/layout"
)

// novelty finds the states that are worth walking from again. An event is a bit taking a value. A state
// is novel if an event led to it while some other bit had a value that the event has not been seen with.
type novelty struct {
	layout *layout.Layout
	// events is by 2*bit + value. An event that has not happened is nil.
	events []*event
	// byVariable lists the events that have happened, for each variable that has any.
	byVariable [][]*event
	place      map[int]int
	novel      []int32
	// room is how many more words the events may take to remember pairs.
	room int
}

type event struct {
	count int
	// row is a state that it led to: a recent novel one, or else any.
	row int
	// ones and zeros are the bits that it has been seen with at that value. They are nil if there was no room.
	ones, zeros []uint64
}

// pairWords limits the memory for pairs, which grows with the square of a state's size.
const pairWords = 1 << 22

func newNovelty(s *system) *novelty {
	return &novelty{layout: s.machine.Layout, events: make([]*event, 2*s.bits), place: map[int]int{}, room: pairWords}
}

// note records a step to a new row.
func (n *novelty) note(before, after []uint64, row int, random *rand.Rand) {
	novel := false
	for i, word := range after {
		for flipped := word ^ before[i]; flipped != 0; flipped &= flipped - 1 {
			shift := bits.TrailingZeros64(flipped)
			e := n.event(i*64+shift, int(word>>shift&1))
			e.count++
			if e.pairsWith(after) {
				e.row, novel = row, true
			} else if random.IntN(min(e.count, 16)) == 0 {
				e.row = row
			}
		}
	}
	if novel {
		n.novel = append(n.novel, int32(row))
	}
}

func (n *novelty) event(bit, value int) *event {
	if e := n.events[2*bit+value]; e != nil {
		return e
	}
	e := &event{}
	if width := bitset.WordsFor(n.layout.Bits()); n.room >= 2*width {
		n.room -= 2 * width
		e.ones, e.zeros = make([]uint64, width), make([]uint64, width)
	}
	variable := n.layout.VariableOf(bit)
	place, known := n.place[variable]
	if !known {
		place, n.byVariable = len(n.byVariable), append(n.byVariable, nil)
		n.place[variable] = place
	}
	n.events[2*bit+value], n.byVariable[place] = e, append(n.byVariable[place], e)
	return e
}

// pairsWith records the bits of a state, and reports whether one of them had a new value.
func (e *event) pairsWith(state []uint64) bool {
	var unseen uint64
	for i, ones := range e.ones {
		word := state[i]
		unseen |= word&^ones | ^(word | e.zeros[i])
		e.ones[i], e.zeros[i] = ones|word, e.zeros[i]|^word
	}
	return unseen != 0
}

// rareRow returns a state that a rare event led to, or none. Each variable gets the same share, so that
// a large set of messages does not crowd out a small counter.
func (n *novelty) rareRow(random *rand.Rand) int {
	if len(n.byVariable) == 0 {
		return none
	}
	var rarest *event
	for range 3 {
		events := n.byVariable[random.IntN(len(n.byVariable))]
		if e := events[random.IntN(len(events))]; rarest == nil || e.count < rarest.count {
			rarest = e
		}
	}
	return rarest.row
}

// novelRow returns a novel state, more often a recent one, or none.
func (n *novelty) novelRow(random *rand.Rand) int {
	if len(n.novel) == 0 {
		return none
	}
	return int(n.novel[max(random.IntN(len(n.novel)), random.IntN(len(n.novel)))])
}
