// Package model loads a spec with its configuration: from paths and flags to one finite instance.
package model

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/lemmine/lemmine/internal/tla/config"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/resolve"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// Options are the files and flags that choose a model.
type Options struct {
	// Path is the spec. With neither Config nor Grammar, SPEC.cfg and SPEC.config.json beside it are read.
	Path, Config, Grammar string
	// NoGrammar ignores the atoms and the prefix of the grammar file.
	NoGrammar bool
	// Lib are folders in which modules are sought, after that of the spec.
	Lib []string
	// Safety replaces the configured properties.
	Safety []string
	// Constants are assignments NAME=EXPR, in which unknown names are model values.
	Constants []string
	// Type names the type invariant.
	Type string
	// Overlay maps paths to text that is read in place of the file.
	Overlay map[string]string
	// MaxFileSize (bytes) and MaxNesting change those limits for the whole process, unless zero.
	MaxFileSize, MaxNesting int
}

// An Instance is a named INSTANCE of the root module.
type Instance = resolve.Instance

// A Model is a loaded spec. Its methods are safe for concurrent use.
type Model struct {
	*ir.Spec
	// Grammar is nil if no file gives atoms, or with NoGrammar.
	Grammar *ir.Grammar
	// Properties are the temporal properties of the configuration, of which only the Refinements are checked.
	Properties []ir.Formula
	Instances  []Instance
	Notices    []string
	// Files are the user's files that were read.
	Files []*source.File
	// ConfigPath and GrammarPath are empty if no such file was read.
	ConfigPath, GrammarPath string
	// Smaller are the smaller instances that the grammar file offers, each for WithConstants.
	Smaller [][]string

	request request
	// scope is that of the outermost module, and configured the one in which the configuration is read.
	scope, configured *resolve.Scope
	root              string
	bindings          []binding
	// trees are the user's modules, by name.
	trees map[string]*syntax.Module
	// borrowed are the constants that an abstract model has from the spec that instantiates it.
	borrowed []*ir.Def
}

// A request is all that is needed to load a model again.
type request struct {
	Options
	files *files
	// extensions are the modules given to Extend, innermost first, and modelValues their constants.
	extensions  []*syntax.Module
	modelValues []string
	// unbound are the bindings that AsWritten has undone.
	unbound []config.Binding
}

// Load reads a spec and its configuration. An error is a *source.Error.
func Load(options Options) (*Model, error) {
	if options.MaxFileSize > 0 && int64(options.MaxFileSize) != source.MaxFileSize {
		source.MaxFileSize = int64(options.MaxFileSize)
	}
	if options.MaxNesting > 0 && options.MaxNesting != syntax.MaxNesting {
		syntax.MaxNesting = options.MaxNesting
	}
	return load(request{Options: options, files: newFiles(options.Overlay)})
}

// FromText loads a module and the text of its .cfg, which may be empty. It reads no file.
func FromText(module, cfg string) (*Model, error) {
	name := "Spec"
	if tree, err := syntax.ParseFile(source.New("", module)); err == nil {
		name = tree.Name.Text
	}
	overlay := map[string]string{name + ".tla": module}
	if cfg != "" {
		overlay[name+".cfg"] = cfg
	}
	files := newFiles(overlay)
	files.overlayOnly = true
	return load(request{Options: Options{Path: name + ".tla"}, files: files})
}

// WithConstants loads the model again with further assignments NAME=EXPR.
func (m *Model) WithConstants(assignments []string) (*Model, error) {
	r := m.request
	r.Constants = slices.Concat(r.Constants, assignments)
	return load(r)
}

