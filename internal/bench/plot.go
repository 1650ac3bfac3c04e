package bench

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lemmine/lemmine/internal/report"
)

// The plot has a row for each case, and a mark for each time on a logarithmic axis. Lengths are in pixels.
const (
	rowHeight  = 20.0
	axisWidth  = 600.0
	plotMargin = 16.0
	plotTop    = 64.0
	ratioWidth = 90.0
	// letterWidth is a generous mean for the font.
	letterWidth = 7.2
)

// A mark differs from the others in shape as well as colour. Its shape is drawn about the origin.
type mark struct{ label, shape string }

var (
	oursMark       = mark{"lemmine, with spread", `<circle r="4.5" fill="#0072b2"/>`}
	unansweredMark = mark{"lemmine, no answer", `<circle r="4" fill="white" stroke="#0072b2" stroke-width="1.5"/>`}
	endiveMark     = mark{"endive here", `<path d="M-4-4h8v8h-8z" fill="#d55e00"/>`}
	stoppedMark    = mark{"endive at its limit", `<path d="M0-5l9 5l-9 5z" fill="#d55e00"/>`}
	failedMark     = mark{"endive, no answer", `<path d="M-4-4l8 8m0-8l-8 8" stroke="#d55e00" stroke-width="2"/>`}
	publishedMark  = mark{"endive published", `<path d="M0-5l5 5l-5 5l-5-5z" fill="none" stroke="#555" stroke-width="1.3"/>`}
	baselineMark   = mark{"baseline", `<path d="M0-7v14" stroke="#009e73" stroke-width="2.5"/>`}
)

type point struct {
	mark
	seconds float64
}

func (c Case) points() []point {
	points := []point{{oursMark, c.Seconds}}
	if !answered(c.Status) {
		points[0].mark = unansweredMark
	}
	if e := c.Endive; e != nil && e.Seconds > 0 {
		switch e.Status {
		case report.Proved:
			points = append(points, point{endiveMark, e.Seconds})
		case report.Timeout:
			points = append(points, point{stoppedMark, e.Seconds})
		default:
			points = append(points, point{failedMark, e.Seconds})
		}
	}
	if c.Published != nil {
		points = append(points, point{publishedMark, c.Published.Seconds})
	}
	if c.Baseline != nil {
		points = append(points, point{baselineMark, c.Baseline.Seconds})
	}
	return points
}

// A canvas is the body of a plot. Its axis runs between two powers of ten of seconds.
type canvas struct {
	bytes.Buffer
	left, low, high float64
}

func (v *canvas) x(seconds float64) float64 {
	return v.left + axisWidth*(math.Log10(seconds)-v.low)/(v.high-v.low)
}

func (v *canvas) text(x, y float64, anchor, text string) {
	fmt.Fprintf(v, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`+"\n", x, y+4, anchor, html.EscapeString(printable(text)))
}

func (v *canvas) line(x1, y1, x2, y2 float64, colour string) {
	fmt.Fprintf(v, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>`+"\n", x1, y1, x2, y2, colour)
}

func (v *canvas) mark(x, y float64, m mark) {
	fmt.Fprintf(v, `<g transform="translate(%.1f %.1f)">%s</g>`+"\n", x, y, m.shape)
}

func textWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }

// plot draws a result that has at least one case.
func (r *Result) plot() []byte {
	v := &canvas{low: math.Inf(1), high: math.Inf(-1)}
	var legend []mark
	for _, c := range r.Cases {
		v.left = max(v.left, 2*plotMargin+textWidth(c.Name))
		for _, p := range c.points() {
			v.low = min(v.low, math.Floor(math.Log10(min(p.seconds, c.MinSeconds))))
			v.high = max(v.high, math.Floor(math.Log10(max(p.seconds, c.MaxSeconds)))+1)
			if !slices.Contains(legend, p.mark) {
				legend = append(legend, p.mark)
			}
		}
	}
	v.text(plotMargin, plotMargin, "start", "Wall time of each case, on a logarithmic scale")
	x := plotMargin
	for _, m := range legend {
		v.mark(x+5, 40, m)
		v.text(x+18, 40, "start", m.label)
		x += 30 + textWidth(m.label)
	}
	width, y := max(x, v.left+axisWidth+ratioWidth), plotTop+rowHeight*float64(len(r.Cases))
	for power := v.low; power <= v.high; power++ {
		seconds := math.Pow(10, power)
		v.line(v.x(seconds), plotTop, v.x(seconds), y, "#ccc")
		v.text(v.x(seconds), y+12, "middle", duration(seconds))
	}
	for i, c := range r.Cases {
		v.row(c, plotTop+rowHeight*(float64(i)+0.5))
	}
	captions := r.conditions()
	if r.Endive != nil {
		captions = slices.Insert(captions, 0, "On the right, endive's time over lemmine's: "+r.Summary.Endive.describe(len(r.Cases)))
	}
	y += 24
	for _, caption := range captions {
		for _, line := range wrap(caption, width-2*plotMargin) {
			y += 16
			v.text(plotMargin, y, "start", line)
		}
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">`+"\n"+
		`<title>Wall time of each case</title><rect width="100%%" height="100%%" fill="white"/>`+"\n%[3]s</svg>\n", width, y+plotMargin, v.Bytes())
}

func (v *canvas) row(c Case, y float64) {
	v.text(v.left-plotMargin, y, "end", c.Name)
	v.line(v.left, y, v.left+axisWidth, y, "#eee")
	v.line(v.x(c.MinSeconds), y, v.x(c.MaxSeconds), y, "#0072b2")
	for _, p := range slices.Backward(c.points()) {
		v.mark(v.x(p.seconds), y, p.mark)
	}
	if c.Endive != nil {
		v.text(v.left+axisWidth+ratioWidth-plotMargin, y, "end", times(c.Endive.Ratio, c.Endive.LowerBound))
	}
}

func wrap(text string, width float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
