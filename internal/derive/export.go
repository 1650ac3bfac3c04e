package derive

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/lemmine/lemmine/internal/graph"
	"github.com/lemmine/lemmine/internal/ground"
	"github.com/lemmine/lemmine/internal/instance"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/model"
)

// endiveConfig has the keys that endive and lemmine both read.
type endiveConfig struct {
	Atoms      []string `json:"preds"`
	Prefix     string   `json:"quant_inv"`
	Variables  []string `json:"quant_vars"`
	Safety     string   `json:"safety"`
	Constants  string   `json:"constants"`
	Constraint string   `json:"constraint"`
	Type       string   `json:"typeok"`
	// endive needs these too.
	AltAtoms  []string `json:"preds_alt"`
	AltPrefix *string  `json:"quant_inv_alt"`
	Symmetry  bool     `json:"symmetry"`
	Simulate  bool     `json:"simulate"`
}

// Export returns a grammar as an endive configuration, without the atoms that repeat others or say nothing.
func Export(ctx context.Context, m *model.Model, in *instance.Instance, grammar *ir.Grammar) ([]byte, error) {
	space, err := ground.New(ctx, in.Machine, grammar, in.Explorer.States())
	if err != nil {
		return nil, err
	}
	config := endiveConfig{Atoms: []string{}, Variables: []string{}, AltAtoms: []string{}, Simulate: !in.Explorer.Complete()}
	printer, used := ir.Printer{Taken: m.Declares, Names: map[*ir.Local]string{}}, map[string]bool{}
	for _, q := range grammar.Prefix {
		name := graph.FreeName(q.Local.Name, func(name string) bool { return used[name] || m.Declares(name) })
		quantifier := `\A`
		if q.Exists {
			quantifier = `\E`
		}
		config.Prefix += fmt.Sprintf(`%s %s \in %s : `, quantifier, name, printer.Print(q.Domain))
		printer.Names[q.Local], used[name], config.Variables = name, true, append(config.Variables, name)
	}
	for _, atom := range space.Atoms {
		config.Atoms = append(config.Atoms, printer.Print(atom.Expr))
	}
	if in.Type != nil {
		config.Type = in.Type.Name
	}
	if len(m.Safety) == 1 {
		config.Safety = m.Safety[0].Name
	}
	if definitions, settings := m.InstanceConfig(); !strings.Contains(definitions, "==") {
		constants, _, _ := strings.Cut(settings, "CONSTRAINT")
		config.Constants = strings.TrimSpace(strings.TrimSuffix(constants, "ACTION_"))
	}
	if len(m.Constraints) == 1 {
		config.Constraint = "CONSTRAINT " + m.Constraints[0].Name
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err = encoder.Encode(config)
	return text.Bytes(), err
}
