package derive

// Of the many ways to join two conditions on the members of a quorum, proofs use those that change in
// one direction only, though their parts do not. "Has voted for it, or still may" never becomes true
// again, while "has voted" does. Such pairs are told from the rest on a sample of steps.

import (
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// neverRises reports whether no step makes the disjunction of two formulas true, though some make the
// second true, and each is at times true without the other. A sign of all ones negates the first.
func neverRises(a, b *history, signA uint64, variables []param) bool {
	binding, rows := map[param]int{}, a.before.Rows()
	var secondRises, onlyFirst, onlySecond, neither uint64
	var visit func(level int) bool
	visit = func(level int) bool {
		if level < len(variables) {
			for member := range variables[level].sort.members.Len() {
				if binding[variables[level]] = member; !visit(level + 1) {
					return false
				}
			}
			return true
		}
		a0, a1 := a.column(binding)
		b0, b1 := b.column(binding)
		for i := range bitset.WordsFor(rows) {
			used := uint64(1)<<min(rows-64*i, 64) - 1
			first, second, secondAfter := a0[i]^signA, b0[i], b1[i]
			if (a1[i]^signA|secondAfter)&^(first|second)&used != 0 {
				return false
			}
			secondRises, neither = secondRises|secondAfter&^second&used, neither|^(first|second)&used
			onlyFirst, onlySecond = onlyFirst|first&^second&used, onlySecond|second&^first&used
		}
		return true
	}
	return visit(0) && secondRises != 0 && onlyFirst != 0 && onlySecond != 0 && neither != 0
}

// stablePairs returns the disjunctions of two formulas about a subject that never become true.
func (s *steps) stablePairs(formulas []pattern, subject param) []pattern {
	var histories []*history
	for _, p := range formulas {
		if h := s.follow(pattern{expr: p.expr, params: append([]param{subject}, p.params...)}); h != nil && s.before.Rows() > 0 {
			histories = append(histories, h)
		}
	}
	var pairs []pattern
	for _, a := range histories {
		for _, b := range histories {
			// What still may happen depends on no more than what has happened does.
			if a == b || slices.ContainsFunc(a.params, func(p param) bool { return !slices.Contains(b.params, p) }) {
				continue
			}
			for i, first := range signs(a.expr) {
				if neverRises(a, b, -uint64(i), b.params) {
					pairs = append(pairs, pattern{expr: ir.Or(b.expr, first), params: b.params[1:]})
				}
			}
		}
	}
	return pairs
}
