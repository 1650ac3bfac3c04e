package ground

import (
	"slices"

	"github.com/lemmine/lemmine/kernels"
)

// RenamedElsewhere returns a test of whether a candidate is a renaming of one that has an earlier
// quantifier in place of one of its own, and so belongs to another template. Templates leaves out a
// template only if that is true of all its candidates.
func (t *Template) RenamedElsewhere() func(kernels.Clause) bool {
	var images [][]int
	for _, index := range t.Uses.list() {
		for earlier := range index {
			if !t.Uses.has(earlier) && t.space.interchangeable(earlier, index, t.Uses) {
				images = append(images, t.space.image(earlier, index))
			}
		}
	}
	return func(clause kernels.Clause) bool {
		return slices.ContainsFunc(images, func(image []int) bool {
			return !slices.ContainsFunc(clause, func(literal kernels.Literal) bool { return image[t.Literals[literal]] < 0 })
		})
	}
}
