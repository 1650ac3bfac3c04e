package enumerate

import (
	"slices"

	"github.com/lemmine/lemmine/kernels"
)

// leastRenaming returns the first in lexical order of the clauses that any series of renamings makes of one.
// Canonical tries one renaming at a time, so with three variables it may accept two of a kind.
func (s Space) leastRenaming(clause kernels.Clause) kernels.Clause {
	if len(s.Renamings) == 0 {
		return clause
	}
	length := len(clause)
	orbit, least := append(make(kernels.Clause, 0, 8*length), clause...), clause
	for next := 0; next < len(orbit); next += length {
		for _, renaming := range s.Renamings {
			end := len(orbit)
			orbit = appendImage(orbit, orbit[next:next+length], renaming)
			if image := orbit[end:]; len(image) == 0 || hasClause(orbit[:end], image) {
				orbit = orbit[:end]
			} else if slices.Compare(image, least) < 0 {
				least = image
			}
		}
	}
	return least
}

// appendImage appends nothing if a literal has no image.
func appendImage(into, clause kernels.Clause, renaming []int) kernels.Clause {
	start := len(into)
	for _, literal := range clause {
		if renaming[literal] < 0 {
			return into[:start]
		}
		into = append(into, kernels.Literal(renaming[literal]))
	}
	slices.Sort(into[start:])
	return into
}

func hasClause(endToEnd, clause kernels.Clause) bool {
	for start := 0; start < len(endToEnd); start += len(clause) {
		if slices.Equal(endToEnd[start:start+len(clause)], clause) {
			return true
		}
	}
	return false
}

// lowestImages returns the least that each literal becomes under the renamings that map every literal.
func (s Space) lowestImages() []int {
	total := slices.DeleteFunc(slices.Clone(s.Renamings), func(renaming []int) bool { return slices.Contains(renaming, -1) })
	lowest := make([]int, s.Literals)
	for literal := range lowest {
		lowest[literal] = literal
	}
	for changed := true; changed; {
		changed = false
		for _, renaming := range total {
			for literal, image := range renaming {
				if lowest[image] < lowest[literal] {
					lowest[literal], changed = lowest[image], true
				}
			}
		}
	}
	return lowest
}