// Extend loads a new root module that extends the spec, under the same instance and properties. No file
// is read twice. ModelValues are constants that it declares, each of which is its own model value, as are
// those that InstanceConfig declares.
func (m *Model) Extend(moduleName, text string, modelValues []string) (*Model, error) {
	tree, err := syntax.ParseFile(source.New(moduleName+".tla", text))
	if err != nil {
		return nil, err
	}
	if tree.Name.Text != moduleName {
		return nil, source.Errorf(tree.Name.Span, "expected the module `%s`", moduleName)
	}
	r := m.request
	r.extensions = append(slices.Clone(r.extensions), tree)
	r.modelValues = slices.Concat(r.modelValues, modelValues, m.undeclaredModelValues())
	return load(r)
}

// Root returns the module that a written proof must extend. That is the spec's, unless the instance or the
// properties need a definition of its companion SPEC_TLC.
func (m *Model) Root() string { return m.root }

// Declares reports whether a module that extends the root may not bind name.
func (m *Model) Declares(name string) bool {
	return m.scope.Reserves(name) || m.configured.Reserves(name) || syntax.IsReserved(name) || m.unknownName(name, false) != nil
}

// Imports returns the standard modules that a module must extend, beside Root, to hold the printed
// expressions and the definitions of InstanceConfig.
func (m *Model) Imports(expressions ...*ir.Expr) []string {
	expressions = slices.Clone(expressions)
	for _, b := range m.bindings {
		if b.Expr != nil {
			expressions = append(expressions, b.def.Body)
		}
	}
	return slices.DeleteFunc(ir.Modules(expressions...), func(name string) bool { return !m.scope.CanExtend(name) })
}

// Formula returns the definition called name, which may be a path such as `V!Inv`, of any level.
func (m *Model) Formula(name string) (ir.Formula, error) {
	formula, err := formulaIn(m.scope, config.NameOf(source.New(name, name)))
	if fault, ok := errors.AsType[*source.Error](err); ok && fault.Span.File != nil && fault.Span.File.Name == name {
		return formula, &source.Error{Message: fault.Message + " in the module " + m.Name, Hint: fault.Hint}
	}
	return formula, err
}

// Expr resolves a state formula in the scope of the root, with locals bound. It may use the operators of
// Integers, Sequences, FiniteSets and TLC, and name the model values of the instance.
func (m *Model) Expr(file *source.File, locals ...*ir.Local) (*ir.Expr, error) {
	x, err := syntax.ParseExpr(file)
	if err != nil {
		return nil, err
	}
	return m.stateExpr(m.scope, x, locals)
}

func (m *Model) stateExpr(scope *resolve.Scope, x syntax.Expr, locals []*ir.Local) (*ir.Expr, error) {
	e, err := scope.Expr(x, locals, m.unknownName)
	if err == nil && ir.Level(e) > ir.StateLevel {
		return nil, source.Errorf(x.Where(), "expected a formula about one state, but this is %s", describeLevel(ir.Level(e)))
	}
	return e, err
}

// unknownName gives the meaning of a name that the instance has and its modules do not.
func (m *Model) unknownName(name string, known bool) *ir.Expr {
	switch at := slices.IndexFunc(m.borrowed, func(d *ir.Def) bool { return d.Name == name }); {
	case known:
	case at >= 0:
		return ir.Apply(m.borrowed[at])
	case m.isModelValue(name):
		return modelValue(name)
	}
	return nil
}

// formulaIn resolves a name or, as a grammar file may give one, a whole expression.
func formulaIn(scope *resolve.Scope, name config.Name) (ir.Formula, error) {
	x, err := syntax.ParseExpr(name.File())
	if err != nil {
		return ir.Formula{}, err
	}
	e, err := scope.Expr(x, nil, nil)
	return ir.Formula{Name: strings.Join(strings.Fields(name.Text), " "), Expr: e}, err
}

func describeLevel(level ir.LevelKind) string {
	return [...]string{"a constant", "a state formula", "an action", "a temporal formula"}[level]
}

func (m *Model) undeclaredModelValues() []string {
	names := map[string]bool{}
	for _, b := range m.bindings {
		for _, name := range b.modelValues {
			if b.needsDefinition() && !m.scope.Defines(name) {
				names[name] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(names))
}
