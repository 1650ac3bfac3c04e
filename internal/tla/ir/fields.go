package ir

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/value"
)

// FieldsRead returns the constant keys at which e reads local, sorted, if it uses local in no other
// way. Two functions that agree at those keys then give e one meaning. Otherwise it returns nil.
func FieldsRead(e *Expr, local *Local) []value.Value {
	reader := fieldReader{entered: map[*Local]bool{local: true}}
	if !reader.only(e, local) {
		return nil
	}
	slices.SortFunc(reader.fields, value.Compare)
	return slices.CompactFunc(reader.fields, value.Equal)
}

type fieldReader struct {
	fields  []value.Value
	entered map[*Local]bool
}

// only gathers the keys at which e reads local, and reports whether e has no other use of it.
func (r *fieldReader) only(e *Expr, local *Local) bool {
	isLocal := func(e *Expr) bool { return e.Op == OpLocal && e.Local == local }
	only := true
	Walk(e, func(node *Expr) bool {
		switch {
		case !only:
			return false
		case node.Op == OpIndex && isLocal(node.Args[0]) && node.Args[1].Op == OpValue:
			r.fields = append(r.fields, node.Args[1].Value)
			return false
		case node.Op == OpApply && !node.Def.Nested && slices.ContainsFunc(node.Args, isLocal):
			for i, arg := range node.Args {
				if param := node.Def.Params[i]; !isLocal(arg) {
					only = only && r.only(arg, local)
				} else if !r.entered[param] {
					r.entered[param] = true
					only = only && r.only(node.Def.Body, param)
				}
			}
			return false
		}
		only = !isLocal(node)
		return only
	})
	return only
}
