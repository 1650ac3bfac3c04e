package layout

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// memberTests finds, by variable, the conjuncts `\A m \in variable : P` in which P reads no state. A type
// cannot say that two fields of a message differ, but a member that fails such a test needs no bit.
func memberTests(spec *ir.Spec, formulas []*ir.Expr) [][]*ir.Expr {
	tests := make([][]*ir.Expr, len(spec.Variables))
	var levels ir.Levels
	for _, conjunct := range ir.Conjuncts(ir.And(formulas...)) {
		e := ir.Unfold(conjunct)
		if e.Op != ir.OpForAll || len(e.Bounds) != 1 || e.Bounds[0].Tuple || e.Bounds[0].Domain == nil {
			continue
		}
		if domain := ir.Unfold(e.Bounds[0].Domain); domain.Op == ir.OpVariable && levels.Of(e.Args[0]) == ir.ConstantLevel {
			tests[domain.Variable.Index] = append(tests[domain.Variable.Index], e)
		}
	}
	return tests
}

// passing returns the normal type t without the members of its sets that plainly fail a test.
func (c *constants) passing(t *valueType, tests []*ir.Expr) *valueType {
	if len(tests) == 0 || len(t.sets) == 0 {
		return t
	}
	members := t.sets[0].list()
	for _, test := range tests {
		name := test.Bounds[0].Locals[0]
		fields := ir.FieldsRead(test.Args[0], name)
		var seen value.Table
		var fails []bool
		members = slices.DeleteFunc(members, func(member value.Value) bool {
			number, added := seen.Add(member.Restrict(fields))
			if added {
				verdict, known := c.value(ir.Substitute(test.Args[0], map[*ir.Local]*ir.Expr{name: ir.Constant(member)}))
				fails = append(fails, known && verdict.Equal(value.False))
			}
			return fails[number]
		})
	}
	narrowed := *t
	narrowed.sets = []*valueType{oneOf(members...)}
	return &narrowed
}
