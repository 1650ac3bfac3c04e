package derive

// Some atoms are worth having only for how they behave, which a sample of steps shows.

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
	// initial holds the states in which their behaviours began.
	initial *bitset.Matrix
}

func sampleSteps(in *instance.Instance) *steps {
	width := len(in.Machine.State)
	s := &steps{in, bitset.New(0, width), bitset.New(0, width), bitset.New(0, width)}
	starts := bitset.NewRowSet(width)
	count := min(in.Explorer.Len(), sampledSteps)
	for i := range count {
		path, _ := in.Explorer.Path(i * in.Explorer.Len() / count)
		if _, added := starts.Add(path[0]); added {
			s.initial.AppendRow(path[0])
		}
		if len(path) > 1 {
			s.before.AppendRow(path[len(path)-2])
			s.after.AppendRow(path[len(path)-1])
		}
	}
	return s
}

// A history is the truth of a formula before and after each step, with a column for each binding of its
// params. The last of those varies fastest.
type history struct {
	pattern
	before, after *bitset.Matrix
}

// follow returns the history of a formula, or nil if it has too many bindings or cannot be compiled.
func (s *steps) follow(p pattern) *history {
	h := &history{pattern: p}
	count := 1
	for _, v := range h.params {
		count = min(count*v.sort.members.Len(), maxHistories+1)
	}
	if count > maxHistories {
		return nil
	}
	machine, wires := s.in.Machine, make([]circuit.Wire, count)
	for column := range wires {
		bindings, rest := map[*ir.Local]value.Value{}, column
		for _, v := range slices.Backward(h.params) {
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
	for _, v := range h.params {
		column = column*v.sort.members.Len() + binding[v]
	}
	return h.before.Column(column), h.after.Column(column)
}
