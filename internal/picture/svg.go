package picture

import (
	"bytes"
	"fmt"
	"html"
	"math"

	"github.com/lemmine/lemmine/internal/proof"
)

// The colours are plain values, and no variables, for the sake of viewers other than browsers.
const style = `<style>
.picture text{font-family:Helvetica,Arial,"Liberation Sans",sans-serif;fill:#1c2128;font-size:11px}
.picture .name{font-size:13px;font-weight:bold}.picture .caption{font-size:10px;fill:#545d68}
.picture .paper{fill:#fff}.picture .card{fill:#f6f8fa;stroke:#d0d7de}
.picture .edge{fill:none;stroke:#8892a0;stroke-width:1.2}.picture .back{stroke-dasharray:5 3}
.picture .edge:hover{stroke:#2f81f7;stroke-width:3}
.picture .arrow{fill:#8892a0}.picture .sign{fill:none;stroke-width:1.8;stroke-linecap:round}
.picture .proved{stroke:#1a7f4b}.picture .shape.proved{fill:#e3f5ea}
.picture .open{stroke:#c62f2f}.picture .shape.open{fill:#fde8e6;stroke-width:2}
.picture .waiting{stroke:#9a6700}.picture .shape.waiting{fill:#fff4d6}
.picture .unchecked{stroke:#6b7480}.picture .shape.unchecked{fill:#f1f3f5;stroke-dasharray:4 3}
@media (prefers-color-scheme:dark){
.picture text{fill:#e6edf3}.picture .caption{fill:#a9b4c0}
.picture .paper{fill:#0f1319}.picture .card{fill:#181e26;stroke:#39424e}
.picture .proved{stroke:#4cc38a}.picture .shape.proved{fill:#12301f}
.picture .open{stroke:#ff7b72}.picture .shape.open{fill:#431a1a}
.picture .waiting{stroke:#d9a521}.picture .shape.waiting{fill:#352a0d}
.picture .unchecked{stroke:#9aa5b1}.picture .shape.unchecked{fill:#222933}}
</style>
`

// signs are drawn from the middle of a square of ten pixels, so that they need no font.
var signs = map[string]string{
	proved:    "m-4 0l3 3l5-6",
	open:      "m-3-3l6 6m0-6l-6 6",
	waiting:   "m-4 0h.1m4 0h.1m4 0h.1",
	unchecked: "m-3-2a3 3 0 1 1 3 3m0 3.5h.1",
}

var legend = [][2]string{{proved, "proved"}, {open, "open"}, {waiting, "rests on an unproved lemma"}, {unchecked, "not checked"}}

const (
	legendHeight = 36
	legendWidth  = 560
	arrowLength  = 6
)

type canvas struct{ bytes.Buffer }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func escape(text string) string { return html.EscapeString(printable(text)) }

