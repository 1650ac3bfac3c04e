package trace

import (
	"encoding/json"
	"io"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

type object = map[string]any

// WriteITF writes t in the Informal Trace Format of Apalache's ADR-015. The format has no model values,
// so they become strings. The action of a state is in its "#meta".
func WriteITF(w io.Writer, spec *ir.Spec, t Trace) error {
	names := make([]string, len(spec.Variables))
	for i, variable := range spec.Variables {
		names[i] = variable.Name
	}
	states := make([]object, len(t))
	for i, step := range t {
		states[i] = object{"#meta": object{"index": i, "action": step.Action}}
		for k, v := range step.State {
			states[i][names[k]] = itfValue(v)
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(struct {
		Meta   object   `json:"#meta"`
		Vars   []string `json:"vars"`
		States []object `json:"states"`
	}{object{"format": "ITF", "source": spec.Name + ".tla"}, names, states})
}

func itfValue(v value.Value) any {
	switch v.Kind() {
	case value.KindBool:
		return v.Bool()
	case value.KindInt:
		// Every revision of the format allows this form, and the later ones no other.
		return object{"#bigint": v.String()}
	case value.KindString, value.KindModel:
		return v.Text()
	case value.KindSet:
		return object{"#set": itfList(v.Members())}
	case value.KindFunction:
		return itfFunction(v)
	}
	return object{"#unserializable": v.String()}
}

func itfFunction(f value.Value) any {
	entries := itfList(f.Entries())
	if f.IsSequence() {
		return entries
	}
	if f.HasFieldNames() {
		record := object{}
		for i, entry := range entries {
			record[f.Key(i).Text()] = entry
		}
		return record
	}
	for i, entry := range entries {
		entries[i] = []any{itfValue(f.Key(i)), entry}
	}
	return object{"#map": entries}
}

func itfList(values []value.Value) []any {
	list := make([]any, len(values))
	for i, v := range values {
		list[i] = itfValue(v)
	}
	return list
}
