package ground

import (
	"math/bits"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
)

// Values holds the truth of every atom, at every binding, in up to circuit.BlockRows states.
type Values struct {
	States int
	wires  []circuit.Block
}

// Evaluate runs the atoms on states, which has a column for each bit of the layout and at most
// circuit.BlockRows rows.
func (s *Space) Evaluate(states *bitset.Matrix) *Values {
	values := &Values{States: states.Rows(), wires: make([]circuit.Block, s.wireCount)}
	if states.Rows() == 0 {
		return values
	}
	inputs := make([]circuit.Block, states.Columns())
	for bit := range inputs {
		inputs[bit] = circuit.Block(states.Column(bit))
	}
	s.program.Run(new(circuit.Scratch), inputs, values.wires)
	return values
}

// lanes returns which bits of a word of a block stand for states.
func (v *Values) lanes(word int) uint64 {
	return 1<<min(max(v.States-64*word, 0), 64) - 1
}

// hashes returns a hash of a wire's values, and one of their complements.
func (v *Values) hashes(slot int32) (plain, negated uint64) {
	const multiplier = 0x9e3779b97f4a7c15
	for i, word := range v.wires[slot] {
		plain = bits.RotateLeft64((plain^word&v.lanes(i))*multiplier, 29)
		negated = bits.RotateLeft64((negated^^word&v.lanes(i))*multiplier, 29)
	}
	return plain, negated
}

// Spread returns at most count rows of states, evenly spaced.
func Spread(states *bitset.Matrix, count int) *bitset.Matrix {
	if states.Rows() <= count {
		return states.Clone()
	}
	var words, row []uint64
	for i := range count {
		row = states.Row(i*states.Rows()/count, row)
		words = append(words, row...)
	}
	return bitset.FromRows(words, count, states.Columns())
}

// A RowVisitor is given each row of a state. It must copy a row to keep it.
type RowVisitor func(state int, row []uint64)

// Rows visits the rows of the 64 states from state 64*word on: one for each binding of the leading
// universals that is within their domains.
func (t *Template) Rows(values *Values, word int, visit RowVisitor) {
	b := t.newRowBuilder(values, word)
	rows := make([]uint64, len(b.columns))
	b.run(func(states uint64) { b.transpose(states, rows, visit) })
}

// A rowBuilder works on 64 states at once, with a word for each literal of each plane.
type rowBuilder struct {
	*Template
	values *Values
	word   int
	emit   func(states uint64)
	// filter, if not nil, says for which of some states the current binding is wanted.
	filter   func(states uint64) uint64
	families []*family
	uses     []Mask
	binding  []int32
	// filled is one more than the binding that the columns hold, if they have begun to.
	filled    []int32
	begun     bool
	planeBits int
	plane     int
	columns   []uint64
}

func (t *Template) newRowBuilder(values *Values, word int) *rowBuilder {
	planeBits := 64 * bitset.WordsFor(len(t.Literals))
	b := &rowBuilder{
		Template: t, values: values, word: word, planeBits: planeBits,
		binding: make([]int32, len(t.space.quantifiers)), filled: make([]int32, len(t.space.quantifiers)),
		columns: make([]uint64, t.Format.Planes()*planeBits),
	}
	for literal := 0; literal < len(t.Literals); literal += 2 {
		atom := t.space.Atoms[t.Literals[literal]/2]
		b.families, b.uses = append(b.families, atom.family), append(b.uses, atom.Uses)
	}
	return b
}

// run fills the columns for each binding of the leading universals, and calls emit with the states in
// which that binding is within their domains.
func (b *rowBuilder) run(emit func(states uint64)) {
	b.emit = emit
	if lanes := b.values.lanes(b.word); lanes != 0 {
		b.bindLeading(0, lanes)
	}
}

func (b *rowBuilder) truth(f *family) uint64 {
	return b.values.wires[f.slots[f.at(b.binding)]][b.word]
}

