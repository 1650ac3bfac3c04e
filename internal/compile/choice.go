package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// OpenChoices returns the place of each CHOOSE compiled so far that may have several candidates, and of each
// fold that builds a sequence or a function, in an order on which not every TLC is known to agree.
func (m *Machine) OpenChoices() []source.Span { return m.compiler.openChoices }

// choose picks the first member in TLC's order, as the interpreter does.
func (c *compiler) choose(e *ir.Expr, s *scope) term {
	l := c.loopOf(e)
	set := c.memberSet(c.domain(l, s))
	places := c.placesInOrder(set)
	members, g := arranged(set.all(), places), c.grouped(set, l.fields)
	if g.of == nil {
		g.groups = members
	} else {
		g.of = arranged(g.of, places)
	}
	verdicts, _ := c.verdicts(l, s, g, always)
	var candidates []value.Value
	for i, member := range members {
		// Members past the last verdict may be candidates too.
		if group := g.groupOf(i); group >= len(verdicts) || verdicts[group].holds != never {
			candidates = append(candidates, member.Value)
		}
	}
	c.noteChoice(e, candidates)
	first, none := c.firstWith(always, members, g, verdicts)
	c.fail(none)
	slices.SortFunc(first, func(a, b Member) int { return value.Compare(a.Value, b.Value) })
	return oneOf(first)
}

// placesInOrder returns the places of the members of a set, in TLC's order.
func (c *compiler) placesInOrder(set *memberSet) []int {
	if set.places == nil {
		c.spend(set.size())
		set.places = c.arranger.Places(valuesOf(set.all()))
	}
	return set.places
}

func arranged[T any](items []T, places []int) []T {
	result := make([]T, len(places))
	for i, place := range places {
		result[i] = items[place]
	}
	return result
}

// noteChoice records e if the order of its candidates is open.
func (c *compiler) noteChoice(e *ir.Expr, candidates []value.Value) {
	if !slices.Contains(c.openChoices, e.Span) && !c.arranger.IsSettled(candidates) {
		c.openChoices = append(c.openChoices, e.Span)
	}
}
