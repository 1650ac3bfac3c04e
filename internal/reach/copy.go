package reach

import (
	"iter"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
)

// A copier rebuilds cones of one circuit in another.
type copier struct {
	from, to *circuit.Circuit
	// copies holds, by node, its copy plus one, or zero.
	copies []circuit.Wire
	stack  []circuit.Wire
}

func (c *copier) known(w circuit.Wire) bool { return w.IsConstant() || c.copies[w.Node()] != 0 }

func (c *copier) copied(w circuit.Wire) circuit.Wire {
	switch {
	case w.IsConstant():
		return w
	case w.Negated():
		return (c.copies[w.Node()] - 1).Not()
	}
	return c.copies[w.Node()] - 1
}

func (c *copier) wire(root circuit.Wire) circuit.Wire {
	for c.stack = append(c.stack, root); len(c.stack) > 0; {
		w := c.stack[len(c.stack)-1]
		switch left, right, isGate := c.from.Operands(w); {
		case c.known(w):
			c.stack = c.stack[:len(c.stack)-1]
		case !isGate:
			c.copies[w.Node()] = c.to.Input() + 1
		case !c.known(left):
			c.stack = append(c.stack, left)
		case !c.known(right):
			c.stack = append(c.stack, right)
		default:
			c.copies[w.Node()] = c.to.And(c.copied(left), c.copied(right)) + 1
		}
	}
	return c.copied(root)
}

func (c *copier) all(wires []circuit.Wire) []circuit.Wire {
	copies := make([]circuit.Wire, len(wires))
	for i, w := range wires {
		copies[i] = c.wire(w)
	}
	return copies
}

// steps yields an action's failure and then its steps, each with its choices, unless it is never enabled.
func (c *copier) steps(action *compile.Action, index int) iter.Seq2[*step, []circuit.Wire] {
	return func(yield func(*step, []circuit.Wire) bool) {
		if action.Fails != circuit.False {
			failure := &step{action: index, enabled: c.wire(action.Fails), inside: circuit.True, escapes: circuit.True}
			if !yield(failure, c.all(c.read(action.Fails, action.Choices))) {
				return
			}
		}
		for i := range action.Steps {
			source := &action.Steps[i]
			if source.Enabled == circuit.False {
				continue
			}
			s := &step{source: source, action: index, enabled: c.wire(source.Enabled), inside: c.wire(source.Inside), escapes: c.wire(source.Escapes)}
			s.changes = make([]compile.Change, len(source.Changes))
			for k, change := range source.Changes {
				s.changes[k] = compile.Change{Bit: change.Bit, Wire: c.wire(change.Wire)}
			}
			if !yield(s, c.all(source.Choices)) {
				return
			}
		}
	}
}

// read keeps those of the inputs on which w depends.
func (c *copier) read(w circuit.Wire, inputs []circuit.Wire) (kept []circuit.Wire) {
	if len(inputs) == 0 {
		return nil
	}
	cone := c.from.NewCone(w)
	for _, input := range inputs {
		if cone.Reads(input) {
			kept = append(kept, input)
		}
	}
	return kept
}
