package derive

// The reader walks the spec with its definitions opened, so that each use of a definition has kinds of
// its own. On the way it quotes the formulas and terms that may serve in a lemma.

import (
	"slices"

	"github.com/lemmine/lemmine/internal/tla/eval"
	"github.com/lemmine/lemmine/internal/tla/ir"
	"github.com/lemmine/lemmine/internal/tla/value"
)

const (
	// maxVisits bounds the walk, which opening definitions can make exponential.
	maxVisits = 400_000
	// maxQuoted is the most nodes in a quoted expression.
	maxQuoted = 80
)

// A binding is what is known of a bound variable.
type binding struct {
	local *ir.Local
	kind  *kind
	// domain is nil for a parameter.
	domain *quote
}

// A quote is an expression of the spec, with the bindings of its free variables.
type quote struct {
	expr *ir.Expr
	kind *kind // nil for a formula
	free []binding
}

type reader struct {
	interpreter *eval.Interpreter
	levels      ir.Levels
	variables   []*kind
	scope       map[*ir.Local]binding
	// shared holds the kinds of the definitions that have one wherever they are used, and open the
	// recursive ones that are being read.
	shared, open map[*ir.Def]*kind
	formulas     map[*ir.Def]bool
	visits       int

	// quoting says that quotes are wanted of what is being read.
	quoting bool
	quotes  []*quote
	// domains are the sets over which a variable ranges.
	domains []*quote
}

func newReader(spec *ir.Spec, interpreter *eval.Interpreter) *reader {
	r := &reader{
		interpreter: interpreter, scope: map[*ir.Local]binding{},
		shared: map[*ir.Def]*kind{}, open: map[*ir.Def]*kind{}, formulas: map[*ir.Def]bool{},
	}
	for range spec.Variables {
		r.variables = append(r.variables, &kind{})
	}
	return r
}

// read returns the kind of an expression.
func (r *reader) read(e *ir.Expr) *kind {
	if r.visits++; e == nil || r.visits > maxVisits {
		return &kind{}
	}
	k := r.structure(e)
	switch level := r.levels.Of(e); {
	case level > ir.StateLevel || e.Op == ir.OpLocal || e.Op == ir.OpOperator || e.Op == ir.OpLet:
	case level == ir.ConstantLevel && len(ir.FreeLocals(e)) == 0:
		r.name(e, k, 0)
	case r.quoting && r.isFormula(e):
		r.keep(r.quote(e, nil))
	case r.quoting:
		r.keep(r.quote(e, k))
	}
	return k
}

func (r *reader) keep(q *quote) {
	if q != nil {
		r.quotes = append(r.quotes, q)
	}
}

func (r *reader) quote(e *ir.Expr, k *kind) *quote {
	if e = withoutLets(e, maxQuoted); e == nil || ir.IsRandom(e) || ir.Find(e, ir.OpEnabled, ir.OpAssert, ir.OpUnsupported) != nil {
		return nil
	}
	q := &quote{expr: e, kind: k}
	for _, local := range ir.FreeLocals(e) {
		b, bound := r.scope[local]
		if !bound {
			return nil
		}
		q.free = append(q.free, b)
	}
	return q
}

// maxNamedSet is the most members of a constant set that may become a sort.
const maxNamedSet = 256

// name records a closed constant expression with its kind.
func (r *reader) name(e *ir.Expr, k *kind, ranged int) {
	switch e.Op {
	case ir.OpPowerSet, ir.OpFunctionSet, ir.OpRecordSet, ir.OpProduct, ir.OpSeq, ir.OpFunction, ir.OpChoose, ir.OpCardinality:
		return
	}
	if e.Op == ir.OpApply && !e.Def.Visible || r.isFormula(e) || ir.IsRandom(e) {
		return
	}
	v, err := r.interpreter.Eval(e, nil, nil)
	switch {
	case err != nil || e.Op == ir.OpValue && !printable(v):
	case v.Kind() == value.KindSet && v.Len() > 0 && v.Len() <= maxNamedSet:
		member := k.members()
		member.sets = addNamed(member.sets, named{e, v, ranged})
	case isScalar(v):
		k = k.find()
		k.constants = addNamed(k.constants, named{expr: e, value: v})
	}
}

func isScalar(v value.Value) bool {
	return v.Kind() != value.KindSet && v.Kind() != value.KindFunction && v.Kind() != value.KindUnlisted
}

// printable reports whether a value can be written without a name that the spec gives it.
func printable(v value.Value) bool { return v.IsInt() || v.IsBool() || v.Kind() == value.KindString }

