package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/config"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A binding is a line of the configuration that has taken effect.
type binding struct {
	config.Binding
	// entries are all the lines `F(1, 2) = value` for this name, if it is given that way.
	entries     []config.Binding
	def         *ir.Def
	modelValues []string
}

func (b binding) isOwnModelValue() bool {
	return b.Value != nil && b.Value.Kind == config.ModelValue && b.Value.Text == b.Name.Text
}

func modelValue(name string) *ir.Expr { return ir.Constant(value.Model(name)) }

func syntaxName(name config.Name) syntax.Name {
	return syntax.Name{At: syntax.At{Span: name.Span}, Text: syntax.Canonical(name.Text)}
}

// latest keeps the last binding of each name.
func latest(lines []config.Binding) []binding {
	var bindings []binding
	places := map[string][]int{}
	for _, line := range lines {
		replaced := false
		for _, place := range places[line.Name.Text] {
			// An assignment cannot name a module, so it replaces the lines for every module.
			if b := &bindings[place]; b.Module.Text == line.Module.Text || line.Expr != nil {
				b.replaceWith(line)
				replaced = true
			}
		}
		if !replaced {
			b := binding{Binding: line}
			b.replaceWith(line)
			places[line.Name.Text], bindings = append(places[line.Name.Text], len(bindings)), append(bindings, b)
		}
	}
	return bindings
}

func (b *binding) replaceWith(line config.Binding) {
	line.Module = b.Module
	if b.Binding, b.entries = line, append(b.entries, line); line.Args == nil {
		b.entries = nil
	}
}

func (l *loader) bindConstants() error {
	var unused []binding
	all := latest(l.settings.Bindings)
	for _, b := range all {
		if home := l.configured.InstancedFrom(b.Name.Text); home != "" && b.Module.Text == "" {
			if b.Expr != nil {
				b.Module = config.Name{Text: home, Span: b.Name.Span}
			} else if !slices.ContainsFunc(all, func(other binding) bool { return other.Name.Text == b.Name.Text && other.Module.Text == home }) {
				l.notice(b.Name.Span, "as in TLC, the module %s keeps its own `%s`; to replace that too, write [%s] before the value", home, b.Name.Text, home)
			}
		}
		def, err := l.configured.Replace(syntaxName(b.Name), syntaxName(b.Module), func(params []*ir.Local) (*ir.Expr, error) {
			return l.bodyOf(b, params)
		})
		if err != nil {
			return err
		}
		if def == nil {
			unused = append(unused, b)
			continue
		}
		if b.def = def; b.Replacement.Text == "" {
			b.modelValues = ownModelValues(def.Body)
		}
		l.bindings = append(l.bindings, b)
	}
	for _, constant := range l.Constants {
		listed := slices.ContainsFunc(unused, func(b binding) bool { return b.Name.Text == constant.Name && b.isOwnModelValue() })
		if !l.configured.Defines(constant.Name) && (listed || slices.Contains(l.request.modelValues, constant.Name)) {
			constant.Body, constant.Configured = modelValue(constant.Name), true
		}
	}
	l.noticeUnused(unused)
	if err := l.checkConstantsGiven(unused); err != nil {
		return err
	}
	return l.checkBindings()
}

// ownModelValues returns the model values that stand in e itself, and not in a definition that it uses.
func ownModelValues(e *ir.Expr) []string {
	var values []*ir.Expr
	ir.Walk(e, func(node *ir.Expr) bool {
		if node.Op == ir.OpValue {
			values = append(values, node)
		}
		return true
	})
	return ir.ModelValues(values...)
}

func (l *loader) bodyOf(b binding, params []*ir.Local) (*ir.Expr, error) {
	switch {
	case b.entries != nil:
		return tableOf(b.entries, params)
	case b.Value != nil:
		return literal(*b.Value), nil
	case b.Expr == nil:
		return l.configured.Call(syntaxName(b.Replacement), params)
	case len(params) > 0:
		return l.configured.Call(syntaxName(config.NameOf(b.Expr)), params)
	}
	x, err := syntax.ParseExpr(b.Expr)
	if err != nil {
		return nil, err
	}
	return l.configured.Expr(x, nil, func(name string, known bool) *ir.Expr {
		if known && name != b.Name.Text {
			return nil
		}
		return modelValue(name)
	})
}

