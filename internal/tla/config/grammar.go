package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/source"
)

// A Grammar is a .config.json of endive or Scimitar. Its texts lead back to their places in that file.
type Grammar struct {
	// Atoms are "preds", and Prefix is "quant_inv", which is nil if empty.
	Atoms  []*source.File
	Prefix *source.File
	// ActionAtoms are "action_local_preds": further atoms, each meant for the CTIs of one action.
	ActionAtoms []ActionAtoms

	Safety []*source.File
	// Type is "typeok". With Companion ("tlc_specific_spec") it may be defined in SPEC_TLC.tla.
	Type      Name
	Companion bool

	Bindings []Binding
	// Smaller are the instances before the last, where a constant lists several values. Each is a list
	// of NAME=EXPR for the constants that differ from Bindings.
	Smaller [][]string

	Constraints, ActionConstraints []Name
	// Notices say what the file holds that has no effect, and that its author may expect to have one.
	Notices []string
}

// ActionAtoms are the atoms that a grammar offers for one action.
type ActionAtoms struct {
	Action string
	Atoms  []*source.File
}

var grammarKeys = []string{"preds", "quant_inv", "safety", "typeok", "constants", "constraint"}

// ParseGrammar reads a .config.json. Keys that only tune TLC have no effect.
func ParseGrammar(file *source.File) (*Grammar, error) {
	root, err := parseJSON(file)
	if err != nil {
		return nil, err
	}
	if root.kind != jsonObject {
		return nil, source.Errorf(root.span, `a grammar file is a JSON object, with keys such as "preds" and "safety"`)
	}
	g := &Grammar{}
	given := map[string]bool{}
	for _, key := range root.keys {
		if given[key.Text] && slices.Contains(grammarKeys, key.Text) {
			return nil, source.Errorf(key.Span, "%q is given twice", key.Text)
		}
		given[key.Text] = true
	}
	absent := slices.DeleteFunc(slices.Clone(grammarKeys), func(key string) bool { return given[key] })
	for i, key := range root.keys {
		if err := g.set(key, root.items[i]); err != nil {
			return nil, err
		}
		if meant := source.Closest(key.Text, absent); meant != "" && !slices.Contains(grammarKeys, key.Text) {
			g.Notices = append(g.Notices, fmt.Sprintf("%s: the key %q has no effect; did you mean %q?", key.Span, key.Text, meant))
		}
	}
	return g, nil
}

func (g *Grammar) set(key Name, v jsonValue) (err error) {
	if v.kind == jsonNull {
		return nil
	}
	switch key.Text {
	case "preds":
		g.Atoms, err = texts(key, v)
	case "safety":
		g.Safety, err = texts(key, v)
	case "quant_inv":
		g.Prefix, err = text(key, v)
	case "typeok":
		var name *source.File
		if name, err = text(key, v); name != nil {
			g.Type = NameOf(name)
		}
	case "tlc_specific_spec":
		if v.kind != jsonBoolean {
			return source.Errorf(v.span, "%q must be true or false", key.Text)
		}
		g.Companion = v.text.Text == "true"
	case "constants":
		if v.kind == jsonObject {
			return g.setConstants(v)
		}
		return g.setSection("CONSTANT", key, v)
	case "constraint":
		return g.setSection("CONSTRAINT", key, v)
	case "action_local_preds":
		for i, action := range v.keys {
			atoms, err := texts(action, v.items[i])
			if err != nil {
				return err
			}
			g.ActionAtoms = append(g.ActionAtoms, ActionAtoms{Action: action.Text, Atoms: atoms})
		}
	case "tlc_overrides":
		for i, replaced := range v.keys {
			replacement, err := text(replaced, v.items[i])
			if err != nil {
				return err
			}
			if replacement != nil {
				g.Bindings = append(g.Bindings, Binding{Name: replaced, Replacement: NameOf(replacement)})
			}
		}
	case "preds_alt", "local_grammars":
		if len(v.items) > 0 {
			g.Notices = append(g.Notices, fmt.Sprintf("%s: %q is not used", key.Span, key.Text))
		}
	}
	return err
}

// text reads a string, and returns nil for a blank one.
func text(key Name, v jsonValue) (*source.File, error) {
	if v.kind != jsonString {
		return nil, source.Errorf(v.span, "expected a string in %q", key.Text)
	}
	if strings.TrimSpace(v.text.Text) == "" {
		return nil, nil
	}
	return v.text, nil
}

// texts reads a string or a list of strings, and drops blank ones.
func texts(key Name, v jsonValue) ([]*source.File, error) {
	items := v.items
	if v.kind != jsonArray {
		items = []jsonValue{v}
	}
	var files []*source.File
	for _, item := range items {
		file, err := text(key, item)
		if err != nil {
			return nil, err
		}
		if file != nil {
			files = append(files, file)
		}
	}
	return files, nil
}

// setSection reads lines of a .cfg, whose keyword may be left out.
func (g *Grammar) setSection(keyword string, key Name, v jsonValue) error {
	lines, err := texts(key, v)
	if err != nil {
		return err
	}
	c, err := parse(keyword, lines...)
	if err != nil {
		return err
	}
	for _, name := range slices.Concat(c.Invariants, c.Properties, c.Ignored, []Name{c.Specification, c.Init, c.Next, c.View, c.Symmetry}) {
		if name.Text != "" {
			return source.Errorf(name.Span, "%q can hold only constants and constraints", key.Text).
				WithHint("put the rest in a .cfg")
		}
	}
	g.Bindings = append(g.Bindings, c.Bindings...)
	g.Constraints = append(g.Constraints, c.Constraints...)
	g.ActionConstraints = append(g.ActionConstraints, c.ActionConstraints...)
	return nil
}

// setConstants reads a map from each constant to its value, or to a list of values that ends with it.
func (g *Grammar) setConstants(constants jsonValue) error {
	for i, name := range constants.keys {
		choices := constants.items[i].items
		if constants.items[i].kind != jsonArray {
			choices = constants.items[i : i+1]
		}
		if len(choices) == 0 {
			return source.Errorf(constants.items[i].span, "`%s` has an empty list of values", name.Text).
				WithHint(`the empty set is "{}"`)
		}
		for k, choice := range choices {
			text := choice.text
			switch choice.kind {
			case jsonNull, jsonArray, jsonObject:
				return source.Errorf(choice.span, "a value of `%s` must be a string or a number", name.Text).
					WithHint(`a set is written in a string: "{a, b}"`)
			case jsonBoolean:
				text.Text = strings.ToUpper(text.Text)
			}
			if k < len(choices)-1 {
				if k == len(g.Smaller) {
					g.Smaller = append(g.Smaller, nil)
				}
				g.Smaller[k] = append(g.Smaller[k], name.Text+"="+text.Text)
			} else if v, err := ParseValue(text); err == nil {
				g.Bindings = append(g.Bindings, Binding{Name: name, Value: &v})
			} else {
				g.Bindings = append(g.Bindings, Binding{Name: name, Expr: text})
			}
		}
	}
	return nil
}
