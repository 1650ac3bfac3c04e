package reach

import (
	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A Kind is a reason to stop exploring.
type Kind int

// The kinds of Stop.
const (
	Bad     Kind = iota // Row is a bad state, and Action led to it. It may be a first one outside the constraints.
	Fails               // evaluating Action at Row is an error
	Escapes             // Action leads from Row to a state inside the constraints that does not fit the layout
)

// A Stop says why an explorer grows no more.
type Stop struct {
	Kind Kind
	// Row is -1 where Init fails or escapes.
	Row int
	// Action is an index into the explorer's actions, or -1 for Init.
	Action int
	// Next is the true successor, for Escapes.
	Next value.State
	// Others are further reachable states that escape, by other steps. Widening by all saves rounds.
	Others []value.State
}

// mostEscapes limits Next and Others together.
const mostEscapes = 32

type stop struct {
	Stop
	// escapes are the steps whose true successors are still to be computed.
	escapes []escape
}

type escape struct {
	step    *compile.Step
	row     int
	choices map[circuit.Wire]bool
}

// Stop returns why exploration stopped, or nil. For Escapes it asks the machine, which nothing else
// may use meanwhile.
func (x *Explorer) Stop() *Stop {
	if x.stop == nil {
		return nil
	}
	m := x.system.machine
	for i, e := range x.stop.escapes {
		for bit := 0; e.row != none && bit < len(m.State); bit++ {
			e.choices[m.State[bit]] = hasBit(x.State(e.row), bit)
		}
		if next := m.Successor(e.step, func(input circuit.Wire) bool { return e.choices[input] }); i == 0 {
			x.stop.Next = next
		} else {
			x.stop.Others = append(x.stop.Others, next)
		}
	}
	x.stop.escapes = nil
	return &x.stop.Stop
}

// escaped records that a step leaves the layout. chosen gives the values of its sampled choices.
func (x *Explorer) escaped(s *step, row int, chosen func(choice int) bool) {
	if x.stop == nil {
		x.stop = &stop{Stop: Stop{Kind: Escapes, Row: row, Action: s.action}}
	}
	if x.stop.Kind != Escapes || len(x.stop.escapes) == mostEscapes {
		return
	}
	e := escape{step: s.source, row: row, choices: map[circuit.Wire]bool{}}
	for i, choice := range s.source.Choices {
		if s.choices == nil {
			e.choices[choice] = s.fixed[i]
		} else {
			e.choices[choice] = chosen(i)
		}
	}
	x.stop.escapes = append(x.stop.escapes, e)
}

// noteFaults looks in an evaluated batch for steps that fail or escape.
func (x *Explorer) noteFaults(b *batch) {
	for firing := range b.firings() {
		s := firing.step
		x.enabled[s.action] = x.enabled[s.action] || s.source != nil
		x.noteExits(b, firing)
		lane := firing.faults.first()
		switch {
		case lane == none:
		case s.source != nil:
			x.escaped(s, int(b.rows[lane]), func(choice int) bool { return hasBit(b.inputs[s.firstChoice+choice][:], lane) })
		case x.stop == nil:
			x.stop = &stop{Stop: Stop{Kind: Fails, Row: int(b.rows[lane]), Action: s.action}}
		}
	}
}

// testNewRows brings columns up to date, and stops at the first new row that is bad.
func (x *Explorer) testNewRows(b *batch) {
	from, to := x.columns.Rows(), x.Len()
	b.words = b.words[:0]
	for row := from; row < to; row++ {
		b.words = append(b.words, x.State(row)...)
	}
	x.columns.AppendRows(b.words, to-from)
	if x.stop != nil {
		return
	}
	if row := x.system.firstBad(b, x.columns, from); row != none {
		x.stop = &stop{Stop: Stop{Kind: Bad, Row: row, Action: int(x.origins[row].action)}}
	}
}

// testOutside looks for a bad state among the successors of a batch that are outside the constraints.
// Only a bad one becomes a row.
func (x *Explorer) testOutside(b *batch) {
	if x.system.bad == nil {
		return
	}
	var origins []origin
	b.words = b.words[:0]
	test := func() {
		if x.stop == nil && len(origins) > 0 {
			if i := x.system.firstBad(b, bitset.FromRows(b.words, len(origins), x.system.bits), 0); i != none {
				x.stopAtBad(b.words[i*len(b.next):][:len(b.next)], origins[i])
			}
		}
		origins, b.words = origins[:0], b.words[:0]
	}
	for firing := range b.firings() {
		for lane := range firing.outside.all() {
			b.words = append(b.words, b.successor(firing, lane)...)
			if origins = append(origins, origin{b.rows[lane], int32(firing.step.action)}); len(origins) == circuit.BlockRows {
				test()
			}
		}
	}
	test()
}

func (x *Explorer) stopAtBad(state []uint64, from origin) {
	row, _ := x.add(state, from)
	x.stop = &stop{Stop: Stop{Kind: Bad, Row: row, Action: int(x.origins[row].action)}}
}

// firstBad returns the first bad row of states from the given one on, or none.
func (s *system) firstBad(b *batch, states *bitset.Matrix, from int) int {
	if s.bad == nil || from == states.Rows() {
		return none
	}
	row := firstBit(s.bad.RunMatrix(&b.workers[0].scratch, states, from, states.Rows()).Column(0))
	if row == none {
		return none
	}
	return from + row
}
