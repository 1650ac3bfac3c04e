package ground

// A grammar has most atoms many times, over different variables. Only the first is compiled.

import (
	"fmt"
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// An original is a compiled atom, or nil for one that cannot be used, and the quantifiers of the atom as
// written, in order of first mention.
type original struct {
	atom        *Atom
	quantifiers []int
}

// shapeOf returns a text that two atoms share if one is the other over different variables with the
// same members, and the quantifiers of e in order of first mention.
func (s *Space) shapeOf(e *ir.Expr) (shape string, quantifiers []int) {
	names := map[*ir.Local]string{}
	for i, local := range ir.FreeLocals(e) {
		index := slices.IndexFunc(s.quantifiers, func(q *quantifier) bool { return q.Local == local })
		alike := slices.IndexFunc(s.quantifiers, func(q *quantifier) bool {
			return slices.EqualFunc(q.members, s.quantifiers[index].members, value.Equal)
		})
		names[local], quantifiers = fmt.Sprintf("_%d_%d_", i, alike), append(quantifiers, index)
	}
	return ir.Printer{Names: names}.Print(e), quantifiers
}

// rename returns an original over other quantifiers.
func (s *Space) rename(o original, quantifiers []int) *Atom {
	if o.atom == nil {
		return nil
	}
	with := map[*ir.Local]*ir.Expr{}
	for i, old := range o.quantifiers {
		with[s.quantifiers[old].Local] = ir.Use(s.quantifiers[quantifiers[i]].Local)
	}
	renamed := o.atom.family.renamed(func(old int) int { return quantifiers[slices.Index(o.quantifiers, old)] })
	return s.newAtom(ir.Substitute(o.atom.Expr, with), renamed)
}

// renamed returns the family that has the same wires under other quantifiers.
func (f *family) renamed(image func(quantifier int) int) *family {
	type placed struct {
		axis
		stride int
	}
	axes, stride := make([]placed, len(f.axes)), 1
	for i, old := range slices.Backward(f.axes) {
		axes[i] = placed{axis{image(old.quantifier), old.projection}, stride}
		stride *= len(old.examples)
	}
	slices.SortFunc(axes, func(a, b placed) int { return a.quantifier - b.quantifier })
	renamed := &family{wires: slices.Grow(f.wires[:0:0], len(f.wires))}
	for _, a := range axes {
		renamed.axes = append(renamed.axes, a.axis)
	}
	var visit func(level, place int)
	visit = func(level, place int) {
		if level == len(axes) {
			renamed.wires = append(renamed.wires, f.wires[place])
			return
		}
		for class := range axes[level].examples {
			visit(level+1, place+class*axes[level].stride)
		}
	}
	visit(0, 0)
	return renamed
}
