package model

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/config"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/resolve"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// A loader builds one Model.
type loader struct {
	*Model
	modules map[string]*syntax.Module
	// companion is the module SPEC_TLC if the grammar file asks for it, and otherwise nil.
	spec, companion *syntax.Module
	// settings are those of the .cfg, after the grammar file and the flags have had their say.
	settings    config.Config
	grammarFile config.Grammar
	program     *resolve.Program
	// configuredLines are the bindings of the settings, with those that AsWritten undoes.
	configuredLines []config.Binding
}

func load(r request) (*Model, error) {
	l := &loader{Model: &Model{Spec: &ir.Spec{}, request: r}, modules: map[string]*syntax.Module{}}
	for _, step := range []func() error{
		l.readSpec, l.readSettings, l.dropUnbound, l.readCompanion, l.resolveModules, l.bindConstants,
		l.findBehaviour, l.findProperties, l.findType, l.findLimits, l.buildGrammar,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	l.findOrder()
	l.chooseRoot()
	return l.Model, nil
}

func (l *loader) notice(at source.Span, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if at.File != nil {
		text = at.String() + ": " + text
	}
	l.Notices = append(l.Notices, text)
}

// stem is the path of the spec without its extension.
func (l *loader) stem() string {
	if path := l.request.Path; strings.EqualFold(filepath.Ext(path), ".tla") {
		return path[:len(path)-len(".tla")]
	}
	return l.request.Path
}

func (l *loader) readSpec() (err error) {
	path := l.request.Path
	// TLC takes the name of a spec without its extension.
	if files := l.request.files; path == l.stem() && files.get(path).err != nil && files.get(path+".tla").err == nil {
		path += ".tla"
	}
	if l.spec, err = l.parseModule(path, false); err != nil {
		return err
	}
	l.Name = l.spec.Name.Text
	if l.Name != filepath.Base(l.stem()) {
		l.notice(l.spec.Name.Span, "other tools will look for the module %s in a file called %s.tla", l.Name, l.Name)
	}
	return nil
}

func (l *loader) readSettings() error {
	configPath, grammarPath := l.request.Config, l.request.Grammar
	beside := configPath == "" && grammarPath == ""
	if beside {
		configPath, grammarPath = l.stem()+".cfg", l.stem()+".config.json"
	}
	var err error
	if l.ConfigPath, err = readInto(l, &l.settings, configPath, beside, config.Parse); err != nil {
		return err
	}
	if l.GrammarPath, err = readInto(l, &l.grammarFile, grammarPath, beside, config.ParseGrammar); err != nil {
		return err
	}
	for _, keyword := range l.settings.Ignored {
		l.notice(keyword.Span, "%s has no effect", keyword.Text)
	}
	l.applyGrammarFile()
	return l.applyFlags()
}

// readInto parses the file at path, if there is one, and then returns the path.
func readInto[T any](l *loader, into *T, path string, optional bool, parse func(*source.File) (*T, error)) (string, error) {
	if path == "" {
		return "", nil
	}
	r, err := l.open(path, optional)
	if r == nil {
		return "", err
	}
	parsed, err := parse(r.file)
	if err != nil {
		return "", err
	}
	*into = *parsed
	return path, nil
}

func (l *loader) applyGrammarFile() {
	s, g := &l.settings, &l.grammarFile
	l.Notices, l.Smaller = append(l.Notices, g.Notices...), g.Smaller
	s.Bindings = append(s.Bindings, g.Bindings...)
	if len(g.Constraints) > 0 {
		s.Constraints = g.Constraints
	}
	if len(g.ActionConstraints) > 0 {
		s.ActionConstraints = g.ActionConstraints
	}
	if len(g.Safety) > 0 {
		s.Invariants, s.Properties = nil, nil
		for _, text := range g.Safety {
			s.Invariants = append(s.Invariants, config.NameOf(text))
		}
	}
}

func (l *loader) applyFlags() error {
	s := &l.settings
	if len(l.request.Safety) > 0 {
		s.Invariants, s.Properties = nil, nil
		for _, text := range l.request.Safety {
			s.Invariants = append(s.Invariants, config.NameOf(source.New("--safety", text)))
		}
	}
	for _, text := range l.request.Constants {
		b, err := config.ParseAssignment(text)
		if err != nil {
			return err
		}
		s.Bindings = append(s.Bindings, b)
	}
	return nil
}

func (l *loader) readCompanion() (err error) {
	if l.grammarFile.Companion {
		l.companion, err = l.parseModule(l.stem()+"_TLC.tla", true)
	}
	return err
}

func (l *loader) resolveModules() (err error) {
	configured := l.spec
	if l.companion != nil {
		configured = l.companion
	}
	outermost := configured
	// An extension need not extend the companion, so each is a root.
	roots := []*syntax.Module{configured}
	for _, extension := range l.request.extensions {
		if l.modules[extension.Name.Text] != nil {
			return source.Errorf(extension.Name.Span, "the spec already has a module `%s`", extension.Name.Text)
		}
		l.modules[extension.Name.Text], outermost, l.Name = extension, extension, extension.Name.Text
		roots = append(roots, extension)
	}
	replaced := map[string]bool{}
	for _, b := range l.settings.Bindings {
		replaced[syntax.Canonical(b.Name.Text)] = true
	}
	if l.program, err = resolve.Resolve(roots, resolve.Options{Find: l.findModule, Replaced: replaced}); err != nil {
		return err
	}
	l.scope, l.configured = l.program.Scope(outermost.Name.Text), l.program.Scope(configured.Name.Text)
	if !l.scope.Extends(l.spec.Name.Text) {
		return source.Errorf(outermost.Name.Span, "the module `%s` must extend `%s`", outermost.Name.Text, l.spec.Name.Text)
	}
	l.Variables, l.Constants, l.Assumptions = l.program.Variables, l.program.Constants, l.program.Assumptions
	l.Notices = append(l.Notices, l.program.Notices...)
	l.root, l.trees = outermost.Name.Text, l.modules
	l.Definitions, l.Instances = l.scope.Expose()
	return nil
}

// chooseRoot drops the companion if it gave only a sampler, so that a proof is about the spec alone.
func (l *loader) chooseRoot() {
	if l.companion == nil || l.root != l.companion.Name.Text {
		return
	}
	all := slices.Concat(l.Definitions, l.Constants)
	spec := l.program.Scope(l.spec.Name.Text)
	definitions, instances := spec.Expose()
	needed := slices.ContainsFunc(l.Variables, func(v *ir.Variable) bool { return !spec.Defines(v.Name) }) ||
		slices.ContainsFunc(all, func(d *ir.Def) bool { return !d.Visible && d.Configured })
	hidden := slices.DeleteFunc(all, func(d *ir.Def) bool { return d.Visible })
	ir.WalkDefs(ir.And(l.proofInputs()...), func(e *ir.Expr) bool {
		needed = needed || e.Def != nil && slices.Contains(hidden, e.Def)
		return !needed
	})
	if needed {
		l.scope.Expose()
		return
	}
	l.root, l.Definitions, l.Instances = l.spec.Name.Text, definitions, instances
}

// proofInputs returns the expressions that a written proof, or its configuration, may have to name.
func (m *Model) proofInputs() []*ir.Expr {
	inputs := []*ir.Expr{m.Init, m.Next, m.Symmetry, m.View}
	for _, formula := range slices.Concat(m.Safety, m.Constraints, m.ActionConstraints) {
		inputs = append(inputs, formula.Expr)
	}
	if m.Type != nil {
		inputs = append(inputs, m.Type.Expr)
	}
	for _, b := range m.bindings {
		inputs = append(inputs, b.def.Body)
	}
	return slices.DeleteFunc(inputs, func(e *ir.Expr) bool { return e == nil })
}
