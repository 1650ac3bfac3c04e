package trace

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/lemmine/lemmine/internal/tla/ir"
)

// Marks are put around each value that differs from the state before. The zero Marks mark nothing.
type Marks struct{ Before, After string }

var (
	// CommentMarks leave each state a TLA+ formula.
	CommentMarks = Marks{After: `  \* changed`}
	// ColourMarks are for a terminal.
	ColourMarks = Marks{Before: "\x1b[1;33m", After: "\x1b[0m"}
)

// Format returns t in the layout of TLC: for each state a heading that names its action, and a conjunct
// for each variable. An empty line separates states, and the text ends in a newline.
func Format(spec *ir.Spec, t Trace, marks Marks) string {
	bullet := `/\ `
	if len(spec.Variables) == 1 {
		bullet = ""
	}
	var text strings.Builder
	for i, step := range t {
		action := step.Action
		if i > 0 {
			text.WriteByte('\n')
		} else if action == InitAction {
			action = "Initial predicate"
		}
		fmt.Fprintf(&text, "State %d: <%s>\n", i+1, printable(action))
		for k, v := range step.State {
			shown := printable(v.String())
			if i > 0 && !v.Equal(t[i-1].State[k]) {
				shown = marks.Before + shown + marks.After
			}
			fmt.Fprintf(&text, "%s%s = %s\n", bullet, spec.Variables[k].Name, shown)
		}
	}
	return text.String()
}

// printable keeps a string of the spec from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
