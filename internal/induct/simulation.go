package induct

// A refinement is a claim about steps, so it is no part of the invariant. Its node has the formula TRUE,
// which any query may assume to no effect. All that it claims is in its obligations: that the initial
// states satisfy the abstract Init, and that no action has a step that the abstract spec forbids.

import (
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// CompileRefinement returns the node of a refinement. Where evaluating it is an error, it is broken.
func (s *System) CompileRefinement(refinement ir.Refinement) (*Node, error) {
	node := &Node{Name: refinement.Name, Expr: ir.And(), Wire: circuit.True, Refinement: &refinement}
	initial, err := s.Compile(ir.Formula{Expr: refinement.Init})
	if err != nil {
		return nil, err
	}
	c := s.Machine.Circuit
	for _, action := range s.Actions {
		o := &Obligation{Node: initial, Action: action}
		if action.Initial {
			s.buildViolations(o, c.NewCone(conjuncts(c, initial.Wire)...))
		} else {
			departs := ir.New(ir.OpEnabled, refinement.Departure(s.Machine.Spec, action.Formula.Expr))
			simulates, _, err := s.Machine.Predicate(ir.Not(departs), nil)
			if err != nil {
				return nil, err
			}
			if simulates != circuit.True {
				o.violations, o.Slice = []circuit.Wire{simulates.Not()}, s.reader.Of(simulates)
			}
		}
		o.Node, o.Closed = node, len(o.violations) == 0
		node.obligations = append(node.obligations, o)
	}
	return node, nil
}

// Upheld is the wire that says that a state does not refute a node. One that is inside the constraints
// refutes a refinement by having a step that breaks it.
func (s *System) Upheld(node *Node) circuit.Wire {
	if node.Refinement == nil {
		return node.Wire
	}
	var departures []circuit.Wire
	for _, o := range node.obligations[1:] {
		departures = append(departures, o.violations...)
	}
	return s.Machine.Circuit.And(s.within, s.Machine.Circuit.OrAll(departures)).Not()
}

// departs reports whether the obligation is that an action simulates an abstract one. A CTI of it is a
// state alone: the step is left for the interpreter to find.
func (o *Obligation) departs() bool { return o.Node.Refinement != nil && !o.Action.Initial }
