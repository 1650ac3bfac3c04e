package resolve

import (
	"strings"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/syntax"
)

// A Copy is a module as a named INSTANCE sees it.
type Copy struct {
	Name, Module string
	// Params are those of the INSTANCE. They are free in Substitution, and in what Scope resolves.
	Params []*ir.Local
	// Substitution gives what stands for each constant and variable of the module.
	Substitution map[string]*ir.Expr
	// Scope reads the module's names, and gives formulas of the root.
	Scope *Scope
}

// Copies returns the named instances of the scope, in order, without those inside them.
func (s *Scope) Copies() []Copy {
	var copies []Copy
	for position, name := range s.module.order {
		e := s.module.entries[name]
		if e.instance == nil || e.position != position || len(e.params) > 0 || e.instance.context == s.module.program.library {
			continue
		}
		c := Copy{Name: name, Module: e.instance.name, Params: e.instance.context.params, Substitution: map[string]*ir.Expr{}, Scope: &Scope{e.instance}}
		for declared, inner := range e.instance.entries {
			if inner.declared {
				c.Substitution[declared] = inner.expr
			}
		}
		copies = append(copies, c)
	}
	return copies
}

// Written returns the definitions that the user wrote or replaced, by their paths from the scope.
func (s *Scope) Written() map[string]*ir.Def {
	written := map[string]*ir.Def{}
	var gather func(m *module, prefix string)
	gather = func(m *module, prefix string) {
		for name, e := range m.entries {
			switch {
			case e.local && prefix != "":
			case e.instance != nil && len(e.arities) == 0:
				gather(e.instance, prefix+name+"!")
			case e.definition != nil && (e.definition.listed || e.definition.def.Configured):
				written[prefix+name] = e.definition.def
			}
		}
	}
	gather(s.module, "")
	return written
}

// Definition returns the definition at a path such as `V!Inv`, or nil.
func (s *Scope) Definition(path string) (def *ir.Def) {
	if head, _, _ := strings.Cut(path, "!"); !s.Defines(head) {
		return nil
	}
	// A fault means that there is no such definition.
	_ = s.module.program.guarded(func() {
		d := s.module.end().member(syntax.Name{Text: path}).definition
		if d != nil && d.forwardsTo != nil {
			d = d.forwardsTo
		}
		if d != nil {
			d.resolve()
			def = d.def
		}
	})
	return def
}
