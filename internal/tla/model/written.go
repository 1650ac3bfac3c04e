package model

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/config"
)

// AsWritten returns the model in which the constants have their values, but no definition is replaced: Nat
// is Nat again. That is m itself if its configuration replaces none.
func (m *Model) AsWritten() (*Model, error) {
	r := m.request
	for _, b := range m.bindings {
		if !slices.Contains(m.Constants, b.def) {
			r.unbound = append(slices.Clip(r.unbound), b.Binding)
		}
	}
	if len(r.unbound) == len(m.request.unbound) {
		return m, nil
	}
	return load(r)
}

func (l *loader) dropUnbound() error {
	l.configuredLines = slices.Clone(l.settings.Bindings)
	l.settings.Bindings = slices.DeleteFunc(l.settings.Bindings, func(b config.Binding) bool {
		return slices.ContainsFunc(l.request.unbound, func(other config.Binding) bool { return other.Name.Text == b.Name.Text })
	})
	return nil
}
