package compile

import (
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// A count is a number that is mostly compared with a constant, which is far cheaper than knowing it.
type count struct {
	// The number is sure plus how many of the wires are true.
	sure  int
	wires []wire
	// reached[i] says that more than i wires are true. It is extended on demand.
	reached []wire
	// digits is how many wires are true, in binary from the lowest digit, once that is needed.
	digits []wire
	exact  term

	// The size of a patched set has no wires. It is that of the base, plus one of the shifts.
	base   *count
	shifts []Member
	// addends are those of a large sum, which has that form too.
	addends []term
}

const (
	// mostUnary limits the gates of a comparison in unary, which a solver handles better than binary.
	mostUnary = 1 << 15
	// mostShifting is the greatest distance for which a size is worked out from that of the base.
	mostShifting = 16
)

// newCount counts wires. If they are ordered, each is true only if those before it are.
func newCount(wires []wire, ordered bool) *count {
	n := &count{}
	for _, w := range wires {
		if w == never && ordered {
			break
		}
		if w == always {
			n.sure++
		} else if w != never {
			n.wires = append(n.wires, w)
		}
	}
	if ordered {
		n.reached = n.wires
	}
	return n
}

func (n *count) term() term {
	if n.wires == nil && n.base == nil {
		return number(n.sure)
	}
	return term{form: &form{kinds: integers, count: n}}
}

func (n *count) extent() (low, high int64) {
	if n.base == nil {
		return int64(n.sure), int64(n.sure + len(n.wires))
	}
	low, high = n.base.extent()
	if low += n.shifts[0].Value.Int(); n.addends == nil {
		low = max(low, 0)
	}
	return low, high + n.shifts[len(n.shifts)-1].Value.Int()
}

func (c *compiler) cardinality(set term) term {
	if set.isConstant() {
		return number(set.fixed.Len())
	}
	if l := set.elements(); l != nil {
		return c.countElements(l)
	}
	return c.countOf(c.memberSet(set)).term()
}

func (c *compiler) countOf(s *memberSet) *count {
	switch {
	case s.count != nil:
	case s.atOnce() <= mostShifting && s.atOnce() < s.size():
		s.count = newCount(c.tally(wiresOf(s.all()), s.atOnce()), true)
	case s.base == nil || s.distance() > mostShifting:
		c.spend(s.size())
		s.count = newCount(wiresOf(s.all()), false)
	default:
		var added, removed []wire
		for _, edit := range s.members {
			before := s.base.has(edit.Value)
			added, removed = append(added, c.And(edit.In, before.Not())), append(removed, c.And(before, edit.In.Not()))
		}
		shift := c.calculate(value.Sub, c.countedUpTo(added, s.distance()), c.countedUpTo(removed, s.distance()))
		s.count = &count{base: c.countOf(s.base), shifts: c.options(c.asInteger(shift))}
	}
	return s.count
}

// countedUpTo counts wires of which no more than most are true.
func (c *compiler) countedUpTo(wires []wire, most int) term {
	wires = slices.DeleteFunc(wires, func(w wire) bool { return w == never })
	return c.counted(newCount(c.tally(wires, most), true))
}

// exceeds says whether the count is above limit.
func (c *compiler) exceeds(n *count, limit int64) wire {
	switch low, high := n.extent(); {
	case limit < low:
		return always
	case limit >= high:
		return never
	case n.base != nil:
		return c.overOptions(n.shifts, func(shift int64) wire { return c.exceeds(n.base, limit-shift) })
	}
	i := int(limit) - n.sure
	if i >= len(n.reached) && (i == 0 || i*len(n.wires) <= mostUnary) {
		n.reached = c.tally(n.wires, i+1)
	}
	if i < len(n.reached) {
		return n.reached[i]
	}
	if n.digits == nil {
		n.digits = c.inBinary(n.wires)
	}
	above := never
	for place, digit := range n.digits {
		if i>>place&1 == 0 {
			above = c.Or(digit, above)
		} else {
			above = c.And(digit, above)
		}
	}
	return above
}

// inBinary counts wires with a full adder for each.
func (c *compiler) inBinary(wires []wire) []wire {
	digits := make([]wire, bits.Len(uint(len(wires))))
	column := append([]wire(nil), wires...)
	for place := range digits {
		var carries []wire
		for c.spend(len(column)); len(column) > 1; column = column[3:] {
			if len(column) == 2 {
				column = append(column, never)
			}
			a, b, carry := column[0], column[1], column[2]
			half := c.And(c.And(a, b).Not(), c.Or(a, b))
			column = append(column, c.And(c.And(half, carry).Not(), c.Or(half, carry)))
			carries = append(carries, c.Or(c.And(a, b), c.And(half, carry)))
		}
		digits[place], column = column[0], carries
	}
	return digits
}

// tally sorts wires, true ones first, and returns at most the first limit of them.
func (c *compiler) tally(wires []wire, limit int) []wire {
	if len(wires) <= 1 {
		return wires
	}
	if len(wires) < largeSet {
		return c.addTallies(c.tally(wires[:len(wires)/2], limit), c.tally(wires[len(wires)/2:], limit), limit)
	}
	// Successors differ in few wires. Cutting where the content says, not in the middle, lets them share the rest.
	cut, highest, hash := 0, uint64(0), uint64(limit)
	for i, w := range wires {
		rank := mix(uint64(w))
		if hash = mix(hash ^ rank); i >= len(wires)/16+1 && i < len(wires)-len(wires)/16 && rank >= highest {
			cut, highest = i, rank
		}
	}
	c.spend(len(wires) / 16)
	known := c.tallies[hash]
	if known.limit != limit || !slices.Equal(known.wires, wires) {
		known = knownTally{wires, c.addTallies(c.tally(wires[:cut], limit), c.tally(wires[cut:], limit), limit), limit}
		c.tallies[hash] = known
	}
	return known.sorted
}

type knownTally struct {
	wires, sorted []wire
	limit         int
}

func (c *compiler) addTallies(a, b []wire, limit int) []wire {
	sums := make([]wire, min(limit, len(a)+len(b)))
	var ways []wire
	for total := range sums {
		ways = ways[:0]
		for fromA := max(0, total+1-len(b)); fromA <= min(total+1, len(a)); fromA++ {
			ways = append(ways, c.And(atLeast(a, fromA), atLeast(b, total+1-fromA)))
		}
		c.spend(len(ways))
		sums[total] = c.OrAll(ways)
	}
	return sums
}

func atLeast(tally []wire, n int) wire {
	if n == 0 {
		return always
	}
	return tally[n-1]
}

func (c *compiler) counted(n *count) term {
	if n.exact.isMissing() && n.addends != nil {
		n.exact = c.calculate(value.Add, n.addends[0], n.addends[1])
	}
	if n.exact.isMissing() {
		low, high := n.extent()
		options := make([]Member, high-low+1)
		// From the top, so that one tally serves all.
		for total := high; total >= low; total-- {
			options[total-low] = Member{value.Int(total), c.And(c.exceeds(n, total-1), c.exceeds(n, total).Not())}
		}
		n.exact = oneOf(options)
	}
	return n.exact
}
