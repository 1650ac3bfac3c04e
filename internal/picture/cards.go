// Package picture draws the graph of a proof, as SVG and as DOT.
//
// Most obligations hold with no support, and drawing them would hide the rest. So a picture has each
// lemma, and only the obligations that have support or are open.
package picture

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lemmine/lemmine/internal/proof"
)

// The looks of a lemma or an obligation. Each has its own shape and colour.
const (
	proved    = "proved"
	open      = "open"
	waiting   = "waiting"   // a lemma with no open obligation, which rests on one that is not proved
	unchecked = "unchecked" // neither proved nor open
)

// A card is a lemma with the obligations that are drawn.
type card struct {
	proof.Lemma
	look string
	rows []row
}

// A row is an obligation. Its support is indices of cards.
type row struct {
	action, look string
	support      []int
}

func cardsOf(p *proof.Proof) []card {
	cards, index := make([]card, len(p.Lemmas)), map[string]int{}
	for i, lemma := range p.Lemmas {
		cards[i], index[lemma.Name] = card{Lemma: lemma, look: waiting}, i
		if lemma.Status == proof.Proved {
			cards[i].look = proved
		}
	}
	for _, o := range p.Obligations {
		at, known := index[o.Lemma]
		if !known {
			continue
		}
		c, r := &cards[at], row{action: o.Action, look: proved}
		switch o.Status {
		case proof.Proved:
		case proof.Open:
			r.look, c.look = open, open
		default:
			if r.look = unchecked; c.look != open {
				c.look = unchecked
			}
		}
		for _, name := range o.Support {
			if other, known := index[name]; known && other != at && !slices.Contains(r.support, other) {
				r.support = append(r.support, other)
			}
		}
		if r.look == open || len(r.support) > 0 {
			c.rows = append(c.rows, r)
		}
	}
	return cards
}

// caption is the line under a lemma's name, if it needs one.
func (c *card) caption() string {
	switch {
	case c.Origin != "":
		return "from " + c.Origin
	case c.Role == proof.Property:
		return "safety property"
	case c.Role == proof.Refinement:
		return "step simulation"
	case c.Role == proof.Type:
		return "type invariant"
	}
	return ""
}

// longestLabel is in characters. A tooltip has the whole name.
const longestLabel = 40

func shorten(label string) string {
	if runes := []rune(label); len(runes) > longestLabel {
		return string(runes[:longestLabel-1]) + "…"
	}
	return label
}

// printable replaces the characters that XML and DOT cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\n' || unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, text)
}
