// Package induct decides obligations by SAT: that a lemma holds initially, and that an action keeps it.
//
// The theorem is about behaviours that stay inside the user's constraints. Nothing else may cut a step.
// A step that leaves the layout, or whose evaluation is an error, breaks the frame: a node of every
// proof, whose obligations are decided like any lemma's.
package induct

import (
	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/ir"
)

// InitName is the name under which the initial predicate stands among the actions.
const InitName = "Init"

// An Action is an action of the spec, or its initial predicate, with a solver of its own. Obligations of
// different actions can so be decided at once, and what each solver learns does not depend on timing.
type Action struct {
	*compile.Action
	Formula ir.Formula
	Initial bool

	// taken says, by step, that it is enabled and that its successor is inside the constraints and fits.
	taken  []circuit.Wire
	solver *circuit.Solver
}

// A System is the steps of an instance, ready for queries.
type System struct {
	Machine *compile.Machine
	// Actions begins with the initial predicate.
	Actions []*Action
	// Frame says that a state is of its type, and that every step from it can be evaluated and fits the
	// layout. Every obligation assumes it.
	Frame *Node
	// Workers limits the solvers that run at once.
	Workers int

	// within says that the bits are a state, and one that meets the constraints.
	within circuit.Wire
	reader *slicing.Reader
}

// NewSystem compiles the actions. The type invariant, which may have no name, becomes the Frame.
func NewSystem(machine *compile.Machine, actions []ir.Formula, typeInvariant ir.Formula, workers int) (*System, error) {
	s := &System{Machine: machine, Workers: max(workers, 1), within: machine.Valid, reader: slicing.NewReader(machine)}
	for _, constraint := range machine.Spec.Constraints {
		holds, _, err := machine.Predicate(constraint.Expr, nil)
		if err != nil {
			return nil, err
		}
		s.within = machine.Circuit.And(s.within, holds)
	}
	initial, err := machine.Init()
	if err != nil {
		return nil, err
	}
	s.addAction(&Action{Action: initial, Formula: ir.Formula{Name: InitName, Expr: machine.Spec.Init}, Initial: true})
	for _, formula := range actions {
		compiled, err := machine.Action(formula.Expr)
		if err != nil {
			return nil, err
		}
		s.addAction(&Action{Action: compiled, Formula: formula})
	}
	s.Frame, err = s.Compile(typeInvariant)
	return s, err
}

func (s *System) addAction(action *Action) {
	c := s.Machine.Circuit
	for _, step := range action.Steps {
		action.taken = append(action.taken, c.And(c.And(step.Enabled, step.Inside), step.Escapes.Not()))
	}
	s.Actions = append(s.Actions, action)
}

// solverOf starts an action's solver when it is first needed. Only one goroutine may ask for an action's.
func (s *System) solverOf(action *Action) *circuit.Solver {
	if action.solver == nil {
		action.solver = s.newSolver()
		if !action.Initial {
			action.solver.Assert(s.within)
			action.solver.Assert(s.Frame.Wire)
		}
	}
	return action.solver
}

func (s *System) newSolver() *circuit.Solver {
	return circuit.NewSolver(s.Machine.Circuit)
}

// A Node is a state formula that a proof claims of every reachable state.
type Node struct {
	Name string
	// Expr is the formula. It is nil for a mined lemma until that is printed.
	Expr *ir.Expr
	Wire circuit.Wire
	// Refinement is nil unless the node is one from CompileRefinement.
	Refinement *ir.Refinement

	obligations []*Obligation
}

// Compile returns the node of a state formula. Where evaluating it is an error, it is false.
func (s *System) Compile(formula ir.Formula) (*Node, error) {
	holds, _, err := s.Machine.Predicate(formula.Expr, nil)
	return &Node{Name: formula.Name, Expr: formula.Expr, Wire: holds}, err
}

// Reads returns the variables on which a node depends.
func (s *System) Reads(node *Node) slicing.Set { return s.reader.Of(node.Wire) }

// Within returns those of some states that meet the constraints.
func (s *System) Within(states *bitset.Matrix) *bitset.Matrix {
	inside := s.Machine.Circuit.NewProgram(s.Machine.State, []circuit.Wire{s.within}).RunMatrix(nil, states, 0, states.Rows())
	kept := bitset.New(0, states.Columns())
	for row := range states.Rows() {
		if inside.Get(row, 0) {
			kept.AppendRow(states.Row(row, nil))
		}
	}
	return kept
}

// IsWithin reports whether a state meets the constraints.
func (s *System) IsWithin(state []uint64) bool {
	return s.Within(bitset.FromRows(state, 1, len(s.Machine.State))).Rows() == 1
}