func (r *reader) isFormula(e *ir.Expr) bool {
	switch e.Op {
	case ir.OpNot, ir.OpAnd, ir.OpOr, ir.OpImplies, ir.OpEquiv, ir.OpEq, ir.OpNotEq, ir.OpForAll, ir.OpExists, ir.OpIn,
		ir.OpNotIn, ir.OpSubsetEq, ir.OpLess, ir.OpLessEq, ir.OpGreater, ir.OpGreaterEq, ir.OpIsFiniteSet:
		return true
	case ir.OpValue:
		return e.Value.IsBool()
	case ir.OpLet:
		return r.isFormula(e.Args[0])
	case ir.OpIf:
		return r.isFormula(e.Args[1]) || r.isFormula(e.Args[2])
	case ir.OpApply:
		if _, known := r.formulas[e.Def]; !known {
			r.formulas[e.Def] = false
			r.formulas[e.Def] = r.isFormula(e.Def.Body)
		}
		return r.formulas[e.Def]
	}
	return false
}

// apply returns the kind of a definition's application.
func (r *reader) apply(e *ir.Expr) *kind {
	d := e.Def
	if k := r.shared[d]; k != nil {
		return k
	}
	if k := r.open[d]; k != nil {
		return k
	}
	if d.Recursive {
		r.open[d] = &kind{}
		defer delete(r.open, d)
	}
	if d.Visible && len(e.Args) > 0 && !slices.ContainsFunc(d.Params, func(p *ir.Local) bool { return p.Arity > 0 }) {
		return r.applyVisible(e)
	}
	// The value that a configuration gives is no part of the spec's text.
	k := &kind{}
	if !d.Configured || r.levels.Of(e) > ir.ConstantLevel || len(e.Args) > 0 {
		k = r.read(ir.Inline(e))
	}
	if len(d.Params) == 0 && !d.Nested && r.isOneKind(e) {
		r.shared[d] = k
	}
	return k
}

// isOneKind reports whether all uses of a definition without parameters are of one kind. Those of Nat, of
// a Nil or of an empty set need not be.
func (r *reader) isOneKind(e *ir.Expr) bool {
	if r.levels.Of(e) > ir.ConstantLevel {
		return true
	}
	v, err := r.interpreter.Eval(e, nil, nil)
	return e.Def.Name != "Nat" && e.Def.Name != "Int" && (err != nil || !isScalar(v) && (v.Kind() == value.KindUnlisted || v.Len() > 0))
}

// applyVisible reads an application, and quotes it also with its own parameters as the arguments.
func (r *reader) applyVisible(e *ir.Expr) *kind {
	general := &quote{expr: ir.Apply(e.Def)}
	for i, param := range e.Def.Params {
		b := binding{local: &ir.Local{Name: param.Name}, kind: r.read(e.Args[i])}
		if arg := e.Args[i]; arg.Op == ir.OpLocal {
			b.domain = r.scope[arg.Local].domain
		}
		general.free, general.expr.Args = append(general.free, b), append(general.expr.Args, ir.Use(b.local))
	}
	k := r.read(ir.Inline(e))
	if !r.isFormula(e) {
		general.kind = k
	}
	if r.quoting && r.levels.Of(general.expr) <= ir.StateLevel && !ir.IsRandom(general.expr) {
		r.keep(general)
	}
	return k
}

// readUnused reads a definition that the spec may never apply. Only its body gives its parameters kinds.
func (r *reader) readUnused(d *ir.Def) {
	e := ir.Apply(d)
	for _, param := range d.Params {
		local := &ir.Local{Name: param.Name}
		r.scope[local], e.Args = binding{local: local, kind: &kind{}}, append(e.Args, ir.Use(local))
	}
	r.read(e)
}

// bind reads the domains of a node's variables, and brings those into scope. It returns the kind of
// each domain's members.
func (r *reader) bind(e *ir.Expr) []*kind {
	var members []*kind
	for _, bound := range e.Bounds {
		set := r.read(bound.Domain)
		var domain *quote
		if bound.Domain != nil && r.levels.Of(bound.Domain) <= ir.StateLevel {
			if domain = r.quote(bound.Domain, set); domain != nil {
				r.domains = append(r.domains, domain)
				if len(domain.free) == 0 && r.levels.Of(bound.Domain) == ir.ConstantLevel {
					r.name(bound.Domain, set, 1)
				}
			}
		}
		for i, local := range bound.Locals {
			if bound.Tuple {
				r.scope[local] = binding{local: local, kind: set.members().at(value.Int(int64(i + 1)))}
			} else {
				r.scope[local] = binding{local, set.members(), domain}
			}
		}
		members = append(members, set.members())
	}
	return members
}