// SVG returns the graph as a picture. An arrow leads from a lemma to an obligation that it supports, and
// is dashed where it runs against the others, as one of each cycle must. For a page that shows the picture, the group of a lemma has
// data-lemma, that of an obligation data-action too, and an edge data-support as well.
func SVG(p *proof.Proof) []byte {
	cards := cardsOf(p)
	l, c := arrange(cards), &canvas{}
	width, height := max(l.width, legendWidth), l.height+legendHeight
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" class="picture" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" aria-label="The proof of %s">`+"\n",
		width, height, escape(p.Spec))
	c.printf(`%s<rect class="paper" width="%g" height="%g"/>`+"\n<g class=\"graph\">\n", style, width, height)
	for _, e := range l.edges {
		c.edge(cards, e)
	}
	for i := range cards {
		c.card(&cards[i], l.boxes[i])
	}
	c.printf("</g>\n<g class=\"legend\">")
	x := float64(margin)
	for _, entry := range legend {
		width := textWidth(entry[1], 11) + 36
		c.node(entry[0], entry[1], "", x, l.height, width, rowHeight)
		x += width + 12
	}
	c.printf("</g>\n</svg>\n")
	return c.Bytes()
}

func (c *canvas) card(card *card, b *box) {
	if len(card.rows) > 0 {
		c.printf(`<rect class="card" x="%g" y="%g" width="%g" height="%g" rx="6"/>`+"\n", b.x, b.y+nameHeight/2, b.width, b.height-nameHeight/2)
	}
	c.printf(`<g data-lemma="%s"><title>%[1]s == %s</title>`, escape(card.Name), escape(card.TLA))
	c.node(card.look, card.Name, "name", b.x, b.y, b.width, card.headHeight())
	if caption := card.caption(); caption != "" {
		c.printf(`<text class="caption" x="%g" y="%g">%s</text>`, b.x+26, b.y+nameHeight+4, escape(shorten(caption)))
	}
	c.printf("</g>\n")
	for i, r := range card.rows {
		c.printf(`<g data-lemma="%s" data-action="%s"><title>%[1]s under %[2]s: %s</title>`, escape(card.Name), escape(r.action), r.look)
		c.node(r.look, r.action, "action", b.x+cardPadding, b.y+card.rowMiddle(i)-rowHeight/2+1, b.width-2*cardPadding, rowHeight-3)
		c.printf("</g>\n")
	}
}

// node draws a shape with its sign and label: round if proved, pointed if open, and else square.
func (c *canvas) node(look, label, class string, x, y, width, height float64) {
	switch look {
	case open:
		c.printf(`<path class="shape open" d="M%g %gl7 %gh%gl7 %gl-7 %[5]gh%gz"/>`, x, y+height/2, -height/2, width-14, height/2, 14-width)
	case proved:
		c.printf(`<rect class="shape proved" x="%g" y="%g" width="%g" height="%g" rx="9"/>`, x, y, width, height)
	default:
		c.printf(`<rect class="shape %s" x="%g" y="%g" width="%g" height="%g"/>`, look, x, y, width, height)
	}
	middle := y + min(height, nameHeight)/2
	c.printf(`<path class="sign %s" d="M%g %g%s"/>`, look, x+15, middle, signs[look])
	c.printf(`<text class="%s" x="%g" y="%g">%s</text>`, class, x+26, middle+4, escape(shorten(label)))
}

func (c *canvas) edge(cards []card, e edge) {
	start, end := e.path[0], e.path[len(e.path)-1]
	// An edge leaves and arrives heading right (1) or left (-1). One within a rank turns round.
	class, leaves, arrives := "edge", -1.0, -1.0
	if start.rank < end.rank {
		class, leaves, arrives = "edge back", 1, 1
	} else if start.rank == end.rank {
		class, leaves = "edge back", 1
	}
	side := func(p port, heading float64) float64 { return p.x + p.width*(1+heading)/2 }
	c.printf(`<g data-lemma="%s" data-action="%s" data-support="%s"><title>%[3]s supports %[1]s under %[2]s</title>`,
		escape(cards[e.to].Name), escape(cards[e.to].rows[e.row].action), escape(cards[e.from].Name))
	x, y := side(start, leaves), start.level()
	c.printf(`<path class="%s" d="M%g %g`, class, x, y)
	for _, p := range e.path[1:] {
		next := side(p, -arrives)
		bend := math.Abs(next-x) / 2
		if leaves != arrives {
			bend = math.Round(min(20+math.Abs(p.level()-y)/6, p.gap*0.9))
		}
		if !p.lane {
			next -= arrives * arrowLength
		}
		c.printf("C%g %g %g %g %g %[4]g", x+leaves*bend, y, next-arrives*bend, p.level(), next)
		if x, y = next, p.level(); p.lane {
			x = side(p, arrives)
			c.printf("H%g", x)
		}
	}
	c.printf(`"/><path class="arrow" d="M%g %gv7l%g -3.5z"/></g>`+"\n", x, y-3.5, arrives*arrowLength)
}
