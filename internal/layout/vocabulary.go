package layout

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A vocabulary holds the names that a spec gives to values, so that bounds can be put in its words.
type vocabulary struct {
	// sets are the named sets of scalars that are not empty, the larger first.
	sets []namedValue
	// models are the names of single model values.
	models []namedValue
	// sorts are the sets of names that the configuration gives, the smaller first.
	sorts []value.Value
	// taken holds the names that a bound variable may not have.
	taken map[string]bool
}

type namedValue struct {
	name  string
	value value.Value
}

func newVocabulary(spec *ir.Spec, constants *constants) *vocabulary {
	v := &vocabulary{taken: map[string]bool{}}
	for _, variable := range spec.Variables {
		v.taken[variable.Name] = true
	}
	for _, def := range slices.Concat(spec.Constants, spec.Definitions) {
		v.taken[def.Name] = true
		if len(def.Params) == 0 && (def.Configured || isPlainSet(ir.Unfold(def.Body))) {
			if x, known := constants.value(def.Body); known {
				v.add(def, x)
			}
		}
	}
	slices.SortStableFunc(v.sets, func(a, b namedValue) int { return b.value.Len() - a.value.Len() })
	slices.SortStableFunc(v.sorts, func(a, b value.Value) int { return a.Len() - b.Len() })
	return v
}

// isPlainSet reports whether e lists a set of scalars. Other definitions may be costly to evaluate.
func isPlainSet(e *ir.Expr) bool {
	switch e.Op {
	case ir.OpValue, ir.OpRange:
		return true
	case ir.OpSet:
		return all(e.Args, func(member *ir.Expr) bool { return ir.Unfold(member).Op == ir.OpValue })
	}
	return false
}

func (v *vocabulary) add(def *ir.Def, x value.Value) {
	v.reserve(x)
	switch {
	case x.Kind() == value.KindModel:
		v.models = append(v.models, namedValue{def.Name, x})
	case x.Kind() == value.KindSet && x.Len() > 0 && all(x.Members(), isScalar):
		v.sets = append(v.sets, namedValue{def.Name, x})
		if def.Configured && all(x.Members(), isName) {
			v.sorts = append(v.sorts, x)
		}
	}
}

// reserve keeps the names of the model values in x free, since a module with bounds may declare them.
func (v *vocabulary) reserve(x value.Value) {
	switch x.Kind() {
	case value.KindModel:
		v.taken[x.Text()] = true
	case value.KindSet:
		for _, member := range x.Members() {
			v.reserve(member)
		}
	case value.KindFunction:
		for i, entry := range x.Entries() {
			v.reserve(x.Key(i))
			v.reserve(entry)
		}
	}
}

func isScalar(v value.Value) bool { return v.IsInt() || v.IsBool() || isName(v) }
