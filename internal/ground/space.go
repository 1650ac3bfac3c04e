// Package ground puts a grammar on a circuit: a wire for each atom at each binding of its variables.
//
// From those wires come both views of a candidate. Run on states, they give the rows of a table, in
// which a candidate is a few columns. Joined by gates, they give the candidate as a formula for SAT.
package ground

import (
	"context"
	"math/bits"
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/compile"
	"github.com/lemmine/lemmine/internal/slicing"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	maxQuantifiers = 64      // the bits of a Mask
	maxAtoms       = 1 << 14 // so that a literal fits a kernels.Literal
	maxBindings    = 1 << 22 // of one atom
)

// A Mask is a set of quantifiers, by their places in the prefix.
type Mask uint64

func (m Mask) has(quantifier int) bool { return m>>quantifier&1 != 0 }

// Len returns the number of quantifiers in the set.
func (m Mask) Len() int { return bits.OnesCount64(uint64(m)) }

func (m Mask) list() []int {
	list := make([]int, 0, m.Len())
	for rest := uint64(m); rest != 0; rest &= rest - 1 {
		list = append(list, bits.TrailingZeros64(rest))
	}
	return list
}

// A Literal is twice the index of an atom in its Space, plus one if it is negated.
type Literal uint16

// An Atom is an atom of the grammar that no earlier atom equals or negates.
type Atom struct {
	// Expr cannot fail: it is false where the atom as written would be an error.
	Expr *ir.Expr
	// Uses is the quantifiers that a clause with this atom needs.
	Uses Mask
	// Reads is the state variables on which the atom depends.
	Reads slicing.Set
	// Size is the number of nodes in Expr, by which the simpler of two lemmas is told.
	Size int
	// Cost is what the grammar says of it.
	Cost   int
	family *family
}

// A quantifier ranges over all the values that its domain can hold, with a guard for each.
type quantifier struct {
	ir.Quantifier
	members []value.Value
	// needs is this quantifier and those that its domain mentions.
	needs Mask
	// guard says that a member is in the domain. It is nil if all always are.
	guard *family
	reads slicing.Set
	// projections caches the classes of the members, by the fields that tell them apart.
	projections map[string]*projection
}

// A Space is a grammar on one machine.
type Space struct {
	Atoms []*Atom
	// Notices name the atoms that were left out because they cannot be evaluated.
	Notices []string

	closed      bool
	machine     *compile.Machine
	solver      *circuit.Solver
	reader      *slicing.Reader
	quantifiers []*quantifier
	// literals finds a literal by the wires that it has, for renamings.
	literals map[signature]Literal
	images   map[[2]int][]int
	// program computes every wire of the atoms and the guards.
	program   *circuit.Program
	wireCount int
	templates map[Mask]*Template
}

// New grounds a grammar. The sample is some states, which serve to tell atoms apart quickly.
func New(ctx context.Context, machine *compile.Machine, grammar *ir.Grammar, sample *bitset.Matrix) (*Space, error) {
	if len(grammar.Prefix) > maxQuantifiers {
		return nil, source.Errorf(grammar.Prefix[maxQuantifiers].Local.Span,
			"the prefix binds more than %d variables", maxQuantifiers)
	}
	if len(grammar.Atoms) > maxAtoms {
		return nil, source.Errorf(grammar.Atoms[maxAtoms].Span, "the grammar has more than %d atoms", maxAtoms)
	}
	s := &Space{
		closed:    grammar.Closed,
		machine:   machine,
		solver:    circuit.NewSolver(machine.Circuit),
		reader:    slicing.NewReader(machine),
		literals:  map[signature]Literal{},
		images:    map[[2]int][]int{},
		templates: map[Mask]*Template{},
	}
	s.solver.Assert(machine.Valid)
	for _, q := range grammar.Prefix {
		if err := s.addQuantifier(q); err != nil {
			return nil, err
		}
	}
	if grammar.Costs != nil {
		// Nobody asked for these atoms, so one that is hard to clear of errors is left out.
		s.solver.SetBudget(comparisonConflicts)
	}
	var atoms []*Atom
	originals := map[string]original{}
	for i, written := range grammar.Atoms {
		atom, err := s.compileAtom(ctx, written, originals)
		if err != nil {
			return nil, err
		}
		if atom != nil && grammar.Costs != nil {
			atom.Cost = grammar.Costs[i]
		}
		if atom != nil {
			atoms = append(atoms, atom)
		}
	}
	s.keepDistinct(ctx, atoms, sample)
	s.compileProgram()
	s.solver = nil
	return s, ctx.Err()
}

func (s *Space) addQuantifier(given ir.Quantifier) error {
	index := len(s.quantifiers)
	q := &quantifier{Quantifier: given, projections: map[string]*projection{}}
	domain, err := s.newFamily(given.Domain)
	if err != nil {
		return err
	}
	domains := make([][]compile.Member, len(domain.wires))
	err = s.eachBinding(domain, func(at int, bindings map[*ir.Local]value.Value) error {
		members, fails, err := s.machine.Members(given.Domain, bindings)
		if err == nil && s.possible(context.Background(), fails) {
			err = source.Errorf(given.Domain.Span, "the domain of `%s` cannot be evaluated in every state", given.Local.Name)
		}
		domains[at] = members
		for _, member := range members {
			q.members = append(q.members, member.Value)
		}
		return err
	})
	if err != nil {
		return err
	}
	universe := value.Set(q.members...)
	q.members, q.needs = universe.Members(), s.needs(domain)|1<<index
	s.quantifiers = append(s.quantifiers, q)

	guard := &family{axes: append(domain.axes, axis{index, q.project(nil)})}
	guard.wires = make([]circuit.Wire, len(domains)*len(q.members))
	for at, members := range domains {
		for _, member := range members {
			guard.wires[at*len(q.members)+universe.IndexOf(member.Value)] = member.In
		}
	}
	if slices.ContainsFunc(guard.wires, func(w circuit.Wire) bool { return w != circuit.True }) {
		q.guard, q.reads = guard, s.reader.Of(guard.wires...)
	}
	return nil
}

// needs returns the quantifiers of a family, with those that their domains mention.
func (s *Space) needs(f *family) Mask {
	var mask Mask
	for _, axis := range f.axes {
		mask |= s.quantifiers[axis.quantifier].needs
	}
	return mask
}

// compileProgram numbers the distinct wires of the atoms and guards, and makes the program for them.
func (s *Space) compileProgram() {
	var outputs []circuit.Wire
	slots := map[circuit.Wire]int32{}
	number := func(f *family) {
		f.slots = make([]int32, len(f.wires))
		for i, wire := range f.wires {
			slot, known := slots[wire]
			if !known {
				slot = int32(len(outputs))
				slots[wire] = slot
				outputs = append(outputs, wire)
			}
			f.slots[i] = slot
		}
	}
	for _, q := range s.quantifiers {
		if q.guard != nil {
			number(q.guard)
		}
	}
	for _, atom := range s.Atoms {
		number(atom.family)
	}
	s.program, s.wireCount = s.machine.Circuit.NewProgram(s.machine.State, outputs), len(outputs)
}

// Wires returns the number of distinct ground atoms, which sets the size of Values.
func (s *Space) Wires() int { return s.wireCount }
