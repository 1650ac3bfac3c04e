package infer

import (
	"slices"

	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/slicing"
)

// slicedSample is the number of states on which a slice is measured.
const slicedSample = 1 << 10

// measureSlices records how much the slices of the obligations that needed support leave out.
func (s *search) measureSlices() {
	if s.pool == nil || len(s.pool.Space.Atoms) == 0 {
		return
	}
	sample, known := ground.Spread(s.evidence.Explored(), slicedSample), map[slicing.Set][2]float64{}
	var atoms, rows []float64
	for _, node := range s.needed() {
		for _, o := range s.in.Obligations(node) {
			if len(o.Support) == 0 {
				continue
			}
			if _, measured := known[o.Slice]; !measured {
				var bits []int
				for bit := range sample.Columns() {
					if o.Slice.Has(s.in.Machine.Layout.VariableOf(bit)) {
						bits = append(bits, bit)
					}
				}
				all := s.pool.Space.Atoms
				kept := slices.DeleteFunc(slices.Clone(all), func(a *ground.Atom) bool { return !o.Slice.Covers(a.Reads) })
				known[o.Slice] = [2]float64{
					float64(len(kept)) / float64(len(all)), float64(sample.Project(bits).Deduplicate().Rows()) / float64(sample.Rows()),
				}
			}
			atoms, rows = append(atoms, known[o.Slice][0]), append(rows, known[o.Slice][1])
		}
	}
	if len(atoms) > 0 {
		slices.Sort(atoms)
		slices.Sort(rows)
		s.statistics.SliceAtoms, s.statistics.SliceRows = atoms[len(atoms)/2], rows[len(rows)/2]
	}
}