// bind gives a quantifier a member, and returns the states in which its domain holds that member.
func (b *rowBuilder) bind(index, member int) uint64 {
	b.binding[index] = int32(member)
	if guard := b.space.quantifiers[index].guard; guard != nil {
		return b.truth(guard)
	}
	return ^uint64(0)
}

func (b *rowBuilder) bindLeading(level int, states uint64) {
	if level == len(b.leading) {
		if b.filter != nil {
			states = b.filter(states)
		}
		if states != 0 {
			b.fill()
			b.emit(states)
		}
		return
	}
	index := b.leading[level]
	for member := range b.space.quantifiers[index].members {
		if within := states & b.bind(index, member); within != 0 {
			b.bindLeading(level+1, within)
		}
	}
}

// fill computes the columns for the current binding of the leading universals.
func (b *rowBuilder) fill() {
	if len(b.middle)+len(b.trailing) > 0 {
		b.plane = 0
		b.bindMiddle(0, 0, 0)
		return
	}
	// From one binding to the next, most atoms keep their variables.
	var changed Mask
	for _, index := range b.leading {
		if b.filled[index] != b.binding[index]+1 {
			changed, b.filled[index] = changed|1<<index, b.binding[index]+1
		}
	}
	for i, uses := range b.uses {
		if uses&changed != 0 || !b.begun {
			truth := b.truth(b.families[i])
			b.columns[2*i], b.columns[2*i+1] = truth, ^truth
		}
	}
	b.begun = true
}

// bindMiddle fills the planes. A binding outside its domain must not count, so there every literal is
// forced: true under a universal, false under an existential. The outermost such binding decides.
func (b *rowBuilder) bindMiddle(level int, forcedTrue, forcedFalse uint64) {
	if level == len(b.middle) {
		plane := b.columns[b.plane*b.planeBits:][:len(b.Literals)]
		for i := range plane {
			plane[i] = forcedTrue
		}
		b.fold(0, ^forcedFalse, plane)
		b.plane++
		return
	}
	index := b.middle[level]
	q := b.space.quantifiers[index]
	for member := range q.members {
		outside := ^(b.bind(index, member) | forcedTrue | forcedFalse)
		if q.Exists {
			b.bindMiddle(level+1, forcedTrue, forcedFalse|outside)
		} else {
			b.bindMiddle(level+1, forcedTrue|outside, forcedFalse)
		}
	}
}

// fold distributes the trailing existentials over the clause: a literal is true if it is at some binding.
func (b *rowBuilder) fold(level int, states uint64, plane []uint64) {
	if level == len(b.trailing) {
		for i, f := range b.families {
			truth := b.truth(f)
			plane[2*i] |= states & truth
			plane[2*i+1] |= states &^ truth
		}
		return
	}
	index := b.trailing[level]
	for member := range b.space.quantifiers[index].members {
		if within := states & b.bind(index, member); within != 0 {
			b.fold(level+1, within, plane)
		}
	}
}

// fewStates is the number of rows below which picking out their bits beats transposing all 64.
const fewStates = 4

// transpose visits the row that the current binding has in each of the states.
func (b *rowBuilder) transpose(states uint64, rows []uint64, visit RowVisitor) {
	width := len(b.columns) / 64
	few := bits.OnesCount64(states) < fewStates
	if !few {
		for word := range width {
			block := [64]uint64(b.columns[64*word:])
			bitset.Transpose(&block)
			for lane, bits := range block {
				rows[lane*width+word] = bits
			}
		}
	}
	for ; states != 0; states &= states - 1 {
		lane := bits.TrailingZeros64(states)
		row := rows[lane*width:][:width]
		if few {
			pickLane(row, b.columns, lane)
		}
		visit(64*b.word+lane, row)
	}
}

// pickLane sets bit i of row to one bit of columns[i].
func pickLane(row, columns []uint64, lane int) {
	for word := range row {
		var picked uint64
		for _, column := range (*[64]uint64)(columns[64*word:]) {
			picked = picked>>1 | column>>(lane&63)<<63
		}
		row[word] = picked
	}
}
