package derive

// Of the many ways to join two conditions on the members of a quorum, proofs use those that change in
// one direction only, though their parts do not. "Has voted for it, or still may" never becomes true
// again, while "has voted" does. Such pairs are told from the rest on a sample of steps.

import (
	"slices"

	"github.com/lemmine/lemmine/bitset"
	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	sampledSteps = 1 << 13
	// maxHistories limits the bindings of one formula that are followed.
	maxHistories = 256
)

// steps are some steps of an instance: a row of before, and the same row of after.
type steps struct {
	in            *instance.Instance
	before, after *bitset.Matrix
}

func sampleSteps(in *instance.Instance) *steps {
	s := &steps{in, bitset.New(0, len(in.Machine.State)), bitset.New(0, len(in.Machine.State))}
	count := min(in.Explorer.Len(), sampledSteps)
	for i := range count {
		if path, _ := in.Explorer.Path(i * in.Explorer.Len() / count); len(path) > 1 {
			s.before.AppendRow(path[len(path)-2])
			s.after.AppendRow(path[len(path)-1])
		}
	}
	return s
}

// A history is the truth of a formula before and after each step, with a column for each binding.
type history struct {
	pattern
	// variables are the subject and the params. The last varies fastest among the columns.
	variables     []param
	before, after *bitset.Matrix
}

// follow returns the history of a formula, or nil if it has too many bindings or cannot be compiled.
func (s *steps) follow(p pattern, subject param) *history {
	h := &history{pattern: p, variables: append([]param{subject}, p.params...)}
	count := 1
	for _, v := range h.variables {
		count = min(count*v.sort.members.Len(), maxHistories+1)
	}
	if count > maxHistories {
		return nil
	}
	machine, wires := s.in.Machine, make([]circuit.Wire, count)
	for column := range wires {
		bindings, rest := map[*ir.Local]value.Value{}, column
		for _, v := range slices.Backward(h.variables) {
			bindings[v.local], rest = v.sort.members.Members()[rest%v.sort.members.Len()], rest/v.sort.members.Len()
		}
		var err error
		if wires[column], _, err = machine.Predicate(p.expr, bindings); err != nil {
			return nil
		}
	}
	program := machine.Circuit.NewProgram(machine.State, wires)
	h.before, h.after = program.RunMatrix(nil, s.before, 0, s.before.Rows()), program.RunMatrix(nil, s.after, 0, s.after.Rows())
	return h
}

func (h *history) column(binding map[param]int) (before, after []uint64) {
	column := 0
	for _, v := range h.variables {
		column = column*v.sort.members.Len() + binding[v]
	}
	return h.before.Column(column), h.after.Column(column)
}

// neverRises reports whether no step makes the disjunction of two formulas true, though some make the
// second true, and each is at times true without the other. A sign of all ones negates the first.
func neverRises(a, b *history, signA uint64, variables []param) bool {
	binding, rows := map[param]int{}, a.before.Rows()
	var secondRises, onlyFirst, onlySecond, neither uint64
	var visit func(level int) bool
	visit = func(level int) bool {
		if level < len(variables) {
			for member := range variables[level].sort.members.Len() {
				if binding[variables[level]] = member; !visit(level + 1) {
					return false
				}
			}
			return true
		}
		a0, a1 := a.column(binding)
		b0, b1 := b.column(binding)
		for i := range bitset.WordsFor(rows) {
			used := uint64(1)<<min(rows-64*i, 64) - 1
			first, second, secondAfter := a0[i]^signA, b0[i], b1[i]
			if (a1[i]^signA|secondAfter)&^(first|second)&used != 0 {
				return false
			}
			secondRises, neither = secondRises|secondAfter&^second&used, neither|^(first|second)&used
			onlyFirst, onlySecond = onlyFirst|first&^second&used, onlySecond|second&^first&used
		}
		return true
	}
	return visit(0) && secondRises != 0 && onlyFirst != 0 && onlySecond != 0 && neither != 0
}

// stablePairs returns the disjunctions of two formulas about a subject that never become true.
func (s *steps) stablePairs(formulas []pattern, subject param) []pattern {
	var histories []*history
	for _, p := range formulas {
		if h := s.follow(p, subject); h != nil && s.before.Rows() > 0 {
			histories = append(histories, h)
		}
	}
	var pairs []pattern
	for _, a := range histories {
		for _, b := range histories {
			// What still may happen depends on no more than what has happened does.
			if a == b || slices.ContainsFunc(a.params, func(p param) bool { return !slices.Contains(b.params, p) }) {
				continue
			}
			for i, first := range signs(a.expr) {
				if neverRises(a, b, -uint64(i), b.variables) {
					pairs = append(pairs, pattern{expr: ir.Or(b.expr, first), params: b.params})
				}
			}
		}
	}
	return pairs
}
