package derive

// A fact about a process mostly holds over a stretch of its program. With only an atom for each label, that
// takes a lemma for each label, and a lemma about two processes takes one for each pair. So the labels
// at which some plain atom is always true, or always false, make an atom too.

import (
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

const (
	// fewestLabels is the fewest values of a program counter. Any set of fewer is one value, or all but one.
	fewestLabels = 4
	// maxPhases limits the sets of labels of one program counter.
	maxPhases = 24
)

// isNamedOnly reports whether lemmas speak of a sort only by naming its values.
func (s *sort) isNamedOnly() bool { return s.domain == nil && !s.ordered }

// findPhases adds the phases of each term that looks like a program counter.
func (d *derivation) findPhases(sample func() *steps) {
	for _, counter := range d.terms.list {
		if counter.sort.isNamedOnly() && len(counter.sort.constants) >= fewestLabels && len(counter.params) <= 1 && counter.guards == nil {
			d.phases = append(d.phases, d.phasesOf(counter, sample())...)
		}
	}
}

func (d *derivation) phasesOf(counter pattern, sample *steps) []pattern {
	var labels []*ir.Expr
	var at []*history
	for _, label := range counter.sort.constants {
		h := sample.follow(counter.with(ir.New(ir.OpEq, counter.expr, label.expr)))
		if h != nil && meets(h, h, 0) {
			labels, at = append(labels, label.expr), append(at, h)
		}
	}
	var phases []pattern
	seen := map[uint]bool{}
	for _, fact := range d.basic.list {
		isOwn := len(fact.params) == 0 || len(fact.params) == 1 && len(counter.params) == 1 && fact.params[0].sort == counter.params[0].sort
		if !isOwn || len(labels) < fewestLabels {
			continue
		}
		h := sample.follow(fact)
		for sign := uint64(0); sign < 2 && h != nil && len(phases) < maxPhases; sign++ {
			set, members := ir.New(ir.OpSet), uint(0)
			for i, label := range labels {
				if !meets(at[i], h, -sign) {
					set.Args, members = append(set.Args, label), members|1<<i
				}
			}
			if size := len(set.Args); size >= 2 && size <= len(labels)-2 && !seen[members] {
				seen[members], seen[1<<len(labels)-1-members] = true, true
				phases = append(phases, counter.with(ir.New(ir.OpIn, counter.expr, set)))
			}
		}
	}
	return slices.Clip(phases)
}

// meets reports whether two formulas are ever true together, of one process. The second may be of none,
// and a sign of all ones negates it.
func meets(a, b *history, signB uint64) bool {
	for _, states := range [][2]*bitset.Matrix{{a.before, b.before}, {a.after, b.after}} {
		for column := range states[0].Columns() {
			other := states[1].Column(column % states[1].Columns())
			for i, word := range states[0].Column(column)[:bitset.WordsFor(states[0].Rows())] {
				if word&(other[i]^signB) != 0 {
					return true
				}
			}
		}
	}
	return false
}