func literal(v config.Value) *ir.Expr {
	return &ir.Expr{Op: ir.OpValue, Span: v.Span, Value: valueOf(v)}
}

func valueOf(v config.Value) value.Value {
	switch v.Kind {
	case config.Number:
		return value.Int(v.Number)
	case config.String:
		return value.String(v.Text)
	case config.Boolean:
		return value.Bool(v.Text == "TRUE")
	case config.ModelValue:
		return value.Model(v.Text)
	}
	members := make([]value.Value, len(v.Members))
	for i, member := range v.Members {
		members[i] = valueOf(member)
	}
	return value.Set(members...)
}

// tableOf returns the body of an operator that is given entry by entry. The last entry for a key counts.
func tableOf(entries []config.Binding, params []*ir.Local) (*ir.Expr, error) {
	table := &ir.Expr{Op: ir.OpCase, Span: entries[0].Name.Span}
	for _, entry := range slices.Backward(entries) {
		if len(entry.Args) != len(params) || slices.ContainsFunc(params, func(l *ir.Local) bool { return l.Arity > 0 }) {
			return nil, source.Errorf(entry.Name.Span, "`%s` does not take %d values as arguments", entry.Name.Text, len(entry.Args))
		}
		var tests []*ir.Expr
		for i, arg := range entry.Args {
			tests = append(tests, ir.New(ir.OpEq, ir.Use(params[i]), literal(arg)))
		}
		table.Args = append(table.Args, ir.And(tests...), literal(*entry.Value))
	}
	return table, nil
}

// noticeUnused passes over `n1 = n1` where n1 is a member of another value: that is how a model value is
// declared for a module that extends the spec. It passes over the order of a written .cfg too.
func (l *loader) noticeUnused(unused []binding) {
	for _, b := range unused {
		if b.isOwnModelValue() && l.isModelValue(b.Name.Text) || b.Name.Text == orderName {
			continue
		}
		hint := source.Suggest(b.Name.Text, l.configured.Names())
		if hint != "" {
			hint = "; " + hint
		}
		l.notice(b.Name.Span, "`%s` is given a value, but the spec does not declare it%s", b.Name.Text, hint)
	}
}

func (m *Model) isModelValue(name string) bool {
	return slices.ContainsFunc(m.bindings, func(b binding) bool { return slices.Contains(b.modelValues, name) })
}

func (l *loader) checkConstantsGiven(unused []binding) error {
	missing := slices.DeleteFunc(slices.Clone(l.Constants), func(d *ir.Def) bool { return d.Configured })
	if len(missing) == 0 {
		return nil
	}
	first := missing[0]
	fault := source.Errorf(first.Span, "the constant `%s` has no value", first.Name)
	if len(missing) > 1 {
		var others []string
		for _, d := range missing[1:] {
			others = append(others, "`"+d.Name+"`")
		}
		fault.Message += "; nor has " + strings.Join(others, ", ")
	}
	fault.Hint = fmt.Sprintf("give one in a .cfg, or with --const '%s=...'", first.Name)
	for _, b := range unused {
		if source.Closest(b.Name.Text, []string{first.Name}) != "" {
			fault.Hint = fmt.Sprintf("is `%s` at %s a slip for it?", b.Name.Text, b.Name.Span)
		}
	}
	return fault
}

func (l *loader) checkBindings() error {
	for _, b := range l.bindings {
		if b.Value == nil && ir.Reaches(b.def.Body, b.def) {
			return source.Errorf(b.Name.Span, "`%s` is given a value that depends on `%s` itself", b.Name.Text, b.Name.Text)
		}
	}
	var levels ir.Levels
	for _, b := range l.bindings {
		if len(b.def.Params) == 0 && slices.Contains(l.Constants, b.def) && levels.Of(b.def.Body) > ir.ConstantLevel {
			return source.Errorf(b.def.Body.Span, "the value of the constant `%s` depends on a variable", b.Name.Text).
				WithHint("a model value cannot have the name of a variable")
		}
	}
	return nil
}
