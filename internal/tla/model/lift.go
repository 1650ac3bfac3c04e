package model

// Lifting is a refinement mapping read backwards: it writes a formula of a spec over the names of a module
// that the spec instantiates. That works where the formula reads the state only through the module's
// definitions, or through the very expressions that the INSTANCE substitutes.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

// A mapping pairs the parts of a spec with those of an abstract model.
type mapping struct {
	// params are those of the INSTANCE.
	params []*ir.Local
	// declared pairs what the INSTANCE substitutes with the abstract variable or constant.
	declared [][2]*ir.Expr
	defs     map[*ir.Def]*ir.Def
	// lowers says that the result is to stay a formula of the spec, so that all but defs is left as it is.
	lowers bool
}

// maxInlinedLifts bounds the definitions opened for one formula, of which there can be exponentially many.
const maxInlinedLifts = 10_000

type lifting struct {
	*mapping
	copies  map[*ir.Def]*ir.Def
	nodes   map[*ir.Expr]*ir.Expr
	inlined int
	failed  bool
}

// lift returns e over the abstract names, or nil if it cannot be written so.
func (m *mapping) lift(e *ir.Expr) *ir.Expr {
	l := &lifting{mapping: m, copies: map[*ir.Def]*ir.Def{}, nodes: map[*ir.Expr]*ir.Expr{}}
	if lifted := l.expr(e); !l.failed {
		return lifted
	}
	return nil
}

func (l *lifting) expr(e *ir.Expr) *ir.Expr {
	if e != nil && l.nodes[e] == nil {
		l.nodes[e] = l.rebuild(e)
	}
	return l.nodes[e]
}

func (l *lifting) list(list []*ir.Expr) []*ir.Expr {
	lifted := slices.Clone(list)
	for i, e := range list {
		lifted[i] = l.expr(e)
	}
	return lifted
}

func (l *lifting) rebuild(e *ir.Expr) *ir.Expr {
	for _, pair := range l.declared {
		if e.Op != ir.OpValue && isSame(e, pair[0]) {
			return pair[1]
		}
	}
	result := *e
	switch abstract := l.defs[e.Def]; {
	case l.failed || !l.lowers && (e.Op == ir.OpVariable || slices.Contains(l.params, e.Local)):
		l.failed = true
		return e
	case abstract != nil && l.passesParams(e, abstract):
		result.Def, result.Args = abstract, e.Args[len(e.Def.Params)-len(abstract.Params):]
	case l.lowers && e.Def != nil && !e.Def.Nested:
	case len(l.params) > 0 && e.Op == ir.OpApply && len(e.Args) > 0 && !e.Def.Nested && !e.Def.Recursive:
		// A parameter of the INSTANCE may be among the arguments.
		l.inlined++
		l.failed = l.inlined > maxInlinedLifts
		return l.expr(ir.Inline(e))
	case e.Def != nil:
		result.Def = l.copyOf(e.Def)
	}
	result.Args, result.Defs, result.Bounds, result.Updates = l.list(result.Args), slices.Clone(e.Defs), slices.Clone(e.Bounds), slices.Clone(e.Updates)
	for i, def := range e.Defs {
		result.Defs[i] = l.copyOf(def)
	}
	for i, bound := range e.Bounds {
		result.Bounds[i].Domain = l.expr(bound.Domain)
	}
	for i, update := range e.Updates {
		result.Updates[i].Path, result.Updates[i].Value = l.list(update.Path), l.expr(update.Value)
	}
	return &result
}

// passesParams reports whether the arguments that e has beyond those of abstract are the INSTANCE's parameters.
func (l *lifting) passesParams(e *ir.Expr, abstract *ir.Def) bool {
	extra := len(e.Def.Params) - len(abstract.Params)
	return extra == 0 || extra > 0 && extra <= len(e.Args) &&
		slices.EqualFunc(e.Args[:extra], l.params, func(arg *ir.Expr, param *ir.Local) bool { return arg.Local == param })
}

// copyOf returns a definition of the spec as one that the abstract model has, but cannot name.
func (l *lifting) copyOf(def *ir.Def) *ir.Def {
	if l.copies[def] == nil {
		copied := *def
		copied.Visible, l.copies[def] = false, &copied
		copied.Body = l.expr(def.Body)
	}
	return l.copies[def]
}

// isSame reports whether two expressions are written alike. Of those that bind a name, only a node and
// itself are. A constant is the same only as itself, since two may have one value by accident.
func isSame(a, b *ir.Expr) bool {
	if a, b = unfoldToConstant(a), unfoldToConstant(b); a == b {
		return true
	}
	return a.Op == b.Op && a.Variable == b.Variable && a.Local == b.Local && a.Def == b.Def &&
		len(a.Bounds)+len(a.Updates)+len(a.Defs) == 0 && slices.Equal(a.Names, b.Names) &&
		(a.Op != ir.OpValue || value.Equal(a.Value, b.Value)) && slices.EqualFunc(a.Args, b.Args, isSame)
}

func unfoldToConstant(e *ir.Expr) *ir.Expr {
	for e.Op == ir.OpApply && len(e.Args) == 0 && !e.Def.Recursive && !e.Def.Configured {
		e = e.Def.Body
	}
	return e
}

// A lifted is a part of a formula, over the abstract names.
type lifted struct {
	expr *ir.Expr
	// domains are the sets over which the formula ranged the parameters of the INSTANCE, if it did.
	domains []*ir.Expr
}

// liftParts returns e over the abstract names or, failing that, those of its conjuncts that can be.
func (m *mapping) liftParts(e *ir.Expr) []lifted {
	if whole := m.lift(e); whole != nil {
		return []lifted{{expr: whole}}
	}
	if body, domains := m.underParams(e); body != nil {
		if whole := m.lift(body); whole != nil {
			return []lifted{{whole, domains}}
		}
	}
	var parts []lifted
	if conjuncts := conjunctsUnderForAll(e); len(conjuncts) > 1 {
		for _, conjunct := range conjuncts {
			parts = append(parts, m.liftParts(conjunct)...)
		}
	}
	return parts
}

func conjunctsUnderForAll(e *ir.Expr) []*ir.Expr {
	body := ir.Unfold(e)
	if body.Op != ir.OpForAll {
		return ir.Conjuncts(e)
	}
	conjuncts := conjunctsUnderForAll(body.Args[0])
	for i, conjunct := range conjuncts {
		conjuncts[i] = body.WithArgs(conjunct)
	}
	return conjuncts
}

// underParams takes a universal quantifier off e for each parameter of the INSTANCE, and puts the parameter
// for its variable. It returns nil unless there are such quantifiers, over constant sets.
func (m *mapping) underParams(e *ir.Expr) (body *ir.Expr, domains []*ir.Expr) {
	for _, param := range m.params {
		if e = ir.Unfold(e); e.Op != ir.OpForAll {
			return nil, nil
		}
		first, rest := e.Bounds[0], *e
		if first.Tuple || first.Domain == nil || ir.Level(first.Domain) > ir.ConstantLevel {
			return nil, nil
		}
		if rest.Bounds = e.Bounds[1:]; len(rest.Bounds) == 0 {
			rest = *e.Args[0]
		}
		e = ir.Substitute(&rest, map[*ir.Local]*ir.Expr{first.Locals[0]: ir.Use(param)})
		body, domains = e, append(domains, first.Domain)
	}
	return body, domains
}
