package source

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// TabWidth is the distance between tab stops, both where bullets are aligned and where a line is shown.
const TabWidth = 8

// A long line is cut to this many code points, of which excerptLead come before the fault.
const (
	excerptLength = 120
	excerptLead   = 60
)

// Errorf returns an error at a span.
func Errorf(span Span, format string, args ...any) *Error {
	return &Error{Span: span, Message: fmt.Sprintf(format, args...)}
}

// WithHint sets the hint and returns e.
func (e *Error) WithHint(hint string) *Error {
	e.Hint = hint
	return e
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// Error returns one line, "file:line:column: message", without the hint.
func (e *Error) Error() string {
	if e.Span.File == nil {
		return printable(e.Message)
	}
	return printable(e.Span.String() + ": " + e.Message)
}

// Render returns the error as a user should see it, with the source line, carets and the hint. It does not
// end in a newline.
func (e *Error) Render() string {
	hintLines := strings.Split(e.Hint, "\n")
	for i, line := range hintLines {
		hintLines[i] = printable(line)
	}
	if e.Span.File == nil {
		return strings.TrimRight(e.Error()+"\n   "+strings.Join(hintLines, "\n   "), " \n")
	}
	_, line, _ := e.Span.Position()
	text, indent, carets := excerpt(e.Span.inOutermostHost())
	number := fmt.Sprintf("%5d", line)
	margin := "\n" + strings.Repeat(" ", len(number)) + " | " + strings.Repeat(" ", indent)
	hint := strings.Join(hintLines, margin+strings.Repeat(" ", carets+1))
	return strings.TrimRight(e.Error()+"\n"+number+" | "+text+margin+strings.Repeat("^", carets)+" "+hint, " ")
}

// excerpt returns the first line of a span as it is shown, and the terminal cells before and under the span.
func excerpt(span Span) (text string, indent, carets int) {
	whole := span.File.Text
	before := []rune(whole[strings.LastIndexByte(whole[:span.Start], '\n')+1 : span.Start])
	rest, _, _ := strings.Cut(whole[span.Start:], "\n")
	after := []rune(rest)
	marked := len([]rune(rest[:min(len(rest), int(span.End-span.Start))]))
	if len(before)+len(after) > excerptLength && len(before) > excerptLead {
		before = append([]rune("..."), before[len(before)-excerptLead:]...)
	}
	if room := excerptLength - len(before); len(after) > room {
		after = append(after[:room], []rune("...")...)
		marked = min(marked, room)
	}

	var shown strings.Builder
	cells := 0
	show := func(runes []rune) int {
		start := cells
		for _, r := range runes {
			if r == '\t' {
				spaces := TabWidth - cells%TabWidth
				shown.WriteString(strings.Repeat(" ", spaces))
				cells += spaces
				continue
			}
			r = printableRune(r)
			shown.WriteRune(r)
			cells += cellWidth(r)
		}
		return cells - start
	}
	indent = show(before)
	carets = max(1, show(after[:marked]))
	show(after[marked:])
	return shown.String(), indent, carets
}

func cellWidth(r rune) int {
	if unicode.In(r, unicode.Mn, unicode.Me) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

// printable keeps a user's text from moving the cursor, colouring the terminal or reordering the line.
func printable(text string) string { return strings.Map(printableRune, text) }

func printableRune(r rune) rune {
	switch {
	case r == '\n' || r == '\t':
		return ' '
	case unicode.IsGraphic(r):
		return r
	}
	return unicode.ReplacementChar
}

// Catch, when deferred, turns a panic with an *Error into a result. Any other panic goes on.
func Catch(err *error) {
	switch fault := recover().(type) {
	case nil:
	case *Error:
		*err = fault
	default:
		panic(fault)
	}
}
