package ground

import (
	"strings"

	"github.com/lemmine/lemmine/internal/circuit"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A family is the wires of one formula, for every binding of the quantifiers that it mentions.
//
// A quantifier over messages may have thousands of members, while the formula reads a field or two.
// So there is a wire for each class of members that agree on those fields.
type family struct {
	axes []axis
	// wires has the last axis varying fastest.
	wires []circuit.Wire
	// slots gives the place of each wire among the outputs of the Space's program.
	slots []int32
}

type axis struct {
	quantifier int
	*projection
}

// A projection sorts the members of a quantifier into classes.
type projection struct {
	fields   string
	classOf  []int32 // by member
	examples []int32 // a member of each class
}

// at returns the place in the family of a binding, which gives a member for each quantifier.
func (f *family) at(binding []int32) int {
	place := 0
	for i := range f.axes {
		axis := &f.axes[i]
		place = place*len(axis.examples) + int(axis.classOf[binding[axis.quantifier]])
	}
	return place
}

// newFamily makes room for the wires of e.
func (s *Space) newFamily(e *ir.Expr) (*family, error) {
	free := map[*ir.Local]bool{}
	for _, local := range ir.FreeLocals(e) {
		free[local] = true
	}
	f, size := &family{}, 1
	for index, q := range s.quantifiers {
		if !free[q.Local] {
			continue
		}
		classes := q.project(ir.FieldsRead(e, q.Local))
		f.axes = append(f.axes, axis{index, classes})
		if size *= len(classes.examples); size > maxBindings {
			return nil, source.Errorf(e.Span, "this has more than %d bindings of its variables", maxBindings)
		}
	}
	f.wires = make([]circuit.Wire, size)
	return f, nil
}

// eachBinding calls visit with one binding for each place in the family.
func (s *Space) eachBinding(f *family, visit func(at int, bindings map[*ir.Local]value.Value) error) error {
	bindings := map[*ir.Local]value.Value{}
	for at := range f.wires {
		rest := at
		for i := len(f.axes) - 1; i >= 0; i-- {
			axis := f.axes[i]
			q := s.quantifiers[axis.quantifier]
			bindings[q.Local] = q.members[axis.examples[rest%len(axis.examples)]]
			rest /= len(axis.examples)
		}
		if err := visit(at, bindings); err != nil {
			return err
		}
	}
	return nil
}

// compileFamily returns the wires of a formula, and the wire that says that it fails at some binding.
func (s *Space) compileFamily(e *ir.Expr) (*family, circuit.Wire, error) {
	f, err := s.newFamily(e)
	if err != nil {
		return nil, circuit.False, err
	}
	var failures []circuit.Wire
	err = s.eachBinding(f, func(at int, bindings map[*ir.Local]value.Value) error {
		holds, fails, err := s.machine.Predicate(e, bindings)
		f.wires[at] = holds
		if fails != circuit.False {
			failures = append(failures, fails)
		}
		return err
	})
	return f, s.machine.Circuit.OrAll(failures), err
}

// project returns the classes of members that agree on the fields. With none, each member is a class.
func (q *quantifier) project(fields []value.Value) *projection {
	var name strings.Builder
	for _, field := range fields {
		name.WriteString(field.String() + ",")
	}
	if known := q.projections[name.String()]; known != nil {
		return known
	}
	p := &projection{fields: name.String(), classOf: make([]int32, len(q.members))}
	var classes value.Table
	for i, member := range q.members {
		class, added := classes.Add(member.Restrict(fields))
		p.classOf[i] = int32(class)
		if added {
			p.examples = append(p.examples, int32(i))
		}
	}
	q.projections[p.fields] = p
	return p
}
