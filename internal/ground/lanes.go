package ground

import (
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/kernels"
)

// Lanes is rows of up to 64 states, laid out so that row r belongs to state r%64. The states in which a
// clause is false are then the OR of the words of its column in a CTI matrix.
type Lanes struct {
	template *Template
	layers   []layer
}

// A layer is 64 rows. Bindings that are within their domains in different states share one.
type layer struct {
	columns []uint64
	filled  uint64
}

// Lanes returns all the rows of the first 64 states.
func (t *Template) Lanes(values *Values) *Lanes { return t.lanes(t.newRowBuilder(values, 0)) }

// Targets returns enough rows of the first 64 states that if a clause is false in a state, then it or a
// renaming of it is false in one of them. In a closed grammar that may instead be a consequence of it
// with fewer variables.
func (t *Template) Targets(values *Values) *Lanes {
	b := t.newRowBuilder(values, 0)
	b.filter = func(states uint64) uint64 {
		for _, pair := range t.exchangeable {
			if first, second := b.binding[pair[0]], b.binding[pair[1]]; first > second || first == second && t.space.closed {
				return 0
			}
		}
		return states
	}
	return t.lanes(b)
}

func (t *Template) lanes(b *rowBuilder) *Lanes {
	lanes, full := &Lanes{template: t}, 0
	b.run(func(states uint64) {
		for full < len(lanes.layers) && lanes.layers[full].filled == b.values.lanes(0) {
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
	})
	return lanes
}

// Table returns the rows as columns. It is true throughout in the rows that belong to no binding.
func (l *Lanes) Table() kernels.Table {
	t := l.template
	planes, planeBits := t.Format.Planes(), 64*bitset.WordsFor(len(t.Literals))
	table := kernels.Table{Shape: t.Format.Shape, Bits: bitset.New(64*len(l.layers), planes*len(t.Literals))}
	for literal := range t.Literals {
		for plane := range planes {
			column := table.Bits.Column(literal*planes + plane)
			for at, layer := range l.layers {
				column[at] = layer.columns[plane*planeBits+literal] | ^layer.filled
			}
		}
	}
	return table
}

// RowsOf visits the rows of one state.
func (l *Lanes) RowsOf(state int, visit func(row []uint64)) {
	row := make([]uint64, l.template.Format.Words())
	for _, layer := range l.layers {
		if layer.filled>>state&1 != 0 {
			pickLane(row, layer.columns, state)
			visit(row)
		}
	}
}

// Narrow returns a template with only the atoms of some clauses, and the clauses in its numbering. Its
// rows are far cheaper to build. It serves only to evaluate those clauses.
func (t *Template) Narrow(clauses []kernels.Clause) (*Template, []kernels.Clause) {
	var kept []kernels.Literal
	for _, clause := range clauses {
		for _, literal := range clause {
			kept = append(kept, literal&^1, literal|1)
		}
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	narrow := *t
	narrow.Literals, narrow.Format.Literals = make([]Literal, len(kept)), len(kept)
	for i, literal := range kept {
		narrow.Literals[i] = t.Literals[literal]
	}
	renumbered := make([]kernels.Clause, len(clauses))
	for i, clause := range clauses {
		for _, literal := range clause {
			place, _ := slices.BinarySearch(kept, literal)
			renumbered[i] = append(renumbered[i], kernels.Literal(place))
		}
	}
	return &narrow, renumbered
}

// Refuting visits, for each of the first 64 states, up to a number of its rows in which a clause is false.
func (t *Template) Refuting(values *Values, clause kernels.Clause, most int, visit RowVisitor) {
	narrow, renumbered := t.Narrow([]kernels.Clause{clause})
	b, probe := t.newRowBuilder(values, 0), narrow.newRowBuilder(values, 0)
	probe.binding = b.binding
	var counts [64]int
	b.filter = func(states uint64) uint64 {
		probe.fill()
		states &^= narrow.Format.HoldsInLanes(renumbered[0], probe.columns)
		for rest := states; rest != 0; rest &= rest - 1 {
			if lane := bits.TrailingZeros64(rest); counts[lane] == most {
				states &^= 1 << lane
			} else {
				counts[lane]++
			}
		}
		return states
	}
	rows := make([]uint64, len(b.columns))
	b.run(func(states uint64) { b.transpose(states, rows, visit) })
}
