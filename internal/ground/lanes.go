package ground

import (
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// Lanes is the rows of up to 64 states, laid out so that row r belongs to state r%64. The states in
// which a clause is false are then the OR of the words of its column in a CTI matrix.
type Lanes struct {
	// Table is true throughout in the rows that belong to no binding.
	Table kernels.Table

	template *Template
	layers   []layer
}

// A layer is 64 rows. Bindings that are within their domains in different states share one.
type layer struct {
	columns []uint64
	filled  uint64
	// renamed marks a row that is another row of its state with two variables exchanged, where the
	// template has a renaming of each clause to match.
	renamed uint64
}

// Lanes returns the rows of the first 64 states.
func (t *Template) Lanes(values *Values) *Lanes {
	lanes, b := &Lanes{template: t}, t.newRowBuilder(values, 0)
	full := 0
	b.run(func(states uint64) {
		for full < len(lanes.layers) && lanes.layers[full].filled == values.lanes(0) {
			full++
		}
		at := full
		for at < len(lanes.layers) && lanes.layers[at].filled&states != 0 {
			at++
		}
		if at == len(lanes.layers) {
			lanes.layers = append(lanes.layers, layer{columns: make([]uint64, len(b.columns))})
		}
		l := &lanes.layers[at]
		for i, column := range b.columns {
			l.columns[i] |= column & states
		}
		l.filled |= states
		if slices.ContainsFunc(t.exchangeable, func(pair [2]int) bool { return b.binding[pair[0]] > b.binding[pair[1]] }) {
			l.renamed |= states
		}
	})
	planes := t.Format.Planes()
	lanes.Table = kernels.Table{Shape: t.Format.Shape, Bits: bitset.New(64*len(lanes.layers), planes*len(t.Literals))}
	for literal := range t.Literals {
		for plane := range planes {
			column := lanes.Table.Bits.Column(literal*planes + plane)
			for at, l := range lanes.layers {
				column[at] = l.columns[plane*b.planeBits+literal] | ^l.filled
			}
		}
	}
	return lanes
}

// RowsOf visits the rows of one state, but for those that are renamings of others.
func (l *Lanes) RowsOf(state int, visit func(row []uint64)) {
	row := make([]uint64, l.template.Format.Words())
	for _, layer := range l.layers {
		if (layer.filled&^layer.renamed)>>state&1 != 0 {
			pickLane(row, layer.columns, state)
			visit(row)
		}
	}
}
