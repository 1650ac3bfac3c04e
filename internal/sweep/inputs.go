package sweep

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/model"
	"github.com/lemmine/lemmine/kernels"
)

// The defaults of an Extent.
const (
	DefaultStates             = 100_000
	DefaultExhaustiveLiterals = 2
)

// An Extent is the settings on which the result depends.
type Extent struct {
	MaxLiterals int `json:"max_literals"`
	// MaxWeight limits the quantifiers of a candidate. Zero is the grammar's default.
	MaxWeight int `json:"max_weight"`
	// Sample, unless zero, is how many candidates are drawn among those beyond ExhaustiveLiterals.
	Sample             uint64 `json:"sample"`
	ExhaustiveLiterals int    `json:"exhaustive_literals"`
	// States is the most reachable states to explore.
	States int    `json:"states"`
	Seed   uint64 `json:"seed"`
	// Extend adds derived atoms to a given grammar.
	Extend bool `json:"extend"`
}

// Check reports a setting that is out of range.
func (e Extent) Check() error {
	switch {
	case e.MaxLiterals < 1 || e.MaxLiterals > kernels.MaxSubsetLength:
		return fmt.Errorf("--max-literals must be from 1 to %d", kernels.MaxSubsetLength)
	case e.States < 1:
		return fmt.Errorf("--states must be at least 1")
	case e.MaxWeight < 0:
		return fmt.Errorf("--max-weight cannot be negative")
	case e.Sample > 0 && (e.ExhaustiveLiterals < 0 || e.ExhaustiveLiterals >= e.MaxLiterals):
		return fmt.Errorf("with --sample, --exhaustive-literals must be from 0 to %d, below --max-literals", e.MaxLiterals-1)
	}
	return nil
}

// inputs say which run a directory holds. They have no path, so a run and its spec may be moved.
type inputs struct {
	Spec     string `json:"spec"`
	Instance string `json:"instance"`
	Grammar  string `json:"grammar"`
	Extent
}

func inputsOf(m *model.Model, extent Extent) inputs {
	var modules []string
	instance, grammar := slices.Clone(m.Instance()), []string{fmt.Sprint(m.Grammar != nil)}
	for _, file := range m.Files {
		switch file.Name {
		case m.ConfigPath:
			instance = append(instance, file.Text)
		case m.GrammarPath:
			grammar = append(grammar, file.Text)
		default:
			modules = append(modules, file.Text)
		}
	}
	slices.Sort(modules)
	if m.Type != nil {
		instance = append(instance, m.Type.Name)
	}
	if m.Grammar == nil || extent.Extend {
		// A derived grammar takes atoms from the properties.
		for _, property := range m.Safety {
			grammar = append(grammar, property.Name)
		}
	}
	if extent.Sample == 0 {
		extent.ExhaustiveLiterals = extent.MaxLiterals
	}
	return inputs{hashOf(append(modules, m.Name)...), hashOf(instance...), hashOf(grammar...), extent}
}

func hashOf(parts ...string) string {
	sum := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(sum, "%d:%s", len(part), part)
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// differences says how the stored inputs differ from those of a command. It is empty if they do not.
func (stored inputs) differences(given inputs) string {
	var found []string
	differs := func(was, is any, what string) {
		if was != is {
			found = append(found, what)
		}
	}
	flag := func(name string, was, is any) { differs(was, is, fmt.Sprintf("--%s=%v", name, was)) }
	differs(stored.Spec, given.Spec, "another spec")
	differs(stored.Instance, given.Instance, "another instance")
	differs(stored.Grammar, given.Grammar, "another grammar")
	flag("max-literals", stored.MaxLiterals, given.MaxLiterals)
	flag("max-weight", stored.MaxWeight, given.MaxWeight)
	flag("sample", stored.Sample, given.Sample)
	if stored.Sample > 0 {
		flag("exhaustive-literals", stored.ExhaustiveLiterals, given.ExhaustiveLiterals)
	}
	flag("states", stored.States, given.States)
	flag("seed", stored.Seed, given.Seed)
	flag("extend", stored.Extend, given.Extend)
	return strings.Join(found, ", ")
}
