package source

import (
	"strings"
	"unicode/utf8"
)

// longestSuggested bounds the quadratic cost of comparing two names.
const longestSuggested = 200

// Suggest returns a Hint such as "did you mean `holder`?", or "" if no candidate is close to name.
func Suggest(name string, candidates []string) string {
	if closest := Closest(name, candidates); closest != "" {
		return "did you mean `" + closest + "`?"
	}
	return ""
}

// Closest returns the candidate that name is most likely a slip for, or "" if none is close. The order of
// the candidates does not matter.
func Closest(name string, candidates []string) string {
	typed := []rune(strings.ToLower(name))
	if len(typed) > longestSuggested {
		return ""
	}
	allowed := min((len(typed)+1)/3, 3)
	best, bestDistance := "", allowed
	for _, candidate := range candidates {
		extra := utf8.RuneCountInString(candidate) - len(typed)
		if candidate == name || candidate == "" || max(extra, -extra) > allowed {
			continue
		}
		distance := editDistance(typed, []rune(strings.ToLower(candidate)))
		if distance < bestDistance || distance == bestDistance && (best == "" || candidate < best) {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbours. Plain Levenshtein distance
// charges two for a swap, the commonest slip, and so would miss it in short names.
func editDistance(a, b []rune) int {
	older, previous, current := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			change := previous[j]
			if a[i] != b[j] {
				change++
			}
			current[j+1] = min(change, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
