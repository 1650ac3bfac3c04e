package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// Instance describes the instance for a report: `NAME = value` for each constant and replaced definition,
// and `NAME <- Other` for an operator. A model value that stands for itself is left out.
func (m *Model) Instance() []string {
	var lines []string
	for _, b := range m.bindings {
		body := b.def.Body
		if body.Op == ir.OpApply && len(body.Args) == 0 && !body.Def.Recursive {
			body = body.Def.Body
		}
		switch text := m.print(body); {
		case b.entries != nil || len(b.def.Params) > 0:
			lines = append(lines, b.configLines("")...)
		case text != b.Name.Text && !slices.Contains(lines, b.Name.Text+" = "+text):
			lines = append(lines, b.Name.Text+" = "+text)
		}
	}
	return lines
}

func (m *Model) print(e *ir.Expr) string { return ir.Printer{Taken: m.Declares}.Print(e) }

// InitText returns the initial predicate as a module that extends the root would write it: usually a name.
// It is empty if the spec has no behaviour.
func (m *Model) InitText() string { return m.printIfAny(m.Init) }

// NextText is InitText for the next-state action.
func (m *Model) NextText() string { return m.printIfAny(m.Next) }

func (m *Model) printIfAny(e *ir.Expr) string {
	if e == nil {
		return ""
	}
	return m.print(e)
}

// InstanceConfig returns what reproduces the instance for TLC: TLA+ text for a module that extends Root and
// Imports, and the CONSTANTS, CONSTRAINT and ACTION_CONSTRAINT sections of its .cfg. The text also declares
// those of modelValues that the spec does not, so that the module can name them.
func (m *Model) InstanceConfig(modelValues ...string) (definitions, cfg string) {
	declared := slices.Concat(m.undeclaredModelValues(), slices.DeleteFunc(slices.Clone(modelValues), m.scope.Defines))
	slices.Sort(declared)
	declared = slices.Compact(declared)

	var module, constants []string
	if len(declared) > 0 {
		module = append(module, "CONSTANTS "+strings.Join(declared, ", "))
	}
	if line := m.orderLine(); line != "" {
		constants = append(constants, line)
	}
	for _, name := range slices.Concat(m.extensionModelValues(), declared) {
		constants = append(constants, name+" = "+name)
	}
	taken := slices.Clone(declared)
	define := func(wanted string, e *ir.Expr) string {
		name := wanted
		for number := 2; m.Declares(name) || slices.Contains(taken, name); number++ {
			name = wanted + strconv.Itoa(number)
		}
		taken = append(taken, name)
		printer := ir.Printer{Taken: func(name string) bool { return m.Declares(name) || slices.Contains(taken, name) }}
		module = append(module, name+" == "+printer.Print(e))
		return name
	}
	for _, b := range m.bindings {
		replacement := ""
		if b.needsDefinition() {
			replacement = define("Instance_"+strings.ReplaceAll(b.Name.Text, "!", "_"), b.def.Body)
		}
		constants = append(constants, b.configLines(replacement)...)
	}
	var sections []string
	if len(constants) > 0 {
		sections = append(sections, "CONSTANTS\n    "+strings.Join(constants, "\n    "))
	}
	for i, formulas := range [][]ir.Formula{m.Constraints, m.ActionConstraints} {
		for _, formula := range formulas {
			name := m.print(formula.Expr)
			if formula.Expr.Op != ir.OpApply || !m.scope.Defines(name) {
				name = define("Instance_Constraint", formula.Expr)
			}
			sections = append(sections, [...]string{"CONSTRAINT ", "ACTION_CONSTRAINT "}[i]+name)
		}
	}
	return joinLines(module), joinLines(sections)
}

// extensionModelValues returns the constants that a module given to Extend declares.
func (m *Model) extensionModelValues() []string {
	var names []string
	for _, constant := range m.Constants {
		if !m.configured.Defines(constant.Name) {
			names = append(names, constant.Name)
		}
	}
	return names
}

func joinLines(lines []string) string {
	if len(lines) == 0 {
		return ""
	}
	return strings.Join(lines, "\n") + "\n"
}

// needsDefinition reports whether a .cfg cannot spell the value.
func (b binding) needsDefinition() bool {
	return len(b.def.Params) == 0 && b.Replacement.Text == "" && !isConfigValue(b.def.Body)
}

func isConfigValue(e *ir.Expr) bool {
	if e.Op == ir.OpSet {
		return !slices.ContainsFunc(e.Args, func(member *ir.Expr) bool { return !isConfigValue(member) })
	}
	return e.Op == ir.OpValue && !hasNegative(e.Value)
}

// hasNegative finds the numbers that only recent versions of TLC read in a .cfg.
func hasNegative(v value.Value) bool {
	return v.IsInt() && v.Int() < 0 || v.Kind() == value.KindSet && slices.ContainsFunc(v.Members(), hasNegative)
}

// configLines spells the binding for a .cfg, with the given replacement if that is not empty.
func (b binding) configLines(replacement string) []string {
	module := ""
	if b.Module.Text != "" {
		module = "[" + b.Module.Text + "] "
	}
	switch {
	case b.entries != nil:
		var lines []string
		for _, entry := range b.entries {
			var args []string
			for _, arg := range entry.Args {
				args = append(args, arg.String())
			}
			lines = append(lines, b.Name.Text+"("+strings.Join(args, ", ")+") = "+entry.Value.String())
		}
		return lines
	case b.Replacement.Text != "":
		replacement = b.Replacement.Text
	case b.Expr != nil && len(b.def.Params) > 0:
		replacement = strings.TrimSpace(b.Expr.Text)
	case replacement == "":
		return []string{b.Name.Text + " = " + module + ir.Print(b.def.Body)}
	}
	return []string{b.Name.Text + " <- " + module + replacement}
}
