package compile

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// OpenChoices returns the place of each CHOOSE compiled so far that may have several candidates, in an
// order on which TLC need not agree.
func (m *Machine) OpenChoices() []source.Span { return m.compiler.openChoices }

// noteChoice records e if it is an open choice. Members past the last verdict may be candidates too.
func (c *compiler) noteChoice(e *ir.Expr, members []Member, g grouping, verdicts []verdict) {
	if slices.Contains(c.openChoices, e.Span) {
		return
	}
	candidates, settled := 0, true
	for i, member := range members {
		if group := g.groupOf(i); group >= len(verdicts) || verdicts[group].holds != never {
			candidates, settled = candidates+1, settled && hasSettledOrder(member.Value)
		}
	}
	if candidates > 1 && !settled {
		c.openChoices = append(c.openChoices, e.Span)
	}
}

// hasSettledOrder reports whether TLC sorts values like v as value.Compare does. It sorts strings, model
// values and so field names as it first read them.
func hasSettledOrder(v value.Value) bool {
	unsettled := func(part value.Value) bool { return !hasSettledOrder(part) }
	switch v.Kind() {
	case value.KindSet:
		return !slices.ContainsFunc(v.Members(), unsettled)
	case value.KindFunction:
		return v.IsSequence() && !slices.ContainsFunc(v.Entries(), unsettled)
	}
	return v.IsInt() || v.IsBool()
}
