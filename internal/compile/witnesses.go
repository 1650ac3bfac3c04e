package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
)

// witnesses are the last 64 valid states that the solver found, one in each bit of a word. Free inputs are false.
type witnesses struct {
	state []wire
	added int
	// words holds, by node, its values under them all. It is good for those that stamps marks with added.
	words  []uint64
	stamps []int
}

func (w *witnesses) grow(size int) {
	w.words = append(w.words, make([]uint64, max(size-len(w.words), 0))...)
	w.stamps = append(w.stamps, make([]int, max(size-len(w.stamps), 0))...)
}

// add takes the values of the state's inputs. It must follow a call of makeTrue.
func (w *witnesses) add(value func(wire) bool) {
	// The first state fills every place, so that each holds a valid one.
	places := uint64(1) << (w.added % 64)
	if w.added == 0 {
		places = ^uint64(0)
	}
	for _, input := range w.state {
		if w.words[input.Node()] &^= places; value(input) {
			w.words[input.Node()] |= places
		}
	}
	w.added++
}

func (w *witnesses) word(of wire) uint64 {
	if of.Negated() {
		return ^w.words[of.Node()]
	}
	return w.words[of.Node()]
}

// makeTrue reports whether all the goals are true in one of them.
func (w *witnesses) makeTrue(c *circuit.Circuit, goals []wire) bool {
	if w.grow(c.Size()); w.added == 0 {
		return false
	}
	for pending := slices.Clone(goals); len(pending) > 0; {
		top := pending[len(pending)-1]
		left, right, isGate := c.Operands(top)
		switch {
		case !isGate || w.stamps[top.Node()] == w.added:
		case w.stamps[left.Node()] != w.added:
			pending = append(pending, left)
			continue
		case w.stamps[right.Node()] != w.added:
			pending = append(pending, right)
			continue
		default:
			w.words[top.Node()] = w.word(left) & w.word(right)
		}
		w.stamps[top.Node()], pending = w.added, pending[:len(pending)-1]
	}
	all := ^uint64(0)
	for _, goal := range goals {
		all &= w.word(goal)
	}
	return all != 0
}
