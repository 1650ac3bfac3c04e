package induct

// A lemma after a step is the lemma with the step's changes substituted. It is done for each ground step
// apart, and for each conjunct of the lemma apart, because a step changes few bits: most conjuncts come
// out unchanged, and those hold because they held before. Many obligations vanish so without a query.

import (
	"encoding/binary"
	"slices"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/slicing"
)

// An Obligation is the claim that an action keeps a node true, or that the initial states satisfy it.
type Obligation struct {
	Node   *Node
	Action *Action
	// Slice is the variables that matter: those of the node, of the guards of the steps that can change
	// it, and of the values that they give it.
	Slice slicing.Set
	// Closed says that the obligation holds, given the Frame, the node itself and Support.
	Closed  bool
	Support []*Node

	// violations are the ways to break the obligation from a state in which the node holds.
	violations []circuit.Wire
	cases      []violationCase
	// escapes is, for the Frame, a wire for each step.
	escapes []circuit.Wire
}

// A violationCase is the steps that change a node in one way.
type violationCase struct {
	wire  circuit.Wire
	steps []int
	// before and after are the conjuncts that change.
	before, after []circuit.Wire
}

// Obligations returns those of a node, in the order of Actions. The first call adds gates to the circuit.
func (s *System) Obligations(node *Node) []*Obligation {
	if node.obligations != nil {
		return node.obligations
	}
	cone := s.Machine.Circuit.NewCone(conjuncts(s.Machine.Circuit, node.Wire)...)
	for _, action := range s.Actions {
		o := &Obligation{Node: node, Action: action}
		s.buildViolations(o, cone)
		o.Closed = len(o.violations) == 0
		node.obligations = append(node.obligations, o)
	}
	return node.obligations
}

// Expanded reports whether the node's obligations have been asked for.
func (n *Node) Expanded() bool { return n.obligations != nil }

// conjuncts takes a wire apart into those whose conjunction it is.
func conjuncts(c *circuit.Circuit, wire circuit.Wire) []circuit.Wire {
	var parts []circuit.Wire
	seen := map[circuit.Wire]bool{}
	for stack := []circuit.Wire{wire}; len(stack) > 0; {
		top := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[top] {
			continue
		}
		seen[top] = true
		if left, right, isGate := c.Operands(top); isGate && !top.Negated() {
			stack = append(stack, right, left)
		} else {
			parts = append(parts, top)
		}
	}
	return parts
}

func (s *System) buildViolations(o *Obligation, cone *circuit.Cone) {
	c, action := s.Machine.Circuit, o.Action
	for _, group := range s.groupSteps(action, cone) {
		v := violationCase{steps: group.steps}
		for _, changed := range cone.Substitute(group.changes) {
			if changed.Wire != circuit.True {
				v.before, v.after = append(v.before, cone.Roots()[changed.Index]), append(v.after, changed.Wire)
			}
		}
		if action.Initial && o.Node.Wire == circuit.False {
			// No substitution changes a constant, and here there is no earlier state in which it held.
			v.before, v.after = []circuit.Wire{circuit.False}, []circuit.Wire{circuit.False}
		}
		if len(v.after) == 0 {
			continue
		}
		taken := make([]circuit.Wire, len(v.steps))
		for i, step := range v.steps {
			taken[i] = action.taken[step]
			o.Slice |= s.reader.Of(action.Steps[step].Enabled)
		}
		v.wire = c.And(c.OrAll(taken), c.AndAll(v.after).Not())
		o.Slice |= s.reader.Of(v.before...) | s.reader.Of(v.after...)
		o.cases, o.violations = append(o.cases, v), append(o.violations, v.wire)
	}
	if o.Node == s.Frame {
		for _, step := range action.Steps {
			o.escapes = append(o.escapes, c.And(c.And(step.Enabled, step.Inside), step.Escapes))
		}
		o.Slice |= s.reader.Of(o.escapes...) | s.reader.Of(action.Fails)
		o.violations = append(append(o.violations, action.Fails), o.escapes...)
	}
	o.violations = slices.DeleteFunc(o.violations, func(w circuit.Wire) bool { return w == circuit.False })
}

type stepGroup struct {
	changes []circuit.Change
	steps   []int
}

// groupSteps gathers the steps that make the same changes to the bits that a cone reads.
func (s *System) groupSteps(action *Action, cone *circuit.Cone) []stepGroup {
	var groups []stepGroup
	var key []byte
	numbers := map[string]int{}
	read := func(change compile.Change) bool { return cone.Reads(s.Machine.State[change.Bit]) }
	for index, step := range action.Steps {
		key = key[:0]
		for _, change := range step.Changes {
			if read(change) {
				key = binary.LittleEndian.AppendUint64(key, uint64(change.Bit)<<32|uint64(change.Wire))
			}
		}
		if action.taken[index] == circuit.False || len(key) == 0 && !action.Initial {
			continue
		}
		number, known := numbers[string(key)]
		if !known {
			number = len(groups)
			numbers[string(key)] = number
			var group stepGroup
			for _, change := range step.Changes {
				if read(change) {
					group.changes = append(group.changes, circuit.Change{Input: s.Machine.State[change.Bit], With: change.Wire})
				}
			}
			groups = append(groups, group)
		}
		groups[number].steps = append(groups[number].steps, index)
	}
	return groups
}
