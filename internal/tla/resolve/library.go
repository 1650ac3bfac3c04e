package resolve

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/source"
	"github.com/lemmine/lemmine/internal/tla/syntax"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// libraryFiles hold the standard modules, less their primitives. A definition whose body is the string
// "unsupported" can be named but not evaluated.
//
//go:embed library/*.tla
var libraryFiles embed.FS

// coreModules come with TLC, which ignores what their text says and evaluates their operators itself.
var coreModules = []string{"Naturals", "Integers", "Reals", "Sequences", "FiniteSets", "Bags", "TLC", "Randomization"}

// coreDefinitions are the names that EXTENDS TLC brings beyond its primitives.
var coreDefinitions = strings.Fields("Print PrintT JavaTime TLCGet TLCSet SortSeq Any TLCEval")

// parsedLibrary has a function for each standard module, which parses it on the first call.
var parsedLibrary = func() map[string]func() *syntax.Module {
	table := map[string]func() *syntax.Module{}
	for _, name := range standardNames() {
		table[name] = sync.OnceValue(func() *syntax.Module {
			text, _ := libraryFiles.ReadFile("library/" + name + ".tla")
			tree, err := syntax.ParseFile(&source.File{Name: name + ".tla (built in)", Text: string(text), BuiltIn: true})
			if err != nil {
				panic(err)
			}
			return tree
		})
	}
	return table
}()

func standardNames() []string {
	files, _ := fs.ReadDir(libraryFiles, "library")
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = strings.TrimSuffix(file.Name(), ".tla")
	}
	return names
}

// standardModule returns the built-in module of that name, or nil.
func standardModule(name string) (*syntax.Module, moduleKind) {
	parse := parsedLibrary[name]
	switch {
	case parse == nil:
		return nil, userModule
	case slices.Contains(coreModules, name):
		return parse(), coreModule
	}
	return parse(), communityModule
}

func operatorNamed(units []syntax.Unit, name string) *syntax.OperatorDef {
	for _, unit := range units {
		if d, isOperator := unit.(*syntax.OperatorDef); isOperator && d.Name.Text == name {
			return d
		}
	}
	return nil
}

// standardHome returns the standard module that defines name, or "".
func standardHome(name string) string {
	for _, primitive := range ir.Primitives {
		if primitive.Name == name {
			return primitive.Module
		}
	}
	for _, home := range standardNames() {
		if operatorNamed(parsedLibrary[home]().Units, name) != nil {
			return home
		}
	}
	return ""
}

// withAdditions returns a core module with those operators of the user's copy that it lacks.
func withAdditions(standard, own *syntax.Module) *syntax.Module {
	merged := *standard
	merged.Units = slices.Clone(standard.Units)
	isNew := func(name string) bool { return !slices.Contains(coreModules, standardHome(name)) }
	for _, unit := range own.Units {
		keep := false
		switch u := unit.(type) {
		case *syntax.OperatorDef:
			keep = isNew(u.Name.Text)
		case *syntax.FunctionDef:
			keep = isNew(u.Name.Text)
		case *syntax.Recursive:
			keep = !slices.ContainsFunc(u.Params, func(param syntax.Param) bool { return !isNew(param.Name.Text) })
		}
		if keep {
			merged.Units = append(merged.Units, unit)
		}
	}
	return &merged
}

func (p *Program) declarePrimitives() {
	p.primitives["TRUE"] = &symbol{name: "TRUE", expr: ir.Constant(value.True)}
	p.primitives["FALSE"] = &symbol{name: "FALSE", expr: ir.Constant(value.False)}
	for i, primitive := range ir.Primitives {
		s := &symbol{name: primitive.Name, arities: primitive.Arities, primitive: &ir.Primitives[i]}
		if primitive.Module != "" {
			s.yields = !slices.Contains(coreModules, primitive.Module)
			// Only a definition has a body that the configuration can replace, as in `Nat <- SmallNat`.
			if p.options.Replaced[s.name] {
				params := freshLocals(s.arities)
				body := &ir.Expr{Op: primitive.Op, Args: passAll(params)}
				s.primitive, s.definition = nil, &definition{def: &ir.Def{Name: s.name, Params: params, Body: body}}
			}
		}
		p.primitives[s.name] = s
	}
}

func (m *module) addPrimitives() {
	for _, primitive := range ir.Primitives {
		if primitive.Module == m.name {
			m.add(m.program.primitives[primitive.Name], false)
		}
	}
}

func (d *definition) isUnsupported() bool {
	operator, isOperator := d.unit.(*syntax.OperatorDef)
	if m := d.env.module; !isOperator || m.context != m.program.library {
		return false
	}
	text, isString := operator.Body.(*syntax.String)
	return isString && text.Value == "unsupported"
}
